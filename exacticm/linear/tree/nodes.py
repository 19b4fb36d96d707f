"""The nodes of a branch-and-bound tree, and the proof steps that they record for a certificate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.elimination import any_solution
from exacticm.arithmetic.matrices import kernel, transpose
from exacticm.arithmetic.vectors import Point, Vector, negated
from exacticm.linear.simplex.sparse import support
from exacticm.linear.simplex.tableau import Refutation

Exact = int | mpq
_FEW_ROWS = 40
"""Up to so many rows, dense linear algebra is quicker than sparse."""


class Noted(tuple[int, ...]):
    """A row vector that carries its justification as `source`, so that both are freed together.

    `fact` has the same use as on a `SparseRow`.
    """

    source: Any
    fact: Any = None


class SparseRow:
    """The inequality constant + Σ entry·(column j) >= 0, over the pairs (j, entry) in `entries`, where j counts from 1.

    Either it restates a `vector` of the relaxation or of a split, or it follows from its `parts`, which are older rows
    with weights. Only an equation may have a negative weight. The reader of the proof may cache its own `key` and
    `fact` here.
    """

    __slots__ = ("constant", "entries", "fact", "is_equation", "key", "parts", "vector")

    def __init__(self, constant: Exact, entries: list[tuple[int, int]], parts: Weighted = ()) -> None:
        self.constant, self.entries, self.parts = constant, entries, parts
        self.vector: Vector | None = None
        self.is_equation = False
        self.key: Any = None
        self.fact: Any = None

    @staticmethod
    def of(vector: Vector, *, is_equation: bool = False) -> SparseRow:
        row = SparseRow(int(vector[0]), [(j, int(vector[j])) for j in support(vector) if j])
        row.vector, row.is_equation = vector, is_equation
        return row


class Sum(SparseRow):
    """A row that is exactly the weighted sum of its parts.

    Its coefficients are left to the checker, since the search does not need them.
    """

    __slots__ = ()

    def __init__(self, parts: Weighted) -> None:
        super().__init__(0, [], parts)


Weighted = Sequence[tuple[SparseRow, Exact]]

COST, GOAL, DENIAL = SparseRow(0, []), SparseRow(0, []), SparseRow(0, [])
"""These stand for z - cost >= 0 in a new column z, for the goal's bound on z, and for the last lemma, negated."""


_BATCH = 200_000
"""Steps are buffered until they hold about this many numbers, so a short tree that is dropped costs no checking."""


class Split(NamedTuple):
    """This step branches into form·x <= level at the node `below`, and form·x >= level + 1 at the node `above`."""

    form: Vector
    level: int
    below: Node
    above: Node


class Lemma(NamedTuple):
    """This step proves a row by contradiction: `denied` assumes its negation and is refuted, and `rest` may use it."""

    row: Vector
    denied: Node
    rest: Node


Leaf = Refutation | list[tuple[SparseRow, Exact]] | Point
"""A leaf holds contradictory rows, without or with their multipliers, or the only point of its region."""

Step = Split | Lemma | Leaf | SparseRow
"""A step that is a row derives that row from its parts, for later steps to use."""


class Log:
    """A log buffers the proof steps of one tree, and calls its `reader` when many have piled up."""

    def __init__(self) -> None:
        self.steps: list[tuple[Node, Step]] = []
        self.reader: Callable[[], None] | None = None
        self._size = 0

    def add(self, node: Node, step: Step, size: int) -> None:
        self.steps.append((node, step))
        self._size += size + 8
        if self._size > _BATCH and self.reader:
            self.reader()

    def take(self) -> list[tuple[Node, Step]]:
        steps, self.steps, self._size = self.steps, [], 0
        return steps


class Node:
    """A node stands for a region, which is finally split, refuted, or reduced to one evaluated integer point.

    It knows its parent but not its children, so a closed subtree is freed. `side` is for the use of the log's reader.
    """

    __slots__ = ("depth", "log", "parent", "side")

    side: Any

    def __init__(self, parent: Node | None = None) -> None:
        self.parent = parent
        self.log: Log = Log() if parent is None else parent.log
        self.depth: int = 0 if parent is None else parent.depth + 1

    def split(self, form: Vector, level: int) -> tuple[Node, Node]:
        below, above = Node(self), Node(self)
        self.log.add(self, Split(form, level, below, above), 0)
        return below, above

    def lemma(self, row: Vector) -> tuple[Node, Node]:
        denied, rest = Node(self), Node(self)
        self.log.add(self, Lemma(row, denied, rest), len(row))
        return denied, rest

    def derive(self, row: SparseRow) -> None:
        self.log.add(self, row, len(row.parts))

    def close(self, leaf: Leaf) -> None:
        self.log.add(self, leaf, 4 * (len(leaf.rows) + len(leaf.equations)) if type(leaf) is Refutation else len(leaf))


class Unrecorded(Node):
    """One such node stands for every region when no proof is wanted, and keeps the last leaf as its `outcome`."""

    outcome: Leaf

    def split(self, form: Vector, level: int) -> tuple[Node, Node]:
        return self, self

    def close(self, leaf: Leaf) -> None:
        self.outcome = leaf


def multipliers(refutation: Refutation, goal: Vector | None) -> list[tuple[Vector, Exact]]:
    """Return the Farkas multipliers of a refutation, as rows with positive weights whose normals add up to zero.

    An equation is negated if its weight would otherwise be negative.
    """
    inequalities = [row for row in (*refutation.rows, goal if refutation.by_goal else None) if row is not None]
    # The row that closed the region comes last, and its weight is not zero.
    rows = [*refutation.equations, *inequalities]
    weights = _sparse_dependency(rows) if len(rows) > _FEW_ROWS else _dependency(rows)
    return [(row, w) if w > 0 else (negated(row), -w) for row, w in zip(rows, weights) if w]


def _dependency(rows: list[Vector]) -> Sequence[Exact]:
    width = max(map(len, rows))
    [weights] = kernel(transpose([row[1:] + (0,) * (width - len(row)) for row in rows]), len(rows))
    return weights if weights[-1] > 0 else negated(weights)


def _sparse_dependency(rows: list[Vector]) -> Sequence[Exact]:
    """Return the same weights, scaled so that the last is 1, without work on the zeros."""
    columns: dict[int, dict[int, int]] = defaultdict(dict)
    for i, row in enumerate(reversed(rows)):
        for j in filter(None, support(row)):
            columns[j][i] = row[j]
    if (weights := any_solution(columns.values())) is None:
        raise RuntimeError("the rows of a refutation have no linear dependency")
    return [weights.get(i, 0) for i in reversed(range(len(rows)))]
