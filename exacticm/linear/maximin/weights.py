"""The weights of a maximin program, which may be known only within bounds, and what it takes to beat a point."""

import math
from collections.abc import Sequence
from operator import ge, rshift
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.balls import magnitude
from exacticm.arithmetic.matrices import transpose
from exacticm.arithmetic.vectors import Vector

_PACE_BITS = 20


class Weights(NamedTuple):
    """Positive bounds on each row's weight."""

    low: Sequence[mpq]
    high: Sequence[mpq]


class Undecided(Exception):
    """The bounds on the weights are too far apart to tell which point is best."""


def bars(values: Sequence[int], weights: Weights) -> list[mpq]:
    """An integer exceeds a row's bar exactly if its ratio exceeds the least ratio of these values."""
    low, high = weights
    ratios = [value / weight for value, weight in zip(values, low)]
    k = ratios.index(least := min(ratios))
    if low == high:
        return [least * weight for weight in low]
    found, other = [], values[k] / high[k]
    for j, value in enumerate(values):
        ends = (mpq(value),) * 2 if j == k else (least * high[j], other * low[j])
        if math.floor(ends[0]) != math.floor(ends[1]) or value < max(ends):
            raise Undecided
        found.append(ends[0])
    return found


class Levels:
    """The best `point` so far, and the `levels` that a better one reaches. With none, any point is better.

    The rows are scaled by powers of 2 to about equal weights, and held as their `constants` and `columns`.
    """

    def __init__(self, rows: Sequence[Vector], weights: Weights, inside: bool) -> None:
        sizes = [magnitude(weight) for weight in weights.high]
        top, finer = max(sizes), max(_PACE_BITS - min(sizes), 0)
        self._weights, self._shifts = weights, [top - size for size in sizes]
        self.paces = tuple([math.ceil(w * (1 << shift + finer)) for w, shift in zip(weights.high, self._shifts)])
        self.highest_level = max((math.ceil(w) + 1) << shift for w, shift in zip(weights.high, self._shifts))
        self.constants, *self.columns = transpose([[x << shift for x in row] for row, shift in zip(rows, self._shifts)])
        self.point: Vector | None = None
        self.levels: list[int] = [0] * len(rows) if inside else []

    def offer(self, point: Vector, values: Vector) -> None:
        """With the values of the scaled rows there."""
        if all(map(ge, values, self.levels)):
            # Rounded before the scaling, a thin row's level could cap t at 0, and hide which points are much better.
            scaled = zip(bars(list(map(rshift, values, self._shifts)), self._weights), self._shifts)
            self.point, self.levels = point, [(bar.numerator << shift) // bar.denominator + 1 for bar, shift in scaled]
