"""A seeded search for the polytope with the greatest score, in integers only.

Each climb moves all its points at once, by a random combination of steps that it stretches along what succeeds and
shrinks along what fails. So it learns to follow the ridges on which a width, or a condition such as hollowness,
holds the optimum.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice, takewhile
from random import Random

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, dot, rational_dot
from exacticm.geometry.lattice.width import reduced_basis
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import tick

_GRID = 720_720
"""The coordinates' denominator. It is a multiple of all up to 16."""
_REACH = 1000
_FINE = 2**10
"""Steps are kept in this much finer units, so that shrinking them loses little."""
_WINDOW = 12
"""A climb's progress is judged after this many moves for each coordinate."""


class Search:
    """Hill climbing with restarts. `best` holds the greatest score so far and its polytope, if any had a score."""

    def __init__(self, score: Callable[[VertexPolytope], mpq | None], n: int, seed: int) -> None:
        self._score, self._n, self._random = score, n, Random(seed)
        self.best: tuple[mpq, VertexPolytope] | None = None

    def run(self) -> None:
        """Climb from new starting points until `score` or the clock raises an exception.

        A new climb goes on while it gains quickly. After each, the climb that found the best polytope gets some time.
        """
        leader: Iterator[bool] = iter(())
        for attempt in count():
            before = self.best
            climb = self._climb(*(self._near_best(before[1]) if before and attempt % 3 == 2 else self._fresh()))
            windows = sum(1 for _ in takewhile(bool, climb))
            if self.best is not before:
                leader = climb
            for _ in islice(leader, windows // 2 + 1):
                pass
            if self.best is not before:
                self.simplify()

    def _try(self, points: Sequence[Sequence[mpq]]) -> mpq | None:
        """Return the score of the points' convex hull, or None if it has none, and keep the hull if it is the best."""
        tick()
        if any(abs(x) > _REACH for point in points for x in point):
            return None
        body = VertexPolytope.from_points(self._n, points)
        if not body.is_full or (value := self._score(body)) is None:
            return None
        if self.best is None or (value, -_size(body.vertices)) > (self.best[0], -_size(self.best[1].vertices)):
            self.best = value, body
        return value

    def _fresh(self) -> tuple[list[int], int]:
        """Return random coordinates on the grid, and the size of the first steps.

        Few points are drawn, since most known extremal bodies have few vertices.
        """
        random, n = self._random, self._n
        points = n + 1 + random.choice((0, 0, 0, 1, random.randint(0, n + 2)))
        radius, denominator = random.choice((1, 2, 2, 3, 6)), random.choice((1, 2, 12, 12))
        most = radius * denominator
        return [random.randint(-most, most) * _GRID // denominator for _ in range(points * n)], radius * _GRID // 4

    def _near_best(self, body: VertexPolytope) -> tuple[list[int], int]:
        """Return a start like the polytope, with a vertex dropped, added or moved to a near integer point."""
        random, n = self._random, self._n
        points: list[list[int]] = [[round(x * _GRID) for x in vertex] for vertex in body.vertices]
        random.shuffle(points)
        size = int(body.longest_side * _GRID) // random.choice((8, 32, 128)) + 1
        change = random.randrange(3)
        if change == 0 and len(points) > n + 1:
            points.pop()
        elif change == 1:
            points.append([sum(column) // n + random.randint(-size, size) for column in zip(*points[:n])])
        else:
            points[0] = [(round(mpq(x, _GRID)) + random.randint(-1, 1)) * _GRID for x in points[0]]
        return [x for point in points for x in point], size

    def _measure(self, place: list[int]) -> mpq | None:
        return self._try([[mpq(x, _GRID) for x in place[i : i + self._n]] for i in range(0, len(place), self._n)])

    def _climb(self, place: list[int], size: int) -> Iterator[bool]:
        """Climb from a start, and yield after each window of moves whether it still gains quickly.

        The climb ends when it no longer gains.
        """
        if (value := self._measure(place)) is None:
            return
        m, first = len(place), value
        steps = [[size * _FINE * (i == j) // 4 for j in range(m)] for i in range(m)]
        while True:
            start = value
            for _ in range(_WINDOW * m):
                weights = [self._random.randint(-2, 2) for _ in range(m)]
                step = [dot(row, weights) for row in steps]
                moved = [x + (change + _FINE // 2) // _FINE for x, change in zip(place, step)]
                found = None if moved == place else self._measure(moved)
                if found is not None and found >= value:
                    place, value = moved, found
                    steps = _adapted(steps, weights, step, 60, 20)
                else:
                    steps = _adapted(steps, weights, step, -12, -1)
            if value - start <= abs(value) / _GRID:
                return
            behind = self.best[0] - value if self.best else ZERO
            yield value - start > max((value - first) / 25, behind / 6)

    def simplify(self) -> None:
        """Look for a body that scores as well as the best with smaller numbers."""
        if self.best is None:
            return
        for points in _simpler(self.best[1]):
            if _size(points) < _size(self.best[1].vertices):
                self._try(points)


def _adapted(steps: list[list[int]], weights: list[int], step: list[int], along: int, overall: int) -> list[list[int]]:
    """Return the steps, lengthened by `along` per cent along the last step and by `overall` per cent everywhere."""
    norm = dot(weights, weights) or 1
    return [
        [((100 + overall) * norm * x + along * change * weight) // (100 * norm) for x, weight in zip(row, weights)]
        for row, change in zip(steps, step)
    ]


def _size(points: Sequence[Sequence[mpq]]) -> int:
    """Return about how many bits it takes to write the points down."""
    return sum((abs(x.numerator) + x.denominator - 1).bit_length() for point in points for x in point)


def _simpler(body: VertexPolytope) -> Iterator[list[Point]]:
    """Yield roundings of the polytope, of an image that keeps the lattice, and of that image shifted and scaled.

    A score may or may not be invariant under these maps. Each candidate is scored, so nothing is assumed.
    """
    basis = reduced_basis(body)
    turned = [[rational_dot(row, vertex) for row in basis] for vertex in body.vertices]
    middle = [round(sum(column) / mpq(len(turned))) for column in zip(*turned)]
    centred = [[x - shift for x, shift in zip(point, middle)] for point in turned]
    cornered = [[x - shift for x, shift in zip(point, turned[0])] for point in turned]
    side = max(abs(x) for point in cornered for x in point)
    for denominator in (*range(1, 13), 100, 1000, 10_000, _GRID):
        for points in (centred, body.vertices):
            yield sorted({tuple(mpq(round(x * denominator), denominator) for x in point) for point in points})
        yield sorted({tuple(mpq(round(x * denominator / side)) for x in point) for point in cornered})
