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

    def reduced(self, polytope: AuditPolytope) -> "Basis":
        """Return a basis of directions in which the polytope is thin."""
        first, *others = vertices = polytope.vertices
        # Only a simple polytope with some volume has one corner at each vertex.
        full = len(vertices) == len(polytope.corners)
        return Basis(thin_basis(self.directions, [chord(first, other) for other in others], spanning=full))


class Searcher:
    """Finds integer points in polytopes. It keeps its reduced basis, since each polytope is much like the last."""

    def __init__(self, n: int) -> None:
        self.basis = Basis(identity(n))

    def integer_point(self, polytope: AuditPolytope) -> Vector | None:
        """Return an integer point of the polytope, or None if it has none."""
        if not polytope.corners or not polytope.n:
            return () if polytope.corners else None
        ranges = self._reduced_ranges(polytope, lambda: self._ranges(polytope))
        if _lines(ranges) <= _LINES:
            return self._scanned(list(polytope.rows.values()), ranges)
        return self._placed(self._slice_by_slice(polytope, *ranges[0]))

    def point_near(self, polytope: AuditPolytope, centre: Vector, scale: mpq, rows: list[Vector]) -> Vector | None:
        """Return an integer point that satisfies `rows`, or None if there is none.

        They must be the polytope's rows, moved so far in that they hold only within its copy scaled about `centre`. The
        polytope's extents bound those of the copy, which spares finding the copy's corners.
        """
        reach = math.ceil(max(polytope.reaches))
        most = mpq((scale.numerator * reach << _GUARD_BITS) // scale.denominator + 1, reach << _GUARD_BITS)

        def ranges() -> list[tuple[int, int]]:
            found: list[tuple[int, int]] = []
            for direction, (low, high) in zip(self.basis.directions, self._ranges(polytope)):
                below = mpq((dot(direction, centre[1:]) << _GUARD_BITS) // centre[0], 1 << _GUARD_BITS)
                above = below + mpq(1, 1 << _GUARD_BITS)
                ends = below - most * (above - low + 1), above + most * (high + 1 - below)
                found.append((math.ceil(ends[0]), math.floor(ends[1])))
            return found

        if _lines(narrow := self._reduced_ranges(polytope, ranges)) <= _LINES:
            return self._scanned(rows, narrow)
        return self.integer_point(AuditPolytope.enclosed(polytope.n, rows, [most * each for each in polytope.reaches]))

    def _reduced_ranges(
        self, shape: AuditPolytope, ranges: Callable[[], list[tuple[int, int]]]
    ) -> list[tuple[int, int]]:
        if _lines(found := ranges()) <= _LINES_WITHOUT_REDUCTION:
            return found
        self.basis = self.basis.reduced(shape)
        return ranges()

    def _scanned(self, rows: list[Vector], ranges: list[tuple[int, int]]) -> Vector | None:
        if not _lines(ranges):
            return None
        columns = [[dot(row[1:], axis) for row in rows] for axis in self.basis.axes]
        return self._placed(_scan([row[0] for row in rows], columns, ranges))

    def _placed(self, heights: Vector | None) -> Vector | None:
        return heights and tuple(dot(heights, column) for column in zip(*self.basis.axes))

    def _ranges(self, polytope: AuditPolytope) -> list[tuple[int, int]]:
        ranges = []
        for direction in self.basis.directions:
            form = (0, *direction)
            parts = [divmod(dot(form, corner.point), corner.point[0]) for corner in polytope.corners]
            ranges.append((min([whole + (rest > 0) for whole, rest in parts]), max(parts)[0]))
        return ranges

    def _slice_by_slice(self, polytope: AuditPolytope, low: int, high: int) -> Vector | None:
        """Search the slices for an integer point from the middle outward, where a wide polytope soon yields one."""
        (across, *axes), inner = self.basis.axes, Searcher(polytope.n - 1)
        for count in range(1, high - low + 2):
            height = (low + high) // 2 + (-1) ** count * (count // 2)
            found = inner.integer_point(polytope.pulled_back(tuple(height * x for x in across), list(map(tuple, axes))))
            if found is not None:
                return (height, *found)
        return None


def _lines(ranges: list[tuple[int, int]]) -> int:
    """Return how many lattice lines along the last coordinate a scan of these ranges visits at most."""
    return math.prod([max(high - low + 1, 0) for low, high in ranges[:-1]]) * (ranges[-1][0] <= ranges[-1][1])


def _scan(slacks: list[int], columns: list[list[int]], ranges: list[tuple[int, int]]) -> Vector | None:
    """Return an integer point y of the ranges with slacks + Σ y_j·columns[j] >= 0, or None if there is none.

    The range of each coordinate is narrowed by assuming that the later ones add the most they can to every row.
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


def thinner_direction(polytope: AuditPolytope, width: mpq) -> Vector | None:
    """Return an integer direction in which the polytope is thinner than `width`, or None if there is none.

    Such a v has |v·c| < width for each chord c, so over n chords the squares add up to less than n·width². Every
    lattice point of that ellipsoid is visited. The choice of chords and basis affects the speed alone.
    """
    if width == 0:
        return None
    basis = Basis(identity(polytope.n)).reduced(polytope).directions
    if polytope.volume == 0:
        return next(direction for direction in basis if polytope.width(direction) == 0)
    points = [tuple(rational_dot(row, vertex) for row in basis) for vertex in map(affine, polytope.vertices)]
    chords = _long_chords(points)
    gram = [[rational_dot(left, right) for right in zip(*chords)] for left in zip(*chords)]
    for i in range(polytope.n):
        for j in range(i + 1, polytope.n):
            ratio = gram[j][i] / gram[i][i]
            gram[j] = [below - ratio * above for above, below in zip(gram[i], gram[j])]
    for weights in _ellipsoid(gram, (), polytope.n * width * width):
        if any(weights) and all(abs(rational_dot(weights, each)) < width for each in chords):
            [direction] = product([weights], basis)
            if polytope.width(direction) < width:
                return direction
    return None


def _long_chords(points: list[Point]) -> list[Point]:
    """Return n independent differences of points, each longest in one coordinate once the earlier are eliminated."""
    chords, rest = [], points
    for axis in reversed(range(len(points[0]))):
        heights = [point[axis] for point in rest]
        top, bottom = heights.index(max(heights)), heights.index(min(heights))
        chords.append(tuple(a - b for a, b in zip(points[top], points[bottom])))
        slant = [(a - b) / (heights[top] - heights[bottom]) for a, b in zip(rest[top][:axis], rest[bottom])]
        rest = [tuple(x - point[axis] * step for x, step in zip(point, slant)) for point in rest]
    return chords


def _ellipsoid(upper: list[list[mpq]], tail: Vector, room: mpq) -> Iterator[Vector]:
    """Yield the integer points inside an ellipsoid up to sign, by Fincke and Pohst's enumeration.

    `upper` is the Gram matrix after elimination, `tail` holds the last coordinates, which are already fixed, and `room`
    is what they leave of the squared radius.
    """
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
