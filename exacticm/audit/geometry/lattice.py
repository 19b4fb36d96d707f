"""The audit's searches of the lattice. They enumerate, and solve no linear program."""

import math
from collections.abc import Callable, Iterator, Sequence

from gmpy2 import mpq

from exacticm.arithmetic.lattice import chord, thin_basis
from exacticm.arithmetic.matrices import inverse, product
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector, affine, dot, identity, rational_dot
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.meter import tick

_LINES_WITHOUT_REDUCTION = 40
_LINES = 400
_GUARD_BITS = 8


class Basis:
    """A basis of the integer directions, and the `axes` along which each alone changes by 1.

    The reduction that finds one only saves time: whatever it returns is checked to be a basis.
    """

    def __init__(self, directions: Sequence[Vector]) -> None:
        columns = list(zip(*inverse(directions))) if directions else []
        if any(entry.denominator != 1 for column in columns for entry in column):
            raise RuntimeError("lattice reduction has lost part of the lattice")
        self.directions, self.axes = directions, [[entry.numerator for entry in column] for column in columns]

    def reduced(self, region: AuditPolytope) -> "Basis":
        first, *others = vertices = region.vertices
        # Only a simple polytope with some volume has one corner at each vertex.
        full = len(vertices) == len(region.corners)
        return Basis(thin_basis(self.directions, [chord(first, other) for other in others], spanning=full))


class Searcher:
    """Keeps its latest frame, since one region is much like the one before."""

    def __init__(self, n: int) -> None:
        self.frame = Basis(identity(n))

    def integer_point(self, region: AuditPolytope) -> Vector | None:
        if not region.corners or not region.n:
            return () if region.corners else None
        ranges = self._reduced_ranges(region, lambda: self._ranges(region))
        if _lines(ranges) <= _LINES:
            return self._scanned(list(region.rows.values()), ranges)
        return self._placed(self._slice_by_slice(region, *ranges[0]))

    def point_near(self, region: AuditPolytope, centre: Vector, scale: mpq, rows: list[Vector]) -> Vector | None:
        """For the region's rows, moved so far in that they hold only within its copy scaled about the centre.

        The region's extents bound those of its copy, which spares finding the copy's corners.
        """
        reach = math.ceil(max(region.reaches))
        most = mpq((scale.numerator * reach << _GUARD_BITS) // scale.denominator + 1, reach << _GUARD_BITS)

        def ranges() -> list[tuple[int, int]]:
            found: list[tuple[int, int]] = []
            for direction, (low, high) in zip(self.frame.directions, self._ranges(region)):
                below = mpq((dot(direction, centre[1:]) << _GUARD_BITS) // centre[0], 1 << _GUARD_BITS)
                above = below + mpq(1, 1 << _GUARD_BITS)
                ends = below - most * (above - low + 1), above + most * (high + 1 - below)
                found.append((math.ceil(ends[0]), math.floor(ends[1])))
            return found

        if _lines(narrow := self._reduced_ranges(region, ranges)) <= _LINES:
            return self._scanned(rows, narrow)
        return self.integer_point(AuditPolytope.enclosed(region.n, rows, [most * each for each in region.reaches]))

    def _reduced_ranges(
        self, shape: AuditPolytope, ranges: Callable[[], list[tuple[int, int]]]
    ) -> list[tuple[int, int]]:
        if _lines(found := ranges()) <= _LINES_WITHOUT_REDUCTION:
            return found
        self.frame = self.frame.reduced(shape)
        return ranges()

    def _scanned(self, rows: list[Vector], ranges: list[tuple[int, int]]) -> Vector | None:
        if not _lines(ranges):
            return None
        columns = [[dot(row[1:], axis) for row in rows] for axis in self.frame.axes]
        return self._placed(_scan([row[0] for row in rows], columns, ranges))

    def _placed(self, heights: Vector | None) -> Vector | None:
        return heights and tuple(dot(heights, column) for column in zip(*self.frame.axes))

    def _ranges(self, region: AuditPolytope) -> list[tuple[int, int]]:
        ranges = []
        for direction in self.frame.directions:
            form = (0, *direction)
            parts = [divmod(dot(form, corner.point), corner.point[0]) for corner in region.corners]
            ranges.append((min([whole + (rest > 0) for whole, rest in parts]), max(parts)[0]))
        return ranges

    def _slice_by_slice(self, region: AuditPolytope, low: int, high: int) -> Vector | None:
        """From the middle outward, where a wide region soon yields a point."""
        (across, *axes), inner = self.frame.axes, Searcher(region.n - 1)
        for count in range(1, high - low + 2):
            height = (low + high) // 2 + (-1) ** count * (count // 2)
            found = inner.integer_point(region.pulled_back(tuple(height * x for x in across), list(map(tuple, axes))))
            if found is not None:
                return (height, *found)
        return None


def _lines(ranges: list[tuple[int, int]]) -> int:
    return math.prod([max(high - low + 1, 0) for low, high in ranges[:-1]]) * (ranges[-1][0] <= ranges[-1][1])


def _scan(slacks: list[int], columns: list[list[int]], ranges: list[tuple[int, int]]) -> Vector | None:
    """A point y of the ranges with slacks + Σ y_j·columns[j] >= 0.

    Each coordinate is narrowed on the hope that the later ones give every row all that they can.
    """
    hopes = [[a * (high if a > 0 else low) for a in column] for column, (low, high) in zip(columns, ranges)]

    def extend(j: int, hoped: list[int]) -> Vector | None:
        if j == len(columns):
            return ()
        column, (low, high) = columns[j], ranges[j]
        rest = [slack - hope for slack, hope in zip(hoped, hopes[j])]
        for a, slack in zip(column, rest):
            if a > 0:
                low = max(low, -(slack // a))
            elif a < 0:
                high = min(high, slack // -a)
            elif slack < 0:
                return None
        for y in range(low, high + 1):
            if (tail := extend(j + 1, [slack + a * y for slack, a in zip(rest, column)])) is not None:
                return (y, *tail)
        return None

    tick()
    return extend(0, [sum(parts) for parts in zip(slacks, *hopes)])


def thinner_direction(region: AuditPolytope, width: mpq) -> Vector | None:
    """An integer direction in which the region is thinner than `width`, if there is one.

    Such a v has |v·c| < width for each chord c, so over n chords the squares add up to less than n·width².
    Every lattice point of that ellipsoid is visited. The choice of chords and basis affects the speed alone.
    """
    if width == 0:
        return None
    basis = Basis(identity(region.n)).reduced(region).directions
    if region.volume == 0:
        return next(direction for direction in basis if region.width(direction) == 0)
    points = [tuple(rational_dot(row, vertex) for row in basis) for vertex in map(affine, region.vertices)]
    chords = _long_chords(points)
    gram = [[rational_dot(left, right) for right in zip(*chords)] for left in zip(*chords)]
    for i in range(region.n):
        for j in range(i + 1, region.n):
            ratio = gram[j][i] / gram[i][i]
            gram[j] = [below - ratio * above for above, below in zip(gram[i], gram[j])]
    for weights in _ellipsoid(gram, (), region.n * width * width):
        if any(weights) and all(abs(rational_dot(weights, each)) < width for each in chords):
            [direction] = product([weights], basis)
            if region.width(direction) < width:
                return direction
    return None


def _long_chords(points: list[Point]) -> list[Point]:
    """n independent differences of points: each is longest in one coordinate, after the earlier ones are removed."""
    chords, rest = [], points
    for axis in reversed(range(len(points[0]))):
        heights = [point[axis] for point in rest]
        top, bottom = heights.index(max(heights)), heights.index(min(heights))
        chords.append(tuple(a - b for a, b in zip(points[top], points[bottom])))
        slant = [(a - b) / (heights[top] - heights[bottom]) for a, b in zip(rest[top][:axis], rest[bottom])]
        rest = [tuple(x - point[axis] * step for x, step in zip(point, slant)) for point in rest]
    return chords


def _ellipsoid(upper: list[list[mpq]], tail: Vector, room: mpq) -> Iterator[Vector]:
    """Fincke and Pohst's enumeration, from the last coordinate back, and up to sign. `upper` is triangular."""
    i = len(upper) - len(tail) - 1
    if i < 0:
        yield tail
        return
    tick()
    pivot = upper[i][i]
    centre = -rational_dot(upper[i][i + 1 :], tail) / pivot if tail else ZERO
    for start, step in ((math.ceil(centre), 1), (math.ceil(centre) - 1, -1))[: 2 if any(tail) else 1]:
        value = start
        while (used := pivot * (value - centre) ** 2) < room:
            yield from _ellipsoid(upper, (value, *tail), room - used)
            value += step
