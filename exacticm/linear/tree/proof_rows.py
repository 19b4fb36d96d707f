"""Exact inequalities that carry their own justification, from which a certificate is written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector
from exacticm.linear.simplex.sparse import support

Exact = int | mpq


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
