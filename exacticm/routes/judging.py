"""Takes the answer of a route to the judges, who alone may call it proven.

Their verdict is entered in the run's tally as the claim `answer`, whether or not the run is a verified one.
"""

from collections.abc import Callable
from dataclasses import replace

from exacticm.audit.as_typed.cross_check import cross_check
from exacticm.audit.checks import Check, ClaimViolated, holds, not_applicable
from exacticm.audit.claims.answer import from_certificate, from_proved_answer
from exacticm.auto.bounding.root import declared_box
from exacticm.certificate.facts import CertificateRejected
from exacticm.errors import InputError
from exacticm.meter import TimeUp, uncounted
from exacticm.model.model import Model
from exacticm.routes.by_auto import by_relaxation, fresh, has_many_pieces, with_ray_proved
from exacticm.routes.runner import Run
from exacticm.routes.verdict import PROOF_TOO_LARGE
from exacticm.run.incumbent import assess
from exacticm.run.outcome import Answer, Outcome
from exacticm.syntax.tree import TypedProblem

_PROVED_PIECES = 1000
"""The relaxation has a column for each piece, and with more than these its proof takes minutes."""

NO_ANSWER = Answer("approximate", None, None, None, None)
"""With this, the evaluator only compares the text with the model."""


def judged(run: Run, model: Model, typed: TypedProblem | None, route: Callable[[], Outcome]) -> Outcome:
    """Follow a route, and return its outcome once the judges have seen it.

    `typed` is the problem as the user wrote it, or None for a model that was derived from one. A failed check raises
    ClaimViolated in a verified run. In any other it is an internal error, and never a result.
    """
    try:
        try:
            return _judge(run, model, typed, route())
        except CertificateRejected as fault:
            run.tally.add(holds("answer", "the checker accepts the certificate", False, None, fault=str(fault)))
            raise
    except ClaimViolated as fault:
        if run.options.verify:
            raise
        cause = fault.numbers.get("fault", fault)
        raise RuntimeError(f"the answer failed its check, which is a fault in exacticm: {cause}") from fault


def _judge(run: Run, model: Model, typed: TypedProblem | None, found: Outcome) -> Outcome:
    """With a certificate, the outcome that is returned is the one that the certificate states."""
    options, verdict = run.options, None
    try:
        if options.certificate or not run.tally.claims["answer"].held:
            found, verdict = _proved(run, model, found)
            if verdict.verdict == "violated":
                run.tally.add(verdict)
        if options.check and typed is not None:
            answer = NO_ANSWER if found.errors.epsilon else run.answer(found)
            if fault := cross_check(typed, model, answer, found.ray, thorough=options.verify):
                verdict = holds("answer", "the answer fits the problem as typed", False, None, fault=fault)
    except TimeUp:
        if options.verify or options.certificate:
            raise
        verdict = not_applicable("answer", "the time limit came before the check had ended")
    if verdict and options.check:
        run.tally.add(verdict)
    return found


def _proved(run: Run, model: Model, found: Outcome) -> tuple[Outcome, Check]:
    """Obtain a proof that a judge accepts, unless the route has left one, and compare the answer with it."""
    options, proof = run.options, found
    if found.accepted is None:
        if not (options.verify or options.certificate) and (verdict := _without_certificate(run, model, found)):
            return found, verdict
        try:
            proof = _proof_by_auto(run, model, found)
        except InputError as error:
            if options.certificate:
                raise
            return found, not_applicable("answer", f"no certificate could be made: {error}")
        if _disagree(found, proof):
            return found, _contradiction(run, found, proof)
        if options.certificate:
            found = replace(proof, enumerated=found.enumerated)
        elif found.incumbent.doubts and not found.errors.epsilon and proof.incumbent.lower is not None:
            # Both lower bounds are within the tolerance. Only the certificate's is proved.
            found.incumbent.concede(proof.incumbent.lower, found.incumbent.doubts[-1])
    if proof.accepted is None:
        return found, not_applicable("answer", f"no certificate could be made: {PROOF_TOO_LARGE}")
    return found, from_certificate(model, found.errors, run.answer(found), proof.accepted)


def _proof_by_auto(run: Run, model: Model, found: Outcome) -> Outcome:
    """The paper's methods leave no certificate, so the route of `auto` solves the problem again from their point."""
    if found.ray:
        return with_ray_proved(run, model, replace(found))
    best = found.incumbent.proven
    if found.errors.epsilon and found.incumbent.best:
        best = assess(model, found.incumbent.best.point, run.options.tolerance)
    proof = fresh(model, found.method, best)
    with uncounted():
        return by_relaxation(run, model, run.watch(proof) if run.options.certificate else proof, prove=True)


def _without_certificate(run: Run, model: Model, found: Outcome) -> Check | None:
    """Judge the answer for a formula of so many pieces that its certificate would cost far more than the answer.

    If the formula is rational, the audit follows a second run and shows each of its cuts to be a true tangent.
    None means that a certificate should be made after all.
    """
    if not (has_many_pieces(model) and model.is_pure and not found.errors.epsilon):
        return None
    expressions = (model.objective, *(constraint.expression for constraint in model.constraints))
    atoms = {atom for expression in expressions for atom in expression.nested_atoms()}
    if not model.domains and declared_box(model) and all(atom.function.is_rational for atom in atoms):
        from exacticm.routes.by_paper import by_paper

        audited = Run(replace(run.options, method="milp", verify=True, callback=None, own_rule=None, threshold=None))
        with uncounted():
            proof = by_paper(audited, model, fresh(model, "milp"))
        if audited.tally.claims["answer"].held:
            return from_proved_answer(model, run.answer(found), audited.answer(proof))
    if sum(len(atom.arguments) for atom in atoms) > _PROVED_PIECES:
        reason = f"a formula of more than {_PROVED_PIECES:,} pieces gets a proof only with verify or certificate"
        return not_applicable("answer", reason)
    return None


def _disagree(found: Outcome, proof: Outcome) -> bool:
    if found.ray or proof.ray:
        return not (found.ray and proof.ray)
    lower, upper = found.incumbent.lower, proof.incumbent.upper
    missed = found.incumbent.best is None and not found.incumbent.concessions
    return upper is not None and (missed or (lower is not None and upper < lower))


def _contradiction(run: Run, found: Outcome, proof: Outcome) -> Check:
    note = "no feasible point is better than the answer"
    return holds("answer", note, False, None, answer=run.answer(found), certificate=run.answer(proof))
