"""`solve`: takes a Problem down the route that its method asks for."""

from dataclasses import replace

from exacticm import limits
from exacticm.arithmetic.numbers import public, public_vector
from exacticm.auto.bounding.root import declared_box
from exacticm.errors import InputError
from exacticm.model.model import Model
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.report.page.subject import of_problem
from exacticm.result import Result
from exacticm.routes.by_auto import by_relaxation, fresh, has_many_pieces
from exacticm.routes.noise import Noise
from exacticm.routes.options import Callback, read_options
from exacticm.routes.reporting import ReportPath, reported
from exacticm.routes.runner import Run
from exacticm.routes.user_hooks import UserClaims, UserRule
from exacticm.run.doubt import Doubt
from exacticm.run.incumbent import Incumbent
from exacticm.run.outcome import Outcome
from exacticm.syntax.tree import TypedProblem

_FEW_VARIABLES = 5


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
) -> Result:
    """Solve a problem by "centroid" (the paper's Section 3), "milp" (Section 4), "auto" (the fastest route) or a rule.

    A judge checks the answer unless `check` is False, and the result's `checked` says whether it was accepted.
    `verify` also asserts the paper's claims at every step, with your own `claims` beside them.
    `report` implies it, and names an HTML file in which to step through the run.
    `noise` makes the oracle hostile, and then `accuracy` and `lipschitz` are as in `minimize`. With any of these,
    "auto" runs "milp". `threshold` is Λ, `time_limit` is in seconds, and `tolerance` (10^-9) bounds the gap where the
    optimum cannot be exact. With `certificate`, the result carries a proof for `check`.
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
    run, model, typed = Run(options), model_of(problem), typed_of(problem)
    return reported(report, run, lambda: of_problem(problem), noise, lambda: solve_model(run, model, noise, typed))


def solve_model(run: Run, model: Model, noise: Noise | None = None, typed: TypedProblem | None = None) -> Result:
    run.present = lambda point: {name: public(value) for name, value in model.named(point).items()}
    run.present_ray = lambda ray: dict(zip(model.names, public_vector(ray)))
    return complete_model(run, model, noise, typed)


def complete_model(run: Run, model: Model, noise: Noise | None = None, typed: TypedProblem | None = None) -> Result:
    options = run.options
    _require_size(model, options.method)
    if options.method != "auto":
        options.rule(model.integers)
    if noise is not None:
        from exacticm.oracles.hostile import require_exact

        require_exact(model)
        if options.certificate:
            raise InputError("a run on an inexact oracle has no certificate: leave out epsilon and delta")
    run.sense = model.sense

    def route() -> Outcome:
        return _fastest(run, model) if options.method == "auto" else _named(run, model, noise)

    if not options.proves:
        return run.complete(route)
    from exacticm.routes.judging import judged

    return run.complete(lambda: judged(run, model, typed, route))


def _named(run: Run, model: Model, noise: Noise | None) -> Outcome:
    # A model's record settles near ties by the true values, which a noisy run must not see.
    outcome = fresh(model, run.options.method) if noise is None else Outcome(run.options.method, Incumbent())
    return _by_paper(run, model, outcome, noise)


def _fastest(run: Run, model: Model) -> Outcome:
    options = run.options
    if _is_better_by_oracle(model) and not options.certificate:
        return _by_paper(run, model, fresh(model, "milp"))
    first = by_relaxation(run, model, run.watch(fresh(model, "auto")), prove=options.proves)
    if options.certificate or first.incumbent.doubts != [Doubt.CROWDED] or model.integers > _FEW_VARIABLES:
        return first
    # The paper's cuts use directions alone, so they separate values that lie too close for a relaxation.
    second = _by_paper(run, model, fresh(model, "milp", first.incumbent.proven))
    return first if second.incumbent.doubts else replace(second, accepted=first.accepted)


def _by_paper(run: Run, model: Model, outcome: Outcome, noise: Noise | None = None) -> Outcome:
    """Most runs of `auto` need no geometry, so it is loaded only here."""
    from exacticm.routes.by_paper import by_paper

    return by_paper(run, model, run.watch(outcome), noise)


def _require_size(model: Model, method: str) -> None:
    integers = limits.INTEGER_VARIABLES if method == "auto" else limits.POLYTOPE_DIMENSION
    for what, size, limit in (
        ("variables", len(model.names), limits.VARIABLES),
        ("integer variables", model.integers, integers),
        ("constraints", len(model.constraints), limits.CONSTRAINTS),
    ):
        if size > limit:
            raise InputError(
                f"the model has {size:,} {what}, and method '{method}' takes at most {limit:,}: "
                "it is too large for an exact method in low dimension"
            )


def _is_better_by_oracle(model: Model) -> bool:
    return model.integers <= _FEW_VARIABLES and has_many_pieces(model) and declared_box(model) is not None
