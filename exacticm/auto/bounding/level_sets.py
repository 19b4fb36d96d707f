"""Builds the root relaxation, and bounds it by the constraints or by a level set."""

from contextvars import copy_context
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.auto.bounding.box import Side, first_unbounded, open_sides
from exacticm.auto.continuous import quadratic_optimum, tree_for
from exacticm.auto.explore import Root, explore
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.tangents import first_tangents, tangents_at
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import Refuted
from exacticm.linear.tree.nodes import Node, Unrecorded
from exacticm.meter import Allowance, spend, within
from exacticm.model.expression import Expression
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range
from exacticm.run.incumbent import Incumbent, assess, incumbent_for

_FIRST_BITS = 4
_PORTION = 30_000
"""Each trial box after the first gets (n + 1)³ portions of this much work, where n is the number of variables."""


class _OutOfWork(Exception):
    pass


class BoundingOptions(NamedTuple):
    """With `every_integer`, even a linear model's integer variables must be bounded."""

    tolerance: mpq
    prove: bool = False
    every_integer: bool = False


class NoBox(Exception):
    def __init__(self, side: Side) -> None:
        self.side = side


def bounded(model: Model, incumbent: Incumbent, options: BoundingOptions) -> Root:
    """The root, bounded by the constraints if they suffice, and else by the level set of some feasible point.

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
    """The root for the points that beat the incumbent. Raises NoBox if a bound that the search needs does not follow."""
    tolerance, prove, every_integer = options
    relaxation = Relaxation(model, tolerance, prove)
    tree = tree_for(relaxation, incumbent, tolerance)
    root = Root(tree, Node() if prove else Unrecorded(), None)
    tableau = Tableau(relaxation.columns, relaxation.rows + first_tangents(relaxation, relaxation.terms))
    if relaxation.squares and (optimum := quadratic_optimum(relaxation)):
        tableau.rows += tangents_at(relaxation, optimum)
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
    """Search a model with no objective. Without a box, ever larger ones are tried, which can only find a point."""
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
    """Look for good points in a trial box of radius 2^bits, and say whether the search came to its end.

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
    """The range with each missing end put at this distance from the other end, or from 0."""
    centre = next((end for end in bound if end is not None), ZERO)
    low, high = bound
    return Range(centre - radius if low is None else low, centre + radius if high is None else high)
