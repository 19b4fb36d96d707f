"""Rounds of Gomory cuts at the root. Floats choose which to derive, and which to keep."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from exacticm.auto.steered.branching import fractional
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.auto.steered.float_lp import FloatLP, FloatSolution, rough
from exacticm.auto.steered.gomory import GomoryCut, gomory_cut
from exacticm.linear.tree.proof_rows import SparseRow, Weighted
from exacticm.meter import count, tick

_ROUNDS, _TRIED, _TAKEN = 30, 60, 30
_PATIENCE = 3
"""Rounds in which the bound must rise by a thirtieth of what cuts or branching have gained."""
_PARALLEL = 0.9


def add_cuts(ground: ExactRows, guide: FloatLP, relax: Callable[[], FloatSolution | None]) -> None:
    """Cuts make every node dearer, so they stay only if they gain a fair share of what an earlier tree has."""
    if not (advice := relax()) or not advice.point:
        return
    tree, values, cuts = ground.tree, [advice.value], dict[SparseRow, GomoryCut]()
    reached = None if tree.incumbent.relaxed is None else tree.in_cost_units(tree.incumbent.relaxed) / guide.unit
    by_branching = max(rough(reached, values[0]) - values[0], 1e-4 * (1 + abs(values[0])))
    while advice and advice.point:
        rise = values[-1] - values[-1 - _PATIENCE] if len(values) > _PATIENCE else math.inf
        goes_on = len(values) <= _ROUNDS and 30 * rise > max(values[-1] - values[0], by_branching)
        found = _strongest(_derived(ground, guide, advice.point), advice.point) if goes_on else []
        guide.drop_slack(cuts)
        cuts |= {cut.row: cut for cut in found}
        if advice := relax() if guide.add([cut.row for cut in found], lasting=True) else None:
            values.append(advice.value)
    if not 3 * (values[-1] - values[0]) > by_branching:
        guide.drop(cuts)
    needed = cuts.keys() & guide.rows
    count("tangents", len(needed))
    if tree.relaxation.prove:
        for cut in reversed(cuts.values()):
            if cut.row in needed:
                needed.update(row for rows, _ in cut.sides for row, _ in rows)
        for cut in cuts.values():
            if cut.row in needed:
                ground.root.node = cut.prove(ground.root.node)


def _derived(ground: ExactRows, guide: FloatLP, point: Sequence[float]) -> Iterator[GomoryCut]:
    integers, longest = ground.tree.integers, 30 + len(point) // 3
    columns = sorted(fractional(point, range(1, integers + 1)), key=lambda j: abs(point[j] % 1 - 0.5))
    sums = chain(guide.isolating(columns[:_TRIED]), islice(_single_rows(ground.rows, set(columns), point), _TRIED))
    for weighted, whole in sums:
        tick()
        if (cut := gomory_cut(weighted, whole, ground.bounds, integers, point)) and len(cut.row.entries) <= longest:
            yield cut


def _single_rows(rows: list[SparseRow], columns: set[int], point: Sequence[float]) -> Iterator[tuple[Weighted, int]]:
    """Each row that is nearly tight, over its largest entries on these columns. The weights leave room to round."""
    where = [round(x * 2**20) for x in point]
    for row in rows:
        for size in sorted({abs(entry) for j, entry in row.entries if j in columns}, reverse=True)[:3]:
            slack = row.constant * where[0] + sum([entry * where[j] for j, entry in row.entries])
            if 2 * slack < size * where[0] and len(row.entries) > 2 and any(entry % size for _, entry in row.entries):
                yield [(row, 1 << 60)], size << 60


def _strongest(cuts: Iterable[GomoryCut], point: Sequence[float]) -> list[GomoryCut]:
    """By their distance from the point, leaving out those that are nearly parallel to a stronger one."""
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
