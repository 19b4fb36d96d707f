"""Lines through two neighbouring values of a function of an integer form. No possible value lies between them."""

import math
from functools import lru_cache

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import bit_size
from exacticm.model.functions import Function

_LARGEST = 384
"""A chord whose numbers are further from 1 than so many bits is too long to be worth a row."""


@lru_cache(maxsize=1024)
def chord(function: Function, start: mpq, spacing: mpq, bits: int) -> tuple[mpq, mpq] | None:
    """Return the slope and intercept of a line that is nearest to the graph at `start`, among the possible values.

    It passes through the graph at `start` and one spacing further, or within 2^-bits if those heights are irrational.
    The result is None if no such line is found with numbers of moderate size.
    """

    def height(u: mpq) -> balls.Real:
        return function.curvature * function.value([u])

    if not function.is_defined_at(start):
        return None
    step = mpq(1, 4 << bits)
    with balls.precision(bits + _LARGEST + 64 + 2 * bit_size(start)):
        here = height(start)
        slope = _below((height(start + spacing) - here) / spacing, step / 2 ** math.ceil(spacing).bit_length())
        if slope is None:
            return None
        before = start - spacing
        if function.is_defined_at(before) and balls.sign(height(before) - here + slope * spacing) != 1:
            return None
        intercept = _below(here - slope * start, step)
    return None if intercept is None else (function.curvature * slope, function.curvature * intercept)


def _below(value: balls.Real, step: mpq) -> mpq | None:
    """Return the value if it is rational, else a multiple of `step` just below it, or None if it is huge or tiny."""
    low = balls.lower(value)
    if low is None or abs(balls.magnitude(low)) > _LARGEST:
        return None
    return (math.floor(low / step) - 1) * step if isinstance(value, balls.Ball) else low
