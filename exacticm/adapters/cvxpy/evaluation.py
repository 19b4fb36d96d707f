"""cvxpy's own numeric atoms, applied at a point that is not yet stored in the variables."""

import math
from typing import Any

import cvxpy
import numpy as np

from exacticm.adapters.agreement import Evaluation
from exacticm.adapters.cvxpy.arrays import dense, each
from exacticm.adapters.cvxpy.atoms import kind_of


class CvxpyEvaluation(Evaluation):
    def compute(self, node: Any) -> Any:
        if isinstance(node, cvxpy.Variable):
            entries = each(lambda name: 0.0 if name is None else self.point[name], self.translation.names[node.id])
            return entries.astype(float)
        if isinstance(node, cvxpy.Constant | cvxpy.Parameter):
            value = node.value if node.sparse_idx is None else node.value_sparse
        else:
            value = node.numeric([self.value(argument) for argument in node.args])
        return dense(value).astype(float).reshape(node.shape)

    def size(self, value: Any) -> float:
        return math.inf if np.isnan(value).any() else float(np.abs(value).max(initial=0))

    def objective(self) -> float:
        return float(self.value(self.translation.objective).item())

    def violation(self, constraint: Any) -> float:
        """The amount by which a constraint is violated.

        The formulas are written out, because cvxpy measures the distance to some cones by calling a solver.
        """
        kind, (first, *others) = kind_of(constraint), map(self.value, constraint.args)
        if kind == "SOC":
            norms = np.linalg.norm(np.atleast_1d(others[0]), axis=constraint.axis if others[0].ndim > 1 else None)
            excess = np.ravel(norms) - np.ravel(first)
        elif kind == "ExpCone":
            excess = first + others[0] * np.log(others[0] / others[1])
        elif kind == "PowCone3D":
            alpha = self.value(constraint.alpha)
            excess = np.abs(others[1]) - first**alpha * others[0] ** (1 - alpha)
        else:
            difference = first - others[0] if others else first
            excess = (
                np.abs(difference) if kind in ("Equality", "Zero") else difference * (-1 if kind == "NonNeg" else 1)
            )
        return float(np.max(excess, initial=0))
