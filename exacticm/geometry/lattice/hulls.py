"""Polytopes made from others: homothets, Minkowski sums and integer hulls."""

import itertools
from collections.abc import Callable, Sequence

from gmpy2 import mpq

from exacticm.arithmetic.numbers import decade
from exacticm.arithmetic.vectors import Point, Vector, dot, homogeneous, integral, max_norm, negated, rational_dot, unit
from exacticm.errors import InputError
from exacticm.geometry.lattice.barvinok import index_bits
from exacticm.geometry.lattice.points import has_many_planes, in_own_lattice
from exacticm.geometry.lattice.width import reduced_basis
from exacticm.geometry.measure.lawrence import normal_cones
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.linear.tree.milp import solve_milp
from exacticm.meter import count, tick

_MANY_PROGRAMS = 800
_LONG_INDEX = 160
"""The bits of an index past which a single vertex gives the integer hull hundreds of vertices, even in space."""
_HOPELESS = 250_000
"""The sum of the squares of such lengths past which a hull is refused. One with half of it takes over half a minute."""


def homothet(body: VertexPolytope, factor: mpq, shift: Sequence[mpq] = ()) -> VertexPolytope:
    """Return the polytope factor·body + shift."""
    n = body.n
    offset = shift or [mpq(0)] * n
    if not factor:
        return VertexPolytope.from_points(n, [] if body.is_empty else [offset])
    scale, stretch, *moved = homogeneous([factor, *offset])
    sign = 1 if factor > 0 else -1
    forward = [(scale, *[0] * n), *((moved[i], *(stretch * x for x in unit(n, i))) for i in range(n))]
    backward = [(abs(stretch), *(-sign * x for x in moved))]
    backward += [(0, *(sign * scale * x for x in unit(n, i))) for i in range(n)]
    return body.mapped(forward, backward)


def minkowski_sum(left: VertexPolytope, right: VertexPolytope) -> VertexPolytope:
    """Return the set of all sums of a point of each polytope.

    A linear form is least on the sum where it is least on both, so most sums of two vertices are never formed.
    """
    if left.is_empty or right.is_empty:
        return VertexPolytope.from_points(left.n, [])

    def beyond(row: Vector) -> Point | None:
        ends = (min(body.vertices, key=lambda vertex: rational_dot(row[1:], vertex)) for body in (left, right))
        point = tuple(x + y for x, y in zip(*ends))
        return point if dot(row, homogeneous(point)) < 0 else None

    return _grown(VertexPolytope.from_points(left.n, []), beyond)


def integer_hull(body: VertexPolytope, *, patient: bool = True) -> VertexPolytope:
    """Return the convex hull of the integer points, by about one MILP for each vertex and facet met on the way.

    Unless it is `patient`, it raises InputError for a hull that has already cost many programs and promises many more.
    """
    if (own := in_own_lattice(body)) is None:
        return VertexPolytope.from_points(body.n, [])
    full, chart = own
    basis, programs = reduced_basis(full), itertools.count(1)

    def beyond(row: Vector) -> Point | None:
        count("programs")
        if next(programs) == _MANY_PROGRAMS and not patient:
            _refuse_long_corners(full)
        return solve_milp(row, [*full.rows, (-1 - row[0], *negated(row[1:]))], full.n, basis)

    whole = [corner[1:] for corner in full.corners if corner[0] == 1]
    if len(whole) == len(full.corners):
        return body
    hull = _grown(VertexPolytope.from_points(full.n, whole), beyond)
    return VertexPolytope.from_points(body.n, [chart.point(corner[1:]) for corner in hull.corners])


def _refuse_long_corners(body: VertexPolytope) -> None:
    """Raise InputError if a wide polytope has fractional vertices whose cones have very large indices.

    The number of the hull's vertices near such a vertex grows like the index's digits to the power n - 1.
    """
    lengths = (index_bits(normal_cones(body, i)) for i, corner in enumerate(body.corners) if corner[0] != 1)
    if has_many_planes(body) and sum(bits**2 for bits in lengths if bits > _LONG_INDEX) > _HOPELESS:
        digits = max(decade(max_norm(integral(row[1:]))) + 1 for row in body.rows)
        raise InputError(
            f"the integer hull is unfinished after {_MANY_PROGRAMS:,} integer programs, and is likely to have "
            f"thousands of facets: the polytope is wide in every lattice direction, and normals of up to {digits} "
            "digits meet at its fractional vertices. To wait for it all the same, write the polytope to a file and "
            "run `exacticm polytope FILE --hull`"
        )


def _grown(hull: VertexPolytope, beyond: Callable[[Vector], Point | None]) -> VertexPolytope:
    """Grow the convex hull of a part of a set into the hull of the whole set.

    `beyond` gives a point of the set that violates a row most, if any violates it. Once a face of the set has given a
    point, no row that is least on that face is violated, so the search ends.
    """
    valid: set[Vector] = set()
    while True:
        found: list[Point] = []
        corners: list[Vector] = []
        for row in hull.inequalities:
            tick()
            if row in valid or any(dot(row, corner) < 0 for corner in corners):
                continue
            if (point := beyond(row)) is None:
                valid.add(row)
            else:
                found.append(point)
                corners.append(homogeneous(point))
        if not found:
            return hull
        hull = VertexPolytope.from_points(hull.n, [*hull.vertices, *found])
