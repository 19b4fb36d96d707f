"""Builds the root relaxation, and bounds it by the constraints or by a level set of the objective.

Each bound follows from tangents that stay in the relaxation, so none is ever assumed.
"""

import math
from collections.abc import Iterable
from contextlib import nullcontext
from contextvars import copy_context
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Vector, negated, unit
from exacticm.auto.continuous import closed_at, quadratic_optimum, tree_for
from exacticm.auto.explore import Root, explore
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.tangents import against_ray, first_tangents, tangents_at
from exacticm.auto.tree import RelaxationTree
from exacticm.errors import InputError, excerpt
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import Refuted
from exacticm.linear.tree.nodes import Node, Unrecorded
from exacticm.meter import Allowance, spend, within
from exacticm.model.expression import Expression
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range
from exacticm.run.incumbent import Incumbent, assess, incumbent_for
from exacticm.run.oracle import Box

Side = tuple[str, int]
"""A variable, with -1 for its lower end or 1 for its upper."""

_FIRST_BITS = 4
_PORTION = 30_000
"""Each trial box after the first gets (n + 1)³ portions of this much work, where n is the number of variables."""


def missing_bound(side: Side) -> InputError:
    name, sign = side
    return InputError(
        f"'{excerpt(name)}' needs {'a lower' if sign < 0 else 'an upper'} bound: "
        "none follows from the constraints or from a level set of the objective"
    )


def open_sides(relaxation: Relaxation, every_integer: bool) -> list[Side]:
    """Return the missing bounds that the search cannot do without.

    A linear program needs none and a quadratic one needs its integer variables bounded. Otherwise tangents must
    converge too, so every variable under a curved term counts.
    """
    model = relaxation.model
    names = set(model.names[: model.integers] if every_integer or not relaxation.is_polyhedral else ())
    if relaxation.squares is None:
        names.update(*(term.atom.variables for term in relaxation.curved))
    bounds = ((name, bound) for name, bound in model.bounds.items() if name in names)
    return [(name, sign) for name, bound in bounds for sign, end in zip((-1, 1), bound) if end is None]


def _descent(relaxation: Relaxation, side: Side) -> Vector:
    """Return the cost whose minimization pushes a variable toward this side."""
    axis = unit(relaxation.columns + 1, relaxation.model.names.index(side[0]) + 1)
    return negated(axis) if side[1] > 0 else axis


def first_unbounded(tree: RelaxationTree, tableau: Tableau, sides: Iterable[Side]) -> Side | None:
    """Add tangents until the tableau is bounded on these sides, or return a side on which that fails.

    Ever steeper tangents cut off one ray after another. On a parabola that would never end, so the attempts are
    limited, and a side on which the model itself recedes is preferred as the answer. Raises Refuted if the tangents
    leave no point.
    """
    relaxation, undecided = tree.relaxation, None
    # With no goal, nothing holds the objective's terms down.
    terms = [term for term in relaxation.curved if tree.goal or term.atom in relaxation.constraining]
    for side in sides:
        before = tableau.copy()
        for attempt in range(1, 4 if undecided else 25 + 4 * len(terms)):
            if (ray := tableau.optimize(_descent(relaxation, side))) is None:
                break
            if not (rows := against_ray(relaxation, terms, ray, min(2 * attempt, 64))):
                return side
            tableau.rows += rows
            if refutation := tableau.restore():
                raise Refuted(refutation)
        else:
            undecided, tableau = undecided or side, before
    return undecided


def integer_box(tree: RelaxationTree, tableau: Tableau) -> Box:
    """Return the integer variables' declared bounds, with each missing one read from a bounded tableau.

    Raises Refuted if the region turns out to be empty.
    """
    model = tree.relaxation.model

    def end(name: str, sign: int, declared: mpq | None) -> int:
        if declared is not None:
            return declared.numerator
        form = _descent(tree.relaxation, (name, sign))
        if not tree.probe(tableau, form)[0]:
            raise RuntimeError(f"the relaxation does not bound '{name}', though it was shown to")
        return sign * math.floor(-tableau.value(form))

    bounds = list(model.bounds.items())[: model.integers]
    return [(end(name, -1, low), end(name, 1, high)) for name, (low, high) in bounds]


class _OutOfWork(Exception):
    pass


class BoundingOptions(NamedTuple):
    """These options say how a root is built.

    With `every_integer`, even a linear model's integer variables must be bounded.
    """

    tolerance: mpq
    prove: bool = False
    every_integer: bool = False


class NoBox(Exception):
    """No bound was found on this `side` of a variable, and the search needs one."""

    def __init__(self, side: Side) -> None:
        self.side = side


def bounded(model: Model, incumbent: Incumbent, options: BoundingOptions) -> Root:
    """Return the root, bounded by the constraints if they suffice, and else by the level set of a feasible point.

    Raises NoBox if neither does.
    """
    try:
        return first_root(model, incumbent, options)
    except NoBox as failure:
        side = failure.side
    tolerance, prove, _ = options
    if incumbent.best is None:
        found = incumbent_for(model)
        attempt = _find_feasible(replace(model, objective=Expression({})), found, tolerance, prove)
        if attempt is not None and found.best is None and not found.concessions:
            return attempt
        if found.best and not found.best.doubt and (candidate := assess(model, found.best.point, tolerance)):
            incumbent.offer(candidate)
            try:
                return first_root(model, incumbent, options)
            except NoBox as failure:
                side = failure.side
    raise NoBox(side)


def first_root(model: Model, incumbent: Incumbent, options: BoundingOptions) -> Root:
    """Return the root relaxation for the points that beat the incumbent.

    Raises NoBox if a bound that the search needs does not follow.
    """
    tolerance, prove, every_integer = options
    relaxation = Relaxation(model, tolerance, prove)
    tree = tree_for(relaxation, incumbent, tolerance)
    root = Root(tree, Node() if prove else Unrecorded(), None)
    # Without integer variables this ends the search, so no other way should get a turn before it is done.
    with nullcontext() if model.integers else within(Allowance()):
        optimum = quadratic_optimum(relaxation) if relaxation.squares else None
    if optimum and (refutation := closed_at(tree, optimum)):
        root.node.close(refutation)
        return root
    tableau = Tableau(relaxation.columns, relaxation.rows + first_tangents(relaxation, relaxation.terms))
    if optimum:
        tableau.rows += tangents_at(relaxation, optimum.point)
    if incumbent.best:
        tree.accept(incumbent.best)
    sides = open_sides(relaxation, every_integer)
    try:
        if refutation := tableau.start(relaxation.equations):
            raise Refuted(refutation)
        tableau.optimize(tree.cost)
        if sides and tree.goal:
            tableau.rows.append(tree.goal.row)
            if refutation := tableau.restore():
                raise Refuted(refutation)
        if side := first_unbounded(tree, tableau, sides):
            raise NoBox(side)
    except Refuted as empty:
        root.node.close(empty.refutation)
        return root
    if ray := tableau.optimize(tree.cost):
        if moving := [(name, 1 if step > 0 else -1) for name, step in zip(model.names, ray[1:]) if step]:
            raise NoBox(moving[0])
        raise RuntimeError("the relaxation is unbounded, though its variables are not")
    tree.reached(tableau.value(tree.cost))
    root.tableau = tableau
    return root


def _find_feasible(model: Model, incumbent: Incumbent, tolerance: mpq, prove: bool) -> Root | None:
    """Search a model without an objective for a feasible point, and return the searched root if it was bounded.

    Otherwise ever larger trial boxes are searched, which can find a point but cannot prove that there is none.
    """
    try:
        return explore(first_root(model, incumbent, BoundingOptions(tolerance, prove)))
    except NoBox:
        pass
    for bits in (_FIRST_BITS, 16, 64, 256, 1024):
        bounds = {name: clipped(bound, mpq(2) ** bits) for name, bound in model.bounds.items()}
        trial = incumbent_for(model)
        is_finished = search_trial_box(replace(model, bounds=bounds), bits, trial, tolerance)
        if trial.proven:
            incumbent.offer(trial.proven)
        if trial.proven or not is_finished:
            break
    return None


def search_trial_box(boxed: Model, bits: int, incumbent: Incumbent, tolerance: mpq) -> bool:
    """Look for good points in a trial box of radius 2^bits, and return whether the search came to its end.

    Tangents can chase an asymptote to the edge of a box, and a tree can list a whole line of it, so the work is
    limited. It also counts against the allowance of the tree for which the box is tried.
    """
    outside, portions = copy_context(), iter(range((1 + len(boxed.names)) ** 3))

    def renew() -> int:
        outside.run(spend, _PORTION)
        if bits > _FIRST_BITS and next(portions, None) is None:
            raise _OutOfWork
        return _PORTION

    try:
        with within(Allowance(_PORTION, renew)):
            explore(first_root(boxed, incumbent, BoundingOptions(tolerance)))
    except _OutOfWork:
        return False
    return True


def clipped(bound: Range, radius: mpq) -> Range:
    """Return the range with each missing end put at distance `radius` from the other end, or from 0."""
    centre = next((end for end in bound if end is not None), ZERO)
    low, high = bound
    return Range(centre - radius if low is None else low, centre + radius if high is None else high)
