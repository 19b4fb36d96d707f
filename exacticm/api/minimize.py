"""The public function `minimize`, for the paper's own setting, where f and g are black boxes."""

from functools import partial

from exacticm import limits
from exacticm.arithmetic.numbers import brief, integer, items
from exacticm.errors import InputError
from exacticm.model.algebra import Algebra
from exacticm.model.problem import read_bounds
from exacticm.oracles.user import UserFunction, checked
from exacticm.report.page.subject import of_functions
from exacticm.result import Result
from exacticm.routes.by_paper import solve_functions
from exacticm.routes.options import Callback, read_options
from exacticm.routes.reporting import ReportPath, reporting
from exacticm.routes.runner import Run
from exacticm.routes.user_hooks import UserClaims, UserRule
from exacticm.run.oracle import Box


def minimize(
    f: UserFunction,
    g: UserFunction | None = None,
    *,
    n: object = None,
    B: object = None,
    bounds: object = None,
    epsilon: object = 0,
    delta: object = 0,
    quasiconvex: bool = False,
    accuracy: object = None,
    lipschitz: object = None,
    method: str | UserRule = "auto",
    verify: bool = False,
    claims: UserClaims | None = None,
    report: ReportPath | None = None,
    threshold: object = None,
    time_limit: object = None,
    callback: Callback | None = None,
    tolerance: object = None,
    certificate: bool = False,
) -> Result:
    """Minimize a convex function `f` over the integer points of a box where the convex `g` is at most 0.

    Both functions take a tuple of ints, and return (value, subgradient) or a value alone.

    - `n` and `B` give the box [0, B]ⁿ, or `bounds` gives a pair (low, high) for each of up to 12 variables.
    - `epsilon` bounds the error of a value. `delta` bounds that of a subgradient's direction, scaled to maximum norm 1,
      and may be "max" for `max_delta`.
    - `quasiconvex` asks only that a direction h have h·(y - x) < 0 for every y with a lower value than x.
    - `accuracy` accepts an error above 2ε, and `lipschitz` promises that no entry of a subgradient exceeds it. Both
      save enumeration (see docs/python.md), and neither goes with `quasiconvex`.
    - `method`, `verify`, `claims`, `report`, `threshold`, `time_limit`, `callback` and `tolerance` are as in `solve`,
      but "auto" runs "milp". A black box can have no `certificate`.

    Returns a Result. Raises InputError if it meets replies that contradict convexity.
    """
    options = read_options(
        method,
        verify or report is not None,
        threshold,
        time_limit,
        tolerance,
        callback,
        certificate,
        needs_oracle=True,
        claims=claims,
        accuracy=accuracy,
        lipschitz=lipschitz,
    )
    if certificate:
        raise InputError(
            "a problem given by black-box oracles has no certificate, since a checker could not confirm their "
            "answers: state it as a Problem and use solve"
        )
    box = _cube(n, B) if bounds is None else _box(bounds, n, B)
    errors = options.errors(box, epsilon, delta, bool(quasiconvex))
    floats = bool(errors.epsilon or errors.delta or (isinstance(delta, str) and delta == "max"))
    objective = checked(f, "f", floats=floats)
    constraint = None if g is None else checked(g, "g", floats=floats)
    shape = "quasi-convex" if quasiconvex else "convex"
    run = Run(options, proviso=f"The result holds if f and g are {shape} as declared.", traced=report is not None)
    with reporting(report, run, partial(of_functions, box, f, g), errors):
        return solve_functions(run, box, objective, constraint, errors)


def _cube(n: object, B: object) -> Box:
    if n is None or B is None:
        raise InputError("give n and B for the box [0, B]^n, or bounds=[(low, high), ...]")
    dimension, side = integer(n, "n"), integer(B, "B")
    if not 1 <= dimension <= limits.POLYTOPE_DIMENSION or side < 0:
        raise InputError(
            f"n must be from 1 to the limit of {limits.POLYTOPE_DIMENSION}, and B at least 0, "
            f"not n = {brief(dimension)} and B = {brief(side)}"
        )
    return [(0, side)] * dimension


def _box(bounds: object, n: object, B: object) -> Box:
    pairs, box = items(bounds, "bounds"), []
    if B is not None or (n is not None and integer(n, "n") != len(pairs)):
        raise InputError("bounds stands instead of n and B: give one or the other")
    if not 1 <= len(pairs) <= limits.POLYTOPE_DIMENSION:
        raise InputError(f"bounds must have 1 to {limits.POLYTOPE_DIMENSION} pairs, the limit, not {len(pairs):,}")
    for j, pair in enumerate(pairs):
        try:
            low, high = read_bounds(pair, True, Algebra({}))
            if low is None or high is None:
                raise InputError("both must be finite, since no bound can be derived from a black box")
        except InputError as error:
            raise InputError(f"bounds[{j}]: {error}") from None
        box.append((int(low), int(high)))
    return box
