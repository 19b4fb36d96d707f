"""Turns a strict inequality in integer variables into the weak one with the same solutions."""

import math
from collections.abc import Container

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, bounded_power
from exacticm.errors import InputError, excerpt
from exacticm.model.expression import Constraint, Expression, Term
from exacticm.model.functions import AbsPower, Max, Product


def below_zero(expression: Expression, integers: Container[str]) -> Constraint:
    """Return the constraint with <= that holds at the same integer points as `expression` < 0.

    For example, x/2 - 3 < 0 becomes x/2 - 5/2 <= 0. Raises InputError unless the values lie a fixed step apart.
    """
    moving = expression - Expression.number(expression.constant)
    step = _step(moving, integers)
    return Constraint(moving - Expression.number(step * (math.ceil(-expression.constant / step) - 1)))


def _step(expression: Expression, integers: Container[str]) -> mpq:
    """Return a positive number of which the expression is a whole multiple at every integer point."""
    return Expression({term: c * _term_step(term, integers) for term, c in expression.terms.items()}).content


def _term_step(term: Term, integers: Container[str]) -> mpq:
    if isinstance(term, tuple):
        if not (others := [name for name in term if name not in integers]):
            return ONE
        cause = f"'{excerpt(others[0])}' is continuous"
    else:
        function = term.function
        if isinstance(function, Max):
            return mpq(1, math.lcm(*[_step(u, integers).denominator for u in term.arguments]))
        if isinstance(function, AbsPower | Product) and all(p > 0 and p.denominator == 1 for p in function.parameters):
            powers = zip(term.arguments, function.parameters, strict=True)
            return math.prod((bounded_power(_step(u, integers), p.numerator) for u, p in powers), start=ONE)
        cause = f"'{excerpt(term.text or str(term))}' is not one"
    raise InputError(
        f"a strict inequality is taken only between polynomials in integer variables, and {cause}. "
        "There may then be no optimum: write <= or >=, with a margin if you need one"
    )
