"""Takes the answer of a route to the judges, who alone may call it proven.

Their verdict is entered in the run's tally as the claim `answer`, whether or not the run is a verified one.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from exacticm.audit.as_typed.cross_check import cross_check
from exacticm.audit.checks import Check, holds, not_applicable
from exacticm.audit.claims.answer import from_certificate, from_proved_answer
from exacticm.auto import plan
from exacticm.auto.bounding.root import declared_box
from exacticm.certificate.facts import CertificateRejected
from exacticm.errors import InputError
from exacticm.meter import TimeUp, uncounted
from exacticm.model.model import Model
from exacticm.result import ClaimViolated
from exacticm.routes.by_auto import atoms_of, by_relaxation, pieces, with_ray_proved
from exacticm.routes.runner import Run
from exacticm.routes.verdict import PROOF_TOO_LARGE
from exacticm.run.incumbent import assess
from exacticm.run.outcome import Answer, Outcome, fresh
from exacticm.syntax.tree import TypedProblem

NO_ANSWER = Answer("approximate", None, None, None, None)
"""An answer that claims nothing, so that the evaluator only compares the text with the model."""


@contextmanager
def failed_checks_raised(run: Run) -> Iterator[None]:
    """Raise a failed check as ClaimViolated in a verified run. In any other it is an internal error, never a result.

    The block must hold the route too, since the checker follows the search of `auto` as it goes.
    """
    try:
        try:
            yield
        except CertificateRejected as fault:
            run.tally.add(holds("answer", "the checker accepts the certificate", False, None, fault=str(fault)))
            raise
    except ClaimViolated as fault:
        if run.options.verify:
            raise
        cause = fault.numbers.get("fault", fault)
        raise RuntimeError(f"the answer failed its check, which is a fault in exacticm: {cause}") from fault


def judged(run: Run, model: Model, typed: TypedProblem | None, found: Outcome, proofs: list[Outcome]) -> Outcome:
    """Return a route's outcome once the judges have seen it, or the certificate's own outcome if one was asked for.

    `typed` is the problem as the user wrote it, or None for a model that was derived from one. `proofs` holds the exact
    proofs that earlier runs on this model have made, and a new one is added to it.
    """
    options, verdict = run.options, None
    if not options.check and (found.certificate or found.is_proof_too_large):
        return found
    try:
        if options.certificate or not run.tally.answer.held:
            found, verdict = _proved_in_time(run, model, found, proofs)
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


def _proved_in_time(run: Run, model: Model, found: Outcome, proofs: list[Outcome]) -> tuple[Outcome, Check]:
    """Do as `_proved` does, but give up on a proof that is out of all proportion, unless the user has asked for it."""
    meter, limit = run.meter, run.meter.limit
    patience = plan.patience_for_proof(meter.elapsed)
    if run.options.verify or run.options.certificate or found.accepted or (limit is not None and limit <= patience):
        return _proved(run, model, found, proofs)
    meter.limit = patience
    try:
        return _proved(run, model, found, proofs)
    except TimeUp:
        reason = "its proof takes far longer than the answer did, and is waited for only with verify or certificate"
        return found, not_applicable("answer", reason)
    finally:
        meter.limit = limit


def _proved(run: Run, model: Model, found: Outcome, proofs: list[Outcome]) -> tuple[Outcome, Check]:
    """Return the outcome to report, and the verdict from comparing it with a proof that a judge accepts.

    A proof is made now unless the route has left one.
    """
    options, proof = run.options, found
    if found.accepted is None:
        if not (options.verify or options.certificate) and (verdict := _without_certificate(run, model, found)):
            return found, verdict
        try:
            proof = _proof_by_auto(run, model, found, proofs)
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


def _proof_by_auto(run: Run, model: Model, found: Outcome, proofs: list[Outcome]) -> Outcome:
    """Return the outcome of `auto`, started from the point that was found, since the paper's methods leave no proof.

    An exact proof serves every answer to the same model. An approximate one is not shared, because its lower bound
    is within the tolerance only of the point that it started from.
    """
    if found.ray:
        return with_ray_proved(run, model, replace(found))
    if proofs and not run.options.certificate:
        return proofs[0]
    best = found.incumbent.proven
    if found.errors.epsilon and found.incumbent.best:
        best = assess(model, found.incumbent.best.point, run.options.tolerance)
    proof = run.begin(found.method, best) if run.options.certificate else fresh(model, found.method, best)
    with uncounted():
        proof = by_relaxation(run, model, proof, prove=True)
    if proof.accepted and proof.accepted.status in ("optimal", "infeasible"):
        proofs.append(proof)
    return proof


def _without_certificate(run: Run, model: Model, found: Outcome) -> Check | None:
    """Judge the answer for a formula of so many pieces that its certificate would cost far more than the answer.

    If the formula is rational, the audit follows a second run and shows each of its cuts to be a true tangent.
    None means that a certificate should be made after all.
    """
    if not (plan.are_many_pieces(pieces(model)) and model.is_pure and not found.errors.epsilon):
        return None
    if not model.domains and declared_box(model) and all(atom.function.is_rational for atom in atoms_of(model)):
        from exacticm.routes.by_paper import by_paper

        options = replace(run.options, method="milp", verify=True, callback=None, own_rule=None, threshold=None)
        audited = Run(options, model, keeps_checks=False)
        with uncounted():
            proof = by_paper(audited, model, audited.begin("milp"))
        if audited.tally.answer.held:
            return from_proved_answer(model, run.answer(found), audited.answer(proof))
    if not plan.can_prove_pieces(pieces(model)):
        reason = f"a formula of more than {plan.PROVED_PIECES:,} pieces gets a proof only with verify or certificate"
        return not_applicable("answer", reason)
    return None


def _disagree(found: Outcome, proof: Outcome) -> bool:
    """Say whether only one outcome has a ray, or the proof has a feasible point that the answer rules out."""
    if found.ray or proof.ray:
        return not (found.ray and proof.ray)
    lower, upper = found.incumbent.lower, proof.incumbent.upper
    missed = found.incumbent.best is None and not found.incumbent.concessions
    return upper is not None and (missed or (lower is not None and upper < lower))


def _contradiction(run: Run, found: Outcome, proof: Outcome) -> Check:
    note = "no feasible point is better than the answer"
    return holds("answer", note, False, None, answer=run.answer(found), certificate=run.answer(proof))
