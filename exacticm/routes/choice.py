"""Chooses the route for a model, and takes its answer to the judges. Every problem in formulas passes through here."""

from dataclasses import replace

from exacticm import limits
from exacticm.auto import plan
from exacticm.auto.bounding.root import declared_box
from exacticm.errors import InputError
from exacticm.meter import TimeUp, metered
from exacticm.model.model import Model
from exacticm.result import Result
from exacticm.routes.by_auto import by_relaxation, pieces
from exacticm.routes.noise import Noise
from exacticm.routes.options import Options
from exacticm.routes.runner import Run
from exacticm.routes.start import first_point, read_start
from exacticm.run.functions import Errors
from exacticm.run.incumbent import Candidate, Doubt
from exacticm.run.outcome import Outcome
from exacticm.syntax.tree import TypedProblem


def solve_model(
    run: Run,
    model: Model,
    noise: Noise | None = None,
    typed: TypedProblem | None = None,
    proofs: list[Outcome] | None = None,
    *,
    start: object = None,
) -> Result:
    """Return the result of following a route and judging its answer, or the best so far if the run is stopped.

    The paper's methods leave no proof, so `judged` hands their answer over to `auto` for one. Runs on one model
    share that proof if they are given the same list of `proofs`. `start` is the user's hint, by name.
    """
    _require_solvable(model, run.options, noise)
    hint = read_start(start, model)
    try:
        with metered(run.meter):
            # A noisy run may know no more than its oracle tells it.
            known = first_point(model, hint, run.options.tolerance) if hint and noise is None else None
            if run.options.proves:
                from exacticm.routes.judging import failed_checks_raised, judged

                with failed_checks_raised(run):
                    found = follow_route(run, model, noise, known)
                    found = judged(run, model, typed, found, [] if proofs is None else proofs)
            else:
                found = follow_route(run, model, noise, known)
    except (TimeUp, KeyboardInterrupt) as stop:
        return run.cut_short(stop)
    return run.finished(found)


def follow_route(run: Run, model: Model, noise: Noise | None, known: Candidate | None = None) -> Outcome:
    """Return what the chosen method finds, given a feasible point if one is `known`.

    In two cases `auto` hands the model over to the paper's "milp". For a verified or a noisy run, `read_options` has
    already turned "auto" into "milp".
    """
    options, first = run.options, None
    may_hand_over = plan.has_few_integers(model.integers) and not options.certificate
    if options.method != "auto":
        # The errors of a noisy run are filled in by `by_paper`, once it knows the box.
        start = run.begin(options.method, known, errors=None if noise is None else Errors())
    elif may_hand_over and plan.are_many_pieces(pieces(model)) and declared_box(model) is not None:
        # The relaxation would have a column for each piece, while an oracle only sums them.
        start = run.begin("milp", known)
    else:
        first = by_relaxation(run, model, run.begin("auto", known), prove=options.proves)
        if not (may_hand_over and first.incumbent.doubts == [Doubt.CROWDED]):
            return first
        # The paper's cuts use directions alone, so they separate values that lie too close for a relaxation.
        start = run.begin("milp", first.incumbent.proven)
    # Most runs of `auto` need no geometry, so it is loaded only now.
    from exacticm.routes.by_paper import by_paper

    found = by_paper(run, model, start, noise)
    if first is None:
        return found
    # The judge compares this answer with the first proof, and leaves it unchecked if that reaches only the tolerance.
    return first if found.incumbent.doubts else replace(found, accepted=first.accepted)


def _require_solvable(model: Model, options: Options, noise: Noise | None) -> None:
    """Raise InputError before any work if the model is too large, or does not go with the options."""
    method = options.method
    integers = limits.INTEGER_VARIABLES if method == "auto" else limits.POLYTOPE_DIMENSION
    for what, size, limit in (
        ("variables", len(model.names), limits.VARIABLES),
        ("integer variables", model.integers, integers),
        ("constraints", len(model.constraints), limits.CONSTRAINTS),
    ):
        if size > limit:
            advice = "it is too large for an exact method in low dimension"
            if what == "integer variables" and size <= limits.INTEGER_VARIABLES:
                advice = (
                    "verify and the paper's methods work in low dimension only. Plain solve (`exacticm solve`), "
                    f"with method 'auto', takes up to {limits.INTEGER_VARIABLES:,} and checks its answer too"
                )
            raise InputError(f"the model has {size:,} {what}, and method '{method}' takes at most {limit:,}: {advice}")
    if method != "auto":
        # Building the rule checks the threshold against the dimension.
        options.rule(model.integers)
    if noise is not None:
        from exacticm.oracles.hostile import require_exact

        require_exact(model)
        if options.certificate:
            raise InputError("a run on an inexact oracle has no certificate: leave out `noise`")
