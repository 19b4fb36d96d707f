"""The expressions that an adapter builds, each both as a typed tree and in normal form."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.errors import InputError
from exacticm.model.algebra import Algebra
from exacticm.model.expression import Expression
from exacticm.syntax.tree import Call, Factor, Negation, Node, Polynomial, Power, Product, Sum


@dataclass(frozen=True, eq=False, slots=True)
class Term:
    """An expression in two forms: the normal form for the solver, and the tree as written for the judges.

    `node` is None for an affine expression, whose tree is then one polynomial, like a row of an LP file.
    """

    normal: Expression
    node: Node | None = None

    @staticmethod
    def number(value: mpq) -> Term:
        return Term(Expression.number(value))

    @staticmethod
    def variable(name: str) -> Term:
        return Term(Expression.variable(name))

    @staticmethod
    def sum(terms: Iterable[Term]) -> Term:
        parts = list(terms)
        normal = Expression.sum([part.normal for part in parts])
        return Term(normal) if all(part.node is None for part in parts) else Term(normal, Sum(_trees(parts)))

    @property
    def tree(self) -> Node:
        return Polynomial(tuple(self.normal.monomials())) if self.node is None else self.node

    @property
    def is_number(self) -> bool:
        return self.normal.is_number

    @property
    def is_zero(self) -> bool:
        return not self.normal.terms

    @property
    def constant(self) -> mpq:
        return self.normal.constant

    def __add__(self, other: Term) -> Term:
        return Term.sum([self, other])

    def __neg__(self) -> Term:
        return Term(-self.normal, None if self.node is None else Negation(self.node))

    def __sub__(self, other: Term) -> Term:
        return self + -other


NOTHING, UNIT = Term.number(ZERO), Term.number(ONE)


class Comparison(NamedTuple):
    """The constraint `term` <= 0 or `term` == 0. An objective is held as one too, and its relation is ignored."""

    term: Term
    relation: str = "<="


def require_linear(body: Term) -> None:
    """Raise InputError unless the expression, whose limit is a float of size 1e20 or more, is affine.

    Such a float stands for no limit in a linear row, but exp(x) passes 1e30 as early as x = 70.
    """
    if not body.normal.is_affine:
        raise InputError(
            "a float of size 1e20 or more is taken as no limit only in a bound or a linear constraint, and this one is "
            "not linear: write inf for no limit, or else give the number exactly, as an int in Pyomo and as a product "
            "such as cvxpy.Constant(10**15) * 10**15 in cvxpy"
        )


class Operations:
    """The algebra's operations on terms. Each `text` is the source of the result, for messages."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra

    def multiply(self, left: Term, right: Term, text: str) -> Term:
        normal = self._algebra.multiply(left.normal, right.normal, text)
        if left.node is None and right.node is None and (left.is_number or right.is_number):
            return Term(normal)
        return Term(normal, Product(left.tree, (Factor(right.tree),)))

    def divide(self, left: Term, right: Term, text: str) -> Term:
        normal = self._algebra.divide(left.normal, right.normal, text)
        return Term(normal, Product(left.tree, (Factor(right.tree, divides=True),)))

    def power(self, base: Term, exponent: Term, text: str) -> Term:
        return Term(self._algebra.power(base.normal, exponent.normal, text), Power(base.tree, exponent.tree))

    def call(self, name: str, arguments: Sequence[Term], text: str) -> Term:
        return Term(self._algebra.call(name, [u.normal for u in arguments], text), Call(name, _trees(arguments)))


def _trees(terms: Sequence[Term]) -> tuple[Node, ...]:
    return tuple([term.tree for term in terms])
