"""Turns arbitrary multipliers into a true lower bound, as Neumaier and Shcherbina do, but in integers.

Rounded multipliers do not cancel the cost exactly. What is left over is bounded with proven bounds on the columns,
which come from propagation.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.balls import magnitude
from exacticm.arithmetic.vectors import Vector
from exacticm.auto.steered.boxes import IntegerBounds, end_row
from exacticm.linear.simplex.sparse import support
from exacticm.linear.tree.nodes import COST, GOAL, Exact, SparseRow, Sum
from exacticm.meter import tick

_VISITS = 12
"""Propagation can creep for ever, so it ends after so many visits to the average row."""
_FEW_GAINS = 12


class ColumnBounds:
    """Proven bounds on the columns. `values[side][j]` is a bound on column j, and `rows[side][j]` is its row."""

    def __init__(self, columns: int, rows: Sequence[SparseRow]) -> None:
        self.values: list[list[Exact | None]] = [[None] * (columns + 1) for _ in range(2)]
        self.rows: list[dict[int, SparseRow]] = [{}, {}]
        self._uses: list[list[SparseRow]] = [[] for _ in range(columns + 1)]
        self._count = 0
        for row in rows:
            if len(row.entries) == 1:
                for implied in list(self._implied(row)):
                    self._keep(implied)
            else:
                self._include(row)

    def copy(self) -> ColumnBounds:
        twin = ColumnBounds(0, ())
        twin.values, twin.rows = [side[:] for side in self.values], [dict(side) for side in self.rows]
        twin._uses, twin._count = [rows[:] for rows in self._uses], self._count
        return twin

    def hold_down(self, cost: Sequence[int], limit: Exact) -> None:
        """Tighten the bounds on the assumption that the cost is at most the limit."""
        entries = [(j, -int(entry)) for j, entry in enumerate(cost) if entry]
        self._include(goal := SparseRow(limit, entries, [(COST, 1), (GOAL, 1)]))
        list(self.propagate([goal]))

    def _include(self, row: SparseRow) -> None:
        self._count += 1
        for column, _ in row.entries:
            self._uses[column].append(row)

    def state(self, row: SparseRow) -> None:
        """Take a row on one column, with the entry 1 or -1, as that column's bound."""
        [(column, sign)] = row.entries
        value = -sign * row.constant
        self.values[sign < 0][column] = int(value) if value.denominator == 1 else value
        self.rows[sign < 0][column] = row

    def propagate(self, rows: Sequence[SparseRow], integers: int = 0) -> Iterator[SparseRow]:
        """Tighten the bounds, starting from these rows, and yield those that fall on the first `integers` columns.

        The caller rounds each yielded bound by a split, and then states it.
        """
        pending, waiting = deque(rows), set(rows)
        for _ in range(len(rows) + _VISITS * self._count):
            if not pending:
                return
            tick()
            waiting.remove(row := pending.popleft())
            for implied in list(self._implied(row, integers)):
                column = implied.entries[0][0]
                if column <= integers:
                    yield implied
                elif not self._keep(implied):
                    continue
                pending.extend(other for other in self._uses[column] if other not in waiting)
                waiting.update(self._uses[column])

    def _is_gain(self, column: int, sign: int, constant: Exact, *, whole: bool) -> bool:
        """Say whether constant + sign·column >= 0 is much better than the present bound, without crossing the other."""
        own, other = self.values[sign < 0][column], self.values[sign > 0][column]
        reach = math.floor(constant) if whole else constant
        if other is not None and reach + sign * other < 0:
            return False
        if own is None:
            return True
        gain = -sign * own - reach
        width = abs(mpq(own)) + 1 if other is None else sign * (other - own)
        return gain > 0 and (16 if whole else 4) * gain >= width and gain * 2**20 > 1

    def _keep(self, row: SparseRow) -> bool:
        [(column, sign)] = row.entries
        own = self.values[sign < 0][column]
        if own is not None and row.constant >= -sign * own:
            return False
        self.state(row)
        return True

    def _implied(self, row: SparseRow, integers: int = 0) -> Iterator[SparseRow]:
        """Yield the worthwhile bounds that a row implies for each column, given the bounds of its other columns."""
        single = len(row.entries) == 1
        for turn in (1, -1) if row.is_equation else (1,):
            entries = [(j, turn * entry, self.values[turn * entry > 0][j]) for j, entry in row.entries]
            unbounded = [triple for triple in entries if triple[2] is None]
            if len(unbounded) > 1:
                continue
            most = turn * row.constant + sum(entry * end for _, entry, end in entries if end is not None)
            gains = {}
            for column, entry, end in unbounded or entries:
                constant, sign = mpq(most - entry * (end or 0)) / abs(entry), 1 if entry > 0 else -1
                if single or self._is_gain(column, sign, constant, whole=column <= integers):
                    gains[column] = constant if single else _rounded_up(constant)
            if gains:
                yield from self._isolated(row, turn, [(j, entry) for j, entry, _ in entries], gains)

    def _isolated(
        self, row: SparseRow, turn: int, entries: list[tuple[int, int]], gains: dict[int, mpq]
    ) -> Iterator[SparseRow]:
        """Yield the bound of each column in `gains`, as the sum of turn·row and the bounds of its other `entries`.

        A long row is halved again and again, so that its bounds share their sums and have n·log n parts in all.
        """
        wanted = [(j, entry) for j, entry in entries if j in gains]
        if len(wanted) > _FEW_GAINS:
            halves = entries[: len(entries) // 2], entries[len(entries) // 2 :]
            for kept, cancelled in (halves, halves[::-1]):
                if any(j in gains for j, _ in kept):
                    rest = Sum([(row, turn), *((self.rows[a > 0][j], abs(a)) for j, a in cancelled)])
                    yield from self._isolated(rest, 1, kept, gains)
            return
        for column, entry in wanted:
            others = [(self.rows[a > 0][j], mpq(abs(a), abs(entry))) for j, a in entries if j != column]
            parts = [(row, mpq(turn, abs(entry))), *others]
            yield SparseRow(gains[column], [(column, 1 if entry > 0 else -1)], parts)


def _rounded_up(value: mpq) -> mpq:
    """Round up to a short fraction, so that bounds derived from bounds do not grow long."""
    if value.denominator.bit_length() <= 32:
        return value
    scale = mpq(2) ** max(32 - magnitude(value), 8)
    return math.ceil(value * scale) / scale


class Proof(NamedTuple):
    """A lower bound on the cost, from the identity scale·cost = Σ weight·row + residual.

    The weighted rows are at least 0 and the residual is at least `least`, so the cost is at least least/scale. With a
    scale of 0, a positive `least` shows that the region is empty.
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
        """Return the weighted rows, the cost, and the bounds that cancel the residual outside the spared columns."""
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
    """Return the bound that these multipliers prove, or None if it needs a bound that a column lacks.

    Negative weights on inequalities are left out, so the result is valid whatever the multipliers are.
    """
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
