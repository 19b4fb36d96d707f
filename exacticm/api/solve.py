"""The public function `solve`, for problems that are given by formulas."""

from collections.abc import Mapping
from functools import partial

from exacticm.errors import InputError
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.result import Result
from exacticm.routes.choice import solve_model
from exacticm.routes.noise import Noise
from exacticm.routes.options import Callback, read_options
from exacticm.routes.reporting import ReportPath, reporting
from exacticm.routes.runner import Run
from exacticm.routes.user_hooks import UserClaims, UserRule


def solve(
    problem: Problem,
    *,
    method: str | UserRule = "auto",
    verify: bool = False,
    threshold: object = None,
    time_limit: object = None,
    callback: Callback | None = None,
    tolerance: object = None,
    certificate: bool = False,
    noise: Noise | None = None,
    claims: UserClaims | None = None,
    report: ReportPath | None = None,
    accuracy: object = None,
    lipschitz: object = None,
    check: bool = True,
    start: Mapping[str, object] | None = None,
) -> Result:
    """Solve a `problem` that is given by formulas, and return a Result, even at the time limit or after Ctrl-C.

    - `method` is "auto" for the fastest route, "centroid" for the paper's Section 3, "milp" for its Section 4, or your
      own rule (see docs/python.md). With `verify` or `noise`, "auto" runs "milp".
    - `check` has the answer checked independently of the search (see docs/results.md).
    - `verify` also asserts the paper's claims at every step, and raises ClaimViolated if one fails.
    - `claims` maps names to your own claims (see docs/python.md), and `report` names an HTML file in which to step
      through the run. Each implies `verify`.
    - `threshold` is the paper's Λ. For "centroid" it lies in (0, 1), by default at 1/2. For "milp" it lies in (0,
      1/(n + 1)), by default at 1/(4n).
    - `time_limit` is in seconds.
    - `tolerance` is the gap allowed between the bounds where the optimum cannot be exact. It is 10⁻⁹ by default, and
      relative for values above 1.
    - `certificate` puts a proof in the result.
    - `callback` is called with each Event, and may raise KeyboardInterrupt to end the run.
    - `start` maps some or all variables to values. This hint is rounded, completed or repaired where that is cheap, and
      never changes the optimal value. A run with `noise` ignores it.
    - `noise` is a Noise that makes the oracle err. It needs integer variables and rational values. `accuracy` and
      `lipschitz` are then as in `minimize`.

    Raises InputError if the problem is too large, or needs a bound that cannot be derived.
    """
    if noise is not None and not isinstance(noise, Noise):
        raise InputError(f"noise must be a Noise, not {type(noise).__name__}")
    options = read_options(
        method,
        verify or report is not None,
        threshold,
        time_limit,
        tolerance,
        callback,
        certificate,
        needs_oracle=noise is not None,
        claims=claims,
        accuracy=accuracy,
        lipschitz=lipschitz,
        check=check,
    )
    model = model_of(problem)
    run = Run(options, model, traced=report is not None)
    search = partial(solve_model, run, model, noise, typed_of(problem), start=start)
    if report is None:
        return search()
    # The report's modules bring in all of the geometry, which most runs do without.
    from exacticm.report.page.subject import of_problem

    with reporting(report, run, partial(of_problem, problem), noise):
        return search()
