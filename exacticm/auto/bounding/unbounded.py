"""Handles a model for which no box follows from the constraints and a level set.

It may have an improving ray, be periodic along its lineality space, or have a box whose faces prove that no better
point lies outside. A drift is a step that loosens some linear inequalities and changes nothing else.
"""

import math
from dataclasses import replace
from functools import cache

from gmpy2 import mpq

from exacticm.arithmetic.balls import rounded
from exacticm.arithmetic.numbers import ONE, ZERO, to_text
from exacticm.arithmetic.vectors import Point, integral, negated, rational_dot
from exacticm.auto.bounding.level_sets import BoundingOptions, bounded, clipped, first_root, search_trial_box
from exacticm.auto.explore import Root, explore
from exacticm.auto.proof.conclusion import write_certificate
from exacticm.linear.simplex.tableau import Tableau
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import Model
from exacticm.model.reductions.periods import inequalities, loosened, narrowed, normal, periods, rigid_normals
from exacticm.model.reductions.proven_box import boxed, faces
from exacticm.model.reductions.recession import recession
from exacticm.run.incumbent import Incumbent, assess, incumbent_for

_RAY_TOLERANCE = mpq(1, 10**6)


def _offer_feasible(model: Model, incumbent: Incumbent, point: Point, tolerance: mpq) -> None:
    """Evaluate a point that is feasible by construction, and offer it to the incumbent."""
    if (candidate := assess(model, point, tolerance)) is None:
        raise RuntimeError("a point that was constructed to be feasible breaks a constraint")
    incumbent.offer(candidate)


def improving_ray(model: Model) -> Point | None:
    """Return an integer direction that keeps feasible points feasible and improves them steadily, if one is found."""
    return _descent(recession(model))


def _has_level_ray(model: Model) -> bool:
    """Return whether a direction is found that keeps every feasible point feasible, and makes none worse."""
    cone = recession(model)
    level = replace(cone, constraints=(*cone.constraints, Constraint(cone.objective)))
    return any(
        _descent(replace(level, objective=Expression({(name,): sign})))
        for name, bound in model.bounds.items()
        for sign, end in zip((ONE, -ONE), bound)
        if end is None
    )


def _descent(cone: Model) -> Point | None:
    """Return a short integer vector at which a homogeneous model is provably feasible and negative, if one is found."""
    if not cone.objective.terms:
        return None
    cone = replace(cone, objective=cone.objective.scaled(1 / max(map(abs, cone.objective.terms.values()))))
    incumbent = incumbent_for(cone)
    _offer_feasible(cone, incumbent, (ZERO,) * len(cone.names), _RAY_TOLERANCE)
    explore(first_root(cone, incumbent, BoundingOptions(_RAY_TOLERANCE)))
    if incumbent.proven is None or incumbent.proven.high is None or incumbent.proven.high >= 0:
        return None
    for bits in (0, 1, 2, 4, 8, 16):
        short = tuple(rounded(entry, bits) for entry in incumbent.proven.point)
        if (trial := assess(cone, short, _RAY_TOLERANCE)) and not trial.doubt and (trial.high or ZERO) < 0:
            return tuple(map(mpq, integral(short)))
    return tuple(map(mpq, integral(incumbent.proven.point)))


def modulo_lineality(model: Model, incumbent: Incumbent, options: BoundingOptions) -> Root | None:
    """Return the root of the model within one period of each step that changes nothing, or None if that fails."""
    drift = widest_drift(model)
    if (reduced := _within_one_period(model, drift)) and any(drift):
        # A first look, without the inequalities that the drift loosens, shows how far out they no longer matter.
        free, scratch = replace(reduced, lineality=replace(reduced.lineality, loosened=())), incumbent_for(model)
        if incumbent.proven:
            scratch.offer(incumbent.proven)
        root = bounded(free, scratch, options._replace(prove=False))
        if (steps := steps_to_safety(reduced, root.tableau, scratch.best.point if scratch.best else None)) is None:
            return None
        if scratch.best and scratch.best is not incumbent.proven:
            moved = tuple(x + steps * move for x, move in zip(scratch.best.point, drift))
            _offer_feasible(reduced, incumbent, moved, options.tolerance)
        # The region that was looked at lies one drift from the origin already.
        reduced = _within_one_period(model, tuple((1 + steps) * entry for entry in drift))
    return bounded(reduced, incumbent, options) if reduced else None


def in_proven_box(model: Model, incumbent: Incumbent, options: BoundingOptions) -> Root | None:
    """Return the root of the model in a box that is proven to hold an optimum, or None if no such box is found.

    Ever larger boxes are tried, until the best point in one is better than every point on its new faces. By convexity,
    no point outside is better then. No box will do if a level set holds a ray. The search then ends with its first
    feasible point, from which an improving ray may start.
    """
    is_hopeless = cache(lambda: _has_level_ray(model))
    for bits in (4, 8, 16, 64, 256):
        box = {name: clipped(bound, mpq(2) ** bits) for name, bound in model.bounds.items()}
        if (inside := boxed(model, box)) is None:
            return None
        trial = incumbent_for(model)
        search_trial_box(inside, bits, trial, options.tolerance)
        if trial.proven is None or (level := trial.upper) is None:
            continue
        incumbent.offer(trial.proven)
        proofs = []
        for face in faces(model, inside, level):
            found = incumbent_for(face)
            closed = explore(first_root(face, found, BoundingOptions(options.tolerance, options.prove)))
            if found.best or found.concessions:
                break
            proofs.append(write_certificate(face, found, closed) if options.prove else {})
        else:
            root = first_root(inside, incumbent, options)
            bounds = [[to_text(end or ZERO) for end in bound] for bound in box.values()]
            root.tree.relaxation.proven_box = {"bounds": bounds, "level": to_text(level), "faces": proofs}
            return root
        if is_hopeless():
            break
    return None


def widest_drift(model: Model) -> Point:
    """Return a drift that loosens every linear inequality that any drift does, or 0 if there is none."""
    rows = list(dict.fromkeys((0, *negated(normal(model, each.expression))) for each in inequalities(model)))
    cone = Tableau(len(model.names), rows)
    cone.start((0, *row) for row in rigid_normals(model))
    drift = (0,) * len(model.names)
    for row in rows:
        if not rational_dot(row[1:], drift) and (ray := cone.optimize(negated(row))):
            drift = tuple(a + b for a, b in zip(drift, ray[1:]))
    return tuple(map(mpq, drift))


def _within_one_period(model: Model, drift: Point) -> Model | None:
    """Return the model within one period of each step, without the inequalities that the drift loosens.

    The result is None if no step leaves that model unchanged.
    """
    loose = loosened(model, drift)
    steps = periods(loose) if loose else []
    return narrowed(loose, steps) if loose and steps else None


def steps_to_safety(model: Model, tableau: Tableau | None, point: Point | None) -> int | None:
    """Return how many more drifts take the point and the tableau's region inside the loosened inequalities.

    The result is None if no number does.
    """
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
