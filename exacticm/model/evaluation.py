"""Values and subgradients of expressions: exact where rational, else balls at the current precision."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from gmpy2 import lcm, mpq

from exacticm import limits
from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import ONE, ZERO, bit_size, decade
from exacticm.errors import InputError, excerpt
from exacticm.meter import ticking
from exacticm.model.expression import Atom, Constraint, Expression
from exacticm.model.functions import CappedExp, Exp, Perspective

Assignment = Mapping[str, mpq]
_SIGNS = {"<=": (-1, 0), "<": (-1,), "==": (0,)}
_MANY_TERMS = 100
"""A sum of more terms may take so long that the clock is read on the way."""


def value_at(expression: Expression, point: Assignment) -> Real:
    """Return the value of an expression at a point of its domain, as a rational or as a ball that contains it."""
    terms = expression.terms
    if len(terms) > 4 * len(point) + 16 and expression.is_polynomial:
        return _dense_value(expression, point)
    total: Real = ZERO
    for term, coefficient in ticking(terms.items()) if len(terms) > _MANY_TERMS else terms.items():
        if isinstance(term, Atom):
            total += coefficient * term.function.value([value_at(inner, point) for inner in term.arguments])
        else:
            for name in term:
                coefficient *= point[name]
            total += coefficient
    return total


def _dense_value(polynomial: Expression, point: Assignment) -> mpq:
    """Return a polynomial's value with the point over one denominator, which spares each term a long gcd."""
    unit = lcm(*[value.denominator for value in point.values()])
    tops, by_degree = {name: value * unit for name, value in point.items()}, [ZERO] * 3
    for term, coefficient in ticking(polynomial.monomials()):
        for name in term:
            coefficient *= tops[name]
        by_degree[len(term)] += coefficient
    return by_degree[0] + (by_degree[1] + by_degree[2] / unit) / unit


def subgradient_at(expression: Expression, point: Assignment) -> tuple[Mapping[str, Real], Real]:
    """Return (h, s) with f(x) >= f(point) + h·(x - point) - s for all x, where the expression f is convex.

    The slack s is 0, and h a true subgradient, except where `Function.slopes` says otherwise.
    """
    gradient: dict[str, Real] = defaultdict(mpq)
    slack: Real = ZERO
    pending: list[tuple[Expression, Real]] = [(expression, ONE)]
    while pending:
        part, weight = pending.pop()
        for term, coefficient in part.terms.items():
            factor = weight * coefficient
            if isinstance(term, Atom):
                if term.variables:
                    slopes, distance = term.function.slopes([value_at(u, point) for u in term.arguments])
                    slack += balls.absolute(factor) * distance
                    pending += [(u, factor * slope) for u, slope in zip(term.arguments, slopes) if slope != 0]
            elif len(term) == 1:
                gradient[term[0]] += factor
            elif term:
                gradient[term[0]] += factor * point[term[1]]
                gradient[term[1]] += factor * point[term[0]]
    return gradient, slack


def size_of(point: Assignment) -> int:
    """Return the bit size of the point's longest coordinate."""
    return max(map(bit_size, point.values()), default=0)


def vast_minorant(expression: Expression, point: Assignment) -> Expression | None:
    """Return a minorant of a convex expression that overflows at the point, or None.

    The minorant is convex, can be evaluated there, and is at least about 2^MAGNITUDE there. So it shows that the point
    is very bad, and its subgradient still gives a cut.
    """
    if expression.is_polynomial or not balls.is_wide(value_at(expression, point)):
        return None
    low = balls.lower(value_at(minorant := _capped(expression), point))
    return minorant if low is not None and low > 0 and balls.magnitude(low) >= limits.MAGNITUDE else None


def _capped(expression: Expression) -> Expression:
    """Return a convex minorant in which each exponential follows its tangent once its exponent passes 2^64."""

    def capped(atom: Atom) -> Atom:
        function = atom.function
        if isinstance(function, Exp):
            function = CappedExp(function.parameters)
        elif isinstance(function, Perspective) and isinstance(function.inner, Exp):
            function = Perspective.of(CappedExp(function.parameters))
        return Atom(function, tuple(map(_capped, atom.arguments)), atom.text)

    terms = expression.terms.items()
    return Expression({capped(t) if isinstance(t, Atom) and t.variables else t: c for t, c in terms})


def holds(constraint: Constraint, point: Assignment) -> bool | None:
    """Return whether the point satisfies the constraint, or None if no precision up to the limit decides it."""
    expression, allowed = constraint.expression, _SIGNS[constraint.relation]
    if expression.is_polynomial:
        return balls.sign(value_at(expression, point)) in allowed
    size = size_of(point)
    side = balls.decided_sign(lambda: value_at(expression, point), size)
    if side is None:
        with balls.precision(limits.PRECISION + 2 * size):
            if vast_minorant(expression, point):
                return False
            if not balls.is_wide(value_at(expression, point)):
                return None
        raise InputError(
            f"'{excerpt(str(constraint))}' cannot be evaluated at a point of the box, because it overflows or lies "
            "at the very edge of its domain: tighten the bounds"
        )
    return side in allowed


def first_failure(constraints: Iterable[Constraint], point: Assignment) -> tuple[Constraint | None, bool]:
    """Return (c, True) for the first constraint c that provably fails at the point.

    If none does, return (c, False) for the first that is undecided, or (None, False) if all provably hold.
    """
    undecided = None
    for constraint in constraints:
        verdict = holds(constraint, point)
        if verdict is False:
            return constraint, True
        if verdict is None:
            undecided = undecided or constraint
    return undecided, False


def compare_at(expression: Expression, left: Assignment, right: Assignment) -> int | None:
    """Return the sign of f(left) - f(right), or None if no precision up to the limit decides it.

    Atoms that have the same arguments at both points cancel exactly, whatever their values.
    """
    moved = {name for name, value in left.items() if right[name] != value}
    terms = expression.terms.items()
    part = Expression({t: c for t, c in terms if isinstance(t, tuple) or not moved.isdisjoint(t.variables)})
    size = max(size_of(left), size_of(right))
    return balls.decided_sign(lambda: value_at(part, left) - value_at(part, right), size)


def enclose(expression: Expression, point: Assignment, tolerance: mpq = ONE) -> tuple[mpq, mpq | None]:
    """Return a lower and an upper bound on the value at a point, which are equal if it is known to be rational.

    Otherwise they are decimals that aim at 30 significant digits, or more if the tolerance asks for it. The upper bound
    is None if the value is too large to write.
    """
    if expression.is_polynomial:
        return balls.ends(value_at(expression, point))
    digits = max(30, 6 - decade(tolerance))
    low = high = None
    for bits in balls.precisions(size_of(point) + 2 * digits):
        with balls.precision(bits):
            value = value_at(expression, point)
            if balls.is_wide(value):
                if vast_minorant(expression, point):
                    return mpq(2) ** limits.MAGNITUDE, None
                continue
            low, high = balls.lower(value), balls.upper(value)
        if low is not None and (high is None or low == high):
            return low, high
        if low is not None and high is not None and (high - low) * 10**digits <= min(abs(low), abs(high)):
            break
    if low is None or high is None:
        raise InputError(
            f"'{excerpt(str(expression))}' cannot be enclosed at a point of the box, because it overflows or lies "
            "at the very edge of its domain: tighten the bounds"
        )
    if not isinstance(value := balls.simplified(value), balls.Ball):
        return value, value
    step = mpq(10) ** max(decade(max(abs(low), abs(high), ONE / 2**limits.PRECISION)) - digits, -limits.PRECISION)
    return math.floor(low / step) * step, math.ceil(high / step) * step
