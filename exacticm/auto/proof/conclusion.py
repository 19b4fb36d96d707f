"""What becomes of a finished search's proof: the checker's verdict, or a certificate."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exacticm.auto.explore import Root
from exacticm.auto.proof.prover import Prover
from exacticm.auto.proof.request import Request
from exacticm.auto.proof.statement import Json, claim_of, document
from exacticm.certificate.checker import Accepted
from exacticm.certificate.claim import Witness
from exacticm.meter import Allowance, ProofTooLarge, within
from exacticm.model.model import Model
from exacticm.run.incumbent import Incumbent

if TYPE_CHECKING:
    from exacticm.auto.enumeration.enumerator import Enumerator


def check_proof(model: Model, incumbent: Incumbent, root: Root | Enumerator) -> Accepted:
    """Raises CertificateRejected unless the search has proven what the incumbent says."""
    if not isinstance(root, Root):
        from exacticm.auto.enumeration.proof import check_enumeration

        return check_enumeration(model, root)
    return _prover(root, Request(model, save=False)).checker.accept(Witness(model, claim_of(model, incumbent)))


def write_certificate(model: Model, incumbent: Incumbent, root: Root | Enumerator) -> Json:
    """Raises ProofTooLarge if it outgrows its room. `check_proof` can still be called then."""
    with within(Allowance()):
        if not isinstance(root, Root):
            from exacticm.auto.enumeration.proof import write_enumeration

            return write_enumeration(root)
        prover = _prover(root, Request(model, save=True))
        transcript, prover.transcript = prover.transcript, None
        if transcript is None:
            raise ProofTooLarge
        level = incumbent.lower if incumbent.doubts else incumbent.upper
        return document(root.tree.relaxation, incumbent, *transcript.written(root.tree, level))


def _prover(root: Root, request: Request) -> Prover:
    """The one that has read the tree's steps so far, or else a new one, once it has read the last."""
    log = root.node.log
    if not isinstance(prover := log.reader, Prover):
        prover = log.reader = Prover(root.tree, root.node, request)
    prover()
    return prover
