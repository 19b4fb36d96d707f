"""Constraints on one integer variable are bounds by another name."""

import math

from gmpy2 import mpq

from exacticm.model.expression import Constraint
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range


def integer_ranges(model: Model) -> tuple[dict[str, Range], list[Constraint]]:
    """The integer variables' bounds, with such constraints taken in, and the other constraints. Bounds may cross."""
    ranges, others = {name: model.bounds[name] for name in model.names[: model.integers]}, []
    for constraint in model.constraints:
        expression = constraint.expression
        name = min(expression.variables, default="")
        if (
            constraint.relation == "<"
            or not expression.is_affine
            or len(expression.variables) > 1
            or name not in ranges
        ):
            others.append(constraint)
            continue
        slope, (low, high) = expression.terms[name,], ranges[name]
        end = -expression.constant / slope
        if (slope > 0 or constraint.relation == "==") and (high is None or end < high):
            high = mpq(math.floor(end))
        if (slope < 0 or constraint.relation == "==") and (low is None or end > low):
            low = mpq(math.ceil(end))
        ranges[name] = Range(low, high)
    return ranges, others
