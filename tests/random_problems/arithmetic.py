"""Evaluates the text of an expression, with Python's parser, Fractions and mpmath. Nothing comes from the package.

An irrational value is replaced by a Fraction that has 120 of its digits, and a sum in which 100 digits cancel is 0.
"""

import ast
import re
from fractions import Fraction
from functools import lru_cache

import mpmath

_MP = mpmath.mp.clone()
_MP.dps = 120
_CANCELLED, _LONG, _REACH = 10**100, 10**50, 80
_SYMBOLS = str.maketrans({"−": "-", "×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "²": "**2", "^": "**"})


class Undefined(Exception):
    """The point is outside the domain of a function."""


class OutOfReach(Exception):
    """A value is so large or so small that the digits kept here might not decide a comparison."""


def add(a, b):
    total = a + b
    return Fraction(0) if total.denominator > _LONG and abs(total) * _CANCELLED < abs(a) else total


def _require(condition):
    if not condition:
        raise Undefined


def _fraction(value):
    negative, mantissa, exponent, _ = value._mpf_
    return (-1) ** negative * int(mantissa) * Fraction(2) ** int(exponent)


@lru_cache(maxsize=4096)
def exp(u):
    if abs(u) > _REACH:
        raise OutOfReach
    return _fraction(_MP.exp(_MP.mpf(u.numerator) / u.denominator))


@lru_cache(maxsize=4096)
def log(u):
    _require(u > 0)
    return _fraction(_MP.log(_MP.mpf(u.numerator) / u.denominator)) if add(u, -1) else Fraction(0)


@lru_cache(maxsize=4096)
def power(base, exponent):
    if exponent.denominator == 1 and abs(exponent) <= _REACH:
        _require(base or exponent >= 0)
        return base**exponent
    _require(base > 0 or (base == 0 and exponent > 0))
    return base and exp(exponent * log(base))


def divide(a, b):
    _require(b)
    return a / b


def huber(u, limit=1):
    return u * u if abs(u) <= limit else 2 * limit * abs(u) - limit * limit


def rel_entr(u, v):
    _require(u >= 0 and v > 0)
    return u and u * log(u / v)


_FUNCTIONS = {
    "abs": abs,
    "max": lambda *us: max(us),
    "min": lambda *us: min(us),
    "sqrt": lambda u: power(u, Fraction(1, 2)),
    "norm": lambda *us: power(sum(u * u for u in us), Fraction(1, 2)),
    "exp": exp,
    "log": log,
    "ln": log,
    "log2": lambda u: log(u) / log(Fraction(2)),
    "log10": lambda u: log(u) / log(Fraction(10)),
    "logsumexp": lambda *us: log(sum(map(exp, us))),
    "huber": huber,
    "entr": lambda u: -rel_entr(u, 1),
    "rel_entr": rel_entr,
}
_OPERATORS = {
    ast.Add: add,
    ast.Sub: lambda a, b: add(a, -b),
    ast.Mult: lambda a, b: a * b,
    ast.Div: divide,
    ast.Pow: power,
}
_RELATIONS = {ast.LtE: lambda gap: gap <= 0, ast.GtE: lambda gap: gap >= 0, ast.Eq: lambda gap: gap == 0}


def function_of(text):
    """The function that takes a dict of Fractions to the value of the text, which is a truth value for a relation."""
    plain = text.translate(_SYMBOLS).replace("√", "sqrt").replace("=<", "<=").replace("=>", ">=").replace(" = ", " == ")
    plain = re.sub(r"\b(\d+)([xyz(])", r"\1*\2", plain)
    return _compiled(ast.parse(plain, mode="eval").body)


def _compiled(node):
    match node:
        case ast.Constant(value):
            number = Fraction(str(value))
            return lambda point: number
        case ast.Name(name):
            return lambda point: point[name]
        case ast.UnaryOp(ast.USub(), operand):
            inner = _compiled(operand)
            return lambda point: -inner(point)
        case ast.BinOp(left, operator, right):
            operation, first, second = _OPERATORS[type(operator)], _compiled(left), _compiled(right)
            return lambda point: operation(first(point), second(point))
        case ast.Call(ast.Name(name), arguments):
            function, parts = _FUNCTIONS[name], [_compiled(argument) for argument in arguments]
            return lambda point: function(*[part(point) for part in parts])
        case ast.Compare(left, relations, others):
            sides = [_compiled(side) for side in (left, *others)]
            tests = [_RELATIONS[type(relation)] for relation in relations]

            def holds(point):
                values = [side(point) for side in sides]
                return all(test(add(a, -b)) for test, a, b in zip(tests, values, values[1:]))

            return holds
    raise ValueError(f"cannot evaluate '{ast.unparse(node)}'")
