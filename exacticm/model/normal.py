"""Brings a typed tree into normal form, by handing each of its nodes to the algebra."""

from collections.abc import Callable, Container, Iterator
from typing import TypeVar

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, bounded
from exacticm.errors import InputError, PlacedError
from exacticm.meter import tick
from exacticm.model.algebra import Algebra
from exacticm.model.expression import UNIT, Constraint, Expression, Term
from exacticm.model.least_squares import LongSquares
from exacticm.model.strict import below_zero
from exacticm.syntax.tree import Negation, Node, Number, Polynomial, Power, Product, Relation, Sum, Variable

T = TypeVar("T")


def constraint_of(relation: Relation, algebra: Algebra, integers: Container[str] = ()) -> Constraint:
    """Return a typed relation in normal form, as an expression that is compared with 0.

    A strict relation becomes a weak one, which needs its variables to be among the `integers`.
    """
    left, right = expression_of(relation.left, algebra), expression_of(relation.right, algebra)
    if relation.operator in ("<", ">"):
        return below_zero(left - right if relation.operator == "<" else right - left, integers)
    if relation.operator == ">=":
        # A row of a file keeps the order of its terms, with its limit last.
        return Constraint(-(left - right) if isinstance(relation.left, Polynomial) else right - left)
    return Constraint(left - right, relation.operator)


def expression_of(node: Node, algebra: Algebra) -> Expression:
    """Return the normal form of a typed tree. Raises PlacedError at the start of a node that the algebra refuses."""
    if isinstance(node, Variable):
        return Expression.variable(node.name)
    if isinstance(node, Number):
        # Only in text can a few characters stand for a long number.
        number = Expression.number(node.value)
        return number if node.start is None else _placed(node.start, algebra.counted, number)
    if isinstance(node, Polynomial):
        return Expression.of(node.terms)
    tick()
    if isinstance(node, Product):
        return _product(node, algebra)
    if isinstance(node, Negation):
        return -expression_of(node.operand, algebra)
    if isinstance(node, Sum):
        total: dict[Term, mpq] = {}
        for part in _summands(node, algebra):
            for term, value in part.terms.items():
                total[term] = _placed(node.start, bounded, total[term] + value) if term in total else value
        return Expression.of(total.items())
    if isinstance(node, Power):
        base, exponent = expression_of(node.base, algebra), expression_of(node.exponent, algebra)
        return _placed(node.start, algebra.power, base, exponent, node.text)
    arguments = [expression_of(argument, algebra) for argument in node.arguments]
    return _placed(node.start, algebra.call, node.name, arguments, node.text)


def _summands(node: Sum, algebra: Algebra) -> Iterator[Expression]:
    """Yield the normal forms of a sum's terms, with the long squares among them added up at the end."""
    squares = None
    for part in node.terms:
        weight, square = ONE, part
        if type(part) is Product and type(part.first) is Number and len(part.factors) == 1:
            weight, square = part.first.value, part if part.factors[0].divides else part.factors[0].operand
        if type(square) is not Power or type(square.exponent) is not Number or square.exponent.value != 2:
            yield expression_of(part, algebra)
            continue
        base, squares = expression_of(square.base, algebra), squares or LongSquares()
        if not squares.take(weight, base):
            power = _placed(square.start, algebra.power, base, Expression.number(mpq(2)), square.text)
            yield power if weight is ONE else _placed(node.start, algebra.counted, power.scaled(weight))
    if squares:
        yield _placed(node.start, algebra.counted, _placed(node.start, squares.total))


def _product(node: Product, algebra: Algebra) -> Expression:
    def scaled(expression: Expression, scale: Expression) -> Expression:
        return expression if scale is UNIT else _placed(node.start, algebra.multiply, expression, scale, "")

    # Numbers are gathered first: applying each to a long sum would take quadratic time.
    result, scale = expression_of(node.first, algebra), UNIT
    for operand, divides, text in node.factors:
        tick()
        factor, step = expression_of(operand, algebra), algebra.divide if divides else algebra.multiply
        if factor.is_number:
            scale = _placed(node.start, step, scale, factor, text)
        else:
            result, scale = _placed(node.start, step, scaled(result, scale), factor, text), UNIT
    return scaled(result, scale)


def _placed(start: int | None, step: Callable[..., T], *arguments: object) -> T:
    """Run a step of the algebra, and place its refusal at `start`."""
    try:
        return step(*arguments)
    except InputError as error:
        raise PlacedError(str(error), offset=start) from None
