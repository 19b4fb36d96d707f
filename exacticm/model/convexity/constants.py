"""Expressions without variables, and their products with those that have some."""

from collections.abc import Sequence

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import ONE, bounded_power
from exacticm.errors import InputError, excerpt
from exacticm.model.convexity.squares import complete_squares, quadratic_part
from exacticm.model.evaluation import value_at
from exacticm.model.expression import Atom, Expression, Term
from exacticm.model.functions import AbsPower, Function, Log, Power, Product, Scale


def sign_of(constant: Expression) -> int | None:
    """Return the sign of a constant, or None if no precision up to the limit decides it."""
    return balls.decided_sign(lambda: value_at(constant, {}))


def require_defined(constant: Expression, relation: str, text: str) -> None:
    """Raise InputError unless 0 provably stands in `relation` to the constant."""
    side = sign_of(constant)
    if side not in {"<=": (0, 1), "<": (1,), "!=": (-1, 1)}[relation]:
        raise InputError(f"'{excerpt(text)}' is {'undefined' if side is not None else 'not provably defined'}")


def applied(function: Function, arguments: Sequence[Expression], text: str) -> Expression:
    """Return the atom of a function at its arguments, or its value if that is plainly rational. Nothing is checked."""
    if all(argument.is_number for argument in arguments):
        with balls.precision(64):
            value = function.value([argument.constant for argument in arguments])
        if not isinstance(value, balls.Ball):
            return Expression.number(value)
    return Expression({Atom(function, tuple(arguments), text): ONE})


def power_function(p: mpq) -> Function:
    """Return the function that is u^p on u >= 0."""
    return AbsPower((p,)) if p >= 1 else Power((p,))


def constant_power(constant: Expression, p: mpq, text: str) -> Expression:
    """Return constant^p. The constant must be positive if p is fractional, and not 0 if p is negative."""
    if p == 1:
        return constant
    if constant.is_number and p.denominator == 1:
        return Expression.number(bounded_power(constant.constant, p.numerator))
    return applied(Product((p,)) if p.denominator == 1 else power_function(p), [constant], text)


def scale(constant: Expression, expression: Expression, text: str) -> Expression:
    """Return constant·expression, term by term. The quadratic part stays whole, since it curves only as a whole."""
    if not constant.is_number:
        with balls.precision(64):
            value = balls.simplified(value_at(constant, {}))
        constant = constant if isinstance(value, balls.Ball) else Expression.number(value)
    if constant.is_number:
        return expression.scaled(constant.constant)
    if not (side := sign_of(constant)):
        raise InputError(f"no precision up to the limit decides the sign of the factor in '{excerpt(text)}'")
    size = side * constant.content
    factor, quadratic = constant.scaled(1 / size), quadratic_part(expression)
    if quadratic.terms and (completed := complete_squares(expression) or complete_squares(-expression)):
        # With its linear terms a square keeps its sign, and stays constant wherever its base does.
        squares = Expression.sum(base.times(base).scaled(weight) for weight, base in completed[0])
        quadratic = squares if quadratic_part(squares) == quadratic else -squares
    parts = [_scale_term(factor, term, text).scaled(c) for term, c in (expression - quadratic).terms.items()]
    if quadratic.terms:
        parts.append(Expression({Atom(Scale(), (factor, quadratic.primitive), text): quadratic.content}))
    return Expression.sum(parts).scaled(size)


def _scale_term(factor: Expression, term: Term, text: str) -> Expression:
    single = Expression({term: ONE})
    if not single.variables:
        return applied(Product((ONE, ONE)), [factor, single], text) if term else factor
    if isinstance(term, Atom) and isinstance(term.function, Scale):
        return scale(scale(factor, term.arguments[0], text), term.arguments[1], text)
    if isinstance(term, Atom) and term.function == Log() and (base := _base_of(factor)):
        # Unlike a product with a constant, this has tangents that hold without any bound on its argument.
        return Expression({Atom(Log((base,)), term.arguments, text): ONE})
    return Expression({Atom(Scale(), (factor, single), text): ONE})


def _base_of(factor: Expression) -> mpq | None:
    """Return b if the factor is 1/log(b) for a rational b, and else None."""
    outer = factor.lone_atom
    inner = outer.arguments[0].lone_atom if outer and outer.function == Power((-ONE,)) else None
    if not (outer and inner and inner.function == Log() and inner.arguments[0].is_number):
        return None
    return inner.arguments[0].constant if factor.terms[outer] == outer.arguments[0].terms[inner] == 1 else None
