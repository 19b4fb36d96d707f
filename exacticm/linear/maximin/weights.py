"""The incumbent of a maximin program, and the value that each row must reach at a better point."""

from collections.abc import Sequence
from operator import ge, rshift

from gmpy2 import mpq

from exacticm.arithmetic.matrices import transpose
from exacticm.arithmetic.vectors import Vector

_PACE_BITS = 20


def least_ratio(values: Sequence[int], weights: Sequence[mpq | int]) -> tuple[int, mpq | int]:
    """Return the value and the positive weight whose ratio is least. Cross-multiplying saves a gcd of long weights."""
    top, bottom = values[0], weights[0]
    for value, weight in zip(values, weights):
        if value * bottom < top * weight:
            top, bottom = value, weight
    return top, bottom


class Levels:
    """The best `point` so far, and the `levels` that all rows reach at a better one.

    The rows are scaled by powers of 2 to about equal weights, and held as their `constants` and `columns`. The
    `paces` are short integers that are nearly proportional to the scaled weights.
    """

    def __init__(self, rows: Sequence[Vector], weights: Sequence[mpq | int], denominator: int, inside: bool) -> None:
        sizes = [w.numerator.bit_length() - (w.denominator * denominator).bit_length() for w in weights]
        top, finer = max(sizes), max(_PACE_BITS - min(sizes), 0)
        self._weights, self._shifts = weights, [top - size for size in sizes]
        self._scaled = [weight * (1 << shift) for weight, shift in zip(weights, self._shifts)]
        self.paces = tuple([-(-weight * (1 << finer) // denominator) for weight in self._scaled])
        self.highest_level = max((1 - -w // denominator) << shift for w, shift in zip(weights, self._shifts))
        self.constants, *self.columns = transpose([[x << shift for x in row] for row, shift in zip(rows, self._shifts)])
        self.point: Vector | None = None
        self.levels: list[int] = [0] * len(rows) if inside else []

    def offer(self, point: Vector, values: Vector) -> None:
        """Make the point the incumbent if it is better. `values` are those of the scaled rows there."""
        if all(map(ge, values, self.levels)):
            top, bottom = least_ratio(list(map(rshift, values, self._shifts)), self._weights)
            # Rounded before the scaling, a thin row's level could cap t at 0, and hide which points are much better.
            self.point, self.levels = point, [top * weight // bottom + 1 for weight in self._scaled]
