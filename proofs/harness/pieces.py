"""A convex function as the maximum of affine pieces, and the paper's assumption (ii) as a test of one reply.

It knows nothing of the adversaries whose replies it judges.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exacticm import Polytope
from exacticm.arithmetic.numbers import Number

Point = tuple[Number, ...]


class Reply(NamedTuple):
    point: Point
    value: Number
    direction: Point


def _normalized(vector: Point) -> tuple[Fraction, ...]:
    norm = max(abs(Fraction(entry)) for entry in vector)
    return tuple(entry / norm for entry in vector)


@dataclass(frozen=True)
class Pieces:
    """The maximum of affine functions, each given as a constant and a gradient."""

    pieces: Sequence[tuple[Number, Point]]

    def _heights(self, point: Point) -> list[Number]:
        return [constant + sum(a * x for a, x in zip(slope, point) if a) for constant, slope in self.pieces]

    def __call__(self, point: Point) -> Number:
        return max(self._heights(point))

    def admits(self, reply: Reply, epsilon: Number = 0, delta: Number = 0) -> bool:
        """Whether an oracle for this function, with errors ε and δ, could have given the reply.

        True is certain. False may not be, since of the subgradients only the pieces' own and the reported one are
        tried.
        """
        top = max(heights := self._heights(reply.point))
        active = {slope for (_, slope), height in zip(self.pieces, heights) if height == top}
        subgradients = active if len(active) == 1 else Polytope.from_vertices(list(active))
        is_least = (0,) * len(reply.point) in subgradients
        if abs(Fraction(top - reply.value)) > epsilon or is_least == any(reply.direction):
            return False
        if is_least or reply.direction in subgradients:
            return True
        reported = _normalized(reply.direction)
        return any(all(abs(a - b) <= delta for a, b in zip(_normalized(slope), reported)) for slope in active)
