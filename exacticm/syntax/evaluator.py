"""The value of a typed tree at a point: a rational where it can be, and otherwise a ball at the current precision.

Each function is computed from its definition in docs/expressions.md. Nothing here comes from `model`, so a fault in
the algebra or in a rewriting rule cannot repeat itself here.
"""

from collections.abc import Callable, Mapping
from functools import reduce

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import HALF, ONE, ZERO, bit_size
from exacticm.meter import ticking
from exacticm.syntax.tree import Call, Negation, Node, Number, Polynomial, Power, Product, Relation, Sum, Variable

Values = Mapping[str, Real]
_SIGNS = {"<=": (-1, 0), ">=": (-1, 0), "<": (-1,), ">": (-1,), "==": (0,)}
_EXACT_BITS = 2**18
"""A power that would be longer is enclosed in a ball."""


class Undefined(Exception):
    """The point is provably outside the domain of a function, a power or a quotient."""


class Undecided(Exception):
    """The balls do not tell whether the point is inside the domain."""


def sign(value: Real) -> int | None:
    """Return 1, 0 or -1, or None if neither the ball nor the formula behind it decides the sign."""
    found = balls.sign(value)
    return balls.sign(balls.simplified(value)) if found is None else found


def satisfies(excess: Real, operator: str) -> bool | None:
    """Whether a relation holds, given its `Evaluator.excess`. None if the balls do not tell."""
    side = sign(excess)
    return None if side is None else side in _SIGNS[operator]


class Evaluator:
    """Evaluates trees at one point. A node that several trees share is computed once."""

    def __init__(self, point: Values) -> None:
        self.point = point
        self._known: dict[int, tuple[Node, Real]] = {}

    def excess(self, relation: Relation) -> Real:
        """Return the side that should be smaller minus the other. For an equation it is the left minus the right."""
        left, right = self.value(relation.left), self.value(relation.right)
        return right - left if relation.operator in (">=", ">") else left - right

    def value(self, node: Node) -> Real:
        """Return the node's value at the point.

        Raises Undefined outside its domain, and Undecided if that is unclear.
        """
        if type(node) is Variable:
            return self.point[node.name]
        if type(node) is Number:
            return node.value
        # Most nodes are negations or multiples of a variable, which take longer to look up than to compute.
        if type(node) is Negation and type(node.operand) is not Negation:
            return -self.value(node.operand)
        if type(node) is Product and type(node.first) is Number and len(node.factors) == 1:
            operand, divides, _ = node.factors[0]
            if type(operand) is Variable and not divides:
                return node.first.value * self.point[operand.name]
        if known := self._known.get(id(node)):
            return known[1]
        result: Real = ZERO
        if type(node) is Product:
            result = self.value(node.first)
            for operand, divides, _ in node.factors:
                factor = self.value(operand)
                if divides and not _side(factor):
                    raise Undefined
                result = result / factor if divides else result * factor
        elif type(node) is Sum:
            for term in ticking(node.terms) if len(node.terms) > 16 else node.terms:
                result = result + self.value(term)
        elif type(node) is Negation:
            result = -self.value(node.operand)
        elif type(node) is Power:
            result = _power(self.value(node.base), self.value(node.exponent))
        elif type(node) is Call:
            result = _FUNCTIONS[node.name](*[self.value(argument) for argument in node.arguments])
        elif type(node) is Polynomial:
            result = _polynomial(node, self.point)
        # Holding the node keeps its id from being used again.
        self._known[id(node)] = node, result
        return result


def _polynomial(node: Polynomial, point: Values) -> Real:
    total: Real = ZERO
    for names, coefficient in node.terms:
        term: Real = coefficient
        for name in names:
            term = term * point[name]
        total = total + term
    return total


def _side(value: Real) -> int:
    if (side := sign(value)) is None:
        raise Undecided
    return side


def _power(base: Real, exponent: Real) -> Real:
    """Return base^exponent, where 0^0 is 1. A negative base needs an integer exponent, and 0 a nonnegative one."""
    if isinstance(exponent, balls.Ball):
        if _side(base) <= 0:
            raise Undecided
        return balls.exp(exponent * balls.log(base))
    if exponent == 2 and not isinstance(base, balls.Ball) and bit_size(base) <= _EXACT_BITS:
        return base * base
    whole = exponent.denominator == 1
    if whole and exponent >= 0:
        size = _size_to(balls.absolute(base), exponent)
        return size if exponent.numerator % 2 == 0 else size * _side(base)
    side = _side(base)
    if (side < 0 and not whole) or (side == 0 and exponent < 0):
        raise Undefined
    return _size_to(base * side, exponent) * (side if exponent.numerator % 2 else 1)


def _size_to(size: Real, exponent: mpq) -> Real:
    """Return a power of a nonnegative number, as a ball if the exact value would be too long."""
    if not isinstance(size, balls.Ball) and size and bit_size(size) * abs(exponent) > _EXACT_BITS:
        return balls.exp(exponent * balls.log(size))
    return balls.power(size, exponent)


def _log(u: Real) -> Real:
    if _side(u) <= 0:
        raise Undefined
    return balls.log(u)


def _huber(u: Real, width: Real = ONE) -> Real:
    size = balls.absolute(u)
    return size * size if _side(size - width) <= 0 else (size * 2 - width) * width


def _relative_entropy(u: Real, v: Real) -> Real:
    if _side(v) <= 0:
        raise Undefined
    return u * _log(u / v) if _side(u) else ZERO


def _total(values: list[Real]) -> Real:
    return sum(values, ZERO)


_FUNCTIONS: dict[str, Callable[..., Real]] = {
    "abs": balls.absolute,
    "entr": lambda u: -_relative_entropy(u, ONE),
    "exp": balls.exp,
    "huber": _huber,
    "log": _log,
    "ln": _log,
    "log2": lambda u: _log(u) / _log(mpq(2)),
    "log10": lambda u: _log(u) / _log(mpq(10)),
    "logsumexp": lambda *us: balls.log(_total([balls.exp(u) for u in us])),
    "max": lambda *us: reduce(balls.maximum, us),
    "min": lambda *us: -reduce(balls.maximum, [-u for u in us]),
    "norm": lambda *us: balls.power(_total([u * u for u in us]), HALF),
    "rel_entr": _relative_entropy,
    "sqrt": lambda u: _power(u, HALF),
}
