"""Turns a finished search into the checker's verdict, or into a certificate."""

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
    """Return the checker's verdict, or raise CertificateRejected if the search has not proven the incumbent's claim."""
    if not isinstance(root, Root):
        from exacticm.auto.enumeration.proof import check_enumeration

        return check_enumeration(model, root)
    return _prover(root, Request(model, save=False)).checker.accept(Witness(model, claim_of(model, incumbent)))


def write_certificate(model: Model, incumbent: Incumbent, root: Root | Enumerator) -> Json:
    """Return the certificate, or raise ProofTooLarge, after which `check_proof` can still be called."""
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
    """Return the tree's prover, which is made now if there is none, after it has read the remaining steps."""
    log = root.node.log
    if not isinstance(prover := log.reader, Prover):
        prover = log.reader = Prover(root.tree, root.node, request)
    prover()
    return prover
