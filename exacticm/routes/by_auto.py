"""The route of `auto`, which also supplies the proof for an answer that the paper's methods have found."""

from typing import Any

from gmpy2 import mpq

from exacticm.auto.bounding.root import UnboundedProblem
from exacticm.auto.proof.request import proving
from exacticm.auto.solver import solve_auto
from exacticm.errors import InputError
from exacticm.meter import ProofTooLarge
from exacticm.model.expression import Atom
from exacticm.model.model import Model
from exacticm.routes.runner import Run
from exacticm.run.incumbent import incumbent_for
from exacticm.run.outcome import Outcome


def pieces(model: Model) -> int:
    """Return the number of arguments of all the functions in a model, which measures the size of its relaxation."""
    return sum(len(atom.arguments) for atom in atoms_of(model))


def atoms_of(model: Model) -> set[Atom]:
    """Return the function calls in the objective and the constraints, at any depth."""
    expressions = (model.objective, *(constraint.expression for constraint in model.constraints))
    return {atom for expression in expressions for atom in expression.nested_atoms()}


def by_relaxation(run: Run, model: Model, outcome: Outcome, *, prove: bool) -> Outcome:
    """Fill the outcome by branch-and-bound on a linear relaxation, and return it.

    With `prove` the checker follows the search, and a certificate is kept if the options ask for one.
    """
    try:
        with proving(model, save=run.options.certificate):
            finished = solve_auto(
                model, outcome.incumbent, run.options.tolerance, prove, may_enumerate=run.options.may_enumerate
            )
    except UnboundedProblem as unbounded:
        outcome.ray = unbounded.point, unbounded.ray
        return with_ray_proved(run, model, outcome) if prove else outcome
    if not prove:
        return outcome
    from exacticm.auto.proof.conclusion import check_proof, write_certificate

    if run.options.certificate:
        try:
            return _certified(run, model, outcome, write_certificate(model, outcome.incumbent, finished))
        except ProofTooLarge:
            outcome.is_proof_too_large = True
    if run.options.check:
        outcome.accepted = check_proof(model, outcome.incumbent, finished)
    return outcome


def side_proof(model: Model, tolerance: mpq) -> dict[str, Any] | None:
    """Return the certificate for a model that a Coq proof asks about, or None if it is unbounded or needs a bound."""
    from exacticm.auto.proof.conclusion import write_certificate

    incumbent = incumbent_for(model)
    try:
        with proving(model, save=True):
            finished = solve_auto(model, incumbent, tolerance, prove=True, may_enumerate=False)
        return write_certificate(model, incumbent, finished)
    except (UnboundedProblem, InputError, ProofTooLarge):
        return None


def with_ray_proved(run: Run, model: Model, outcome: Outcome) -> Outcome:
    """Return the outcome of an unbounded problem, with its ray certified as the options ask."""
    from exacticm.auto.proof.statement import unbounded_document

    return _certified(run, model, outcome, unbounded_document(model, *outcome.ray)) if outcome.ray else outcome


def _certified(run: Run, model: Model, outcome: Outcome, certificate: dict[str, Any]) -> Outcome:
    """Enter a certificate in the outcome. The checker reads the very document that is handed out."""
    from exacticm.certificate.checker import verify
    from exacticm.certificate.document import read_document

    if run.options.check:
        outcome.accepted = verify(model, read_document(certificate))
    outcome.certificate = certificate if run.options.certificate else None
    return outcome
