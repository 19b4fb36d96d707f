"""The route of `auto`, and what every route starts from. A route may be followed more than once in a run."""

from contextlib import suppress

from exacticm.api.run import Run
from exacticm.certificate.checker import verify
from exacticm.certificate.document import read_document
from exacticm.linear.effort import Allowance, ProofTooLarge, within
from exacticm.model.problem import Model
from exacticm.relaxation.root import UnboundedProblem
from exacticm.relaxation.solver import solve_outer
from exacticm.run.outcome import Outcome
from exacticm.run.record import Candidate, record_for

_MANY_PIECES = 100


def has_many_pieces(model: Model) -> bool:
    """The relaxation has a column for each term, while an oracle only sums them."""
    expressions = (model.objective, *(constraint.expression for constraint in model.constraints))
    terms = {atom for expression in expressions for atom in expression.nested_atoms()}
    return sum(len(atom.arguments) for atom in terms) > _MANY_PIECES


def fresh(model: Model, method: str, start: Candidate | None = None) -> Outcome:
    """An outcome that holds nothing but a feasible point, if one is known."""
    outcome = Outcome(method, record_for(model))
    if start:
        outcome.record.offer(start)
    return outcome


def by_relaxation(run: Run, model: Model, outcome: Outcome, *, prove: bool) -> Outcome:
    """The route of `auto`. If its proof grows too large, the answer is found without one."""
    tolerance, root = run.options.tolerance, None
    try:
        with suppress(ProofTooLarge):
            root = solve_outer(model, outcome.record, tolerance, prove)
            if prove:
                from exacticm.relaxation.writer import write_certificate

                with within(Allowance()):
                    outcome.certificate = write_certificate(model, outcome.record, root)
                outcome.accepted = verify(model, read_document(outcome.certificate))
        if root is None:
            solve_outer(model, outcome.record, tolerance)
    except UnboundedProblem as unbounded:
        outcome.ray = unbounded.point, unbounded.ray
        return with_ray_proved(run, model, outcome) if prove else outcome
    outcome.is_proof_too_large = prove and outcome.certificate is None
    if not (run.options.certificate or run.options.verify):
        outcome.certificate = None
    return outcome


def with_ray_proved(run: Run, model: Model, outcome: Outcome) -> Outcome:
    from exacticm.relaxation.statement import unbounded_document

    if outcome.ray:
        certificate = unbounded_document(model, *outcome.ray)
        outcome.accepted = verify(model, read_document(certificate))
        outcome.certificate = certificate if run.options.certificate or run.options.verify else None
    return outcome
