"""The weights of a maximin program, which may be known only within bounds, and what it takes to beat a point."""

import math
from collections.abc import Sequence
from operator import ge, lshift, rshift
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


def levels_above(values: Sequence[int], weights: Weights) -> list[int]:
    """The least integers whose ratios all exceed the least ratio of these values."""
    low, high = weights
    ratios = [value / weight for value, weight in zip(values, low)]
    k = ratios.index(least := min(ratios))
    if low == high:
        return [math.floor(least * weight) + 1 for weight in low]
    levels, other = [], values[k] / high[k]
    for j, value in enumerate(values):
        ends = (value, value) if j == k else (least * high[j], other * low[j])
        if math.floor(ends[0]) != math.floor(ends[1]) or value < max(ends):
            raise Undecided
        levels.append(math.floor(ends[0]) + 1)
    return levels


class Incumbent:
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
            levels = levels_above(list(map(rshift, values, self._shifts)), self._weights)
            self.point, self.levels = point, list(map(lshift, levels, self._shifts))
