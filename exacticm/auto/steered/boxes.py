"""The regions of the steered search, which are boxes, and the rows that state their bounds.

Throughout this package, side 0 of a column is its lower bound and side 1 its upper bound. Columns count from 1, since
place 0 of a row holds its constant.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, unit
from exacticm.linear.tree.nodes import Exact, Leaf, Node, SparseRow

IntegerBounds = list[list[int | None]]
"""A region's lower and upper bounds on the integer columns, by column. Each is the model's own or a split's."""


class Start(NamedTuple):
    """A warm start for the exact simplex: cuts, and a guess at the tight rows. A bound is given as (side, column)."""

    cuts: Sequence[Vector] = ()
    tight: Sequence[SparseRow | tuple[int, int]] = ()


class Bookmark(NamedTuple):
    """A warm start for HiGHS: a basis in its own form, and the rows that its program then had."""

    basis: Any
    rows: Sequence[SparseRow]


@lru_cache(maxsize=4096)
def end_vector(column: int, side: int, value: int) -> Vector:
    """Return the row that states a bound on a column, exactly as a split or the model writes it."""
    sign = -1 if side else 1
    return (-sign * value, *[0] * (column - 1), sign)


@lru_cache(maxsize=4096)
def end_row(column: int, side: int, value: int) -> SparseRow:
    return SparseRow.of(end_vector(column, side, value))


def floor(value: Exact) -> int:
    """Round down to Python's own integer, which is quicker than gmpy2's at these sizes."""
    return int(value.numerator // value.denominator)


@cache
def _axis(column: int) -> Vector:
    return unit(column + 1, column)


class Change(NamedTuple):
    """A bound that a split has moved, linked to the changes that came before it."""

    column: int
    side: int
    value: int
    earlier: Change | None


@dataclass(slots=True, eq=False)
class OpenBox:
    """A node that is still to be searched.

    `bound` is a proven lower bound on the cost, and `estimate` is HiGHS's value. `reason` is the proof of the bound,
    which closes the node once the goal excludes that bound. It may be empty if no proof is wanted. `origin` holds the
    column and side that were branched on and how far that moved the variable, for the pseudocosts. The box's linear
    program is best started from its `bookmark`.
    """

    node: Node
    changes: Change | None
    bound: mpq | None
    estimate: float
    reason: Leaf | None = None
    bookmark: Bookmark | None = None
    origin: tuple[int, int, float] | None = None

    def ends(self, declared: IntegerBounds) -> IntegerBounds:
        """Return the bounds of the box. Each change tightens the earlier ones, so the last on a side counts."""
        changes, change = [], self.changes
        while change:
            changes.append(change)
            change = change.earlier
        ends = [declared[0][:], declared[1][:]]
        for column, side, value, _ in reversed(changes):
            ends[side][column] = value
        return ends

    def shrink(self, column: int, side: int, value: int) -> Node:
        """Move a bound to this value, and return the node of the part that is cut off, for the caller to close."""
        parts = self.node.split(_axis(column), value - 1 + side)
        self.node, self.changes = parts[1 - side], Change(column, side, value, self.changes)
        return parts[side]

    def split(self, column: int, level: int) -> tuple[OpenBox, OpenBox]:
        """Return the part above the level and then the part up to it, so that the index is the side that has moved."""
        below, above = self.node.split(_axis(column), level)
        inherited = self.bound, self.estimate, self.reason, self.bookmark
        return (
            OpenBox(above, Change(column, 0, level + 1, self.changes), *inherited),
            OpenBox(below, Change(column, 1, level, self.changes), *inherited),
        )
