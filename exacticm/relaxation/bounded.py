"""Builds the root relaxation, and bounds it by the constraints or by a level set."""

from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import NamedTuple, NoReturn

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.linear.effort import Allowance, within
from exacticm.linear.nodes import Node, Unrecorded
from exacticm.linear.slabs import Refuted
from exacticm.linear.tableau import Tableau
from exacticm.model.expression import Expression
from exacticm.model.problem import Model
from exacticm.model.ranges import Range
from exacticm.relaxation.box import Side, first_unbounded, open_sides
from exacticm.relaxation.continuous import quadratic_optimum, tree_for
from exacticm.relaxation.explore import Root, explore
from exacticm.relaxation.relaxation import Relaxation
from exacticm.relaxation.tangents import first_tangents, tangents_at
from exacticm.run.record import Candidate, Record, assess, record_for

_NEAR_BITS, _FAR_WORK = 64, 100_000
"""A trial box whose radius has more bits gets this much work, times the square of one more than its dimension."""


class _OutOfWork(Exception):
    pass


class Options(NamedTuple):
    """With `every_integer`, even a linear model's integer variables must be bounded."""

    tolerance: mpq
    prove: bool = False
    every_integer: bool = False


class NoBox(Exception):
    def __init__(self, side: Side) -> None:
        self.side = side


def bounded(model: Model, record: Record, options: Options) -> Root:
    """The root, bounded by the constraints if they suffice, and else by the level set of some feasible point.

    Raises NoBox if neither does.
    """
    try:
        return first_root(model, record, options)
    except NoBox as failure:
        side = failure.side
    tolerance, prove, _ = options
    if record.best is None:
        found = record_for(model)
        attempt = _find_feasible(replace(model, objective=Expression({})), found, tolerance, prove)
        if attempt is not None and found.best is None and not found.concessions:
            return attempt
        if found.best and not found.best.doubt and (candidate := assess(model, found.best.point, tolerance)):
            record.offer(candidate)
            try:
                return first_root(model, record, options)
            except NoBox as failure:
                side = failure.side
    raise NoBox(side)


def first_root(model: Model, record: Record, options: Options) -> Root:
    """The root for the points that beat the record. Raises NoBox if a bound that the search needs does not follow."""
    tolerance, prove, every_integer = options
    relaxation = Relaxation(model, tolerance, prove)
    tree = tree_for(relaxation, record, tolerance)
    root = Root(tree, Node() if prove else Unrecorded(), None)
    tableau = Tableau(relaxation.columns, relaxation.rows + first_tangents(relaxation, relaxation.terms))
    if relaxation.squares and (optimum := quadratic_optimum(relaxation)):
        tableau.rows += tangents_at(relaxation, optimum)
    if record.best:
        tree.accept(record.best)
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


def _find_feasible(model: Model, record: Record, tolerance: mpq, prove: bool) -> Root | None:
    """Search a model with no objective. Without a box, ever larger ones are tried, which can only find a point."""
    try:
        return explore(first_root(model, record, Options(tolerance, prove)))
    except NoBox:
        pass
    for bits in (4, 16, 64, 256, 1024):
        bounds = {name: clipped(bound, mpq(2) ** bits) for name, bound in model.bounds.items()}
        if found := point_in_box(replace(model, bounds=bounds), bits, tolerance):
            record.offer(found)
            break
    return None


def point_in_box(boxed: Model, bits: int, tolerance: mpq) -> Candidate | None:
    """The best provably feasible point that is found in a trial box of radius 2^bits. None proves nothing.

    Tangents can chase an asymptote to the edge of the box, a bit at a time, so the work in a vast box is limited.
    """

    def give_up() -> NoReturn:
        raise _OutOfWork

    trial = record_for(boxed)
    allowance = Allowance(_FAR_WORK * (1 + len(boxed.names)) ** 2, give_up)
    with suppress(_OutOfWork), within(allowance) if bits > _NEAR_BITS else nullcontext():
        explore(first_root(boxed, trial, Options(tolerance)))
    return trial.proven


def clipped(bound: Range, radius: mpq) -> Range:
    """The range with each missing end put at this distance from the other end, or from 0."""
    centre = next((end for end in bound if end is not None), ZERO)
    low, high = bound
    return Range(centre - radius if low is None else low, centre + radius if high is None else high)
