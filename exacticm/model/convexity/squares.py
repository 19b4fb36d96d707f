"""Completing squares: the exact test that a quadratic is convex, however it is written."""

from __future__ import annotations

import bisect
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from gmpy2 import divexact, gcd, lcm, mpq

from exacticm import limits
from exacticm.arithmetic.numbers import ONE, ZERO, bounded
from exacticm.arithmetic.semidefinite import is_shown_semidefinite
from exacticm.errors import InputError
from exacticm.meter import tick, ticking
from exacticm.model.expression import Atom, Constraint, Expression, Term
from exacticm.model.functions import SQUARE, Norm

Squares = list[tuple[mpq, Expression]]
"""Pairs (w, u) that stand for the sum of w·u²."""

_LONG_NORM = 6
_MANY_TERMS = 100
"""With fewer terms, completing the squares is the quickest test of semidefiniteness."""


def quadratic_part(expression: Expression, names: set[str] | None = None) -> Expression:
    """Return the terms of degree 2, or those among them that use only the given variables."""
    return Expression(
        {t: c for t, c in expression.monomials() if len(t) == 2 and (names is None or names.issuperset(t))}
    )


def multiplied_out(expression: Expression) -> Expression:
    """Return the same function with every square of an affine expression written as a polynomial, at any depth.

    Rewriting can leave such a square as an atom, as in sqrt(x^4). A certificate knows it only as a polynomial.
    """
    if not any(atom.function == SQUARE and atom.arguments[0].is_affine for atom in expression.nested_atoms()):
        return expression
    parts = [Expression(dict(expression.monomials()))]
    for atom, c in expression.atoms():
        arguments = tuple(map(multiplied_out, atom.arguments))
        if atom.function == SQUARE and (base := arguments[0]).is_affine:
            require_few_coupled(len(base.variables))
            parts.append(base.times(base).scaled(c))
        else:
            parts.append(Expression({Atom(atom.function, arguments, atom.text): c}))
    return Expression.sum(parts)


def complete_squares(
    expression: Expression, last: Collection[str] = (), *, partly: bool = False
) -> tuple[Squares, Expression] | None:
    """Write the expression as a sum of weight·(affine)², weights positive, and a rest with no quadratic term.

    None if its quadratic part is not positive semidefinite. This is symmetric Gaussian elimination: a
    negative pivot, or a zero pivot in a nonzero row, exhibits a direction of negative curvature. The variables
    in `last` are eliminated after all others. With `partly`, pivots that are not positive stay in the rest.
    """
    entries = _entries(expression)
    if not entries:
        return [], expression
    rest = {term: c for term, c in expression.terms.items() if isinstance(term, Atom) or len(term) < 2}
    order = {name: place for place, name in enumerate(sorted(entries, key=lambda name: (name in last, name)))}

    def is_held(x: str, y: str) -> bool:
        # By symmetry half of each row will do, unless a pivot may be passed over.
        return partly or order[x] <= order[y]

    rows = {x: _Row.of({y: c for y, c in row.items() if is_held(x, y)}) for x, row in entries.items()}
    squares: Squares = []
    for name in order:
        tick()
        if partly and rows[name].tops.get(name, 0) <= 0:
            continue
        row = rows.pop(name)
        top = row.tops.get(name, 0)
        others = {other: value for other, value in row.tops.items() if value and other in rows}
        if top < 0 or (top == 0 and others):
            return None
        if top == 0:
            continue
        pivot = bounded(mpq(top, row.bottom))
        shift = rest.pop((name,), ZERO) / (2 * pivot)
        rest[()] = rest.get((), ZERO) - pivot * shift * shift
        base: list[tuple[Term, mpq]] = [((name,), ONE)]
        for other, value in others.items():
            tick()
            base.append(((other,), ratio := mpq(value, top)))
            rest[other,] = rest.get((other,), ZERO) - 2 * shift * pivot * ratio
            part = {third: entry for third, entry in others.items() if is_held(other, third)}
            rows[other] = rows[other].minus(ratio / row.bottom, part)
        squares.append((pivot, Expression.of([*base, ((), shift)])))
    for x, (tops, bottom) in rows.items():
        rest |= {(x, y): mpq(top if x == y else 2 * top, bottom) for y, top in tops.items() if x <= y and y in rows}
    return squares, Expression.of(rest.items())


class _Row(NamedTuple):
    """A sparse row of rationals over one denominator, so that a whole row is reduced at the cost of about one entry."""

    tops: dict[str, int]
    bottom: int

    @staticmethod
    def of(entries: dict[str, mpq]) -> _Row:
        bottom = lcm(*[c.denominator for c in entries.values()])
        return _Row({name: c.numerator * (bottom // c.denominator) for name, c in entries.items()}, bottom)

    def minus(self, factor: mpq, other: dict[str, int]) -> _Row:
        ratio = factor * self.bottom
        p, q = ratio.numerator, ratio.denominator
        tops = {name: q * top for name, top in self.tops.items()}
        for name, top in other.items():
            tops[name] = tops.get(name, 0) - p * top
        divisor = gcd(bottom := q * self.bottom, *tops.values())
        return _Row({name: divexact(top, divisor) for name, top in tops.items()}, divexact(bottom, divisor))


def _entries(expression: Expression) -> dict[str, dict[str, mpq]]:
    """Return the nonzero entries of the symmetric matrix of the quadratic part, row by row."""
    rows: dict[str, dict[str, mpq]] = defaultdict(dict)
    for term, coefficient in expression.terms.items():
        if isinstance(term, tuple) and len(term) == 2:
            x, y = term
            rows[x][y] = rows[y][x] = coefficient if x == y else coefficient / 2
    if len(rows) > limits.COUPLED_VARIABLES:
        require_few_coupled(max(map(len, connected(rows))))
    return rows


def connected(rows: Mapping[str, Collection[str]]) -> list[list[str]]:
    """Return the connected parts of a graph, given the neighbours of each name."""
    groups, seen = [], set()
    for first in ticking(rows):
        if first not in seen:
            seen.add(first)
            groups.append(group := [first])
            for name in group:
                group += (new := [other for other in rows[name] if other not in seen])
                seen.update(new)
    return groups


def coupled_groups(expression: Expression) -> list[list[str]]:
    """Return the variables of the quadratic part, in the smallest groups between which it has no product."""
    return connected(_entries(expression))


def is_semidefinite(expression: Expression) -> bool:
    """Return whether the quadratic part is positive semidefinite. A dense one is first tried without its squares."""
    if len(expression.terms) >= _MANY_TERMS and len(expression.terms) > 4 * len(expression.variables):
        rows = _entries(expression)

        def is_shown(names: list[str]) -> bool:
            unit = lcm(*{c.denominator for name in names for c in rows[name].values()})
            return is_shown_semidefinite([[(rows[x].get(y, ZERO) * unit).numerator for y in names] for x in names])

        if all(map(is_shown, connected(rows))):
            return True
    return complete_squares(expression) is not None


def positive_squares(expression: Expression, last: Collection[str] = ()) -> tuple[Squares, Expression]:
    """Complete the squares that have positive pivots, and return them with the rest, which may still be quadratic."""
    return complete_squares(expression, last, partly=True) or ([], expression)


def bilinear(expression: Expression) -> tuple[Expression, Expression, Expression] | None:
    """Return affine u and w and a rest with expression = u·w + rest, or None.

    They come from the first product x·y for which neither x² nor y² occurs.
    """
    products = quadratic_part(expression).terms
    for (x, y), k in ((term, k) for term, k in expression.monomials() if len(term) == 2):
        if (x, x) not in products and (y, y) not in products:
            u, w = _cofactor(expression, y), _cofactor(expression, x).scaled(1 / k)
            return u, w, expression - u.times(w)
    return None


def _cofactor(expression: Expression, name: str) -> Expression:
    return Expression({tuple(x for x in term if x != name): c for term, c in expression.monomials() if name in term})


def gradient_forms(expression: Expression) -> list[Expression]:
    """Return the partial derivatives of the quadratic part, which is invariant along the steps where all vanish."""
    rows: dict[str, list[tuple[Term, mpq]]] = defaultdict(list)
    for (x, y), c in quadratic_part(expression).monomials():
        rows[x].append(((y,), c))
        rows[y].append(((x,), c))
    return [Expression.of(row) for row in rows.values()]


def rounding_gap(expression: Expression) -> int | None:
    """Return the largest k from 5 to 30 for which enlarging each square by 10^-k of itself makes the quadratic convex.

    The result is None if there is no such k. It serves only a message about rounded coefficients.
    """
    quadratic = quadratic_part(expression)
    diagonal = Expression({term: c for term, c in quadratic.monomials() if term[0] == term[1]})

    def fails(k: int) -> bool:
        return not is_semidefinite(quadratic + diagonal.scaled(mpq(1, 10**k)))

    return None if fails(5) else bisect.bisect(range(31), False, lo=6, key=fails) - 1


def require_few_coupled(count: int) -> None:
    if count > limits.COUPLED_VARIABLES:
        raise InputError(
            f"a quadratic multiplies {count:,} variables with one another, and the limit is "
            f"{limits.COUPLED_VARIABLES}: this is too large for an exact method in low dimension"
        )


def nonconvex_core(expression: Expression) -> Expression:
    """Return a small part of a nonconvex quadratic that is nonconvex by itself, to be quoted in a message."""
    terms = quadratic_part(expression).terms
    products = [term for term in terms if isinstance(term, tuple)]
    for x, y in products:
        if x == y and terms[x, y] < 0:
            return Expression({(x, y): terms[x, y]})
    for x, y in products:
        if x != y and terms[x, y] ** 2 > 4 * terms.get((x, x), ZERO) * terms.get((y, y), ZERO):
            return quadratic_part(expression, {x, y})
    names = {name for x, y in products if x != y for name in (x, y)}
    if len(names) <= 30:
        for name in sorted(names):
            if complete_squares(quadratic_part(expression, names - {name})) is None:
                names.remove(name)
    return quadratic_part(expression, names)


def separated(constraint: Constraint) -> Constraint:
    """Return norm(u) <= r as Σ u² <= r² if the norm has many affine arguments, and any other constraint as it is.

    The second form has one small term for each argument, and tangents close in on those sooner.
    """
    expression = constraint.expression
    if len(expression.terms) != 2 or expression.constant >= 0 or constraint.relation != "<=":
        return constraint
    for atom, c in expression.atoms():
        affine = all(u.is_affine for u in atom.arguments)
        if isinstance(atom.function, Norm) and c > 0 and len(atom.arguments) >= _LONG_NORM and affine:
            radius = -expression.constant / c
            squares = Expression.sum(u.times(u).scaled(w) for w, u in zip(atom.function.parameters, atom.arguments))
            # The scale makes both forms break by the same amount, to first order.
            return Constraint((squares - Expression.number(radius**2)).scaled(c / (2 * radius)))
    return constraint
