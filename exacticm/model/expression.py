"""Expressions in normal form: a quadratic polynomial in the variables plus a weighted sum of atoms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from gmpy2 import gcd, lcm, mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.meter import tick, ticking
from exacticm.model.functions import Function


@dataclass(frozen=True)
class Atom:
    """A function applied to expressions. `text` is how the user wrote it, for messages."""

    function: Function
    arguments: tuple[Expression, ...]
    text: str = field(default="", compare=False)

    @cached_property
    def _hash(self) -> int:
        return hash((self.function, self.arguments))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return Atom, (self.function, self.arguments, self.text)

    @cached_property
    def variables(self) -> frozenset[str]:
        """The variables that it depends on. An irrational constant such as log(2) has none."""
        return frozenset().union(*(argument.variables for argument in self.arguments))

    @cached_property
    def degree(self) -> mpq:
        """A bound on how many times more digits an exact value can have than the point at which it is taken."""
        return self.function.degree * max(argument.degree for argument in self.arguments)

    def __str__(self) -> str:
        return self.function.write([str(argument) for argument in self.arguments])


Monomial = tuple[str, ...]
"""The sorted names of 0, 1 or 2 variables."""

Term = Monomial | Atom


@dataclass(frozen=True)
class Expression:
    """A sum of monomials and atoms with rational coefficients.

    No coefficient is zero, so expressions that are equal as polynomials in their atoms compare equal.
    """

    terms: Mapping[Term, mpq]

    @staticmethod
    def of(terms: Iterable[tuple[Term, mpq]]) -> Expression:
        """Return the sum of the given multiples of terms, in linear time."""
        total: dict[Term, mpq] = {}
        for term, coefficient in terms:
            if term in total:
                tick()
                coefficient += total[term]
            total[term] = coefficient
        return Expression({term: coefficient for term, coefficient in total.items() if coefficient})

    @staticmethod
    def number(value: mpq) -> Expression:
        return Expression({(): value} if value else {})

    @staticmethod
    def variable(name: str) -> Expression:
        return Expression({(name,): ONE})

    @staticmethod
    def sum(parts: Iterable[Expression]) -> Expression:
        return Expression.of(item for part in parts for item in part.terms.items())

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __add__(self, other: Expression) -> Expression:
        return Expression.of([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: Expression) -> Expression:
        return self + -other if other.terms else self

    def __neg__(self) -> Expression:
        return Expression({term: -value for term, value in self.terms.items()})

    def scaled(self, factor: mpq) -> Expression:
        return Expression({term: factor * value for term, value in self.terms.items()} if factor else {})

    def times(self, other: Expression) -> Expression:
        """Return the product of two affine expressions."""
        others = list(other.monomials())
        if other is self:
            products: dict[Term, mpq] = {}
            for i, (x, a) in enumerate(others):
                tick()
                products[x + x], twice = a * a, 2 * a
                products |= {x + y if x <= y else y + x: twice * b for y, b in others[i + 1 :]}
            return Expression(products)
        return Expression.of(
            [(x + y if x <= y else y + x, a * b) for x, a in ticking(self.monomials()) for y, b in others],
        )

    def monomials(self) -> Iterator[tuple[Monomial, mpq]]:
        return ((term, value) for term, value in self.terms.items() if isinstance(term, tuple))

    def atoms(self) -> Iterator[tuple[Atom, mpq]]:
        return ((term, value) for term, value in self.terms.items() if isinstance(term, Atom))

    def nested_atoms(self) -> Iterator[Atom]:
        """Yield every atom at any depth, each after those inside it."""
        for term in self.terms:
            if isinstance(term, Atom):
                for argument in term.arguments:
                    yield from argument.nested_atoms()
                yield term

    @property
    def constant(self) -> mpq:
        return self.terms.get((), ZERO)

    @property
    def content(self) -> mpq:
        """The positive number that divides the coefficients into coprime integers."""
        values = self.terms.values()
        return mpq(gcd(*[c.numerator for c in values]), lcm(*[c.denominator for c in values])) if values else ONE

    @property
    def primitive(self) -> Expression:
        """The positive multiple whose coefficients are coprime integers. All positive multiples share it."""
        content = self.content
        return self if content == ONE else self.scaled(ONE / content)

    @property
    def lone_atom(self) -> Atom | None:
        """The atom of which the whole expression is a multiple, or None."""
        return next((atom for atom, _ in self.atoms()), None) if len(self.terms) == 1 else None

    def ratio_to(self, other: Expression) -> mpq | None:
        """Return the number r with self = r·other, or None if there is none. `other` must not be zero."""
        term, coefficient = next(iter(other.terms.items()))
        ratio = self.terms.get(term, ZERO) / coefficient
        return ratio if other.scaled(ratio) == self else None

    @property
    def linear_part(self) -> Expression:
        return Expression({term: value for term, value in self.monomials() if len(term) == 1})

    @property
    def is_number(self) -> bool:
        return len(self.terms) == (() in self.terms)

    @property
    def is_polynomial(self) -> bool:
        return Atom not in map(type, self.terms)

    @property
    def is_affine(self) -> bool:
        """Whether it is affine with rational coefficients.

        An irrational coefficient is an atom, so it does not count.
        """
        for term in self.terms:  # noqa: SIM110 - a generator takes three times as long
            if not isinstance(term, tuple) or len(term) > 1:
                return False
        return True

    @property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*[term if isinstance(term, tuple) else term.variables for term in self.terms])

    @property
    def degree(self) -> mpq:
        return max((mpq(len(t)) if isinstance(t, tuple) else t.degree for t in self.terms), default=ZERO)

    def __str__(self) -> str:
        """Text that the parser reads back as the same expression, if the names are identifiers."""
        pieces = []
        for term, coefficient in self.terms.items():
            size = abs(coefficient)
            if isinstance(term, Atom):
                body = str(term)
            else:
                body = f"{term[0]}^2" if len(term) == 2 and term[0] == term[1] else "*".join(term)
            pieces.append(" - " if coefficient < 0 else " + ")
            pieces.append(str(size) if not body else body if size == 1 else f"{size}*{body}")
        return ("-" if pieces[0] == " - " else "") + "".join(pieces[1:]) if pieces else "0"


UNIT = Expression.number(ONE)


@dataclass(frozen=True)
class Constraint:
    """The statement that `expression` stands in `relation` to zero: "<=", "==", or "<" for an open domain."""

    expression: Expression
    relation: str = "<="

    def __str__(self) -> str:
        return f"{self.expression} {self.relation} 0"
