"""Chooses, in floats, short sums of rows whose mixed-integer rounding cuts off a point (Marchand and Wolsey, 2001).

A continuous column that lies between its bounds weakens such a cut. So it is cancelled: by a variable bound, which is
a row such as x <= 9·y that ties it to one integer column, or else by another tight row. On a network with fixed
charges this gives the flow cover inequalities. Only weights are chosen here, and `gomory.py` derives the cuts.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exacticm.auto.steered.float_lp import fractional, rough
from exacticm.auto.steered.safe_bound import ColumnBounds
from exacticm.linear.tree.nodes import SparseRow, Weighted
from exacticm.meter import spend, tick

_ROWS, _DIVISORS = 5, 4
"""A sum has at most so many rows besides the variable bounds, and so many of its entries are tried as its divisor."""
_SMALL = 1e-7
_BITS = 80


class _Line(NamedTuple):
    """A row in floats, divided by its largest entry, which is `size`. `slack` is its value at the point."""

    row: SparseRow
    size: int
    entries: dict[int, float]
    slack: float


class _Sum(NamedTuple):
    """Some lines with their weights, and the entries of their sum that have not cancelled."""

    lines: list[tuple[_Line, float]]
    entries: dict[int, float]

    def cancel(self, column: int, line: _Line) -> None:
        """Add the multiple of the line that takes the column out of the sum."""
        weight = -self.entries[column] / line.entries[column]
        self.lines.append((line, weight))
        for j, entry in line.entries.items():
            old = self.entries.pop(j, 0.0)
            if abs(new := old + weight * entry) > 1e-12 * abs(old):
                self.entries[j] = new


class Aggregator:
    """The search for sums of these rows at one point."""

    def __init__(self, rows: Sequence[SparseRow], bounds: ColumnBounds, integers: int, point: Sequence[float]) -> None:
        self._integers, self._fractional = integers, set(fractional(point, range(1, integers + 1)))
        self._offsets = [
            min(x - rough(low, -math.inf), x - rough(high, math.inf), key=abs)
            for x, low, high in zip(point, *bounds.values)
        ]
        """Each column's value, less that of its nearer bound."""
        self._room = list(map(abs, self._offsets))
        self._variable_bounds: dict[int, _Line] = {}
        self._starts: list[_Line] = []
        self._tight: dict[int, list[_Line]] = defaultdict(list)
        for row in sorted((row for row in rows if row.entries), key=lambda row: len(row.entries)):
            spend(10 * len(row.entries))
            size = max(abs(entry) for _, entry in row.entries)
            entries = {j: share for j, entry in row.entries if abs(share := entry / size) > 1e-12}
            slack = int(row.constant) / size + sum([entry * point[j] for j, entry in entries.items()])
            self._file(_Line(row, size, entries, slack))

    def _file(self, line: _Line) -> None:
        continuous = [j for j in line.entries if j > self._integers]
        if len(continuous) == 1 and len(line.entries) == 2:
            [j] = continuous
            if (room := line.slack / abs(line.entries[j])) <= self._room[j] + _SMALL:
                self._room[j], self._variable_bounds[j] = room, line
        elif line.slack < 0.1:
            self._starts.append(line)
            for j in continuous if line.slack < _SMALL else ():
                self._tight[j].append(line)

    def best(self, number: int) -> Iterator[tuple[Weighted, int]]:
        """Yield at most so many of the most promising sums, as integer weights and their denominator."""
        for _, lines, divisor in sorted(filter(None, map(self._grown, self._starts)), key=lambda each: -each[0])[
            :number
        ]:
            top = max(line.size.bit_length() for line, _ in lines)
            weights = [(line.row, (int(w / divisor * 2.0**_BITS) << top) // line.size) for line, w in lines]
            yield weights, 1 << _BITS + top

    def _grown(self, start: _Line) -> tuple[float, list[tuple[_Line, float]], float] | None:
        """Add rows to the first until their sum promises a cut, and return its depth, its lines and its divisor."""
        tick()
        total = _Sum([(start, 1.0)], dict(start.entries))
        for _ in range(_ROWS):
            spend(20 * len(total.entries))
            rounded = _Sum(total.lines[:], dict(total.entries))
            for j in total.entries:
                if j in self._variable_bounds:
                    rounded.cancel(j, self._variable_bounds[j])
            sizes = {abs(entry) for j, entry in rounded.entries.items() if j in self._fractional}
            divisors = [size for size in sorted(sizes, reverse=True)[:_DIVISORS] if size > _SMALL]
            depth, divisor = max(((self._depth(rounded, size), size) for size in divisors), default=(0.0, 1.0))
            if depth > 1e-3:
                return depth, rounded.lines, divisor
            used = {line.row for line, _ in total.lines}
            loose = (j for j in total.entries if j in self._tight and self._room[j] > _SMALL)
            steps = ((j, line) for j in sorted(loose, key=lambda j: -self._room[j]) for line in self._tight[j])
            if not (step := next(((j, line) for j, line in steps if line.row not in used), None)):
                break
            total.cancel(*step)
        return None

    def _depth(self, total: _Sum, divisor: float) -> float:
        """Estimate how far the point lies beyond the cut from this sum, in steps of the split that proves the cut.

        Only slacks and columns that are off their bounds at the point count against the cut.
        """
        whole = [(a / divisor, self._offsets[j]) for j, a in total.entries.items() if j <= self._integers]
        real = [a * self._offsets[j] / divisor for j, a in total.entries.items() if j > self._integers]
        real += [-weight * line.slack / divisor for line, weight in total.lines]
        right = sum([a * offset for a, offset in whole]) + sum(real)
        if not math.isfinite(right) or not 0.02 < (f := right % 1) < 0.98:
            return 0.0
        depth = f * (1 - f) - sum([term * (1 - f) if term > 0 else -term * f for term in real])
        for a, offset in whole:
            if offset:
                part = (a if offset > 0 else -a) % 1
                depth -= abs(offset) * min(part * (1 - f), (1 - part) * f)
        return depth
