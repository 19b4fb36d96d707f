"""What the oracle really said. The audit listens in itself, so no step of the search can misreport a reply."""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Point, Vector, max_norm
from exacticm.run.functions import BlackBoxFunction, Errors, Reading
from exacticm.run.oracle import Box, Oracle, Reply


class Testimony(NamedTuple):
    """What one reply of the oracle rules out.

    No x with direction·(x - point) >= correction is both feasible and better than the points asked for.

    `truth` is the direction that an exact oracle would have given, if that is known and could differ.
    """

    direction: Point
    correction: mpq
    truth: Point | None = None


def _span(box: Box) -> int:
    """Return the paper's N·B, the dimension times the longest side of the box."""
    return len(box) * max((high - low for low, high in box), default=0)


class Functions:
    """The ledger of black boxes. The search must call them through `f` and `g`, which keep every reading.

    The audit decides from those readings which function speaks at a point, and how far its cut is moved.
    """

    def __init__(self, box: Box, f: BlackBoxFunction, g: BlackBoxFunction | None, errors: Errors) -> None:
        self.box, self.errors, self.plain = box, errors, {"f": f} | ({"g": g} if g else {})
        self.readings: dict[str, dict[Vector, Reading]] = {"f": {}, "g": {}}
        self.best: mpq | None = None
        """The least value of f at a point of the box that g let pass."""
        self.best_points: set[Vector] = set()
        self.safest: mpq | None = None
        """The least at a point that is feasible whatever g's error."""
        self.f, self.g = self._tap("f"), g and self._tap("g")

    def _tap(self, name: str) -> BlackBoxFunction:
        def function(point: Vector) -> Reading:
            reading = self.readings[name][point] = self.plain[name](point)
            if self.is_in_box(point) and self.speaker(point) == "f":
                self._count(point, self.readings["f"][point].value)
            return reading

        return function

    def _count(self, point: Vector, value: mpq) -> None:
        if self.best is None or value < self.best:
            self.best, self.best_points = value, set()
        if value == self.best:
            self.best_points.add(point)
        if (excess := self.value("g", point)) is None or excess <= -self.errors.epsilon:
            self.safest = value if self.safest is None else min(self.safest, value)

    def is_in_box(self, point: Vector) -> bool:
        inside = all(x.denominator == 1 and low <= x <= high for x, (low, high) in zip(point, self.box))
        return inside and len(point) == len(self.box)

    def value(self, name: str, point: Vector) -> mpq | None:
        reading = self.readings[name].get(point)
        return None if reading is None else reading.value

    def speaker(self, point: Vector) -> str | None:
        """Return "g" if g rejects the point, "f" if f's reading counts there, and None if a reading is missing."""
        excess = self.value("g", point)
        if excess is not None and excess > self.errors.epsilon + self.errors.slack:
            return "g"
        return "f" if point in self.readings["f"] and (excess is not None or "g" not in self.plain) else None

    def testimony(self, point: Vector, reply: Reply | None = None) -> Testimony | None:
        """Return what the readings at a point of the box rule out, or None if they have not been taken."""
        if (name := self.speaker(point)) is None or not self.is_in_box(point):
            return None
        _, direction, exact = self.readings[name][point]
        if direction is None:
            return Testimony((ZERO,) * len(point), ONE * _span(self.box))
        delta, length = self.errors.delta, max_norm(direction)
        truth = exact.direction if exact and delta else None
        is_exact = delta < 1 and (not length or len(point) == 1)
        return Testimony(
            tuple(x / (length or 1) for x in direction), ZERO if is_exact else delta * _span(self.box), truth
        )


class Replies(Oracle):
    """The ledger of a formula's oracle, which passes on each query and keeps the reply.

    Whether the replies were true is judged at the end of the run.
    """

    def __init__(self, oracle: Oracle) -> None:
        super().__init__(oracle.box)
        self._oracle = oracle
        self._given: dict[Vector, list[Reply]] = {}
        self.safest: mpq | None = None
        """The least upper bound that a feasible candidate came with."""

    def ask(self, point: Vector) -> Reply:
        return self._kept(point, self._oracle.ask(point))

    def refinements(self, point: Vector) -> Iterator[Reply]:
        return (self._kept(point, reply) for reply in self._oracle.refinements(point))

    def replies(self) -> Iterator[tuple[Vector, Reply]]:
        return ((point, reply) for point, given in self._given.items() for reply in given)

    def _kept(self, point: Vector, reply: Reply) -> Reply:
        self._given.setdefault(point, []).append(reply)
        if (found := reply.candidate) and not found.doubt and found.high is not None:
            self.safest = found.high if self.safest is None else min(self.safest, found.high)
        return reply

    def testimony(self, point: Vector, reply: Reply | None = None) -> Testimony | None:
        """Return what `reply`, or by default the first reply at this point, rules out. It is None for a forged one."""
        found = next((each for each in self._given.get(point, ()) if reply is None or each is reply), None)
        return Testimony(found.direction, found.delta * _span(self.box)) if found else None
