"""An expression as a constant times a product of powers, however its products and powers were nested."""

from __future__ import annotations

from dataclasses import dataclass, field

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import HALF, ONE, ZERO
from exacticm.model.convexity.constants import applied, constant_power, scale, sign_of
from exacticm.model.convexity.prover import Prover
from exacticm.model.convexity.squares import bilinear, complete_squares, positive_squares
from exacticm.model.expression import UNIT, Expression
from exacticm.model.functions import ABS, AbsPower, Power, Product


@dataclass
class Factors:
    """A constant times a product of powers, in which no exponent is 0.

    On the domain, a base with a fractional exponent is at least 0, and one with a negative exponent is not 0.
    """

    text: str
    constant: Expression = UNIT
    powers: dict[Expression, mpq] = field(default_factory=dict)

    def add_exponent(self, base: Expression, p: mpq) -> None:
        """Multiply by base^p, with the base as it stands. All powers enter here, so that none replaces another."""
        self.powers[base] = self.powers.get(base, ZERO) + p
        if not self.powers[base]:
            del self.powers[base]

    def include(self, base: Expression, p: mpq) -> None:
        """Multiply by base^p. Bases that are multiples of each other are merged."""
        if not base.variables:
            self.constant = scale(constant_power(base, p, self.text), self.constant, self.text)
            return
        for known in self.powers:
            if (ratio := base.ratio_to(known)) and (ratio > 0 or p.denominator == 1):
                self.include(Expression.number(ratio), p)
                self.add_exponent(known, p)
                return
        if p.denominator == 1:
            self.include(Expression.number(base.content), p)
            base = base.primitive
        self.add_exponent(base, p)

    def is_plain(self, expression: Expression) -> bool:
        """Whether factoring has left the expression in one piece."""
        return [base.primitive for base in self.powers] == [expression.primitive]

    def absorb(self, other: Factors, p: mpq) -> Factors:
        """Multiply by other^p in place, and return self."""
        self.include(other.constant, p)
        for base, q in other.powers.items():
            self.include(base, p * q)
        return self


def factors_of(prover: Prover, expression: Expression, text: str) -> Factors:
    """Factor an expression as far as its form and the known signs allow."""
    result = Factors(text)
    for base, p in _parts(prover, expression, text) or ():
        inner = factors_of(prover, base, text)
        if p.denominator == 1:
            result.absorb(inner, p)
        elif positive := nonnegative_factors(prover, inner, nonzero=p < 0):
            result.absorb(positive, p)
        else:
            result.include(base, p)
    if not result.powers and result.constant is UNIT:
        result.include(expression, ONE)
    return result


def _parts(prover: Prover, expression: Expression, text: str) -> list[tuple[Expression, mpq]] | None:
    """Return the bases and exponents of one step of factoring, or None if the expression does not split."""
    if not expression.variables or expression.is_affine:
        return None
    if expression.is_polynomial:
        return _linear_factors(expression)
    if (atom := expression.lone_atom) is None:
        return None
    function, base = atom.function, atom.arguments[0]
    weight = (Expression.number(expression.terms[atom]), ONE)
    if isinstance(function, Product | Power):
        return [weight, *zip(atom.arguments, function.parameters)]
    if not isinstance(function, AbsPower):
        return None
    if side := 1 if _is_even(function.degree) else prover.side(base):
        return [weight, (base.scaled(mpq(side)), function.degree)]
    return None if function == ABS else [weight, (applied(ABS, [base], text), function.degree)]


def _linear_factors(quadratic: Expression) -> list[tuple[Expression, mpq]] | None:
    """Return the rational affine factors of a quadratic with their exponents, or None if none are found."""
    if pair := bilinear(quadratic):
        return None if pair[2].terms else [(pair[0], ONE), (pair[1], ONE)]
    for side in (ONE, -ONE):
        squares, rest = positive_squares(quadratic.scaled(side))
        if len(squares) != 1:
            continue
        [(weight, base)], front = squares, (Expression.number(side * squares[0][0]), ONE)
        if not rest.terms:
            return [front, (base, mpq(2))]
        others, left = ([(-rest.constant, UNIT)], None) if rest.is_number else complete_squares(-rest) or ([], None)
        if len(others) == 1 and others[0][0] > 0 and not (left and left.terms):
            with balls.precision(64):
                root = balls.power(others[0][0] / weight, HALF)
            if not isinstance(root, balls.Ball):
                return [front, *((base + others[0][1].scaled(r), ONE) for r in (root, -root))]
    return None


def _is_even(p: mpq) -> bool:
    return (p / 2).denominator == 1


def oriented(prover: Prover, factors: Factors) -> tuple[Factors, list[Expression]]:
    """Return the same product with nonnegative bases, and a list of the exceptions: odd powers of unknown sign."""
    result, unsigned = Factors(factors.text, factors.constant), []
    for base, p in factors.powers.items():
        side = prover.side(base) if p.denominator == 1 else 1
        if side < 0:
            base, result.constant = -base, result.constant if _is_even(p) else -result.constant
        elif not side and _is_even(p):
            base = applied(ABS, [base], factors.text)
        elif not side:
            unsigned.append(base)
        result.add_exponent(base, p)
    return result, unsigned


def nonnegative_factors(prover: Prover, factors: Factors, *, nonzero: bool) -> Factors | None:
    """Return factors with a positive constant whose bases are all nonnegative exactly where the product is, or None.

    One base may lack a sign of its own, if no other can be 0. `nonzero` says that the product is known not to be 0.
    """
    result, unsigned = oriented(prover, factors)
    side = sign_of(result.constant)
    if not unsigned:
        return result if side == 1 else None
    others = (base for base, p in result.powers.items() if base != unsigned[0] and p > 0)
    if len(unsigned) > 1 or not side or not (nonzero or all(map(prover.is_nonzero, others))):
        return None
    turned = Factors(factors.text, result.constant.scaled(mpq(side)))
    for base, p in result.powers.items():
        turned.add_exponent(base.scaled(mpq(side)) if base == unsigned[0] else base, p)
    return turned
