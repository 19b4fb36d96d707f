"""The tree that branch-and-bound leaves behind when it is asked to show its work."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.matrices import kernel, transpose
from exacticm.arithmetic.vectors import Point, Vector, negated
from exacticm.linear.effort import keep
from exacticm.linear.tableau import Refutation


@dataclass(slots=True, eq=False)
class Split:
    """form·x <= level in `below`, and form·x >= level + 1 in `above`."""

    form: Vector
    level: int
    below: Node
    above: Node


@dataclass(slots=True, eq=False)
class Lemma:
    """`row` is negative in `denied`, which is refuted by its `Denial`, and holds in `rest`."""

    row: Vector
    denied: Node
    rest: Node


class Denial(tuple[int, ...]):
    """A lemma's row, negated. It is strict, so it must not be taken for a weak row with the same numbers."""


class Combination(NamedTuple):
    """A refutation with its multipliers. With `goal` times the negated cost added, the normals cancel."""

    rows: list[tuple[Vector, mpq | int]]
    goal: mpq


Leaf = Refutation | Combination | Point

_SPLIT, _LEAF, _NUMBER = 300, 200, 150
"""The bytes that each holds, roughly."""


class Node:
    """A region. In the end it is split, or refuted, or is one integer point that was evaluated."""

    __slots__ = ("outcome",)

    outcome: Split | Lemma | Leaf

    def split(self, form: Vector, level: int) -> tuple[Node, Node]:
        keep(_SPLIT + 16 * len(form))
        split = self.outcome = Split(form, level, Node(), Node())
        return split.below, split.above

    def lemma(self, row: Vector) -> tuple[Node, Node]:
        keep(_SPLIT + 50 * len(row))
        lemma = self.outcome = Lemma(row, Node(), Node())
        return lemma.denied, lemma.rest

    def close(self, leaf: Leaf) -> None:
        if isinstance(leaf, Refutation):
            keep(_LEAF + 8 * (len(leaf.rows) + len(leaf.equations)))
        else:
            keep(_LEAF + _NUMBER * len(leaf.rows if isinstance(leaf, Combination) else leaf))
        self.outcome = leaf


class Unrecorded(Node):
    """Stands for every region when no proof is wanted, so that memory stays flat."""

    def split(self, form: Vector, level: int) -> tuple[Node, Node]:
        return self, self

    def close(self, leaf: Leaf) -> None:
        self.outcome = leaf


def multipliers(refutation: Refutation, goal: Vector | None) -> list[tuple[Vector, int]]:
    """Rows with positive weights whose normals add up to zero. An equation appears with the sign it needs."""
    inequalities = [row for row in (*refutation.rows, goal if refutation.by_goal else None) if row is not None]
    # The row that closed the region comes last, and its weight is not zero.
    rows = [*refutation.equations, *inequalities]
    width = max(map(len, rows))
    normals = transpose([row[1:] + (0,) * (width - len(row)) for row in rows])
    [weights] = kernel(normals, len(rows))
    weights = weights if weights[-1] > 0 else negated(weights)
    return [(row, w) if w > 0 else (negated(row), -w) for row, w in zip(rows, weights) if w]
