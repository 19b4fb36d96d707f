"""The regions of the steered rule, which are boxes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, unit
from exacticm.auto.steered.safe_bound import IntegerBounds
from exacticm.linear.tree.nodes import Leaf, Node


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
    """`bound` is a proven lower bound on the cost. `estimate` is the guide's, and `origin` what it can learn from:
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
