"""After one of the paper's methods, `auto` proves the answer again, for a certificate or for the audit."""

from dataclasses import replace

from exacticm.api.routes import by_relaxation, fresh, with_ray_proved
from exacticm.api.run import Run
from exacticm.api.verdict import PROOF_TOO_LARGE
from exacticm.audit.checks import not_applicable
from exacticm.errors import InputError
from exacticm.model.problem import Model
from exacticm.run.outcome import Outcome
from exacticm.run.record import assess


def confirmed(run: Run, model: Model, found: Outcome) -> Outcome:
    """With a certificate, the outcome is the one that it states."""
    options, best = run.options, found.record.proven
    if found.errors.epsilon and found.record.best:
        best = assess(model, found.record.best.point, options.tolerance)
    proof, nodes = fresh(model, found.method, best), run.meter.counts["nodes"]
    try:
        if found.ray:
            proof = with_ray_proved(run, model, replace(found))
        else:
            by_relaxation(run, model, run.watch(proof) if options.certificate else proof, prove=True)
    except InputError as error:
        if options.certificate:
            raise
        run.tally.add(not_applicable("answer", f"no certificate could be made: {error}"))
        return found
    finally:
        run.meter.counts["nodes"] = nodes
    disagrees = _disagree(found, proof)
    if options.certificate and not disagrees:
        found = replace(proof, enumerated=found.enumerated)
    elif found.record.doubts and not found.errors.epsilon and not disagrees and proof.record.lower is not None:
        # Both lower bounds are within the tolerance. Only the certificate's is proved.
        found.record.concede(proof.record.lower, found.record.doubts[-1])
    if options.verify and proof.is_proof_too_large and not disagrees:
        run.tally.add(not_applicable("answer", f"no certificate could be made: {PROOF_TOO_LARGE}"))
    elif options.verify:
        from exacticm.audit.answer import from_certificate

        run.tally.add(from_certificate(model, found.errors, run.answer(found), proof.certificate or {}))
    if options.certificate and disagrees:
        raise RuntimeError(f"method '{found.method}' and its certificate disagree: please report this problem")
    return found


def _disagree(found: Outcome, proof: Outcome) -> bool:
    if found.ray or proof.ray:
        return not (found.ray and proof.ray)
    lower, upper = found.record.lower, proof.record.upper
    missed = found.record.best is None and not found.record.concessions
    return upper is not None and (missed or (lower is not None and upper < lower))
