"""The regions of the steered rule, which are boxes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, unit
from exacticm.linear.tree.nodes import Leaf, Node
from exacticm.linear.tree.proof_rows import Exact, SparseRow

IntegerBounds = list[list[int | None]]
"""A region's lower and upper bounds on the integer columns, by column. Each is the model's own or a split's."""


class Start(NamedTuple):
    """A warm start for the exact simplex: cuts, and a guess at the tight rows, with a bound as its side and column."""

    cuts: Sequence[Vector] = ()
    tight: Sequence[SparseRow | tuple[int, int]] = ()


@lru_cache(maxsize=4096)
def end_vector(column: int, side: int, value: int) -> Vector:
    """The row of a lower bound if `side` is 0 and of an upper one if it is 1, as a split or the model writes it."""
    sign = -1 if side else 1
    return (-sign * value, *[0] * (column - 1), sign)


@lru_cache(maxsize=4096)
def end_row(column: int, side: int, value: int) -> SparseRow:
    return SparseRow.of(end_vector(column, side, value))


def floor(value: Exact) -> int:
    """As Python's own integer, which is quicker than gmpy2's at these sizes."""
    return int(value.numerator // value.denominator)


@cache
def _axis(column: int) -> Vector:
    return unit(column + 1, column)


class Change(NamedTuple):
    """A bound that a split has moved, after the `earlier` ones."""

    column: int
    side: int
    value: int
    earlier: Change | None


@dataclass(slots=True, eq=False)
class OpenBox:
    """`bound` is a proven lower bound on the cost. `estimate` is HiGHS's, and `origin` what it can learn from:
    the column and side that were branched on, and how far that moved the variable. The `reason` for the bound
    closes the region once the goal excludes that bound. It may be empty if no proof is wanted.
    """

    node: Node
    changes: Change | None
    bound: mpq | None
    estimate: float
    reason: Leaf | None = None
    origin: tuple[int, int, float] | None = None

    def ends(self, declared: IntegerBounds) -> IntegerBounds:
        """Each change tightens the ones before, so the last on a side counts."""
        changes, change = [], self.changes
        while change:
            changes.append(change)
            change = change.earlier
        ends = [declared[0][:], declared[1][:]]
        for column, side, value, _ in reversed(changes):
            ends[side][column] = value
        return ends

    def shrink(self, column: int, side: int, value: int) -> Node:
        """Move a bound to this value. Returns the node of the part that is cut off, for the caller to close."""
        parts = self.node.split(_axis(column), value - 1 + side)
        self.node, self.changes = parts[1 - side], Change(column, side, value, self.changes)
        return parts[side]

    def split(self, column: int, level: int) -> tuple[OpenBox, OpenBox]:
        """The parts, by the side whose bound moves: first the one above the level, then the one up to it."""
        below, above = self.node.split(_axis(column), level)
        return (
            OpenBox(above, Change(column, 0, level + 1, self.changes), self.bound, self.estimate, self.reason),
            OpenBox(below, Change(column, 1, level, self.changes), self.bound, self.estimate, self.reason),
        )
