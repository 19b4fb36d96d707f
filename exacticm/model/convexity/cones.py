"""Rewrites constraints that describe a convex set by a function that is not convex. Each says `expression` <= 0."""

from gmpy2 import isqrt, mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.model.convexity.constants import constant_power, scale, sign_of
from exacticm.model.convexity.factors import factors_of, oriented
from exacticm.model.convexity.products import mean, times
from exacticm.model.convexity.prover import Prover
from exacticm.model.convexity.squares import Squares, bilinear, positive_squares, quadratic_part
from exacticm.model.expression import UNIT, Constraint, Expression
from exacticm.model.functions import SQUARE, Norm, RoundedCone

_ORDERS = 12
_ROOT_OF_ROUNDING = mpq(1, 1000)
_NEGLIGIBLE = mpq(1, 10**11)
"""A constant on the wrong side passes for rounding up to 10^-6, if it widens the cone by this share at most."""

_Cone = tuple[Squares, Expression, mpq]
"""Σ w·b² + constant <= axis², where the axis is at least 0."""


def as_cone(prover: Prover, expression: Expression) -> Expression | None:
    """Return a converted constraint Σ w·b² <= t² as the second-order cone norm(b) - |t| <= 0, or None.

    The set is a double cone, so the sign of the axis t must be known. A tiny constant on the wrong side is taken for
    rounding, and kept exactly in a `RoundedCone`.
    """
    if (cone := _find_cone(prover, expression)) is None:
        return None
    squares, axis, constant = cone
    text = str(expression)
    if constant > 0:
        squares.append((constant, UNIT))
    elif constant < 0:
        if not (start := _least_axis(prover, axis)) or -constant > 2 * _NEGLIGIBLE * start * max(start, ONE):
            return None
        prover.restrict(Constraint(Expression.number(start) - axis))
        axis = prover.apply(RoundedCone((-constant, start)), [axis], text)
    weights, bases = tuple(w for w, _ in squares), [base for _, base in squares]
    return (prover.apply(Norm(weights), bases, text) if squares else Expression({})) - axis


def _find_cone(prover: Prover, expression: Expression) -> _Cone | None:
    """Return the cone that a constraint describes, or None. A few orders of elimination are tried for its axis."""
    if any(atom.function != SQUARE or c < 0 for atom, c in expression.atoms()):
        return None
    polynomial, names = Expression(dict(expression.monomials())), sorted(quadratic_part(expression).variables)
    others = [(c, atom.arguments[0]) for atom, c in expression.atoms()]
    for last in [[x for x in names if prover.box.bounds[x].side], *([x] for x in names[:_ORDERS])]:
        squares, rest = positive_squares(polynomial, last)
        if cone := _one_cone(prover, squares + others, rest):
            return cone
    return None


def _least_axis(prover: Prover, axis: Expression) -> mpq | None:
    """Return a positive lower bound on the axis, or None.

    Each cone keeps its b between -t and t, so cones with different centres can give such a bound together.
    """
    if not prover.knows_cones:
        prover.knows_cones = True
        for row in prover.rows:
            if row.expression.is_polynomial and not row.expression.is_affine:
                squares, top, _ = _find_cone(prover, row.expression) or ([], UNIT, ZERO)
                for weight, base in squares:
                    root = mpq(isqrt(weight.numerator * weight.denominator), weight.denominator)
                    for side in (root, -root):
                        prover.implied().learn(
                            Constraint(base.scaled(side) - top - Expression.number(_ROOT_OF_ROUNDING))
                        )
    low = prover.implied().of(axis).low
    return low if low is not None and low > 0 else None


def _one_cone(prover: Prover, squares: Squares, rest: Expression) -> _Cone | None:
    """Return the cone on which squares + rest <= 0, or None if that is no cone whose axis has a known sign."""
    if pair := bilinear(-rest):
        u, w, rest = pair[0], pair[1], -pair[2]
        axis, weight, squares = u + w, mpq(1, 4), [*squares, (mpq(1, 4), u - w)]
        # If u·w >= 0 and u is not 0, then w has the sign of u.
        witnesses = [axis, *(v for v in (u, w) if rest.constant > 0 or (rest.constant == 0 and prover.is_nonzero(v)))]
    else:
        negative, rest = positive_squares(-rest)
        if len(negative) != 1:
            return None
        [(weight, axis)], (more, rest) = negative, positive_squares(-rest)
        squares, witnesses = squares + more, [axis]
    if not rest.is_number or rest.constant < -weight * _ROOT_OF_ROUNDING**2:
        return None
    side = next(filter(None, map(prover.side, witnesses)), 0)
    return (
        ([(w / weight, base) for w, base in squares], axis.scaled(mpq(side)), rest.constant / weight) if side else None
    )


def as_mean(prover: Prover, expression: Expression, text: str) -> Expression | None:
    """Return a constraint Π u^p >= c as a lower bound on the geometric mean of the u, or None if it is not one."""
    varying = Expression({t: c for t, c in expression.terms.items() if Expression({t: c}).variables})
    bound = expression - varying
    factors, unsigned = oriented(prover, factors_of(prover, -varying, text))
    degree = sum(factors.powers.values(), ZERO)
    if (
        unsigned
        or degree <= 1
        or min(factors.powers.values()) < 0
        or not sign_of(bound) == sign_of(factors.constant) == 1
    ):
        return None
    level = constant_power(scale(constant_power(factors.constant, -ONE, text), bound, text), 1 / degree, text)
    return level - mean(prover, list(factors.powers.items()), text)


def without_denominator(prover: Prover, expression: Expression, text: str) -> Expression | None:
    """Return the expression times the absolute value of an affine denominator, converted, or None if it has none.

    The product has the same sign as the expression. Only a denominator of known sign counts.
    """
    for atom, _ in expression.atoms():
        for base, p in factors_of(prover, Expression({atom: ONE}), text).powers.items():
            if p < 0 and base.is_affine and (side := prover.side(base)):
                return times(prover, expression, base.scaled(mpq(side)), text)
    return None
