"""A polytope that is held by its rows alone, which is all that Section 4 needs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, dot, negated, primitive, unit
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope, box_rows
from exacticm.linear.maximin.extremes import Apex, Extremes

LEAST_DIMENSION = 5
"""Below this dimension, vertices are few and cheaper than linear programs."""

Box = Sequence[tuple[int, int]]


def box_by_rows(box: Box) -> AnyPolytope:
    """Return the box as a `RowPolytope`, unless its dimension is so low that vertices are cheaper."""
    return _shape(box_rows(box), box)


def _shape(rows: Iterable[Vector], box: Box) -> AnyPolytope:
    return VertexPolytope.from_rows(len(box), rows) if len(box) < LEAST_DIMENSION else RowPolytope(rows, box)


class RowPolytope:
    """An `AnyPolytope` that answers by linear programs. Its rows describe a part of the integer `box`, with n >= 1.

    The optimum in each direction is kept. After a cut, an optimum along a row's normal is still optimal if it satisfies
    the cut, and is otherwise the start of the dual simplex method.
    """

    def __init__(self, rows: Iterable[Vector], box: Box) -> None:
        self.n, self.box = len(box), box
        self._given = [row for row in dict.fromkeys(rows) if row[0] < 0 or any(row[1:])]
        self._optima: dict[Vector, Apex] = {}
        self._starts: dict[Vector, Apex] = {}

    def is_small(self, halvings: mpq) -> bool:
        """Whether so many halvings bring the volume of the box below 1. Rows alone give no volume of their own."""
        return halvings > (math.prod(high - low for low, high in self.box) - 1).bit_length()

    @cached_property
    def _programs(self) -> Extremes:
        return Extremes(self._given, self.box)

    def _solved(self, direction: Vector) -> Apex | None:
        apex = self._optima.get(direction) or self._programs.highest(direction, self._starts.get(direction))
        if apex:
            self._optima[direction] = apex
        return apex

    def _apex(self, direction: Vector) -> Apex:
        if (apex := self._solved(direction)) is None:
            raise RuntimeError("an empty polytope has no farthest point")
        return apex

    @cached_property
    def is_empty(self) -> bool:
        return not (self._optima or self._solved(unit(self.n, 0)))

    @property
    def is_full(self) -> bool:
        return not self.is_empty and all(self.facet_widths)

    @cached_property
    def rows(self) -> list[Vector]:
        """The rows that touch the polytope. Most lie in some optimal basis, and need no program of their own."""
        touching = {row for apex in self._optima.values() for row in apex.basis}
        pending, kept = self._given[:], set()
        while pending:
            row = next((row for row in pending if row in touching), pending[-1])
            pending.remove(row)
            if row not in touching:
                nearest = self._apex(negated(row[1:]))
                touching.update(nearest.basis)
                if dot(row, nearest.point):
                    continue
            kept.add(row)
            touching.update(self._apex(row[1:]).basis)
        return [row for row in self._given if row in kept]

    @cached_property
    def facet_widths(self) -> list[mpq]:
        points = [self._apex(row[1:]).point for row in self.rows]
        return [mpq(dot(row, point), point[0]) for row, point in zip(self.rows, points)]

    @cached_property
    def corners(self) -> list[Vector]:
        return self._programs.rounding()

    @cached_property
    def with_vertices(self) -> VertexPolytope:
        return VertexPolytope.from_rows(self.n, self._given)

    def farthest(self, directions: Sequence[Vector]) -> list[tuple[mpq, Vector]]:
        points = [primitive(self._apex(direction).point) for direction in directions]
        return [(mpq(dot(direction, point[1:]), point[0]), point) for direction, point in zip(directions, points)]

    def extent(self, direction: Vector) -> tuple[mpq, mpq]:
        (top, _), (bottom, _) = self.farthest([direction, negated(direction)])
        return -bottom, top

    def cut(self, row: Vector) -> RowPolytope:
        if self.is_empty:
            return self
        part = RowPolytope([*self.rows, row], self.box)
        for direction in (side for own in self.rows for side in (own[1:], negated(own[1:]))):
            if apex := self._optima.get(direction):
                (part._optima if dot(row, apex.point) >= 0 else part._starts)[direction] = apex
            elif apex := self._starts.get(direction):
                part._starts[direction] = apex
        return part

    def sliced(self, row: Vector, forward: Sequence[Vector], backward: Sequence[Vector]) -> AnyPolytope:
        """Return the slice by substituting its coordinates into the rows, which makes `row` hold by itself."""
        box = [(math.floor(low), math.ceil(high)) for low, high in (self.extent(form[1:]) for form in forward[1:])]
        return _shape([primitive([dot(form, own) for form in backward]) for own in self.rows], box)
