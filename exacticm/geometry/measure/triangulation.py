"""The pulling triangulation of a polytope, from which the paper's loop takes every volume and centroid.

Each face is the union of the pyramids from its first vertex over those of its facets that miss this vertex.
A simplex is a chain of such faces, and its determinant is the product of the heights along the chain. The
chains share their faces, so the sum over all simplices is taken face by face, with each face measured once.
A face that a cut leaves alone is not measured again.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Protocol

from gmpy2 import divexact, gcd, mpq

from exacticm.arithmetic.lattice import chord
from exacticm.arithmetic.matrices import determinant
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector, add_fractions, affine, dot
from exacticm.geometry.double_description import maximal, members
from exacticm.geometry.farthest import rounded
from exacticm.meter import tick, ticking

_STALE_VERTICES = 8
"""The measured faces are dropped once they have this many times as many vertices as the present polytope."""

_Ratio = tuple[int, int]
"""A numerator and a denominator. They would rarely cancel, and the attempt costs more than all other arithmetic."""


class Incidences(Protocol):
    """The part of a `VertexPolytope` that a triangulation reads."""

    @property
    def corners(self) -> Sequence[Vector]: ...

    @property
    def rows(self) -> Sequence[Vector]: ...

    @property
    def equations(self) -> Sequence[Vector]: ...

    @property
    def tight(self) -> Sequence[int]: ...


@dataclass(slots=True, eq=False)
class _Face:
    """A face of dimension d, as pyramids from its `apex`. `bases` pairs each pyramid's base with its height.

    `rows` are independent and define the face's affine hull. They fix the unit of `size`, which is d! times the
    face's volume over the volume that their normals span. In that unit, a height is just a row's slack at the apex.
    """

    apex: Vector
    rows: frozenset[Vector]
    size: _Ratio
    bases: list[tuple[_Face, _Ratio]]


@dataclass
class Faces:
    """The faces measured along a sequence of cuts, each under the bit mask of its vertices' `numbers`."""

    numbers: dict[Vector, int] = field(default_factory=dict)
    measured: dict[int, _Face] = field(default_factory=dict)


class Triangulation:
    """The pulling triangulation of a nonempty polytope. It reuses the `faces` that it is given, and adds to them."""

    def __init__(self, body: Incidences, faces: Faces | None = None) -> None:
        faces = faces or Faces()
        if len(faces.numbers) > _STALE_VERTICES * len(body.corners):
            faces.numbers, faces.measured = {}, {}
        self._corners, self._is_full, self._measured = body.corners, not body.equations, faces.measured
        self._n = len(body.corners[0]) - 1
        dimension = self._n - len(body.equations)
        self._by_bit = {1 << faces.numbers.setdefault(corner, len(faces.numbers)): corner for corner in body.corners}
        self._simple, on_row = 0, [0] * len(body.rows)
        for bit, tight in zip(self._by_bit, body.tight):
            self._simple |= bit if tight.bit_count() == dimension else 0
            for j in members(tight):
                on_row[j] |= bit
        everything, facets = sum(self._by_bit), dict(zip(on_row, body.rows))
        self._top = self._measured.get(everything) or self._measure(everything, frozenset(body.equations), facets)

    def _measure(self, mask: int, rows: frozenset[Vector], around: dict[int, Vector]) -> _Face:
        """Measure the face with these vertices. `around` has the facets of a face that contains it, with their rows."""
        tick()
        first = mask & -mask
        apex = self._by_bit[first]
        face = _Face(apex, rows, (1, _minor(rows)) if mask == first else (0, 1), [])
        if mask != first:
            facets = {part: row for other, row in around.items() if (part := mask & other) and part != mask}
            if mask & ~self._simple:
                # Only at a vertex with rows to spare can a row touch the face in less than a facet.
                facets = {part: facets[part] for part in maximal(facets)}
            for part, row in facets.items():
                if not part & first:
                    own = rows | {row}
                    base = self._measured.get(part) or self._measure(part, own, facets)
                    height = dot(row, apex), apex[0]
                    if base.rows != own:
                        height = _times(height, _change_of_unit(base, own))
                    face.bases.append((base, height))
                    face.size = _plus(face.size, _times(height, base.size))
        self._measured[mask] = face
        return face

    @property
    def volume(self) -> mpq:
        """The volume in the whole space, which is 0 unless the polytope is full-dimensional."""
        return mpq(*self._top.size) / math.factorial(self._n) if self._is_full else ZERO

    @property
    def centroid(self) -> Point:
        return affine(self.homogeneous_centroid)

    @cached_property
    def homogeneous_centroid(self) -> Vector:
        """The exact centroid within the affine hull, as a denominator and numerators that are not in lowest terms.

        Each vertex weighs as much as the simplices that it belongs to. A face's `reach` is the sum, over the chains
        that lead down to it, of the product of their heights.
        """
        weights: dict[Vector, list[_Ratio]] = {}
        level = {self._top: (1, 1)}
        while level:
            below: dict[_Face, _Ratio] = {}
            for face, reach in level.items():
                tick()
                weights.setdefault(face.apex, []).append(_times(reach, face.size))
                for base, height in face.bases:
                    share = _times(reach, height)
                    below[base] = _plus(below[base], share) if base in below else share
            level = below
        # Adding the short terms first keeps the denominators short for as long as possible.
        totals = [(reduce(_plus, reversed(weights[corner])), corner) for corner in ticking(self._corners)]
        _, sums = add_fractions([(bottom * corner[0], [top * x for x in corner]) for (top, bottom), corner in totals])
        return tuple(sums)

    def simplices(self) -> Iterator[tuple[int, ...]]:
        """Yield each simplex as the positions of its vertices among the polytope's corners."""
        position = {corner: i for i, corner in enumerate(self._corners)}
        pending: list[tuple[_Face, tuple[int, ...]]] = [(self._top, ())]
        while pending:
            face, chain = pending.pop()
            chain = (*chain, position[face.apex])
            if not face.bases:
                yield chain
            pending += [(base, chain) for base, _ in face.bases]


def _times(left: _Ratio, right: _Ratio) -> _Ratio:
    return left[0] * right[0], left[1] * right[1]


def _plus(left: _Ratio, right: _Ratio) -> _Ratio:
    common = gcd(left[1], right[1])
    factor = divexact(right[1], common)
    return left[0] * factor + right[0] * divexact(left[1], common), left[1] * factor


def _minor(rows: frozenset[Vector]) -> int:
    return abs(determinant([row[1:] for row in rows]))


def _change_of_unit(face: _Face, rows: frozenset[Vector]) -> _Ratio:
    """Return the factor on a face's size when other rows define its affine hull.

    The directions along the face complete both sets of normals to bases, whose determinants have that ratio.
    """
    along, start, base = set(), face.apex, face
    while base.bases:
        base = base.bases[0][0]
        along.add(tuple([x * start[0] - y * base.apex[0] for x, y in zip(base.apex, start)]))
    factor = mpq(_minor(face.rows | along), _minor(rows | along))
    return factor.numerator, factor.denominator


def inner_volume(corners: Sequence[Vector]) -> mpq:
    """Return a quick lower bound on the volume of the hull of these vertices.

    A convex body is at least as large as the cross-polytope whose diagonals are any n of its chords, as Steiner
    symmetrization shows. Long chords are chosen by Gaussian elimination on rounded coordinates.
    """
    columns, chords = rounded(corners), []
    while columns:
        column = columns.pop()
        top, bottom = column.index(max(column)), column.index(min(column))
        if not (height := column[top] - column[bottom]):
            return ZERO
        chords.append(chord(corners[bottom], corners[top]))
        for i, own in enumerate(columns):
            rise = own[top] - own[bottom]
            columns[i] = [x - rise * y // height for x, y in zip(own, column)]
    scale = math.factorial(len(chords)) * math.prod(denominator for _, denominator in chords)
    return mpq(abs(determinant([numerators for numerators, _ in chords])), scale)
