"""The proof of a finished enumeration, which is a single step with no terms and no facts."""

from dataclasses import replace

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, to_text
from exacticm.auto.enumeration.enumerator import Enumerator
from exacticm.auto.proof.statement import Json, claim_of, document, kept, texts
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.certificate.checker import Accepted, Checker
from exacticm.certificate.claim import Witness
from exacticm.certificate.document import Enumeration
from exacticm.meter import keep, tick
from exacticm.model.expression import Expression
from exacticm.model.model import Model


def _enumeration(enumerator: Enumerator) -> Enumeration:
    """Return the proof step. Reading its ranges repeats the enumeration, now with the final radius."""
    enumerator.aim()
    walk = enumerator.walk
    slopes = [mpq(2 * pull, enumerator.scale) for pull in reversed(walk.pulls)]
    return Enumeration(list(map(list, reversed(walk.basis))), slopes, mpq(enumerator.scale << walk.bits), walk.ranges())


def check_enumeration(model: Model, enumerator: Enumerator) -> Accepted:
    witness, checker = Witness(model, claim_of(model, enumerator.incumbent)), Checker(model, list(model.names))
    if witness.level is not None:
        checker.regions.enumeration(checker.regions.root, _enumeration(enumerator), witness.level, "step 0")
    return checker.accept(witness)


def write_enumeration(enumerator: Enumerator) -> Json:
    basis, slopes, scale, ranges = _enumeration(enumerator)
    step = kept(
        {"rule": "enumerate", "basis": list(map(texts, basis)), "slopes": texts(slopes), "scale": to_text(scale)}
    )
    step["ranges"] = []
    for number in ranges:
        tick()
        keep(60 + number.bit_length())
        step["ranges"].append(to_text(number))
    bare = Relaxation(replace(enumerator.model, objective=Expression({})), ONE, prove=False)
    return document(bare, enumerator.incumbent, [], [step]) | {"objective": None}
