"""Exact rows that know why they hold."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector
from exacticm.linear.simplex.sparse import support

Exact = int | mpq


class Noted(tuple[int, ...]):
    """A vector that carries the reason for it, so that the two are forgotten together. `fact` is as on a `SparseRow`."""

    source: Any
    fact: Any = None


class SparseRow:
    """constant + Σ entry·(column j) >= 0, over the pairs (j, entry) in `entries`. Columns count from 1.

    It is a `vector` of the relaxation or of a split, or it follows from its `parts`, older rows with weights. Only an
    equation takes a negative weight. Whoever reads the proof may remember its own `key` and `fact` here.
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
    """Exactly the sum of its parts. The search has no use for its numbers, so it leaves them to the checker."""

    __slots__ = ()

    def __init__(self, parts: Weighted) -> None:
        super().__init__(0, [], parts)


Weighted = Sequence[tuple[SparseRow, Exact]]

COST, GOAL, DENIAL = SparseRow(0, []), SparseRow(0, []), SparseRow(0, [])
"""These stand for z - cost >= 0 in a new column z, for the goal's bound on z, and for the last lemma, negated."""
