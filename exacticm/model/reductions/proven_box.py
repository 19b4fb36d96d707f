"""A box around the optimum that convexity proves, for models that no tangent bounds by itself.

Let a feasible point in the box have a value of at most `level`, and let no real point on a new face of the box be both
feasible and that good. A segment to a point outside would cross such a face, so nothing outside is that good either.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from gmpy2 import mpq

from exacticm.model.expression import Constraint, Expression
from exacticm.model.functions import RoundedCone
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range


def boxed(model: Model, box: Mapping[str, Range]) -> Model | None:
    """Return the model with its missing bounds taken from the box, or None if a rounded cone spoils its convexity."""
    if any(
        isinstance(atom.function, RoundedCone) for each in model.constraints for atom in each.expression.nested_atoms()
    ):
        return None
    bounds = {
        name: Range(*(new if old is None else old for old, new in zip(bound, box.get(name, bound))))
        for name, bound in model.bounds.items()
    }
    return replace(model, bounds=bounds)


def faces(model: Model, inside: Model, level: mpq) -> Iterator[Model]:
    """Yield, for each new bound of `inside`, the continuous model of the points on that face that reach the level.

    The box is proven if all are infeasible. They come by the variable's name, and the lower bound before the upper.
    """
    good = Constraint(model.objective - Expression.number(level))
    common = replace(
        inside, integers=0, objective=Expression({}), constraints=(*model.constraints, good), definitions={}
    )
    for name, bound in sorted(inside.bounds.items()):
        for old, end in zip(model.bounds[name], bound):
            if old is None and end is not None:
                yield replace(common, bounds={**inside.bounds, name: Range(end, end)})
