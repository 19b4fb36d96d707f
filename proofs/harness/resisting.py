"""The adversary of Theorem H. It keeps a bisection going on each of the 2^(n-1) lines over the corners of a cube.

A point is (y, t), with t its last coordinate. The replies are exact. docs/theorem-1.md has the proof.
"""

import itertools
import math
from fractions import Fraction

from exacticm.arithmetic.numbers import Number
from proofs.harness.pieces import Pieces, Point, Reply

HALF = Fraction(1, 2)


class Line:
    """The adversary's convex function on one line, which is negative at the `live` integers and at no others.

    It is the maximum of `pieces`, each a constant and a slope.
    """

    def __init__(self, side: int) -> None:
        self.side, self.live, self.least = side, range(side + 1), Fraction(1)
        self.pieces: list[tuple[Number, Number]] = [(-HALF, -1), (-side - HALF, 1)]

    @property
    def slope(self) -> Fraction:
        """The size of the next piece's slope, which is so small that the piece overrules no earlier reply."""
        return self.least / (2 * self.side + 2)

    def ask(self, t: Number) -> tuple[Number, Number]:
        """The value and the slope at t. A query among the live integers leaves the larger side of them live."""
        value, slope = max((constant + slope * t, slope) for constant, slope in self.pieces)
        if value <= 0:
            below = range(self.live.start, min(self.live.stop, math.ceil(t)))
            above = range(max(self.live.start, math.floor(t) + 1), self.live.stop)
            is_below = max(below.stop - below.start, 0) >= above.stop - above.start
            self.live, slope = (below, self.slope) if is_below else (above, -self.slope)
            distance = min(abs(Fraction(t) - self.live[-1 if is_below else 0]), Fraction(1)) if self.live else 1
            value = self.slope * distance / 2
            self.pieces.append((value - slope * t, slope))
        self.least = min(self.least, Fraction(value))
        return value, slope


class Resisting:
    """An oracle that makes up its replies so as to keep a candidate for the minimizer alive as long as it can."""

    def __init__(self, n: int, side: int) -> None:
        self.n, self.side, self.replies = n, side, list[Reply]()
        self.lines = {corner: Line(side) for corner in itertools.product((0, 1), repeat=n - 1)}
        self._walls = [(8, 1)] * (n - 1) + [(1, side)]
        """For each coordinate, the slope of the wall W, and where its floor ends."""

    @property
    def bound(self) -> int:
        """The lower bound on the calls of any method that returns a point that it has asked about."""
        return len(self.lines) * (self.side + 1).bit_length()

    def __call__(self, point: Point) -> tuple[Number, Point]:
        *y, t = point
        value = -1 + sum(slope * max(-x, 0, x - end) for x, (slope, end) in zip(point, self._walls))
        gradient: Point = tuple(slope * ((x > end) - (x < 0)) for x, (slope, end) in zip(point, self._walls))
        corner = tuple(int(2 * x > 1) for x in y)
        if sum(abs(Fraction(x - u)) for x, u in zip(y, corner)) < HALF:
            height, slope = self.lines[corner].ask(t)
            height -= 4 * sum(1 - x if u else x for x, u in zip(y, corner))
            if height > value:
                value, gradient = height, (*(4 if u else -4 for u in corner), slope)
        self.replies.append(Reply(point, value, gradient))
        return value, gradient

    def live_point(self) -> tuple[int, ...] | None:
        return next(((*corner, line.live[0]) for corner, line in self.lines.items() if line.live), None)

    def exhibit(self, live: tuple[int, ...]) -> Pieces:
        """A convex f that fits every reply. It is 0 at the live point, and positive at every other integer point."""
        walls = itertools.product(*([(0, -slope), (0, 0), (-slope * end, slope)] for slope, end in self._walls))
        pieces: list[tuple[Number, Point]] = [
            (sum(c for c, _ in wall) - 1, tuple(slope for _, slope in wall)) for wall in walls
        ]
        for corner, line in self.lines.items():
            s, z, across = line.slope, live[-1], tuple(4 if u else -4 for u in corner)
            last: list[tuple[Number, Number]] = [(-s * z, s), (s * z, -s)] if corner == live[:-1] else [(s, 0)]
            pieces += [(constant - 4 * sum(corner), (*across, slope)) for constant, slope in line.pieces + last]
        return Pieces(pieces)
