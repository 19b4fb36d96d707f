"""Gomory's mixed-integer cuts at the root. Floats choose the weights, and each cut is derived and proved exactly."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, negated
from exacticm.auto.steered.aggregation import Aggregator
from exacticm.auto.steered.boxes import floor
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.auto.steered.float_lp import FloatLP, FloatSolution, fractional, rough
from exacticm.auto.steered.safe_bound import ColumnBounds
from exacticm.linear.tree.nodes import DENIAL, Exact, Node, SparseRow, Weighted
from exacticm.meter import count, spend, tick

_BITS = 30
"""A cut's largest entry is rounded to this many bits."""
_NEGLIGIBLE = 2**6
_AWAY = 100
"""A right side within 1/_AWAY of a whole number gives a cut too shallow to be worth it."""

_Terms = list[tuple[SparseRow, Exact]]
SparseForm = dict[int, Exact]
"""An affine form is stored by column, with its constant at 0."""
_ROUNDS, _TRIED, _TAKEN = 30, 60, 30
_PATIENCE = 3
"""Within this many rounds the bound must rise by a thirtieth of what cuts or branching have gained."""
_PARALLEL = 0.9


class GomoryCut(NamedTuple):
    """A cut with its proof: `row` holds because the integer form `split` is at most 0 or at least 1.

    On each of these `sides`, unit·row is at least a sum of valid rows and a multiple of that side's own row.
    """

    row: SparseRow
    unit: int
    split: SparseForm
    sides: list[tuple[Weighted, Exact]]

    def prove(self, node: Node) -> Node:
        """Enter the cut as a lemma at this node, and return the node in which it may be used."""
        vector, (constant, *direction) = self.row.vector or (), _vector(self.split)
        denied, rest = node.lemma(vector)
        own_rows = negated((constant, *direction)), (constant - 1, *direction)
        for part, own, (rows, weight) in zip(denied.split((0, *direction), -constant), own_rows, self.sides):
            part.close([*rows, (SparseRow.of(own), weight), (DENIAL, self.unit)])
        return rest


def gomory_cut(
    weighted: Weighted, whole: int, bounds: ColumnBounds, integers: int, point: Sequence[float]
) -> GomoryCut | None:
    """Return the cut from the weighted sum of the rows divided by `whole`, or None if it yields no useful cut.

    The weights may be any integers, of either sign. The point only chooses the bound that a column is measured from.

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
    wholes, rising, falling = _Terms(), _Terms(), _Terms()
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
    """Say whether the row is an inequality whose slack takes only integer values."""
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
    """Return the rows of the column's bounds, with the one nearer to the point first."""
    low, high = bounds.rows[0].get(column), bounds.rows[1].get(column)
    if low is None or high is None:
        return [end for end in (low, high) if end]
    return [low, high] if math.floor(point[column] * 2**21) <= (high.constant - low.constant) * 2**20 else [high, low]


def _shortened(
    form: SparseForm, bounds: ColumnBounds, point: Sequence[float]
) -> tuple[SparseRow, int, Weighted] | None:
    """Round a cut to short coefficients, or return None if that needs a missing bound or leaves nothing.

    The result is a row, a unit and weighted bounds, such that unit·row is at least the form plus those bounds.
    """
    constant = form.pop(0)
    size = floor(max(max(form.values()), -min(form.values()))).bit_length()
    unit, added, short = 1 << max(size - _BITS, 0), _Terms(), SparseForm()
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


def add_cuts(exact: ExactRows, lp: FloatLP, relax: Callable[[], FloatSolution | None]) -> None:
    """Add rounds of cuts to the root, calling `relax` to solve it again after each.

    Cuts make every node dearer, so they stay only if they raise the bound by a third of what an earlier tree has
    gained by branching.
    """
    if not (solution := relax()) or not solution.point:
        return
    tree, values, cuts = exact.tree, [solution.value], dict[SparseRow, GomoryCut]()
    reached = None if tree.incumbent.relaxed is None else tree.in_cost_units(tree.incumbent.relaxed) / lp.unit
    by_branching = max(rough(reached, values[0]) - values[0], 1e-4 * (1 + abs(values[0])))
    while solution and solution.point:
        rise = values[-1] - values[-1 - _PATIENCE] if len(values) > _PATIENCE else math.inf
        goes_on = len(values) <= _ROUNDS and 30 * rise > max(values[-1] - values[0], by_branching)
        found = _strongest(_derived(exact, lp, solution.point, cuts), solution.point) if goes_on else []
        lp.drop_slack(cuts)
        cuts |= {cut.row: cut for cut in found}
        if solution := relax() if lp.add([cut.row for cut in found], lasting=True) else None:
            values.append(solution.value)
    if not 3 * (values[-1] - values[0]) > by_branching:
        lp.drop(cuts)
    needed = cuts.keys() & lp.rows
    count("tangents", len(needed))
    if tree.relaxation.prove:
        for cut in reversed(cuts.values()):
            if cut.row in needed:
                needed.update(row for rows, _ in cut.sides for row, _ in rows)
        for cut in cuts.values():
            if cut.row in needed:
                exact.root.node = cut.prove(exact.root.node)


def _derived(exact: ExactRows, lp: FloatLP, point: Sequence[float], cuts: Container[SparseRow]) -> Iterator[GomoryCut]:
    """Yield the sparse cuts from the tableau rows of fractional columns, and from short sums of rows but `cuts`."""
    integers, longest = exact.tree.integers, 30 + len(point) // 3
    columns = sorted(fractional(point, range(1, integers + 1)), key=lambda j: abs(point[j] % 1 - 0.5))
    aggregator = Aggregator([row for row in lp.rows if row not in cuts], exact.bounds, integers, point)
    for weighted, whole in chain(lp.isolating(columns[:_TRIED]), aggregator.best(_TRIED)):
        tick()
        if (cut := gomory_cut(weighted, whole, exact.bounds, integers, point)) and len(cut.row.entries) <= longest:
            yield cut


def _strongest(cuts: Iterable[GomoryCut], point: Sequence[float]) -> list[GomoryCut]:
    """Return the cuts that lie farthest from the point, without those that are nearly parallel to a deeper one."""
    measured = []
    for cut in cuts:
        norm = math.hypot(*(entry for _, entry in cut.row.entries))
        normal = {j: entry / norm for j, entry in cut.row.entries}
        depth = -rough(cut.row.constant, math.inf) / norm - sum(entry * point[j] for j, entry in normal.items())
        if depth > 1e-6:
            measured.append((depth, normal, cut))
    taken: list[tuple[dict[int, float], GomoryCut]] = []
    for _, normal, cut in sorted(measured, key=lambda each: -each[0]):
        angles = (sum([normal[j] * other[j] for j in normal.keys() & other.keys()]) for other, _ in taken)
        if len(taken) < _TAKEN and all(cosine < _PARALLEL for cosine in angles):
            taken.append((normal, cut))
    return [cut for _, cut in taken]
