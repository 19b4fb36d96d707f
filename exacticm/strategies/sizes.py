"""Draws numbers of any size from short choices, which is what lets Hypothesis shrink them quickly.

A number is a size and a percentage of it, which are drawn apart. When Hypothesis lowers the size, the numbers that
share it keep their proportions, so a counterexample mostly survives in a smaller copy.
"""

from fractions import Fraction
from random import Random

from hypothesis import strategies as st

Rational = int | Fraction

_PERCENT, _SIGNED_PERCENT = st.integers(0, 100), st.integers(-100, 100)
_SIZES = st.sampled_from((3, 3, 10, 10, 100, 10**6, None))


def magnitude(draw: st.DrawFn, bound: int) -> int:
    """Draw a size up to the bound. Most are small, because that is where lattice points make a difference."""
    return min(draw(_SIZES) or bound, bound)


def _share(percent: int, size: int) -> int:
    """Return about this percentage of the size.

    Of a large size, the first few percentages stand for themselves, and the others get irregular lower digits.
    """
    if size <= 100 or percent in (0, 100):
        return min(percent * (size + 1) // 100, size)
    return percent if percent <= 3 else percent * size // 100 + Random(percent).randrange(size // 100)


def spread(draw: st.DrawFn, size: int) -> int:
    """Draw an integer from 0 to `size`."""
    return _share(draw(_PERCENT), size)


def between(draw: st.DrawFn, low: int, high: int) -> int:
    """Draw an integer from `low` <= 0 to `high` >= 0."""
    percent = draw(_SIGNED_PERCENT)
    return _share(percent, high) if percent >= 0 else -_share(-percent, -low)


def vector(draw: st.DrawFn, n: int, size: int) -> tuple[int, ...]:
    return tuple(between(draw, -size, size) for _ in range(n))
