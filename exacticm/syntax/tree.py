"""A problem as it was typed. Nothing in this tree is simplified, reordered or proved.

A node's `text` is how it was written, and `start` is where it begins in its string, if it came from one. Both serve
messages alone.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

FUNCTIONS = (
    "abs",
    "entr",
    "exp",
    "huber",
    "log",
    "ln",
    "log2",
    "log10",
    "logsumexp",
    "max",
    "min",
    "norm",
    "rel_entr",
    "sqrt",
)


class Number(NamedTuple):
    value: mpq
    start: int | None = None


class Variable(NamedTuple):
    name: str


class Polynomial(NamedTuple):
    """A row of a file or a matrix. Each term is the sorted names of at most two variables, and their coefficient."""

    terms: tuple[tuple[tuple[str, ...], mpq], ...]


class Negation(NamedTuple):
    operand: Node


class Sum(NamedTuple):
    """A sum of terms, in which one that is subtracted is a Negation."""

    terms: tuple[Node, ...]
    start: int | None = None


class Factor(NamedTuple):
    """A later operand of a product, which multiplies or `divides`. `text` is the product up to here."""

    operand: Node
    divides: bool = False
    text: str = ""


class Product(NamedTuple):
    """A chain of products and quotients, whose factors are applied to `first` from left to right."""

    first: Node
    factors: tuple[Factor, ...]
    start: int | None = None


class Power(NamedTuple):
    base: Node
    exponent: Node
    text: str = ""
    start: int | None = None


class Call(NamedTuple):
    """One of the FUNCTIONS, applied to its arguments."""

    name: str
    arguments: tuple[Node, ...]
    text: str = ""
    start: int | None = None


Node = Number | Variable | Polynomial | Negation | Sum | Product | Power | Call
_LEAVES = (Number, Variable)


class Relation(NamedTuple):
    """A comparison by "<=", ">=", "==", "<" or ">". A strict one stays strict here, whatever the model makes of it."""

    left: Node
    operator: str
    right: Node


class Declaration(NamedTuple):
    """A variable with its bounds as they were typed, which need not be integers. None is no bound."""

    name: str
    is_integer: bool
    low: mpq | None
    high: mpq | None

    def has_extremes(self, least: mpq | None, greatest: mpq | None) -> bool:
        """Whether these are the least and the greatest value that its bounds allow, each bound taken alone."""
        if not self.is_integer:
            return (least, greatest) == (self.low, self.high)
        return (least, greatest) == (self.low and math.ceil(self.low), self.high and math.floor(self.high))


class TypedProblem(NamedTuple):
    """Minimize (`sense` 1) or maximize (-1) the objective, over the points where it and all constraints are defined.

    A chain such as 0 <= x <= 3 gives one constraint for each link. `domains` holds what another package requires
    for its own functions to be defined, beyond what ours require.
    """

    variables: tuple[Declaration, ...]
    sense: int
    objective: Node
    constraints: tuple[Relation, ...]
    domains: tuple[Relation, ...] = ()


def bottom_up(problem: TypedProblem) -> Iterator[Node]:
    """Yield each node but numbers and variables, once and after its children. No tree is too deep for it."""
    sides = [side for each in (*problem.constraints, *problem.domains) for side in (each.left, each.right)]
    pending = [(root, False) for root in (problem.objective, *sides)]
    seen: set[int] = set()
    while pending:
        node, is_ready = pending.pop()
        if is_ready:
            yield node
        elif type(node) not in _LEAVES and id(node) not in seen:
            seen.add(id(node))
            pending.append((node, True))
            pending += [(child, False) for child in children(node) if type(child) not in _LEAVES]


def children(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Negation):
        return (node.operand,)
    if isinstance(node, Sum):
        return node.terms
    if isinstance(node, Product):
        return (node.first, *[factor.operand for factor in node.factors])
    if isinstance(node, Power):
        return node.base, node.exponent
    return node.arguments if isinstance(node, Call) else ()
