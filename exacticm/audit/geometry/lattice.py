"""The audit's search for a thin direction. It enumerates, and solves no linear program."""

import math
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exacticm.arithmetic.lattice import chord, thin_basis
from exacticm.arithmetic.matrices import inverse, product
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector, affine, identity, rational_dot
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.meter import tick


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
