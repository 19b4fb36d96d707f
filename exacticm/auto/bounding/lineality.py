"""Finds how far a model's linear inequalities can be left behind, along steps that change nothing else."""

import math

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, integral, negated, rational_dot
from exacticm.linear.simplex.tableau import Tableau
from exacticm.model.model import Model
from exacticm.model.reductions.periods import inequalities, loosened, narrowed, normal, periods, rigid_normals


def widest_drift(model: Model) -> Point:
    """A drift that loosens every linear inequality that any drift does, or 0 if there is none."""
    rows = list(dict.fromkeys((0, *negated(normal(model, each.expression))) for each in inequalities(model)))
    cone = Tableau(len(model.names), rows)
    cone.start((0, *row) for row in rigid_normals(model))
    drift = (0,) * len(model.names)
    for row in rows:
        if not rational_dot(row[1:], drift) and (ray := cone.optimize(negated(row))):
            drift = tuple(a + b for a, b in zip(drift, ray[1:]))
    return tuple(map(mpq, drift))


def valley_of(model: Model, drift: Point) -> Model | None:
    """The model without what the drift loosens, and within one period of each step. None if nothing repeats."""
    loose = loosened(model, drift)
    steps = periods(loose) if loose else []
    return narrowed(loose, steps) if loose and steps else None


def repeats(model: Model) -> bool:
    """Whether an optimum, if there is one, is the first of infinitely many."""
    return valley_of(model, widest_drift(model)) is not None


def steps_to_safety(model: Model, tableau: Tableau | None, point: Point | None) -> int | None:
    """How many more drifts take the point and the tableau's region inside the loosened inequalities, if any do."""
    steps = 0
    for each in model.lineality.loosened:
        terms = each.expression.terms
        row = integral([-each.expression.constant, *(-terms.get((name,), ZERO) for name in model.names)])
        slacks = [] if point is None else [rational_dot(row, (1, *point))]
        if tableau:
            if (region := tableau.copy()).optimize(row):
                return None
            slacks.append(region.value(row))
        rate = rational_dot(row[1:], model.lineality.drift)
        steps = max([steps, *(math.floor(-slack / rate) + 1 for slack in slacks)])
    return steps
