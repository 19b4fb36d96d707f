"""Polynomials in numbered columns, as in `Polynomials.v`, and how they and their numbers are written in Coq."""

import math
from collections.abc import Iterable

from gmpy2 import gcd, lcm, mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.certificate.coq.statement import refusal
from exacticm.meter import tick

Poly = dict[tuple[int, ...], mpq]
"""The nonzero coefficient of each monomial, which is a sorted tuple of columns."""
Key = frozenset[tuple[tuple[int, ...], mpq]]

_PRODUCTS = 200_000
"""Coq would take minutes over a multiplication with more pairs of monomials than this."""


def constant(value: mpq) -> Poly:
    return {(): value} if value else {}


def column(j: int) -> Poly:
    return {(j,): ONE}


def combination(parts: Iterable[tuple[mpq | int, Poly]]) -> Poly:
    total: Poly = {}
    for weight, poly in parts:
        for monomial, value in poly.items():
            total[monomial] = total.get(monomial, ZERO) + weight * value
    return {monomial: value for monomial, value in total.items() if value}


def scaled(factor: mpq | int, poly: Poly) -> Poly:
    return combination([(factor, poly)])


def minus(left: Poly, right: Poly) -> Poly:
    return combination([(1, left), (-1, right)])


def times(left: Poly, right: Poly) -> Poly:
    tick()
    if len(left) * len(right) > _PRODUCTS:
        raise refusal(f"a power or product that takes more than {_PRODUCTS:,} multiplications to multiply out")
    return combination((a, {tuple(sorted(m + n)): b for n, b in right.items()}) for m, a in left.items())


def power(base: Poly, exponent: int) -> Poly:
    result = constant(ONE)
    for _ in range(exponent):
        result = times(base, result)
    return result


def content(values: Iterable[mpq]) -> mpq:
    """Return the positive number that divides the values into coprime integers, or 1 if there are none."""
    listed = list(values)
    return mpq(gcd(*(x.numerator for x in listed)), lcm(*(x.denominator for x in listed))) if listed else ONE


def varying(poly: Poly) -> Poly:
    """Return a polynomial without its constant."""
    return {monomial: value for monomial, value in poly.items() if monomial}


def key(poly: Poly, divisor: mpq = ONE) -> Key:
    return frozenset((monomial, value / divisor) for monomial, value in poly.items())


def number_text(value: mpq) -> str:
    if value.denominator != 1:
        return f"({value.numerator} # {value.denominator})"
    return f"({value})" if value < 0 else str(value)


def poly_text(poly: Poly) -> str:
    """Return a polynomial in Coq, with its monomials in the order that the checker keeps."""
    parts, last = [], "[]"
    for monomial, value in sorted(poly.items(), key=lambda item: (*item[0], math.inf)):
        if value.denominator != 1 or len(monomial) > 1:
            parts.append(f"(M [{'; '.join(map(str, monomial))}]%positive {number_text(value)} ")
        elif monomial:
            parts.append(f"(T {monomial[0]} {number_text(value)} ")
        else:
            last = f"(K {number_text(value)})"
    return "".join(parts) + last + ")" * len(parts)
