"""The pulling triangulation of a polytope, and its exact volume and centroid.

Each face is the union of the pyramids from its first vertex over those of its facets that miss this vertex.
A simplex is a chain of such faces, and its determinant is the product of the heights along the chain. The
chains share their faces, so the sum over all simplices is taken face by face, with each face measured once.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from gmpy2 import divexact, mpq

from exacticm.arithmetic.matrices import determinant
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Point, Vector, add_fractions, dot, primitive
from exacticm.geometry.double_description import maximal, members
from exacticm.geometry.measure.lawrence import SignedSimplices
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import tick

_FEW_VERTICES = 8


@dataclass(slots=True, eq=False)
class _Face:
    """A face, as the cone over its homogeneous vertices.

    `echelon` is the reduced echelon form of that cone's span, times the integer `scale`, and `pivots` are its
    leading columns. These depend on the span alone, so `size`, the sum of the simplices' minors in those
    columns, is comparable between the pyramids. `bases` pairs each pyramid's base with its height.
    """

    apex: int
    pivots: list[int]
    echelon: list[list[int]]
    scale: int
    size: mpq
    bases: list[tuple[_Face, mpq]]


_EMPTY = _Face(-1, [], [], 1, ONE, [])


class Triangulation:
    """Of a nonempty body. With `backward` the last vertex is pulled first, which gives another triangulation."""

    def __init__(self, body: VertexPolytope, *, backward: bool = False) -> None:
        self._body, self._backward = body, backward
        self._faces: dict[int, _Face] = {}
        self._top = self._measure((1 << len(body.corners)) - 1, body.facets, body.dimension)

    def _measure(self, mask: int, around: list[int], dimension: int) -> _Face:
        """The face with these vertices, whose facets are its maximal intersections with the faces `around`."""
        tick()
        apex = (mask if self._backward else mask & -mask).bit_length() - 1
        corner, known = self._body.corners[apex], self._faces
        if dimension == 0:
            bases = [_EMPTY]
        else:
            if mask.bit_count() == dimension + 1:
                facets, opposite = [], [mask ^ 1 << apex]
            else:
                parts = [part for other in around if (part := mask & other) != mask]
                facets = maximal([part for part in parts if part.bit_count() >= dimension])
                opposite = [facet for facet in facets if not facet >> apex & 1]
            bases = [known.get(facet) or self._measure(facet, facets, dimension - 1) for facet in opposite]
        face = known[mask] = _span(bases[0], apex, corner)
        for base in bases:
            [column] = set(face.pivots).difference(base.pivots)
            above = base.scale * corner[column]
            for pivot, row in zip(base.pivots, base.echelon):
                above -= corner[pivot] * row[column]
            height = abs(mpq(above, base.scale * corner[0]))
            face.bases.append((base, height))
            face.size += height * base.size
        return face

    @property
    def volume(self) -> mpq:
        """In the whole space, so 0 unless the body is full-dimensional."""
        return self._top.size / math.factorial(self._body.n) if self._body.is_full else ZERO

    @property
    def volume_bounds(self) -> tuple[mpq, mpq]:
        return self.volume, self.volume

    @cached_property
    def centroid(self) -> Point:
        """Within the affine hull. Each vertex weighs as much as the simplices that it belongs to."""
        reach = {self._top: ONE}
        weights = [ZERO] * len(self._body.corners)
        for face in reversed(self._faces.values()):
            tick()
            weights[face.apex] += reach[face] * face.size
            for base, height in face.bases:
                reach[base] = reach.get(base, ZERO) + reach[face] * height
        # Pairwise sums keep the denominators short for as long as possible.
        moments = [(weight / corner[0], corner) for weight, corner in zip(weights, self._body.corners)]
        _, sums = add_fractions([(share.denominator, [share.numerator * x for x in c]) for share, c in moments])
        return tuple(mpq(entry, sums[0]) for entry in sums[1:])

    def simplices(self) -> Iterator[tuple[int, ...]]:
        """Each as the numbers of its vertices."""
        pending: list[tuple[_Face, tuple[int, ...]]] = [(self._top, ())]
        while pending:
            face, chain = pending.pop()
            if face is _EMPTY:
                yield chain
            pending += [(base, (*chain, face.apex)) for base, _ in face.bases]


def _span(base: _Face, apex: int, corner: Vector) -> _Face:
    """The echelon form of a base and one more vertex, by a fraction-free Gauss-Jordan step."""
    weights = [corner[pivot] for pivot in base.pivots]
    columns = zip(*base.echelon) if base.echelon else [()] * len(corner)
    residual = [base.scale * entry - dot(weights, column) for entry, column in zip(corner, columns)]
    pivot = next(j for j, entry in enumerate(residual) if entry)
    lead, scale = residual[pivot], base.scale
    echelon: list[list[int]] = [
        [divexact(lead * x - row[pivot] * y, scale) for x, y in zip(row, residual)] for row in base.echelon
    ]
    return _Face(apex, [*base.pivots, pivot], [*echelon, residual], lead, ZERO, [])


def normal_cones(body: VertexPolytope, vertex: int) -> Iterator[list[Vector]]:
    """A triangulation of the cone of the normals at a vertex, from that of a cross-section."""
    rows = [body.rows[j] for j in members(body.tight[vertex])]
    if len(rows) == body.n:
        yield [primitive(row[1:]) for row in rows]
        return
    inner = [sum(column) for column in zip(*body.corners)]
    section = VertexPolytope.from_points(body.n, [[mpq(entry, dot(row, inner)) for entry in row[1:]] for row in rows])
    for simplex in Triangulation(section).simplices():
        yield [primitive(section.corners[i][1:]) for i in simplex]


@lru_cache(maxsize=2)
def measures(body: VertexPolytope) -> SignedSimplices | Triangulation:
    """The faster way to the volume and centroid of a nonempty body. Signed simplices want few facets at a vertex."""
    spare = sum(map(int.bit_count, body.tight)) - body.n * len(body.corners)
    if body.is_full and body.n > 2 and len(body.corners) > _FEW_VERTICES + 4 * spare:
        return SignedSimplices(body, normal_cones)
    return Triangulation(body)


def volume(body: VertexPolytope, *, backward: bool = False) -> mpq:
    if not body.is_full:
        return ZERO
    return (Triangulation(body, backward=True) if backward else measures(body)).volume


def has_unit_volume(body: VertexPolytope) -> bool:
    """Whether the volume is at least 1. What is known from before a cut, or one simplex inside, usually settles it."""
    if not body.is_full:
        return False
    known = body.known
    if known.least_volume < 1:
        simplex = _large_simplex(body.corners[:: len(body.corners) // (4 * body.n + 1) + 1])
        scale = math.factorial(body.n) * math.prod(corner[0] for corner in simplex)
        known.least_volume = mpq(abs(determinant(simplex)), scale) if len(simplex) > body.n else ZERO
    if known.least_volume >= 1:
        return True
    known.least_volume, most = measures(body).volume_bounds
    return known.least_volume >= 1 or (most >= 1 and volume(body) >= 1)


def _large_simplex(corners: Sequence[Vector]) -> list[Vector]:
    """Gaussian elimination on rounded coordinates, where the largest pivot is the corner that stands out most."""
    first, *others = ([(x << 32) // corner[0] for x in corner[1:]] for corner in corners)
    columns = [[x - start for x in column] for start, column in zip(first, zip(*others))]
    simplex = [corners[0]]
    while columns:
        column = columns.pop()
        if not (pivot := max(column, key=abs)):
            break
        i = column.index(pivot)
        simplex.append(corners[i + 1])
        columns = [[x - own[i] * y // pivot for x, y in zip(own, column)] for own in columns]
    return simplex
