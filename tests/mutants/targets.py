"""How many faults may give a wrong answer that is called checked."""

import math
from fractions import Fraction

from tests.mutants.sites import MODEL

SHARE = Fraction(1, 200)
"""Of the faults in the model that some problem reaches."""
_FALSE_ALARM = Fraction(1, 1000)


def missed_targets(outside: int, inside: int, reached: int, *, is_whole: bool) -> list[str]:
    """Say which targets are missed, given the silent faults outside the model, and inside it among those `reached`.

    A part of the sites may hold more than its share by chance. So it fails only with a count that a model within the
    target would show less than once in a thousand draws.
    """
    is_too_many = inside > SHARE * reached
    if is_too_many and not is_whole:
        fewer = sum(math.comb(reached, k) * SHARE**k * (1 - SHARE) ** (reached - k) for k in range(inside))
        is_too_many = 1 - fewer < _FALSE_ALARM
    misses = [f"Outside {MODEL} no wrong answer may be called checked."] if outside else []
    return misses + ([f"Inside {MODEL} at most 1 fault in {1 / SHARE} may give one."] if is_too_many else [])
