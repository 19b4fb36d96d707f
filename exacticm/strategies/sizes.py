"""Draws numbers of any size from short choices, which is what lets Hypothesis shrink them quickly.

A number is a size and a number of tenths of it, which are drawn apart. When Hypothesis lowers the size, the numbers
that share it keep their proportions, so a counterexample mostly survives in a smaller copy.
"""

from fractions import Fraction
from functools import cache
from random import Random

from hypothesis import strategies as st

Rational = int | Fraction

_STEPS = 10
_steps = cache(st.integers)
_SIZES = st.sampled_from((3, 3, 10, 10, 100, 10**6, None))


def magnitude(draw: st.DrawFn, bound: int) -> int:
    """Draw a size up to the bound. Most are small, because that is where lattice points make a difference."""
    return min(draw(_SIZES) or bound, bound)


def _share(step: int, size: int) -> int:
    """Return the number from 0 to `size` that a step from 0 to `_STEPS` stands for.

    Of a large size, the steps 0 and 1 stand for themselves, and the others get irregular lower digits.
    """
    if size <= _STEPS or step <= 1:
        return step
    return min(size, step * size // _STEPS + Random(step).randrange(size // _STEPS))


def between(draw: st.DrawFn, low: int, high: int) -> int:
    """Draw an integer from `low` <= 0 to `high` >= 0."""
    return _scaled(draw(_steps(max(low, -_STEPS), min(high, _STEPS))), low, high)


def _scaled(step: int, low: int, high: int) -> int:
    return _share(step, high) if step >= 0 else -_share(-step, -low)


def spread(draw: st.DrawFn, size: int) -> int:
    """Draw an integer from 0 to `size`."""
    return between(draw, 0, size)


def vector(draw: st.DrawFn, n: int, size: int) -> tuple[int, ...]:
    """Draw n integers up to the size in one piece, since Hypothesis spends long on reordering loose ones."""
    steps = min(size, _STEPS)
    return tuple(_scaled(step, -size, size) for step in draw(small_vectors(n, -steps, steps)))


@cache
@st.composite
def small_vectors(draw: st.DrawFn, n: int, low: int, high: int) -> tuple[int, ...]:
    """Draw n integers from `low` to `high`.

    `st.tuples` would do the same, but after a failure Hypothesis reruns the test up to 50 times for each entry,
    to see whether that entry matters. That takes longer than the shrinking, and is not shown for a composite value.
    """
    return tuple(draw(_steps(low, high)) for _ in range(n))
