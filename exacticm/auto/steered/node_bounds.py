"""Reduced-cost fixing and bound propagation at the current node, each with its proof."""

from collections.abc import Iterable, Iterator
from itertools import repeat

from exacticm.auto.steered.boxes import IntegerBounds, OpenBox, end_row, floor
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.auto.steered.float_lp import FloatLP
from exacticm.auto.steered.safe_bound import Proof, prove
from exacticm.linear.tree.nodes import GOAL, Leaf, SparseRow, Sum, Weighted

_VISITS = 64
"""Propagation looks at no more than this many rows in one region."""
_FEW = 6


def _exchanged(common: Weighted, near: Weighted, far: Weighted) -> Iterator[Leaf]:
    """Yield, for each i in turn, the common rows and the near ones, with far[i] in the place of near[i].

    Each half shares one sum with the other half's rows in it, so that k leaves do not take k² additions.
    """
    if len(near) <= _FEW:
        yield from ([*common, *near[:i], row, *near[i + 1 :]] for i, row in enumerate(far))
        return
    half = len(near) // 2
    yield from _exchanged([(Sum([*common, *near[half:]]), 1)], near[:half], far[:half])
    yield from _exchanged([(Sum([*common, *near[:half]]), 1)], near[half:], far[half:])


class NodeBounds:
    """The bounds `ends` of the current `region`, which are kept in step with those that HiGHS has."""

    def __init__(self, exact: ExactRows, lp: FloatLP) -> None:
        self.exact, self.lp, self.region = exact, lp, exact.root
        self.ends: IntegerBounds = [[None] * (exact.tree.integers + 1) for _ in range(2)]
        self.narrowed = 0
        self._knapsacks: list[list[SparseRow]] = [[] for _ in self.ends[0]]
        """For each integer column, the rows in which rounding may tell more than the linear program does."""
        boxed = {j for j, width in enumerate(exact.widths(), 1) if width is not None}
        for row in exact.rows:
            columns = [j for j, _ in row.entries]
            if len(columns) > 1 and boxed.issuperset(columns) and any(abs(a) > 1 for _, a in row.entries):
                for column in columns:
                    self._knapsacks[column].append(row)

    def enter(self, region: OpenBox) -> None:
        old, self.region, self.ends = self.ends, region, region.ends(self.exact.declared)
        for column, (low, high, was_low, was_high) in enumerate(zip(*self.ends, *old)):
            if low != was_low or high != was_high:
                self.lp.confine(column, low, high)

    def free(self) -> list[int]:
        """Return the integer columns that are not yet fixed."""
        return [j for j, (low, high) in enumerate(zip(*self.ends)) if j and (low is None or low != high)]

    def close(self, proof: Proof | None) -> bool:
        """Close the region if the proof suffices for that, and return whether it does."""
        exact = self.exact
        if proof is None or not (exact.excludes(proof.bound) if proof.scale else proof.least > 0):
            return False
        if exact.tree.relaxation.prove:
            self.region.node.close([*proof.combination(self.ends, exact.bounds), (GOAL, proof.scale)])
        return True

    def narrow(self, proof: Proof, columns: Iterable[int]) -> list[int]:
        """Tighten bounds by reduced-cost fixing, and return the columns whose bounds have moved.

        The values at which the proof would close the region are split off. The proof is also kept, in case a later
        goal excludes its bound.
        """
        ends, region, moves = self.ends, self.region, self._moves(proof, columns)
        is_kept = proof.scale > 0 and proof.bound == region.bound
        if is_kept:
            region.reason = []
        leaves: Iterator[Leaf] = repeat([])
        if self.exact.tree.relaxation.prove and (moves or is_kept):
            # What the leaves have in common is added up once. The bounds of the columns that move come after it.
            common, near, far = proof.combination(ends, self.exact.bounds, moves), [], []
            for column, (side, value) in moves.items():
                weight = abs(proof.residual[column])
                near.append((end_row(column, 1 - side, ends[1 - side][column]), weight))
                far.append((end_row(column, 1 - side, value + 2 * side - 1), weight))
            common = [(Sum(common), 1)] if len(moves) + is_kept > 1 else common
            if is_kept:
                region.node.derive(bound := Sum([*common, *near]))
                region.reason = [(bound, 1), (GOAL, proof.scale)]
            leaves = _exchanged([*common, (GOAL, proof.scale)], near, far)
        for (column, (side, value)), leaf in zip(moves.items(), leaves):
            region.shrink(column, side, value).close(leaf)
            ends[side][column] = value
            self.lp.confine(column, ends[0][column], ends[1][column])
        self.narrowed += len(moves)
        return list(moves)

    def _moves(self, proof: Proof, columns: Iterable[int]) -> dict[int, tuple[int, int]]:
        """Return the side that moves and its new value, for each column that the proof confines to a shorter range."""
        ends, limit, moves = self.ends, self.exact.limit, dict[int, tuple[int, int]]()
        if proof.scale and limit is None:
            return moves
        room = floor(proof.scale * (limit or 0) - proof.least)
        for column in columns:
            entry, low, high = proof.residual[column], ends[0][column], ends[1][column]
            if low is not None and high is not None and abs(entry) * (high - low) > room >= 0:
                moves[column] = (1, low + room // entry) if entry > 0 else (0, high - room // -entry)
        return moves

    def _may_round(self, row: SparseRow, turn: int) -> bool:
        """Say whether some column's range exceeds what the row's slack allows. This cheap test saves most proofs."""
        (lows, highs), slack, widest = self.ends, turn * row.constant, 0
        for column, entry in row.entries:
            low, high = lows[column] or 0, highs[column] or 0
            slack += turn * entry * (high if turn * entry > 0 else low)
            if low != high and (range_ := abs(entry) * (high - low)) > widest:
                widest = range_
        return widest > slack

    def propagate(self, column: int) -> bool:
        """Propagate a column's new bound through the rows, and return whether that closes the region."""
        pending = dict.fromkeys(self._knapsacks[column])
        for _ in range(_VISITS):
            if not pending:
                break
            row, _ = pending.popitem()
            for turn in (1, -1) if row.is_equation else (1,):
                if self._may_round(row, turn) and (proof := prove([(row, turn)], 0, (), self.ends, self.exact.bounds)):
                    if self.close(proof):
                        return True
                    for moved in self.narrow(proof, [j for j, _ in row.entries]):
                        pending |= dict.fromkeys(self._knapsacks[moved])
        return False
