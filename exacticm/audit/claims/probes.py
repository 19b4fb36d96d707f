"""Asks a user's functions a few more questions, where a wrong direction or a dent is likeliest to show.

Probes can refute convexity. They cannot prove it.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

from exacticm.arithmetic.matrices import lll
from exacticm.arithmetic.numbers import brief, brief_vector
from exacticm.arithmetic.vectors import Point, Vector, dot, homogeneous, identity, max_norm, negated
from exacticm.audit.checks import Check, not_applicable
from exacticm.audit.ledger import Functions
from exacticm.errors import InputError
from exacticm.meter import tick
from exacticm.run.functions import Reading, require_consistent, require_convex

ENUMERABLE = 2_500
"""The most points of a box that is probed throughout."""
_CUTS = 4


class _Prober:
    def __init__(self, ledger: Functions, answer: Vector | None) -> None:
        self.ledger, self.errors, self.answer, self.count = ledger, ledger.errors, answer, 0
        self.known = {name: dict(readings) for name, readings in ledger.readings.items()}

    def read(self, name: str, point: Vector) -> Reading | None:
        """Return a function's reading at a point, or None outside the box and, for f, where g rejects the point."""
        if name not in self.ledger.plain or not self.ledger.is_in_box(point):
            return None
        if point not in self.known[name]:
            if name == "f" and (excess := self.read("g", point)) and not self.errors.accepts(excess.value):
                return None
            tick()
            self.known[name][point] = self.ledger.plain[name](point)
        return self.known[name][point]

    def along(self, point: Vector, step: Vector) -> None:
        """Test the readings at a point and one step to either side for convexity, and against the answer."""
        line = tuple(tuple(x + sign * s for x, s in zip(point, step)) for sign in (-1, 0, 1))
        for name in ("g", "f"):
            found = [(each, reading) for each in line if (reading := self.read(name, each))]
            for one, other in itertools.combinations(found, 2):
                require_consistent(name, self.errors, one, other)
                self.count += 1
            if len(found) == 3:
                require_convex(name, self.errors, line, tuple(reading.value for _, reading in found))
        self.against_the_answer(line[0])
        self.against_the_answer(line[2])

    def against_the_answer(self, point: Vector) -> None:
        """Raise InputError if a point that the run has ruled out is feasible and beats the answer."""
        value, excess = self.read("f", point), self.read("g", point)
        errors, best = self.errors, self.ledger.best
        if value is None or (excess and excess.value > -errors.epsilon):
            return
        if best is None or value.value + errors.accuracy < best:
            self.against_all(point)
            found = "no feasible point" if self.answer is None else f"{brief_vector(self.answer)} to be best"
            raise InputError(
                f"the oracles fit no convex functions: their replies show {found}, yet {brief_vector(point)} is "
                f"feasible and has f = {brief(value.value)}"
            )

    def against_all(self, point: Vector) -> None:
        """Test the readings at a point against all that the run has taken."""
        for name, readings in self.ledger.readings.items():
            if reading := self.known[name].get(point):
                for other in reversed(readings.items()):
                    require_consistent(name, self.errors, other, (point, reading))
                    self.count += other[0] != point


def oracle(ledger: Functions, answer: Vector | None, thin_axes: Sequence[Vector]) -> Check:
    """Probe the black boxes after a run that has covered its box, and raise InputError if they are not as declared."""
    prober, n = _Prober(ledger, answer), len(ledger.box)
    asked = [point for point in (ledger.readings["g"] or ledger.readings["f"]) if ledger.speaker(point)]
    for centre in asked[-1:] if answer is None else [answer]:
        prober.against_all(centre)
        recent = [tuple(a - b for a, b in zip(point, centre)) for point in asked[-2 * n - 2 :] if point != centre]
        for step in dict.fromkeys([*_with_sums(identity(n)), *_with_sums(thin_axes[-n:]), *thin_axes, *recent]):
            prober.along(centre, step)
    for name in ("f", "g"):
        own = [point for point in asked if ledger.speaker(point) == name]
        for point in dict.fromkeys([*own[-_CUTS:], *own[:: len(own) // _CUTS + 1]]):
            for step in _level_steps(ledger.readings[name][point].direction) or identity(n):
                prober.along(point, step)
    if math.prod(high - low + 1 for low, high in ledger.box) <= ENUMERABLE:
        for point in itertools.product(*(range(low, high + 1) for low, high in ledger.box)):
            prober.against_the_answer(point)
    if not prober.count:
        return not_applicable("oracle", "the box has no second point to probe")
    # A pair that fails has raised InputError by now, since the fault is the user's and not the search's.
    return Check("oracle", "held", "the replies fit convex functions at every point that was probed")


def _with_sums(steps: Sequence[Vector]) -> Iterator[Vector]:
    yield from steps
    for one, other in itertools.combinations(steps, 2):
        yield from (tuple(a + sign * b for a, b in zip(one, other)) for sign in (1, -1))


def _level_steps(direction: Point | None) -> list[Vector]:
    """Return short integer steps that stay near a cut's hyperplane, where a wrong direction is likeliest to show."""
    if direction is None or not any(direction):
        return []
    _, *normal = homogeneous(direction)
    steps, length = [], int(max_norm(normal))
    for bits in (3, 6 * len(normal)):
        reduced = lll([(*axis, (dot(axis, normal) << bits) // length) for axis in identity(len(normal))])
        steps += [max(row[:-1], negated(row[:-1])) for row in reduced]
    return list(dict.fromkeys(steps))
