"""The points at which a problem's text and its model are compared. They are the same in every run."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, count, product
from random import Random
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Point
from exacticm.model.model import Model

_NEAR = 8
"""How far from the centre most points lie."""

_FAR = 2**40
"""How far any point lies, so that a vast or missing bound makes no number long."""

_STEPS = (-1, 1, -1, 1, -1, 1, -2, 2, -5, 5)
_SMALL_STEP = mpq(1, 1021)
_whole = lru_cache(maxsize=4096)(mpq)
"""Equal integers share one rational, which remembers its hash."""


class _Solved(NamedTuple):
    """A linear equation, solved for the variable in place `pivot`."""

    pivot: int
    constant: mpq
    others: list[tuple[int, mpq]]


def _solved_equations(model: Model) -> list[_Solved]:
    """Return as many linear equations as can be met in turn, each by moving a variable that no earlier one holds."""
    places = {name: j for j, name in enumerate(model.names)}
    equations = [row.expression for row in model.constraints if row.relation == "==" and row.expression.is_affine]
    rows = [{places[names[0]]: a for names, a in each.monomials() if names} for each in equations]
    holders: dict[int, set[int]] = defaultdict(set)
    for i, row in enumerate(rows):
        for j in row:
            holders[j].add(i)
    # A continuous variable with few bounds is the most likely to reach the value that it needs.
    ranks = [(j < model.integers, -bound.count(None), j) for j, bound in enumerate(model.bounds.values())]
    ready, solved = sorted(ranks[j] for j, found in holders.items() if len(found) == 1), []
    while ready:
        if found := holders[pivot := heapq.heappop(ready)[-1]]:
            row = rows[i := found.pop()]
            scale = -1 / row.pop(pivot)
            solved.append(_Solved(pivot, scale * equations[i].constant, [(j, scale * a) for j, a in row.items()]))
            for j in row:
                holders[j].remove(i)
                if len(holders[j]) == 1:
                    heapq.heappush(ready, ranks[j])
    return solved[::-1]


class Samples:
    """Points within a model's bounds, with integers where it needs them, around a centre such as the answer.

    A point that misses a linear equation shows little, so each is moved onto the equations where that is easy.
    """

    def __init__(self, model: Model, centre: Point | None) -> None:
        self._bounds, self._integers = list(model.bounds.values()), model.integers
        self._equations = _solved_equations(model)
        self._random = Random(0)
        self.centre = self._clamped(centre or [ZERO] * len(self._bounds))

    def _clamp(self, j: int, value: mpq) -> mpq:
        low, high = self._bounds[j]
        value = _whole(value.__floor__()) if j < self._integers else value
        return low if low is not None and value < low else high if high is not None and value > high else value

    def _clamped(self, point: Sequence[mpq]) -> Point:
        return self._settled([self._clamp(j, value) for j, value in enumerate(point)])

    def _settled(self, point: list[mpq]) -> Point:
        for pivot, constant, others in self._equations:
            point[pivot] = self._clamp(pivot, sum([a * point[j] for j, a in others], constant))
        return tuple(point)

    def _moved(self, changes: dict[int, mpq]) -> Point:
        point = list(self.centre)
        for j, value in changes.items():
            point[j] = self._clamp(j, value)
        return self._settled(point)

    def whole_box(self, most: int) -> list[Point] | None:
        """Return every point of the box, if all variables are bounded integers and it has at most `most` points."""
        sides, size = [], 1
        for j, (low, high) in enumerate(self._bounds):
            if j >= self._integers or low is None or high is None or (size := size * int(high - low + 1)) > most:
                return None
            sides.append([low + k for k in range(int(high - low + 1))])
        return list(product(*sides))

    def spread(self) -> Iterator[Point]:
        """Yield in turn a neighbour of the centre, a special point and a random one, without end and with repeats."""
        if self._bounds:
            for points in zip(self._neighbours(), self._landmarks(), self._scattered()):
                yield from points

    def _neighbours(self) -> Iterator[Point]:
        """Yield the centre with one coordinate moved by a step, and after that with two."""
        n, draw = len(self._bounds), self._random
        for j in draw.sample(range(n), n):
            step = ONE if j < self._integers else _SMALL_STEP
            for value in (self.centre[j] + step, self.centre[j] - step):
                if self._clamp(j, value) != self.centre[j]:
                    yield self._moved({j: value})
        while True:
            yield self._step()

    def axes(self) -> Iterator[Point]:
        """Yield the origin with one coordinate moved far to either side, where a lost sign or a lost branch shows."""
        origin = self._clamped([ZERO] * len(self._bounds))
        for j, reach in product(range(len(origin)), (-_NEAR, _NEAR)):
            yield self._clamped([x + reach * (i == j) for i, x in enumerate(origin)])

    def diagonals(self) -> Iterator[Point]:
        """Yield the centre with two integers moved by 1 each, which a boundary that is slightly off often loses."""
        for pair in combinations(range(self._integers), 2):
            for steps in product((ONE, -ONE), repeat=2):
                yield self._moved({j: self.centre[j] + step for j, step in zip(pair, steps)})

    def _step(self) -> Point:
        draw, n = self._random, len(self._bounds)
        pair = draw.randrange(n), draw.randrange(n)
        return self._moved({j: self.centre[j] + draw.choice(_STEPS) for j in pair})

    def descend(self, score: Callable[[Point], tuple[int, mpq]], steps: int) -> None:
        """Move the centre by random steps, and keep those that do not raise its score."""
        least, tried = score(self.centre), {self.centre}
        for _ in range(steps if self._bounds else 0):
            if (point := self._step()) not in tried:
                tried.add(point)
                if (found := score(point)) <= least:
                    self.centre, least = point, found

    def _landmarks(self) -> Iterator[Point]:
        """Yield two corners, the origin and ±(1, …, 1), and then the centre with one coordinate at 0, ±1 or far out."""
        n, draw = len(self._bounds), self._random
        yield from map(self._clamped, zip(*self._ends(_NEAR)))
        for value in (ZERO, ONE, -ONE):
            yield self._clamped([value] * n)
        ends = self._ends(_FAR)
        while True:
            j = draw.randrange(n)
            yield self._moved({j: draw.choice((ZERO, ONE, -ONE, *ends[j]))})

    def _scattered(self) -> Iterator[Point]:
        """Yield random points, mostly near the centre, and sometimes in a wider box or at one of its corners."""
        near, wide = (
            [(low, (high - low + (j < self._integers)) / 1021) for j, (low, high) in enumerate(self._ends(reach))]
            for reach in (_NEAR, _NEAR**3)
        )
        draw = self._random.randrange
        for turn in count():
            sides = near if turn % 3 else wide
            yield self._clamped([low + step * (draw(1021) if turn % 5 < 4 else 1021 * draw(2)) for low, step in sides])

    def _ends(self, reach: int) -> list[tuple[mpq, mpq]]:
        """Return the least and the greatest value of each variable within this reach of the centre."""
        return [(self._clamp(j, x - reach), self._clamp(j, x + reach)) for j, x in enumerate(self.centre)]

    def boundary(self, inside: Point, outside: Point, test: Callable[[Point], bool], steps: int) -> tuple[Point, Point]:
        """Return two close points of which only the first passes the test, by bisection from two such points."""
        for _ in range(steps):
            middle = self._clamped([(a + b) / 2 for a, b in zip(inside, outside)])
            if middle in (inside, outside):
                break
            inside, outside = (middle, outside) if test(middle) else (inside, middle)
        return inside, outside
