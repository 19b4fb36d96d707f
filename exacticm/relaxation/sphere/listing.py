"""The certificate of a finished walk."""

from dataclasses import replace

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, to_text
from exacticm.model.expression import Expression
from exacticm.relaxation.relaxation import Relaxation
from exacticm.relaxation.sphere.decoder import Decoder
from exacticm.relaxation.statement import Json, document, kept, texts


def write_listing(decoder: Decoder) -> Json:
    """The walk is taken once more, now that the aim is final. Its one step needs no terms and no facts."""
    decoder.aim()
    walk = decoder.walk
    step: Json = {
        "rule": "enumerate",
        "basis": [texts(vector) for vector in reversed(walk.basis)],
        "slopes": texts(mpq(2 * pull, decoder.scale) for pull in reversed(walk.pulls)),
        "scale": to_text(decoder.scale << walk.bits),
    }
    step = kept(step) | {"ranges": texts(walk.ranges())}
    bare = Relaxation(replace(decoder.model, objective=Expression({})), ONE, prove=False)
    return document(bare, decoder.record, [], [step]) | {"objective": None}
