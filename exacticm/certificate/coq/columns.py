"""Copies a typed problem into the formulas of `Formulas.v`, and works out what Coq will multiply them out to.

The copy must have the very shape that `statement.py` prints, since Coq compares the two by unfolding alone.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import reduce
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.certificate.coq import polynomials as poly
from exacticm.certificate.coq.polynomials import Key, Poly, number_text, poly_text
from exacticm.certificate.coq.statement import conditions, decimals, exponent, refusal, spelt_out, variables_in
from exacticm.errors import excerpt
from exacticm.syntax import tree

_RELATIONS = {"<=": "AtMost", ">=": "AtLeast", "==": "Equal", "<": "Less", ">": "More"}


class Formula(NamedTuple):
    text: str
    value: Poly


class Known(NamedTuple):
    """A polynomial that is known to be at least 0, or above it if `strict`. `source` tells the checker why."""

    source: str
    value: Poly
    strict: bool = False


class Columns:
    """The variables and terms of one proof, numbered from 1, with the rows that are known about them.

    `defined` names the variables that the model has replaced by their definitions.
    """

    def __init__(self, problem: tree.TypedProblem, defined: Collection[str]) -> None:
        ordered = sorted(problem.variables, key=lambda each: not each.is_integer)
        self.numbers = {each.name: j for j, each in enumerate(ordered, 1)}
        self.first_real = 1 + sum(each.is_integer for each in ordered)
        self.terms: list[str] = []
        self.rewritings: list[str] = []
        self.meanings: dict[int, Poly] = {}
        self._whole = set(range(1, self.first_real))
        self._maxima: dict[frozenset[Key], int] = {}
        self.powers: dict[tuple[int, Key], int] = {}
        self._known: dict[Key, list[Known]] = defaultdict(list)
        relations = conditions(problem)
        self._define(relations, set(defined))
        self.objective = self.copy(problem.objective)
        self.constraints = [self._relation(k, relation) for k, relation in enumerate(relations, 1)]

    def _define(self, relations: list[tree.Relation], waiting: set[str]) -> None:
        """Give each defined variable its meaning, from a nonlinear equation in which no other is still waiting."""
        equations = {k: each for k, each in enumerate(relations, 1) if each.operator == "=="}
        while waiting:
            for k, (left, _, right) in equations.items():
                if len(names := waiting & (variables_in(left) | variables_in(right))) != 1:
                    continue
                j, gap = self.numbers[min(names)], poly.minus(self.copy(left).value, self.copy(right).value)
                is_curved = any(len(monomial) > 1 or max(monomial, default=0) > len(self.numbers) for monomial in gap)
                if is_curved and [monomial for monomial in gap if j in monomial] == [(j,)]:
                    self.meanings[j] = poly.combination([(1, poly.column(j)), (-1 / gap[j,], gap)])
                    self.rewritings.append(f"Defined {j} {k} {number_text(-1 / gap[j,])}")
                    waiting -= names
                    break
            else:
                raise refusal(f"the variable '{excerpt(min(waiting))}', which several equations define together")

    def _relation(self, k: int, relation: tree.Relation) -> str:
        left, operator, right = self.copy(relation.left), relation.operator, self.copy(relation.right)
        gap = poly.scaled(-1 if operator in ("<=", "<") else 1, poly.minus(left.value, right.value))
        self._learn(Known(f"(Constraint {k})", gap, operator in ("<", ">")))
        if operator == "==":
            self._learn(Known(f"(Reversed {k})", poly.scaled(-1, gap)))
        return f"{_RELATIONS[operator]} {left.text} {right.text}"

    def _learn(self, known: Known) -> None:
        self._known[_direction(known.value)].append(known)

    def copy(self, node: tree.Node) -> Formula:
        node = spelt_out(node)
        if isinstance(node, tree.Variable):
            j = self.numbers[node.name]
            return Formula(f"(Var {j})", self.expanded(poly.column(j)))
        if isinstance(node, tree.Number):
            return Formula(f"(Num {literal(node.value)})", poly.constant(node.value))
        if isinstance(node, tree.Negation):
            text, value = self.copy(node.operand)
            return Formula(f"(Neg {text})", poly.scaled(-1, value))
        if isinstance(node, tree.Sum):
            signed = [(-1, x.operand) if isinstance(x, tree.Negation) else (1, x) for x in node.terms[1:]]
            parts = [(sign, self.copy(term)) for sign, term in [(1, node.terms[0]), *signed]]
            text = _from_left([("Add" if sign > 0 else "Sub", part.text) for sign, part in parts])
            return Formula(text, poly.combination((sign, part.value) for sign, part in parts))
        if isinstance(node, tree.Product):
            factors = [(each.divides, self.copy(each.operand)) for each in (tree.Factor(node.first), *node.factors)]
            values = [poly.constant(1 / part.value[()]) if divides else part.value for divides, part in factors]
            text = _from_left([("Div" if divides else "Mul", part.text) for divides, part in factors])
            return Formula(text, reduce(poly.times, values))
        if isinstance(node, tree.Power):
            base, n = self.copy(node.base), exponent(node)
            text, value = f"(Pow {base.text} {abs(n)})", poly.power(base.value, abs(n))
            return Formula(text, value) if n >= 0 else Formula(f"(Inv {text})", poly.constant(1 / value[()]))
        return self._call(getattr(node, "name", ""), [self.copy(each) for each in tree.children(node)])

    def _call(self, name: str, arguments: list[Formula]) -> Formula:
        *others, last = arguments
        sign = -1 if name == "min" else 1
        pieces = [poly.scaled(sign, each.value) for each in arguments]
        if name == "abs":
            text, pieces = f"(Abs {last.text})", [last.value, poly.scaled(-1, last.value)]
        elif others:
            text = "".join(f"({name.title()} {each.text} " for each in others) + last.text + ")" * len(others)
        else:
            return last
        hint, value = self.maximum(pieces)
        return Formula(f"({hint} {text})", poly.scaled(sign, value))

    def maximum(self, pieces: list[Poly]) -> Formula:
        """Return the greatest of some polynomials as a multiple of a column, or as one of them, with the hint for it.

        Maxima that differ only in their order or by a factor share a column.
        """
        rising = sorted(pieces, key=lambda piece: piece.get((), ZERO))
        needed = list({poly.key(poly.varying(piece)): piece for piece in rising}.values())
        if len(needed) == 1:
            return Formula(f"Piece {pieces.index(needed[0])}", needed[0])
        factor = poly.content(value for piece in needed for value in piece.values())
        name = frozenset(poly.key(piece, factor) for piece in needed)
        if name not in self._maxima:
            needed = [poly.scaled(1 / factor, piece) for piece in needed]
            first, *rest = map(poly_text, needed)
            j = self._maxima[name] = self.add_term(f"Maximum {first} [{'; '.join(rest)}]")
            for k, piece in enumerate(needed):
                self._learn(Known(f"(Above {j} {k})", poly.minus(poly.column(j), piece)))
            if all(map(self._has_whole_columns, needed)):
                self._whole.add(j)
        j = self._maxima[name]
        return Formula(f"Named {j} {number_text(factor)}", poly.scaled(factor, poly.column(j)))

    def add_term(self, text: str) -> int:
        self.terms.append(text)
        return len(self.numbers) + len(self.terms)

    def _has_whole_columns(self, value: Poly) -> bool:
        return all(self._whole.issuperset(monomial) for monomial in value)

    def expanded(self, value: Poly) -> Poly:
        """Return a polynomial with each column's meaning in its place."""
        return poly.combination(
            (a, reduce(poly.times, [self.meanings.get(j, poly.column(j)) for j in monomial], poly.constant(ONE)))
            for monomial, a in value.items()
        )

    def justified(self, row: Poly, assumed: Known | None = None) -> tuple[str, mpq] | None:
        """Return a fact and a weight that give this row or one with a lower constant, or None if none is known."""
        return next(self._restatements(row, assumed), None)

    def _restatements(self, row: Poly, assumed: Known | None) -> Iterator[tuple[str, mpq]]:
        def restated(source: str, factor: mpq, slack: mpq, new: Poly) -> str:
            return f"Restated {source} {number_text(factor)} {number_text(slack)} {poly_text(new)}"

        wanted = self.expanded(row)
        rest, unit, end = poly.varying(wanted), _unit(wanted), wanted.get((), ZERO)
        for source, value, strict in [assumed] if assumed else self._known[_direction(wanted)]:
            if _direction(value) != _direction(wanted):
                continue
            own = value.get((), ZERO)
            factor = unit / _unit(value) if rest or own * end <= 0 else end / own
            if factor * own <= end:
                yield restated(source, factor, factor * own - end, row), ONE
            # Divided by its unit, the rest of the row is a whole number, so the constant can be rounded.
            exact = own / _unit(value)
            rounded = mpq(math.ceil(exact) - 1 if strict else math.floor(exact))
            weight = unit if rest or rounded * end <= 0 else end / rounded
            if self._has_whole_columns(rest) and weight * rounded <= end:
                new = poly.combination([(1 / unit, row), (1, poly.constant(rounded - end / unit))])
                yield restated(source, 1 / _unit(value), exact - rounded, new), weight
        if not rest and end >= 0:
            yield restated("Obvious", ONE, -end, row), ONE


def literal(value: mpq) -> str:
    """Return a number as the fraction that Coq reads in the statement, where 0.5 is 5/10."""
    places = decimals(value)
    return f"({value * 10**places} # {10**places})" if places else number_text(value)


def _unit(value: Poly) -> mpq:
    return poly.content(poly.varying(value).values())


def _direction(value: Poly) -> Key:
    """Return what a polynomial shares with its positive multiples, whatever their constants."""
    return poly.key(poly.varying(value), _unit(value))


def _from_left(operands: list[tuple[str, str]]) -> str:
    """Return a chain of operations that groups to the left. The first operand's operator is not used."""
    (_, first), *rest = operands
    return "".join(f"({name} " for name, _ in reversed(rest)) + first + "".join(f" {text})" for _, text in rest)
