"""The adversary of Theorem A. Its replies ignore y, so the minimum can hide at any y that was not asked about.

A point is (x, y), with x a number and y the other n - 1 coordinates. docs/theorem-1.md has the proof.
"""

import itertools
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from exacticm.arithmetic.numbers import Number
from proofs.harness.pieces import Pieces, Point, Reply


def terms(x: Any, steepness: Any, left: Any = 0, right: Any = 0) -> tuple[Any, Any, Any]:
    """The three terms whose maximum is f, for numbers or symbols. Without `left` and `right` it is the reply."""
    return left - 3 * steepness * x, steepness * (abs(2 * x - 1) - 2) / 2, right + 3 * steepness * (x - 1)


def dip(distance: Any, nearest: Any, tilt: Any, epsilon: Any) -> Any:
    """The height of the dip at a distance from the hiding place, when the nearest query is `nearest` away."""
    return -epsilon + tilt * (distance - nearest)


class Exhibit(NamedTuple):
    function: Pieces
    better: Point
    formula: str


@dataclass
class HiddenDip:
    """An oracle whose replies ignore y. It keeps them, so that `exhibit` can find a function that fits them."""

    n: int
    side: int
    epsilon: Number
    delta: Number
    replies: list[Reply] = field(default_factory=list)

    @property
    def steepness(self) -> Fraction:
        """The slope M of the construction, which is ε·max(4, 1/δ)."""
        return self.epsilon * max(Fraction(4), 1 / Fraction(self.delta))

    def __call__(self, point: Point) -> tuple[Number, Point]:
        x = point[0]
        direction = ((2 * x > 1) - (2 * x < 1), *[0] * (self.n - 1))
        self.replies.append(Reply(point, max(terms(x, self.steepness)), direction))
        return self.replies[-1][1:]

    def hiding_place(self) -> tuple[int, ...] | None:
        asked = {reply.point[1:] for reply in self.replies}
        places = itertools.product(range(self.side, -1, -1), repeat=self.n - 1)
        return next((y for y in places if y not in asked), None)

    def exhibit(self, answer: Point) -> Exhibit | None:
        """A convex f that fits every reply, and on which the answer is bad. None if every y was asked about."""
        if (place := self.hiding_place()) is None:
            return None
        distances = [max(abs(Fraction(a - b)) for a, b in zip(reply.point[1:], place)) for reply in self.replies]
        distances = distances or [Fraction(1)]
        steep, tilt, level = self.steepness, Fraction(self.epsilon) / max(*distances, Fraction(1)), (0,) * (self.n - 1)
        bottom = dip(0, min(distances), tilt, self.epsilon)
        slopes = [tuple(way * tilt * (i == j) for j in range(self.n - 1)) for i in range(self.n - 1) for way in (1, -1)]
        low: list[tuple[Number, Point]] = [
            (bottom - sum(a * z for a, z in zip(slope, place)), slope) for slope in slopes
        ]
        high: list[tuple[Number, Point]] = [(self.epsilon, level)]
        sides = [(high, str(self.epsilon)), (low, f"{bottom} + {tilt}·‖y - {_shown(place)}‖∞")]
        (left, first), (right, last) = sides if answer[0] <= 0 else sides[::-1]
        pieces = [(constant, (-3 * steep, *slope)) for constant, slope in left]
        pieces += [(-steep / 2, (-steep, *level)), (-3 * steep / 2, (steep, *level))]
        pieces += [(constant - 3 * steep, (3 * steep, *slope)) for constant, slope in right]
        formula = f"max{{{first} - 3Mx, M|x - 1/2| - M, {last} + 3M(x - 1)}}, with M = {steep}"
        return Exhibit(Pieces(pieces), (int(answer[0] <= 0), *place), formula)


def _shown(place: tuple[int, ...]) -> str:
    return str(place if len(place) > 1 else place[0])
