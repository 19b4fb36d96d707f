"""Walks a Pyomo model's own trees. Parameters and fixed variables enter one by one, and are combined exactly."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.relational_expr import EqualityExpression
from pyomo.repn.beta.matrix import MatrixConstraint
from pyomo.repn.util import categorize_valid_components

from exacticm.adapters.builder import Builder
from exacticm.adapters.pyomo.constants import Constants
from exacticm.adapters.terms import Comparison, Term, require_linear
from exacticm.arithmetic.floats import no_limit_sign
from exacticm.arithmetic.near_misses import watching_floats
from exacticm.arithmetic.numbers import infinite_sign
from exacticm.errors import InputError, excerpt
from exacticm.model.problem import Problem

_FUNCTIONS = ("abs", "exp", "log", "log10", "sqrt")
_COMPONENTS = {
    pyo.Block,
    pyo.Objective,
    pyo.Constraint,
    pyo.Var,
    pyo.Param,
    pyo.Expression,
    pyo.Suffix,
    pyo.ExternalFunction,
}


def translate(model: Any) -> Problem:
    """Return the Problem that is solved for the Pyomo `model` as it now stands.

    Raises InputError if a part is not supported or convexity is not proved.
    """
    return Translation(model).problem


class Translation:
    """A Pyomo model as an exact Problem.

    `variables` holds, by name, the variables that are not fixed and appear in an active objective or constraint.
    `names` holds their names by their ids. `settled` holds, by its id, each function of parameters alone that we lack,
    with the number or the branch that stands for it.
    """

    has_epigraphs = False
    """No function of Pyomo's is stated by a variable of its own, as cvxpy's sum_largest is."""

    @watching_floats(
        "Pyomo computes 1.1*3 and x/3 in floats, so round the data, multiply through or use a mutable Param"
    )
    def __init__(self, model: Any) -> None:
        _require_supported(model)
        self._builder = Builder()
        self.names: dict[int, str] = {}
        self._constants = Constants(self._walk)
        self.settled = self._constants.settled
        self._named: dict[int, Term] = {}
        self.variables: dict[str, Any] = {}
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            names = excerpt(", ".join(objective.name for objective in objectives))
            raise InputError(f"the model has {len(objectives)} active objectives ({names}): deactivate all but one")
        self.objective = objective = objectives[0] if objectives else None
        given, name = (0, "objective") if objective is None else (objective.expr, objective.name)
        with self._builder.entry(given, name) as rows:
            rows.append(Comparison(self._walk(given)))
        self.constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        for constraint in self.constraints:
            # Each constraint carries the domains of its own functions, shared or not.
            self._named.clear()
            with self._builder.entry(constraint, constraint.name) as rows:
                rows += self._rows(constraint)
        self.sense = 1 if objective is None or objective.is_minimizing() else -1
        self.problem = self._builder.problem(self.sense)

    def _rows(self, constraint: Any) -> Iterator[Comparison]:
        sides, is_equation = sides_of(constraint)
        if is_equation:
            yield Comparison(self._walk(sides[0]) - self._walk(sides[1]), "==")
            return
        for left, right in pairwise(sides):
            if not is_open(left, -1) and not is_open(right, 1):
                yield Comparison(self._walk(left) - self._walk(right))
            elif not is_open(left, -1, or_huge=False) and not is_open(right, 1, or_huge=False):
                require_linear(self._walk(right if is_open(left, -1) else left))

    def _walk(self, node: Any) -> Term:
        if node is None:
            raise InputError("an expression has no value")
        if not hasattr(node, "is_expression_type"):
            return self._builder.number(node, "a constant")
        if node.is_named_expression_type():
            if id(node) not in self._named:
                self._named[id(node)] = self._walk(node.expr)
            return self._named[id(node)]
        if node.is_expression_type():
            return self._operation(node)
        if node.is_variable_type() and not node.fixed:
            if id(node) not in self.names:
                self._declare(node)
            return Term.variable(self.names[id(node)])
        if (value := pyo.value(node, exception=False)) is None:
            raise InputError(f"'{excerpt(str(node))}' {'is fixed and ' if node.is_variable_type() else ''}has no value")
        return self._builder.number(value, str(node))

    def _operation(self, node: Any) -> Term:
        operations, parts = self._builder.operations, map(self._walk, node.args)
        if isinstance(node, nodes.SumExpression):
            return Term.sum(parts)
        if isinstance(node, nodes.NegationExpression):
            return -next(parts)
        if isinstance(node, nodes.ProductExpression):
            left, right = parts
            return operations.multiply(left, right, "" if left.is_number or right.is_number else str(node))
        if isinstance(node, nodes.DivisionExpression):
            left, right = parts
            return operations.divide(left, right, "" if right.is_number else str(node))
        if isinstance(node, nodes.PowExpression):
            left, right = parts
            return operations.power(left, right, str(node))
        if isinstance(node, nodes.MaxExpression | nodes.MinExpression):
            return operations.call("max" if isinstance(node, nodes.MaxExpression) else "min", [*parts], str(node))
        if isinstance(node, nodes.UnaryFunctionExpression) and node.getname() in _FUNCTIONS:
            return operations.call(node.getname(), [*parts], str(node))
        return self._constants.term(node)

    def _declare(self, variable: Any) -> None:
        if variable.ctype is not pyo.Var:
            raise InputError(f"'{variable.name}' is a {variable.ctype.__name__}: transform the model first")
        first, last, step = variable.domain.get_interval()
        if step not in (0, 1) or (step and any(end is not None and end % 1 for end in (first, last))):
            raise InputError(
                f"the domain of '{variable.name}', {excerpt(str(variable.domain))}, is not an interval of real numbers "
                "or of integers"
            )
        lows, highs = self._ends(variable.lower, -1), self._ends(variable.upper, 1)
        name = self.names[id(variable)] = self._builder.declare(variable.name, step == 1, lows, highs)
        self.variables[name] = variable

    def _ends(self, bound: Any, side: int) -> list[Term]:
        """The finite bounds on the lower (-1) or upper (1) side of a variable.

        Pyomo joins a variable's own bound and its domain's by max or min, and the first may be infinite.
        """
        if isinstance(bound, nodes.MaxExpression if side < 0 else nodes.MinExpression):
            return [end for part in bound.args for end in self._ends(part, side)]
        return [] if is_open(bound, side) else [self._walk(bound)]


def sides_of(constraint: Any) -> tuple[Sequence[Any], bool]:
    """Return a constraint's sides from the least to the greatest, and whether they are equal."""
    if isinstance(constraint.parent_component(), MatrixConstraint):
        # A row that has been compiled into a matrix has no expression.
        low, body, high = constraint.lower, constraint.body, constraint.upper
        return ((body, high), True) if constraint.equality else ((low, body, high), False)
    if constraint.expr is None:
        raise InputError("the constraint has no expression")
    return constraint.expr.args, isinstance(constraint.expr, EqualityExpression)


def is_open(limit: Any, side: int, *, or_huge: bool = True) -> bool:
    """Whether a lower (-1) or upper (1) limit is missing, infinite or, with `or_huge`, a float from 1e20 on."""
    if hasattr(limit, "is_expression_type"):
        if isinstance(limit, nodes.NegationExpression):
            return is_open(limit.args[0], -side, or_huge=or_huge)
        if limit.is_expression_type() or not limit.is_fixed():
            return False
        value = pyo.value(limit, exception=False)
        return value is not None and is_open(value, side, or_huge=or_huge)
    return limit is None or side == infinite_sign(limit) or (or_huge and side == no_limit_sign(limit))


def _require_supported(model: Any) -> None:
    if not isinstance(model, BlockData):
        raise InputError(f"expected a model or a block of pyomo.environ, not {type(model).__name__}")
    if not model.is_constructed():
        raise InputError("the model is abstract: solve what its create_instance() returns")
    if not model.active:
        raise InputError(f"the block '{model.name}' is deactivated")
    for kind, components in categorize_valid_components(model, active=True, valid=_COMPONENTS)[1].items():
        raise InputError(
            f"the component {kind.__name__} is not supported: transform or deactivate '{excerpt(components[0].name)}'"
        )
