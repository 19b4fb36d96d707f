"""Pyomo's functions that we lack, such as floor, cos and Expr_if, where they apply to parameters alone."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo
from gmpy2 import mpq
from pyomo.core.expr import relational_expr as relations
from pyomo.core.expr.numeric_expr import Expr_ifExpression

from exacticm.adapters.terms import Term
from exacticm.arithmetic.floats import nearest_double
from exacticm.arithmetic.numbers import rational
from exacticm.errors import InputError, excerpt, warn
from exacticm.model.convexity.constants import sign_of
from exacticm.model.evaluation import enclose


class Constants:
    """Settles such functions, given the `walk` that translates their arguments.

    `settled` holds, by its id, each node and the number or the branch that stands for it.
    """

    def __init__(self, walk: Callable[[Any], Term]) -> None:
        self._walk = walk
        self.settled: dict[int, tuple[Any, Any]] = {}
        self._has_warned = False

    def term(self, node: Any) -> Term:
        """Return the node's value. Raises InputError if it depends on a variable that is not fixed."""
        is_choice = isinstance(node, Expr_ifExpression)
        if not pyo.is_fixed(node.args[0] if is_choice else node):
            cause = "is supported only for parameters and fixed variables"
            raise InputError(f"the function {node.getname()} {cause}, in '{excerpt(str(node))}'")
        if is_choice:
            value = node.args[1 if self._holds(node.args[0]) else 2]
        elif node.getname() in ("floor", "ceil"):
            side = 1 if node.getname() == "floor" else -1
            argument = self._walk(node.args[0])
            value = side * _floor(argument if side > 0 else -argument, node)
        else:
            value = self._in_floats(node)
        self.settled[id(node)] = node, value
        return self._walk(value)

    def _holds(self, condition: Any) -> bool:
        if not isinstance(condition, relations.RelationalExpression):
            return _sign(self._walk(condition), condition) != 0
        signs = [_sign(self._walk(right) - self._walk(left), condition) for left, right in pairwise(condition.args)]
        if isinstance(condition, relations.InequalityExpression | relations.RangedExpression):
            strict = condition.strict if len(signs) > 1 else [condition.strict]
            return all(sign >= is_strict for sign, is_strict in zip(signs, strict))
        return (signs == [0]) == isinstance(condition, relations.EqualityExpression)

    def _in_floats(self, node: Any) -> Any:
        """Return the float that Pyomo computes, as it would have done at once for a parameter that is not mutable."""
        try:
            value = pyo.value(node)
        except (ArithmeticError, ValueError, TypeError) as error:
            raise InputError(f"'{excerpt(str(node))}' has no value: {excerpt(str(error), 200)}") from None
        if (exact := rational(value, excerpt(str(node)))).denominator != 1 and not self._has_warned:
            self._has_warned = True
            warn(
                f"'{excerpt(str(node))}' is computed by Pyomo in floats, and the model is solved with that value, "
                f"{nearest_double(exact)!r}: to choose the number yourself, give it as a Param"
            )
        return value


def _sign(term: Term, node: Any) -> int:
    if term.normal.variables or (sign := sign_of(term.normal)) is None:
        raise InputError(f"'{excerpt(str(node))}' could not be decided exactly: give its value as a Param")
    return sign


def _floor(term: Term, node: Any) -> int:
    """Return the exact floor of a constant, which may be irrational."""
    if not term.normal.variables:
        low, high = enclose(term.normal, {})
        if high is not None and high - low < 1:
            whole = int(high.numerator // high.denominator)
            return whole - (_sign(term - Term.number(mpq(whole)), node) < 0)
    raise InputError(f"'{excerpt(str(node))}' could not be decided exactly: give its value as a Param")
