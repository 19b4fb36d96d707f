"""Finds the feasible points of a steered search, by fixing every integer variable and solving the rest exactly."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Point, Vector, unit
from exacticm.auto.steered.boxes import IntegerBounds, Start, end_row
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.auto.steered.float_lp import FloatLP, FloatSolution, rough
from exacticm.auto.steered.tangents import Cutter
from exacticm.linear.simplex.tableau import Refutation
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Leaf, Node, Unrecorded
from exacticm.run.incumbent import assess, is_in_box


class _Proposal(NamedTuple):
    value: float
    integers: Vector
    start: Start


class Heuristic:
    """The source of incumbents, which puts off exact continuous subproblems for as long as it can.

    Such a subproblem costs as much as hundreds of nodes, and most are soon outdone. So only the best proposal is
    kept, until the search can afford it or has nothing better left.

    Three values are in HiGHS's units. `hope` is the best value in sight, whether proven or proposed. A node whose
    value reaches `due` ought to be closed. From `enough` on, its proof should succeed in spite of rounding.
    """

    def __init__(self, exact: ExactRows, lp: FloatLP, cutter: Cutter) -> None:
        self.exact, self.tree, self.lp, self.cutter = exact, exact.tree, lp, cutter
        self._solved: dict[Vector, Leaf] = {}
        self._taken: set[Vector] = set()
        self._waiting: _Proposal | None = None
        self._affordable = 0
        self._level: mpq | None = None
        self.due = self._closing = self._goal = math.inf

    @property
    def hope(self) -> float:
        return min(self._waiting.value, self._goal) if self._waiting else self._goal

    @property
    def enough(self) -> float:
        return min(self._waiting.value, self._closing) if self._waiting else self._closing

    @property
    def worthwhile(self) -> float:
        """A proposal is of interest only if its value is below this."""
        return min(self.hope, self.due)

    @property
    def best_integers(self) -> Vector | None:
        """The integer variables of the best point in sight, if there is one."""
        if self._waiting:
            return self._waiting.integers
        best = self.tree.incumbent.best
        return None if best is None else tuple(map(int, best.point[: self.tree.integers]))

    def follow_goal(self) -> None:
        """Convert a new goal of the tree to HiGHS's units."""
        exact, tree = self.exact, self.tree
        exact.follow_goal()
        if tree.level is not self._level and tree.level is not None and exact.limit is not None:
            self._level, unit = tree.level, self.lp.unit
            limit = rough(mpq(exact.limit) / unit, math.inf)
            size = tree.in_cost_units(max(ONE, abs(tree.level))) - tree.in_cost_units(ZERO)
            noise = 1e-10 * rough(size / unit, 0.0)
            self._goal = limit + 1 / unit if tree.granular else limit
            self.due = max(self._goal - noise, limit) if tree.granular else limit - noise
            self._closing = limit + noise

    def awaits(self, value: float) -> bool:
        """Say whether a region of this value should wait for the proposal to be solved."""
        return self._waiting is not None and value >= self._waiting.value - 1e-9 * abs(self._waiting.value)

    def propose(self, solution: FloatSolution, ends: IntegerBounds) -> None:
        """Round a promising solution. It is evaluated at once if the model is purely integer, and otherwise kept."""
        integers = rounded_into(solution.point[1:], ends)
        if solution.value >= self.worthwhile or integers in self._solved or integers in self._taken:
            return
        if self.tree.relaxation.model.is_pure:
            self._offer(integers)
        elif self.tree.relaxation.is_polyhedral and self._take_vertex(integers):
            self._taken.add(integers)
        else:
            self._waiting = _Proposal(solution.value, integers, self.lp.start())

    @cached_property
    def _uncut(self) -> FloatLP:
        """A linear program without the cuts, whose rounding would put its vertices just beside the model's own."""
        return FloatLP(self.tree.cost, [row for row in self.exact.rows if len(row.entries) > 1], self.exact.stated)

    def _take_vertex(self, integers: Vector) -> bool:
        """Offer the exact vertex that HiGHS finds best for these integers, and return whether it is feasible."""
        for column, value in enumerate(integers, 1):
            self._uncut.confine(column, value, value)
        if not math.isfinite(self._uncut.estimate()):
            return False
        model, pinned = self.tree.relaxation.model, [None, *integers]
        point = (self._uncut.basis().vertex(self.exact, [pinned, pinned]) or ())[: len(model.names)]
        return bool(point) and point[: model.integers] == integers and is_in_box(model, point) and self._offer(point)

    def catch_up(self, lowest: float) -> None:
        """Solve the proposal if its time has come. No open region has an estimate below `lowest`."""
        if self._waiting and (self.awaits(lowest) or self.lp.solved >= self._affordable):
            self.solve(self._waiting.integers, self._waiting.start)
            self._waiting = None
            self._affordable = self.lp.solved + 3 * self.tree.relaxation.columns

    def _offer(self, point: Vector | Point) -> bool:
        """Evaluate a point that is within its bounds, and return whether it may be feasible."""
        tree = self.tree
        if candidate := assess(tree.relaxation.model, tuple(map(mpq, point)), tree.tolerance):
            tree.accept(candidate)
            self.follow_goal()
        return candidate is not None

    def solve(self, integers: Vector, start: Start) -> Leaf:
        """Offer the best point with these integers, which must be within their bounds, and refute any better."""
        if integers not in self._solved:
            node, pinned = Unrecorded(), [None, *integers]
            tableau = self.exact.tableau([pinned, pinned], start)
            if isinstance(tableau, Refutation):
                node.close(tableau)
            else:
                lattice_search(self.tree, tableau, [], node, 0)
                held = set(map(id, tableau.basis)) - set(map(id, start.cuts))
                self.lp.add(self.cutter.adopt([row for row in tableau.cuts if id(row) in held]))
            self._solved[integers] = node.outcome if self.tree.relaxation.prove else ()
            self.follow_goal()
        return self._solved[integers]

    def close(self, node: Node, ends: IntegerBounds) -> None:
        """Close a node in which every integer variable is fixed."""
        relaxation, integers = self.tree.relaxation, tuple(end or 0 for end in ends[0][1:])
        if relaxation.model.is_pure and relaxation.terms:
            self._offer(integers)
            if relaxation.prove:
                _pinned(node, integers).close(tuple(map(mpq, integers)))
        else:
            node.close(self.solve(integers, self.lp.start()))
            self._solved[integers] = ()


def rounded_into(values: Sequence[float], ends: IntegerBounds) -> Vector:
    """Return the integer point of the box that is nearest to the first values."""
    return tuple(_clamped(round(x), low, high) for x, low, high in zip(values, ends[0][1:], ends[1][1:]))


def _clamped(value: int, low: int | None, high: int | None) -> int:
    value = value if low is None else max(value, low)
    return value if high is None else min(value, high)


def _pinned(node: Node, integers: Sequence[int]) -> Node:
    """Split on both sides of each variable, and return the node that holds only this point.

    The proof for a single point needs these splits even where a declared bound lies.
    """
    for column, value in enumerate(integers, 1):
        for side in (0, 1):
            parts = node.split(unit(column + 1, column), value - 1 + side)
            parts[side].close([(end_row(column, side, value), 1), (end_row(column, 1 - side, value - 1 + 2 * side), 1)])
            node = parts[1 - side]
    return node
