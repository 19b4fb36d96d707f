"""The public function `solve`, for problems that are given by formulas."""

from collections.abc import Mapping
from functools import partial

from exacticm.errors import InputError
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.report.page.subject import of_problem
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
    """Solve a problem by "centroid" (the paper's Section 3), "milp" (Section 4), "auto" (the fastest route) or a rule.

    A judge checks the answer unless `check` is False, and the result's `checked` says whether it was accepted.
    `verify` also asserts the paper's claims at every step, with your own `claims` beside them.
    `report` implies it, and names an HTML file in which to step through the run.
    `noise` makes the oracle hostile, and then `accuracy` and `lipschitz` are as in `minimize`. With `verify` or
    `noise`, "auto" runs "milp". `threshold` is Λ, `time_limit` is in seconds, and `tolerance` (10^-9) bounds the gap
    where the optimum cannot be exact. With `certificate`, the result carries a proof for `check`.
    `callback` is called with an `Event` for each step and each better point.

    `start` gives values for some or all of the variables, by name. It is a hint, which is rounded, completed or
    repaired where that is cheap, and dropped otherwise. It never changes the optimal value.

    Returns a `Result`, also at the time limit and after Ctrl-C. Raises `InputError` for a bad argument or a model that
    is too large, and `ClaimViolated` if a claim fails in a verified run.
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
    with reporting(report, run, partial(of_problem, problem), noise):
        return solve_model(run, model, noise, typed_of(problem), start=start)
