"""The bodies that the searches draw, and those from the literature on which a bound is tight."""

import math

from gmpy2 import iroot, mpq
from hypothesis import strategies as st

from exacticm import Polytope
from exacticm.arithmetic.vectors import Point, identity, negated, rational_dot
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.strategies import polytopes

NEARLY = 1 - mpq(1, 10**6)
"""What is left of a tight ratio once square roots are rounded."""
FLATNESS = "the flatness theorem, with our explicit bound on Flt(n)"


def solids() -> st.SearchStrategy[Polytope]:
    """Full-dimensional polytopes of dimension 2 or more.

    On a line most bounds are met by every interval, which would end the search.
    """
    return polytopes(min_dimension=2, max_dimension=4, full_dimensional=True)


def normals(n: int) -> st.SearchStrategy[tuple[int, ...]]:
    return st.tuples(*[st.integers(-100, 100)] * n).map(lambda normal: normal if any(normal) else (1, *normal[1:]))


def with_facets(body: VertexPolytope, normal: tuple[int, ...]) -> list[Point]:
    """A normal and the inner normals of some facets, along which cuts are at their most lopsided."""
    return [tuple(map(mpq, vector)) for vector in (normal, *(row[1:] for row in body.rows[:4]))]


def ends(body: VertexPolytope, normal: Point) -> tuple[Point, Point]:
    """A lowest and a highest vertex."""
    low, *_, high = sorted(body.vertices, key=lambda vertex: rational_dot(normal, vertex))
    return low, high


def between(start: Point, end: Point, part: mpq) -> Point:
    return tuple(a + (b - a) * part for a, b in zip(start, end))


def enlarged(body: VertexPolytope, factor: mpq, centre: Point | None = None) -> VertexPolytope:
    return VertexPolytope.from_points(body.n, [between(centre or (mpq(0),) * body.n, v, factor) for v in body.vertices])


def of_unit_volume(body: VertexPolytope, *, above: bool) -> VertexPolytope:
    """The body scaled to a volume just above 1, or just below."""
    grid = 10**7 * (int(body.volume) + 1)
    root = iroot(int(grid**body.n / body.volume), body.n)[0]
    return enlarged(body, mpq(root + (1 if above else -1), grid))


def _root(square: int) -> mpq:
    return mpq(math.isqrt(square * 10**24), 10**12)


def simplex(n: int) -> VertexPolytope:
    return VertexPolytope.from_points(n, [(0,) * n, *identity(n)])


def cross_polytope(n: int, radius: int) -> VertexPolytope:
    return enlarged(VertexPolytope.from_points(n, [*identity(n), *map(negated, identity(n))]), mpq(radius))


def terminal_simplex(n: int) -> VertexPolytope:
    """conv{e1, ..., en, -(1, ..., 1)}."""
    return VertexPolytope.from_points(n, [(-1,) * n, *identity(n)])


def hurkens_triangle() -> VertexPolytope:
    """The widest hollow body in the plane, of width 1 + 2/√3."""
    a, b, c = mpq(2, 3), -(1 + _root(3)) / 3, (2 + _root(3)) / 3
    return VertexPolytope.from_points(2, [(a, b), (b, c), (c, a)])


def codenotti_santos_tetrahedron() -> VertexPolytope:
    """A hollow body of width 2 + √2."""
    a = (1 + _root(2)) / 4
    return VertexPolytope.from_points(3, [(a + 1, a, a), (-3 * a, a + 1, a), (a, -3 * a, a + 1), (a, a, -3 * a)])
