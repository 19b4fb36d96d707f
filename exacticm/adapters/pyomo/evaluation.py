"""Pyomo's own operations, applied at a point that need not be loaded into the model."""

import math
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from exacticm.adapters.agreement import Evaluation
from exacticm.adapters.pyomo.translation import is_open, sides_of


class PyomoEvaluation(Evaluation):
    def compute(self, node: Any) -> Any:
        if id(node) in self.translation.settled:
            return self.value(self.translation.settled[id(node)][1])
        if hasattr(node, "is_expression_type") and node.is_expression_type():
            return node._apply_operation([self.value(argument) for argument in node.args])
        name = self.translation.names.get(id(node))
        return float(pyo.value(node)) if name is None else self.point[name]

    def size(self, value: Any) -> float:
        return math.inf if math.isnan(value) else abs(value)

    def objective(self) -> float:
        objective = self.translation.objective
        return 0.0 if objective is None else float(self.value(objective.expr))

    def violation(self, constraint: Any) -> float:
        """The amount by which a constraint is violated or, given a variable, by which its bounds are."""
        if constraint.ctype is pyo.Var:
            low, high = constraint.bounds
            return max(self._excess(low, constraint), self._excess(constraint, high))
        sides, is_equation = sides_of(constraint)
        if is_equation:
            return abs(self._excess(*sides))
        return max(self._excess(left, right) for left, right in pairwise(sides))

    def _excess(self, left: Any, right: Any) -> float:
        return 0.0 if is_open(left, -1) or is_open(right, 1) else float(self.value(left) - self.value(right))
