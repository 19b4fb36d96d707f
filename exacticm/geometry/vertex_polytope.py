"""The polytope that the package computes with: vertices, facets and their incidences, all in integers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import or_

from gmpy2 import mpq, mpz

from exacticm.arithmetic.matrices import kernel
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import (
    Point,
    Vector,
    affine,
    at_least,
    at_most,
    dot,
    dots,
    homogeneous,
    identity,
    negated,
    primitive,
    unit,
)
from exacticm.errors import InputError
from exacticm.geometry import double_description
from exacticm.geometry.farthest import farthest, rounded_values
from exacticm.geometry.measure.triangulation import Faces, Triangulation, inner_volume

_SAMPLE = 40
"""So many vertices are tried for a lower bound on the volume, before all are."""


class Unbounded(InputError):
    """The inequalities leave a direction open, so they describe no polytope."""

    def __init__(self, direction: Sequence[int]) -> None:
        super().__init__(tuple(direction))
        self.direction = tuple(direction)

    def __str__(self) -> str:
        return f"the polyhedron is unbounded in the direction ({', '.join(str(mpz(x)) for x in self.direction)})"


@dataclass
class Cache:
    """Facts about a polytope that survive a cut. They save time, and change no result.

    `least_volume` is a lower bound on the volume, and `faces` are those that a triangulation has measured. `farthest`
    has, for some rows, the greatest value of the row's normal and a corner that attains it.
    """

    least_volume: mpq = ZERO
    farthest: dict[Vector, tuple[mpq, Vector]] = field(default_factory=dict)
    faces: Faces = field(default_factory=Faces)


@dataclass(frozen=True)
class VertexPolytope:
    """A polytope in n-space, in the homogeneous form of `arithmetic.vectors`.

    `corners` are exactly the vertices. `equations` are a basis of the rows that vanish on all of them, and
    `rows` hold one inequality for each facet. Bit j of `tight[i]` says that vertex i lies on facet j.
    """

    n: int
    corners: tuple[Vector, ...]
    rows: tuple[Vector, ...]
    equations: tuple[Vector, ...]
    tight: tuple[int, ...]
    known: Cache = field(default_factory=Cache, init=False, compare=False, repr=False)

    @staticmethod
    def from_rows(n: int, rows: Iterable[Vector]) -> VertexPolytope:
        """Build the polytope that the rows describe, which may be empty. Raises Unbounded if there is none."""
        every = [unit(n + 1, 0), *dict.fromkeys(rows)]
        lines, rays, tight = double_description.generators(every, n + 1)
        if not any(ray[0] for ray in rays):
            return _assemble(n, [], [], [])
        for direction in (*lines, *rays):
            if direction[0] == 0:
                raise Unbounded(direction[1:])
        return _assemble(n, rays, every, tight)

    @staticmethod
    def from_points(n: int, points: Iterable[Sequence[mpq | int]]) -> VertexPolytope:
        """Build the convex hull. Its facets are the extreme rays of the cone of inequalities that the points obey."""
        candidates = sorted({homogeneous(point) for point in points})
        if not candidates:
            return _assemble(n, [], [], [])
        _, rows, on_facet = double_description.generators(candidates, n + 1)
        tight = double_description.transposed(on_facet, len(candidates))
        extreme = set(double_description.maximal(tight))
        kept = [i for i, mask in enumerate(tight) if mask in extreme]
        return _assemble(n, [candidates[i] for i in kept], rows, [tight[i] for i in kept])

    @staticmethod
    def box(bounds: Sequence[tuple[mpq | int, mpq | int]]) -> VertexPolytope:
        return VertexPolytope.from_rows(len(bounds), box_rows(bounds))

    @property
    def is_empty(self) -> bool:
        return not self.corners

    @property
    def dimension(self) -> int:
        """The dimension of the affine hull, which is -1 for the empty polytope."""
        return self.n - len(self.equations)

    @property
    def is_full(self) -> bool:
        return not self.equations

    @property
    def with_vertices(self) -> VertexPolytope:
        return self

    @property
    def inequalities(self) -> list[Vector]:
        """A description by inequalities alone: the facets, and each equation with both signs."""
        return [*self.rows, *self.equations, *map(negated, self.equations)]

    @cached_property
    def vertices(self) -> tuple[Point, ...]:
        return tuple(map(affine, self.corners))

    @cached_property
    def facets(self) -> list[int]:
        """The bit mask of the vertices on each row."""
        return double_description.transposed(self.tight, len(self.rows))

    @cached_property
    def volume(self) -> mpq:
        return self.triangulation.volume if self.is_full else ZERO

    @property
    def triangulation(self) -> Triangulation:
        """The pulling triangulation, which reuses the faces that were measured before the last cuts."""
        return Triangulation(self, self.known.faces)

    def is_small(self, halvings: mpq = ZERO) -> bool:
        """Whether the volume is below 1. A bound from before a cut, or from a few chords, usually rules that out.

        With vertices the answer is exact, so the count of `halvings` is not needed.
        """
        known = self.known
        for corners in (self.corners[:: len(self.corners) // _SAMPLE + 1], self.corners):
            if self.is_full and known.least_volume < 1:
                known.least_volume = inner_volume(corners)
        if known.least_volume < 1:
            known.least_volume = self.volume
        return known.least_volume < 1

    def extent(self, direction: Sequence[int]) -> tuple[mpq, mpq]:
        """Return the least and the greatest value of direction·x."""
        values = [mpq(value, corner[0]) for value, corner in zip(dots((0, *direction), self.corners), self.corners)]
        return min(values), max(values)

    def width(self, direction: Sequence[mpq | int]) -> mpq:
        scale, *whole = homogeneous(direction)
        low, high = self.extent(whole)
        return (high - low) / scale

    def farthest(self, directions: Sequence[Sequence[int]]) -> list[tuple[mpq, Vector]]:
        """Return for each direction the maximum of direction·x and a corner that attains it."""
        return farthest(self.corners, directions)

    @cached_property
    def facet_widths(self) -> list[mpq]:
        """The greatest slack of each row, which is the width along that row's normal."""
        known = self.known.farthest
        missing = [row for row in self.rows if row not in known]
        known.update(zip(missing, self.farthest([row[1:] for row in missing])))
        return [row[0] + known[row][0] for row in self.rows]

    @property
    def longest_side(self) -> mpq:
        """The longest side of the bounding box."""
        return max((self.width(axis) for axis in identity(self.n)), default=mpq(0))

    def cut(self, row: Vector) -> VertexPolytope:
        """Return the part that satisfies the row."""
        corners, tight = self._intersected(values := dots(row, self.corners))
        if len(corners) == len(self.corners) and tuple(corners) == self.corners:
            return self
        keeps_dimension = any(not mask >> len(self.rows) for mask in tight)
        part = _assemble(self.n, corners, [*self.rows, row], tight, self.equations if keeps_dimension else None)
        part.known.faces = self.known.faces
        if keeps_dimension and self.known.farthest:
            self._hand_on(part, row, values)
        return part

    def _intersected(self, values: Sequence[int]) -> tuple[list[Vector], list[int]]:
        return double_description.intersect(self.corners, self.tight, len(self.rows), values, self.dimension + 1)

    def _hand_on(self, part: VertexPolytope, row: Vector, values: Sequence[int]) -> None:
        """Give the part that a cut leaves the maximizers of its rows, and a lower bound on its volume.

        Where the cut removes a maximizer, there is a new one on the cut. The part contains a copy of this polytope,
        shrunk toward its farthest vertex until it satisfies the row.
        """
        heights = rounded_values(self.corners, values)
        top, bottom = max(heights), min(heights)
        [highest] = farthest([own for own, height in zip(self.corners, heights) if height == top], [row[1:]])
        known = {own: self.known.farthest[own] for own in part.rows if own in self.known.farthest}
        lost = [own for own, (_, old) in known.items() if dot(row, old) < 0]
        bit = 1 << part.rows.index(row)
        on_cut = [own for own, mask in zip(part.corners, part.tight) if mask & bit]
        known.update(zip(lost, farthest(on_cut, [own[1:] for own in lost])))
        part.known.farthest = {**known, row: highest}
        part.known.least_volume = mpq(self.known.least_volume * 64 * top**self.n // (top - bottom) ** self.n, 64)

    def section(self, row: Vector) -> VertexPolytope:
        """Return the part that meets the row with equality."""
        corners, tight = self._intersected(dots(row, self.corners))
        bit = 1 << len(self.rows)
        on_row = [i for i, mask in enumerate(tight) if mask & bit]
        return _assemble(self.n, [corners[i] for i in on_row], self.rows, [tight[i] ^ bit for i in on_row])

    def sliced(self, row: Vector, forward: Sequence[Vector], backward: Sequence[Vector]) -> VertexPolytope:
        return self.section(row).mapped(forward, backward)

    def mapped(self, forward: Sequence[Vector], backward: Sequence[Vector]) -> VertexPolytope:
        """Return the image under an affine map that is one-to-one on the polytope.

        The rows of `forward` give a corner's new coordinates, and those of `backward` a row's new entries.
        """
        corners = [primitive(dots(corner, forward)) for corner in self.corners]
        rows = [primitive(dots(row, backward)) for row in self.rows]
        return _assemble(len(forward) - 1, corners, rows, self.tight)


def box_rows(bounds: Sequence[tuple[mpq | int, mpq | int]]) -> list[Vector]:
    axes = identity(len(bounds))
    return [row for axis, (low, high) in zip(axes, bounds) for row in (at_least(axis, low), at_most(axis, high))]


def _assemble(
    n: int,
    corners: Sequence[Vector],
    rows: Sequence[Vector],
    tight: Sequence[int],
    equations: Sequence[Vector] | None = None,
) -> VertexPolytope:
    """Build a polytope from its vertices and their incidences, and drop the redundant rows.

    A facet is a maximal set of vertices, short of all, on which one row is tight.
    """
    if equations is None:
        equations = kernel(corners, n + 1)
    if max(map(int.bit_count, tight), default=0) == n - len(equations):
        # No vertex has a row to spare, so each row that touches one is a facet.
        used = reduce(or_, tight, 0)
        for unused in reversed(list(double_description.members(used ^ (1 << len(rows)) - 1))):
            below = (1 << unused) - 1
            tight = [mask & below | mask >> 1 & ~below for mask in tight]
        return VertexPolytope(
            n, tuple(corners), tuple(rows[j] for j in double_description.members(used)), tuple(equations), tuple(tight)
        )
    on_row = double_description.transposed(tight, len(rows))
    everything = (1 << len(corners)) - 1
    facets = set(double_description.maximal(mask for mask in on_row if 0 < mask < everything))
    kept = {mask: row for mask, row in zip(on_row, rows) if mask in facets}
    if len(kept) < len(rows):
        tight = double_description.transposed(list(kept), len(corners))
    return VertexPolytope(n, tuple(corners), tuple(kept.values()), tuple(equations), tuple(tight))
