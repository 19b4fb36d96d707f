"""Rewrites logarithms of products and of sums of exponentials, and u·log(v)."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE
from exacticm.model.convexity.constants import applied
from exacticm.model.convexity.factors import Factors, factors_of, nonnegative_factors
from exacticm.model.convexity.prover import Prover
from exacticm.model.expression import Expression
from exacticm.model.functions import Exp, Log, LogSumExp, Perspective, Product, XLogX

T = TypeVar("T")


def in_pairs(items: Sequence[T], join: Callable[[T, T], T]) -> T:
    """Combine the items two at a time, in a balanced binary tree."""
    half = len(items) // 2
    return join(in_pairs(items[:half], join), in_pairs(items[half:], join)) if half else items[0]


def is_exponential(base: Expression) -> bool:
    """Whether the expression is a positive multiple of one exponential."""
    return (atom := base.lone_atom) is not None and isinstance(atom.function, Exp) and base.terms[atom] > 0


def log_of_powers(powers: dict[Expression, mpq], text: str) -> Expression:
    """Return the logarithm of a product of powers of positive bases as a sum, which is not converted yet."""
    parts = []
    for base, p in powers.items():
        if (atom := base.lone_atom) and is_exponential(base):
            exponent = atom.arguments[0]
            for radix in atom.function.parameters:
                rate = applied(Log(), [Expression.number(radix)], text)
                exponent = applied(Product((ONE, ONE)), [rate, exponent], text)
            parts.append(exponent.scaled(p))
            base = Expression.number(base.terms[atom])
        parts.append(applied(Log(), [base], text).scaled(p))
    return Expression.sum(parts)


def expanded_log(prover: Prover, argument: Expression, text: str) -> Expression | None:
    """Return the logarithm of a positive product or sum as a sum of logarithms or as a logsumexp, or None.

    The result is not converted yet.
    """
    factors = nonnegative_factors(prover, factors_of(prover, argument, text), nonzero=True)
    if factors and (list(factors.powers.values()) != [1] or is_exponential(next(iter(factors.powers)))):
        return _log_of(factors)
    terms = [Expression({term: c}) for term, c in argument.terms.items()]
    if len(terms) <= 1:
        return None
    logarithms = []
    for term in terms:
        factors = nonnegative_factors(prover, factors_of(prover, term, text), nonzero=False)
        if not (factors and prover.has_side(term, 1) and is_log_convex(factors)):
            return None
        logarithms.append(_log_of(factors))
    return in_pairs(logarithms, lambda u, v: applied(LogSumExp(), [u, v], text))


def is_log_convex(factors: Factors) -> bool:
    """Whether each factor is an exponential or has a negative exponent, so that the logarithm may prove convex."""
    return all(p < 0 or is_exponential(base) for base, p in factors.powers.items())


def _log_of(factors: Factors) -> Expression:
    return applied(Log(), [factors.constant], factors.text) + log_of_powers(factors.powers, factors.text)


def times_log(prover: Prover, weight: Expression, argument: Expression, text: str) -> Expression | None:
    """Return weight·log(argument) for an affine weight in terms of entropies, or None if no rule applies."""
    if argument.is_affine and (ratio := weight.linear_part.ratio_to(argument.linear_part)):
        rest = weight.constant - ratio * argument.constant
        return prover.apply(XLogX(), [argument], text).scaled(ratio) + prover.apply(Log(), [argument], text).scaled(
            rest
        )
    if not (side := prover.side(weight)):
        return None
    # This is neither convex nor concave, until its first term cancels against u·log(u).
    u, v = weight.primitive.scaled(mpq(side)), prover.convert(argument)
    difference = prover.apply(XLogX(), [u], text) - prover.apply(Perspective.of(XLogX()), [u, v], text)
    return difference.scaled(side * weight.content)
