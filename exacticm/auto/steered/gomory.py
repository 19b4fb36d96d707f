"""Gomory's mixed-integer cut, from any weights at all. It is derived in rationals, and comes with its proof."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, negated
from exacticm.auto.steered.propagation import ColumnBounds
from exacticm.auto.steered.rows import floor
from exacticm.linear.tree.nodes import Node
from exacticm.linear.tree.proof_rows import DENIAL, Exact, SparseRow, Weighted
from exacticm.meter import spend

_BITS = 30
"""Of a cut's largest entry."""
_NEGLIGIBLE = 2**6
_AWAY = 100
"""A right side within 1/_AWAY of a whole number gives a cut too shallow to be worth it."""

SparseForm = dict[int, Exact]
"""By column, with the constant at 0."""


class GomoryCut(NamedTuple):
    """`row` holds because the integer form `split` is at most 0 or at least 1.

    On each of these `sides`, unit·row is at least a sum of valid rows and a multiple of that side's own row.
    """

    row: SparseRow
    unit: int
    split: SparseForm
    sides: list[tuple[Weighted, Exact]]

    def prove(self, node: Node) -> Node:
        """Enter it as a lemma of this region. Returns the node of the region with the cut."""
        vector, (constant, *direction) = self.row.vector or (), _vector(self.split)
        denied, rest = node.lemma(vector)
        own_rows = negated((constant, *direction)), (constant - 1, *direction)
        for part, own, (rows, weight) in zip(denied.split((0, *direction), -constant), own_rows, self.sides):
            part.close([*rows, (SparseRow.of(own), weight), (DENIAL, self.unit)])
        return rest


def gomory_cut(
    weighted: Weighted, whole: int, bounds: ColumnBounds, integers: int, point: Sequence[float]
) -> GomoryCut | None:
    """From the sum of the rows with these weights, of either sign, over `whole`. The point only chooses bounds.

    With each column measured from a bound, the sum is an identity Σ a·t = b among rows t that are at least 0. Whole
    multiples of those that are integer make an integer form d, and leave whole·d + N - P = f, with N and P at least 0
    and f between 0 and `whole`. So N + f·(d - 1) >= 0: plainly if d >= 1, and else since it is P - (whole - f)·d.
    """
    total = _sum(weighted)
    terms, right = [(row, -weight) for row, weight in weighted], -total.pop(0, 0)
    for column, entry in total.items():
        if entry:
            if not (ends := _nearest_first(column, bounds, point)):
                return None
            terms.append((ends[0], entry * ends[0].entries[0][1]))
            right += terms[-1][1] * ends[0].constant
    level, fraction = int(right // whole), right % whole
    if not whole < _AWAY * fraction < (_AWAY - 1) * whole:
        return None
    wholes, rising, falling = (
        list[tuple[SparseRow, Exact]](),
        list[tuple[SparseRow, Exact]](),
        list[tuple[SparseRow, Exact]](),
    )
    for row, weight in terms:
        if _is_whole(row, integers) and (times := -int((fraction - weight) // whole)):
            wholes.append((row, times))
            weight -= times * whole
        if weight > 0 and not row.is_equation:
            rising.append((row, weight))
        elif weight:
            falling.append((row, -weight))
    split = _sum(wholes)
    split[0] = split[0] - level
    if not any(entry for column, entry in split.items() if column):
        return None
    exact = _sum(rising)
    for column, entry in split.items():
        exact[column] = exact.get(column, 0) + fraction * (entry - (column == 0))
    if (short := _shortened(exact, bounds, point)) is None:
        return None
    row, unit, added = short
    return GomoryCut(row, unit, split, [([*falling, *added], whole - fraction), ([*rising, *added], fraction)])


def _is_whole(row: SparseRow, integers: int) -> bool:
    """Whether it is an inequality that takes integer values only."""
    return not row.is_equation and row.constant.denominator == 1 and all(j <= integers for j, _ in row.entries)


def _sum(weighted: Iterable[tuple[SparseRow, Exact]]) -> SparseForm:
    total: SparseForm = {0: 0}
    for row, weight in weighted:
        spend(10 + 2 * len(row.entries))
        total[0] += weight * row.constant
        for column, entry in row.entries:
            total[column] = total.get(column, 0) + weight * entry
    return total


def _vector(form: SparseForm) -> Vector:
    return tuple([int(form.get(j, 0)) for j in range(1 + max(j for j, entry in form.items() if entry))])


def _nearest_first(column: int, bounds: ColumnBounds, point: Sequence[float]) -> list[SparseRow]:
    low, high = bounds.rows[0].get(column), bounds.rows[1].get(column)
    if low is None or high is None:
        return [end for end in (low, high) if end]
    return [low, high] if math.floor(point[column] * 2**21) <= (high.constant - low.constant) * 2**20 else [high, low]


def _shortened(
    form: SparseForm, bounds: ColumnBounds, point: Sequence[float]
) -> tuple[SparseRow, int, Weighted] | None:
    """A row with short entries, a unit, and bounds: the row times the unit is at least the form plus those."""
    constant = form.pop(0)
    size = floor(max(max(form.values()), -min(form.values()))).bit_length()
    unit, added, short = 1 << max(size - _BITS, 0), list[tuple[SparseRow, Exact]](), SparseForm()
    for column, entry in form.items():
        weight: Exact = 0
        is_noise = entry != 0 and -_NEGLIGIBLE * unit < entry < _NEGLIGIBLE * unit
        if is_noise and (end := bounds.rows[entry > 0].get(column)):
            weight = max(entry, -entry)
        elif entry % unit:
            if not (ends := _nearest_first(column, bounds, point)):
                return None
            end = ends[0]
            weight = (-end.entries[0][1] * entry) % unit
        if weight and end:
            added.append((end, weight))
            constant, entry = constant + weight * end.constant, entry + weight * end.entries[0][1]
        short[column] = int(entry // unit)
    if not any(short.values()):
        return None
    short[0] = math.ceil(mpq(constant) / unit)
    return SparseRow.of(_vector(short)), unit, added
