"""Bounds a model along its lineality space, the directions in which nothing changes.

A period is such a step that keeps integer variables whole. For example, (a - b)² over the integers has the period (1,
1), so some optimum has a = 0.

A `drift` changes nothing either, except that it leaves more room in some linear inequalities. Enough of it satisfies
them from any point, so they have no bearing on the optimal value.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gmpy2 import mpq

from exacticm.arithmetic.matrices import kernel
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Point, Vector, integral, rational_dot
from exacticm.model.convexity.squares import gradient_forms
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range


def normal(model: Model, form: Expression) -> Vector:
    """Return the coefficients of a form's linear part in the order of the variables, scaled to integers."""
    return integral([form.terms.get((name,), ZERO) for name in model.names])


def inequalities(model: Model) -> list[Constraint]:
    """Return the linear inequalities among the bounds, the domains and the constraints."""
    conditions = (*model.box, *model.domains, *model.constraints)
    return [each for each in conditions if each.relation != "==" and each.expression.is_affine]


def rigid_normals(model: Model) -> list[Vector]:
    """Return the normals to which a step must be orthogonal, if it is to change nothing but the linear inequalities."""
    loose = set(inequalities(model))
    rigid = [model.objective, *(c.expression for c in (*model.domains, *model.constraints) if c not in loose)]
    return list(dict.fromkeys(normal(model, form) for expression in rigid for form in _forms(expression)))


def _forms(expression: Expression) -> Iterator[Expression]:
    """Yield linear forms such that the expression is invariant along any step on which they all vanish."""
    for part in (expression, *(argument for atom in expression.nested_atoms() for argument in atom.arguments)):
        yield part.linear_part
        yield from gradient_forms(part)


def _all_normals(model: Model) -> list[Vector]:
    return rigid_normals(model) + [normal(model, each.expression) for each in inequalities(model)]


def periods(model: Model) -> list[Point]:
    """Return a basis of the steps that change nothing.

    Each is integer where it must be, and has a variable of its own.
    """
    # Continuous variables come first in the elimination, so a step that needs no integer variable has none.
    steps = kernel([row[::-1] for row in _all_normals(model)], len(model.names))
    scales = (
        next((mpq(a, b) for a, b in zip(integral(step[::-1][: model.integers]), step[::-1]) if b), ONE)
        for step in steps
    )
    return [tuple(scale * entry for entry in step[::-1]) for step, scale in zip(steps, scales)]


def _is_step(model: Model, step: Point, normals: list[Vector]) -> bool:
    whole = all(entry.denominator == 1 for entry in step[: model.integers])
    return whole and len(step) == len(model.names) and not any(rational_dot(row, step) for row in normals)


def loosened(model: Model, drift: Point) -> Model | None:
    """Return the model without the inequalities that the drift loosens, or None if the vector is no drift."""
    rates = {each: rational_dot(normal(model, each.expression), drift) for each in inequalities(model)}
    if not _is_step(model, drift, rigid_normals(model)) or any(rate > 0 for rate in rates.values()):
        return None
    return replace(
        model,
        bounds={name: Range(None, None) if move else model.bounds[name] for name, move in zip(model.names, drift)},
        constraints=tuple(each for each in model.constraints if not rates.get(each)),
        domains=tuple(each for each in model.domains if not rates.get(each)),
        lineality=replace(model.lineality, drift=drift, loosened=tuple(each for each, rate in rates.items() if rate)),
    )


def narrowed(model: Model, steps: Sequence[Point]) -> Model | None:
    """Return the model restricted to one period of each step, or None if the steps are no periods.

    Each step bounds a variable that no other step moves. Its range starts at the drift's entry for that variable.
    """
    bounds, normals = dict(model.bounds), _all_normals(model)
    if not all(_is_step(model, step, normals) for step in steps):
        return None
    for step in steps:
        own = [j for j, entry in enumerate(step) if entry and sum(bool(other[j]) for other in steps) == 1]
        if not own:
            return None
        j = min(own, key=lambda j: (j >= model.integers, abs(step[j])))
        # A step that moves no integer variable can be taken in any fraction.
        length = abs(step[j]) - (j < model.integers) if any(step[: model.integers]) else ZERO
        start = model.lineality.drift[j] if model.lineality.drift else ZERO
        bounds[model.names[j]] = Range(start, start + length)
    return replace(model, bounds=bounds, lineality=replace(model.lineality, periods=tuple(steps)))
