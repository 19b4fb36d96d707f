"""Many small linear programs over one set of rows, each resumed by the dual simplex method when rows are added."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import divexact, mpz

from exacticm.arithmetic.lattice import chord
from exacticm.arithmetic.matrices import kernel
from exacticm.arithmetic.packing import Packing
from exacticm.arithmetic.vectors import Vector, dot, negated, primitive, unit
from exacticm.meter import tick

_STALLS = 8


class Apex(NamedTuple):
    """An apex is a point at which n valid inequalities, the `basis`, meet and bound a direction from above.

    Edge j raises the slack of `basis[j]` by point[0], their determinant, and keeps the others tight. `table` has one
    integer for each coordinate, which packs that coordinate of all edges, and a last one for the direction's gains, of
    which none is positive. These are minors of normals with entries of at most `bits` bits, and of the direction.
    """

    point: Vector
    basis: tuple[Vector, ...]
    table: list[int]
    packing: Packing
    bits: int


def _box_of_vertices(rows: Sequence[Vector]) -> list[tuple[int, int]]:
    """Return a box that holds every vertex of the rows' polyhedron, by Cramer's rule."""
    n = len(rows[0]) - 1
    far = math.factorial(n) * math.prod(max(*map(abs, column), 1) for column in zip(*rows))
    return [(-far, far)] * n


class Extremes:
    """A solver for the extreme points of the polytope that the rows describe.

    The rows must be bounded. A program without a warm start begins at a corner of a `box` around them.
    """

    def __init__(self, rows: Sequence[Vector], box: Sequence[tuple[int, int]] = ()) -> None:
        self.rows, self.box = rows, box or _box_of_vertices(rows)
        sizes = [max(map(abs, row[1:])).bit_length() for row in rows]
        top = max(sizes)
        # Rounding up spares most new rows a wider packing.
        self._bits = top + 8 - top % 8
        # At about equal lengths, the least slack is that of the most violated row.
        self._columns = list(zip(*([entry << top - size for entry in row] for row, size in zip(rows, sizes))))
        self._reach = sum(max(map(abs, column)) for column in self._columns).bit_length()
        self._packed: dict[int, tuple[Packing, list[int]]] = {}

    def _packing(self, direction: Vector) -> Packing:
        """Return a packing that is wide enough for every minor in an apex's table, by Hadamard's bound."""
        n, last = len(direction), max(max(map(abs, direction)).bit_length(), self._bits)
        return Packing(n, (n - 1) * self._bits + last + n * n.bit_length() // 2 + 1)

    def _corner(self, direction: Vector) -> Apex:
        """Return the corner of the box that maximizes the direction, which is a dual feasible start."""
        n, packing = len(direction), self._packing(direction)
        signs = [-1 if entry > 0 else 1 for entry in direction]
        place = [mpz(high if sign < 0 else low) for sign, (low, high) in zip(signs, self.box)]
        edges = [unit(n, i) if sign > 0 else negated(unit(n, i)) for i, sign in enumerate(signs)]
        table = list(map(packing.pack, edges))
        basis = tuple([(-dot(edge, place), *edge) for edge in edges])
        return Apex((mpz(1), *place), basis, [*table, dot(direction, table)], packing, self._bits)

    def _widened(self, direction: Vector, apex: Apex) -> Apex:
        """Return the same apex in a packing that is wide enough for the present rows."""
        old, new = apex.packing, self._packing(direction)
        table = [new.pack(old.unpack(line)) for line in apex.table]
        return Apex(apex.point, apex.basis, table, new, self._bits)

    def _violated(self, point: Vector, first: bool) -> Vector | None:
        """Return the most violated row, or None if there is none.

        With `first`, return the least one in the order of tuples, as Bland's rule needs.
        """
        words = (max(map(abs, point)).bit_length() + self._reach) // 64 + 1
        if words not in self._packed:
            packing = Packing(len(self.rows), 64 * words - 1)
            self._packed[words] = packing, list(map(packing.pack, self._columns))
        packing, columns = self._packed[words]
        slacks = packing.raised(dot(point, columns))
        if (least := min(slacks)) >= packing.half:
            return None
        if first:
            return min(row for row, slack in zip(self.rows, slacks) if slack < packing.half)
        return self.rows[slacks.index(least)]

    def highest(self, direction: Vector, start: Apex | None = None) -> Apex | None:
        """Return the apex that maximizes the direction, or None if the rows contradict each other.

        `start` is its optimum over a larger region. After a run of pivots that gain nothing, Bland's rule takes over.
        """
        start = start or self._corner(direction)
        point, held, table, packing, bits = self._widened(direction, start) if start.bits < self._bits else start
        basis, half, stalled = list(held), packing.half, 0
        while (row := self._violated(point, stalled > _STALLS)) is not None:
            tick()
            packed = dot(row[1:], table)
            k, rate, loss = -1, 0, 0
            for j, (own, gain) in enumerate(zip(packing.raised(packed), packing.raised(table[-1]))):
                if own > half:
                    gap = (half - gain) * rate - loss * (own - half)
                    if k < 0 or gap < 0 or (gap == 0 and basis[j] < basis[k]):
                        k, rate, loss = j, own - half, half - gain
            if k < 0:
                return None
            edge, slack, old = packing.across(table, k), dot(row, point), point[0]
            # With its own rate lowered by the determinant, the update leaves edge k as it is.
            packed -= packing.alone(old, k)
            table = [divexact(rate * line - entry * packed, old) for line, entry in zip(table, edge)]
            point = (rate, *[divexact(rate * x - slack * entry, old) for x, entry in zip(point[1:], edge)])
            basis[k], stalled = row, 0 if loss else stalled + 1
        return Apex(point, tuple(basis), table, packing, bits)

    def rounding(self) -> list[Vector]:
        """Return 2n extreme points by Lenstra's rounding, or none if the polytope is empty.

        Each pair is extreme along a direction orthogonal to the chords between the earlier pairs. Their hull is as wide
        as the polytope in every direction, up to a factor that depends on n alone.
        """
        ends: list[Vector] = []
        chords: list[Vector] = []
        for _ in self.box:
            direction = kernel(chords, len(self.box))[0]
            if not (top := self.highest(direction)) or not (bottom := self.highest(negated(direction))):
                return []
            ends += [primitive(top.point), primitive(bottom.point)]
            across = primitive(chord(*ends[-2:])[0])
            chords.append(across if dot(across, direction) else direction)
        return ends
