"""Turns any multipliers at all into a true lower bound, as Neumaier and Shcherbina do, but in integers."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector
from exacticm.auto.steered.propagation import ColumnBounds
from exacticm.auto.steered.rows import end_row
from exacticm.linear.simplex.sparse import support
from exacticm.linear.tree.proof_rows import COST, Exact, SparseRow

IntegerBounds = list[list[int | None]]
"""A region's lower and upper bounds on the integer columns, by column. Each is the model's own or a split's."""


class Proof(NamedTuple):
    """scale·cost = Σ weight·row + residual, identically. The rows are at least 0, and the residual at least `least`.

    So the cost is at least least/scale. With a scale of 0, a positive `least` shows that the region is empty.
    """

    rows: Sequence[tuple[SparseRow, int]]
    scale: int
    residual: list[int]
    least: Exact

    @property
    def bound(self) -> mpq:
        return mpq(self.least) / self.scale

    def combination(
        self, ends: IntegerBounds, bounds: ColumnBounds, spared: Container[int] = ()
    ) -> list[tuple[SparseRow, Exact]]:
        """The rows, the cost, and the bounds that cancel the residual in all but the spared columns."""
        weighted: list[tuple[SparseRow, Exact]] = [*self.rows, (COST, self.scale)]
        residual, integers = self.residual, len(ends[0])
        for column in support(residual):
            if column not in spared:
                side = (entry := residual[column]) < 0
                end = ends[side][column] if column < integers else None
                row = bounds.rows[side][column] if end is None else end_row(column, side, end)
                weighted.append((row, -entry if side else entry))
        return weighted


def prove(
    rows: Sequence[tuple[SparseRow, int]], scale: int, cost: Vector, ends: IntegerBounds, bounds: ColumnBounds
) -> Proof | None:
    """None if the residual falls along a column that has no bound. Weights of the wrong sign are left out."""
    rows = [(row, weight) for row, weight in rows if weight > 0 or row.is_equation]
    residual = [scale * entry for entry in cost] + [0] * (len(bounds.values[0]) - len(cost))
    least: Exact = 0
    for row, weight in rows:
        least -= weight * row.constant
        for column, entry in row.entries:
            residual[column] -= weight * entry
    integers, fractional = len(ends[0]), []
    for column, entry in enumerate(residual):
        if entry:
            side = entry < 0
            end: Exact | None = ends[side][column] if column < integers else None
            if end is None and (end := bounds.values[side][column]) is None:
                return None
            if type(end) is int:
                least += entry * end
            else:
                fractional.append(entry * end)
    return Proof(rows, scale, residual, sum(fractional, least))
