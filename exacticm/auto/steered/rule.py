"""The steered search at one node: it branches on single variables by pseudocosts, best first and with dives."""

import itertools
import math
from contextlib import nullcontext
from functools import partial

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, rational_dot
from exacticm.auto import plan
from exacticm.auto.steered.boxes import OpenBox, Start, floor
from exacticm.auto.steered.conflicts import Conflicts
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.auto.steered.float_lp import FloatLP, FloatSolution, fractional, rough
from exacticm.auto.steered.gomory import add_cuts
from exacticm.auto.steered.heuristic import Heuristic
from exacticm.auto.steered.neighbourhoods import Neighbourhoods
from exacticm.auto.steered.node_bounds import NodeBounds
from exacticm.auto.steered.pseudocosts import PseudoCosts
from exacticm.auto.steered.safe_bound import Proof, prove
from exacticm.auto.steered.tangents import Cutter
from exacticm.auto.tree import larger
from exacticm.linear.simplex.tableau import Refutation
from exacticm.linear.tree.search import Agenda
from exacticm.meter import Allowance, count, within
from exacticm.run.incumbent import is_between

_ROOT_ROUNDS, _FRACTIONAL_ROUNDS, _INTEGER_ROUNDS = 30, 1, 200
_CROWD = 100_000
"""Past so many open regions the search goes depth first, which needs no more memory."""
_NARROWINGS = 8
"""So many tightened bounds hold as much memory as a region does, and count as one."""
_CYCLE = 256
_COARSE, _FINE = 1e-4, 1e-10
"""The relative accuracy to which tangents are added at a fractional point, and at an integer one.

The latter must be finer than the default tolerance, or regions that tie with the best point would stay open.
"""


class Steering:
    """The rule that processes the nodes of a steered search.

    A region is closed only by an exact `Proof` or by the exact simplex. Any split is valid, so HiGHS may choose it.
    """

    def __init__(self, exact: ExactRows) -> None:
        self.exact, self.tree, relaxation = exact, exact.tree, exact.tree.relaxation
        self.cost = tuple(map(int, self.tree.cost))
        self.lp = FloatLP(self.cost, [row for row in exact.rows if len(row.entries) > 1], exact.stated)
        self.node_bounds = NodeBounds(exact, self.lp)
        self.cutter = Cutter(relaxation, exact.given)
        self.heuristic = Heuristic(exact, self.lp, self.cutter)
        self.neighbourhoods: Neighbourhoods | None = None
        self._room = plan.solutions_kept(len(exact.rows), relaxation.columns, len(relaxation.curved))
        self.conflicts = Conflicts(self.node_bounds, self._room)
        self.pseudocosts = PseudoCosts(self.tree.integers)
        self.visits = 0
        self._order = itertools.count(0, -1)
        self._dive: OpenBox | None = exact.root

    def cut_root(self) -> None:
        """Add Gomory cuts. This must come before any goal bounds a column, so that they hold for every feasible
        point.
        """
        self.node_bounds.enter(self.exact.root)
        add_cuts(self.exact, self.lp, lambda: self._relax(self.node_bounds.free()))

    def search_neighbourhoods(self) -> None:
        """From now on, break off the search now and then to look for better points."""
        node_bounds = self.node_bounds
        self.neighbourhoods = Neighbourhoods(self.heuristic, node_bounds, lambda: self._relax(node_bounds.free()))

    def visit(self, region: OpenBox, agenda: Agenda[OpenBox]) -> None:
        """Process a region, and put what stays open on the agenda."""
        self.heuristic.follow_goal()
        if self.neighbourhoods and self.visits and (region is not self._dive or self.visits == 1):
            self.neighbourhoods.search_if_due(
                region, min(region.estimate, (agenda.first if agenda else region).estimate)
            )
        if region is not self._dive:
            self.heuristic.catch_up(region.estimate)
        parts = self._visit(region)
        self.visits, self._dive = self.visits + 1, None
        # Depth first finds the first point sooner. Its pauses let it climb out of a part that holds none.
        backtracks = len(parts) > 1 and self.heuristic.hope == math.inf and self.visits % _CYCLE < 3 * _CYCLE // 4
        size = 1 + self.node_bounds.narrowed // (_NARROWINGS * self.visits)
        for part in parts:
            deep = size * len(agenda) >= _CROWD or backtracks
            if part is not parts[0] and (deep or not 2 * part.estimate > agenda.first.estimate + self.heuristic.hope):
                self._dive, deep = part, True
            if not deep and len(agenda) >= self._room:
                part.bookmark = None
            # Dives come first, then the lowest estimate, and of equal ones the newest.
            agenda.push(part, (-math.inf if deep else part.estimate, next(self._order)))

    def _visit(self, region: OpenBox) -> list[OpenBox]:
        """Return what stays open: nothing, the region if it is put off, or its two parts with the likelier one last."""
        exact, node_bounds, heuristic = self.exact, self.node_bounds, self.heuristic
        if region.reason is not None and exact.excludes(region.bound):
            region.node.close(region.reason)
            return []
        count("nodes")
        node_bounds.enter(region)
        origin, region.origin = region.origin, None
        if (origin and node_bounds.propagate(origin[0])) or self.conflicts.apply():
            return []
        free = node_bounds.free()
        self.lp.resume(region.bookmark)
        # The tangents of a root are not charged, or a wide model would be dropped before its search had begun.
        with nullcontext() if self.visits or not self.tree.relaxation.curved else within(Allowance()):
            solution = self._relax(free)
        if solution is None:
            return self._exactly(region, free)
        if origin:
            self.pseudocosts.learn(*origin, min(solution.value, heuristic.hope) - region.estimate)
        was_empty, region.estimate = region.estimate == math.inf, solution.value
        proof = prove(solution.rows, solution.scale, self.cost, node_bounds.ends, exact.bounds)
        if proof and proof.scale:
            region.bound = larger(region.bound, proof.bound)
        elif self.visits == 0 and solution.point:
            region.bound, region.reason = self._supposed(solution), None
        if solution.point and not fractional(solution.point, free):
            heuristic.propose(solution, node_bounds.ends)
        if proof and node_bounds.close(proof):
            self.conflicts.keep(proof)
            return []
        # A goal that is yet to come may close the region with room to spare, or give the bounds that a proof lacks.
        waits = heuristic.awaits(solution.value) or not (solution.point or was_empty or exact.limit is not None)
        is_hard = solution.value >= heuristic.due or not free or self._is_doubtful(solution, proof)
        moved = proof and node_bounds.narrow(proof, [] if waits or is_hard else free)
        if waits:
            return [region]
        if is_hard:
            parts = self._by_basis(region, free) if solution.point else None
            return self._exactly(region, free) if parts is None else parts
        if moved and not (free := node_bounds.free()):
            return self._visit(region)
        point, region.bookmark, blame = solution.point, self.lp.bookmark(), self.conflicts.blame.tolist()
        column = self.pseudocosts.choose(point, fractional(point, free), partial(self._trial, solution), blame)
        if not column and self.tree.relaxation.curved:
            # A point that passes for integer may stay below the tolerance by the tiny fractions that it still has.
            column = max(free, key=lambda j: self._fraction_inside(point[j], j))
        level = math.floor(point[column] if column else point[free[0]] + 1e-6)
        return self._branch(region, column or free[0], level, point[column or free[0]] - level)

    def _fraction_inside(self, value: float, column: int) -> float:
        """Return the distance from a column's value to the nearest integer, or 0 if it is outside its range."""
        low, high = (ends[column] for ends in self.node_bounds.ends)
        return abs(value - round(value)) if rough(low, -math.inf) < value < rough(high, math.inf) else 0.0

    def _relax(self, free: list[int]) -> FloatSolution | None:
        """Solve the relaxation in floats, adding tangents: few at a fractional point, and many at an integer one."""
        lp, spare = self.lp, _FRACTIONAL_ROUNDS if self.visits else _ROOT_ROUNDS
        # Where every term has secants they soon describe it exactly, and the root may then need no branching.
        coarse = _COARSE if self.visits or not self.tree.relaxation.is_separable else 0.0
        lp.retire()
        solution = lp.solve()
        for _ in range(_INTEGER_ROUNDS if self.tree.relaxation.curved else 0):
            if solution is None or solution.value >= self.heuristic.enough:
                break
            is_whole = not fractional(solution.point, free)
            spare -= not is_whole
            if spare < 0 or not lp.add(self.cutter.cuts(solution.point, min(_FINE, coarse) if is_whole else coarse)):
                break
            before, solution = solution, lp.solve()
            if solution and solution.point == before.point:
                break
        return solution

    def _supposed(self, solution: FloatSolution) -> mpq | None:
        """Return a lower bound on the cost for a root whose columns lack bounds because there is no goal yet.

        A limit on the cost is made up. Each point either exceeds it or obeys the bounds that it implies, so the
        smaller of the limit and the bound proved under it is valid.
        """
        limit = (math.ceil(solution.value + abs(solution.value)) + 1) * self.lp.unit
        bounds = self.exact.bounds.copy()
        bounds.hold_down(self.cost, limit)
        proof = prove(solution.rows, solution.scale, self.cost, self.node_bounds.ends, bounds)
        return min(proof.bound, mpq(limit)) if proof and proof.scale else None

    def _is_doubtful(self, solution: FloatSolution, proof: Proof | None) -> bool:
        """Say whether HiGHS's value is far from what its multipliers prove, as happens when floats are too short."""
        if proof is None or not proof.scale:
            return False
        return not abs(rough(proof.bound / self.lp.unit, math.inf) - solution.value) <= (1 + abs(solution.value)) / 8

    def _trial(self, solution: FloatSolution, column: int, side: int) -> float:
        """Return the estimated gain from moving a bound past HiGHS's point (strong branching)."""
        (low, high), level = (ends[column] for ends in self.node_bounds.ends), math.floor(solution.point[column])
        self.lp.resume(self.node_bounds.region.bookmark)
        self.lp.confine(column, *((low, level) if side else (level + 1, high)))
        try:
            value = self.lp.estimate()
        finally:
            self.lp.confine(column, low, high)
        return 0.0 if math.isnan(value) else min(value, self.heuristic.hope) - solution.value

    def _branch(self, region: OpenBox, column: int, level: int, fraction: float) -> list[OpenBox]:
        """Split the region, with the level clamped so that both parts are smaller wherever HiGHS has put its point."""
        low, high = (ends[column] for ends in self.node_bounds.ends)
        inner = level if high is None else min(level, high - 1)
        inner = inner if low is None else max(inner, low)
        fraction = fraction if inner == level else float(inner < level)
        parts = region.split(column, inner)
        parts[0].origin, parts[1].origin = (column, 0, 1 - fraction), (column, 1, fraction)
        # Switching something on seldom makes a model infeasible, so that is the way to the first point.
        near = int(fraction < (1e-6 if self.heuristic.hope == math.inf else 0.3))
        return [parts[1 - near], parts[near]]

    def _by_basis(self, region: OpenBox, free: list[int]) -> list[OpenBox] | None:
        """Process a near tie with the exact solution of HiGHS's basis. Return what stays open, or None if that fails.

        A vertex that is off an integer by less than floats can see keeps the bound just below the goal, and is split.
        """
        basis, ends = self.lp.basis(), self.node_bounds.ends
        if self.node_bounds.close(proof := basis.proof(self.exact, self.cost, ends)):
            return []
        point = basis.vertex(self.exact, ends) if proof and self.tree.relaxation.is_polyhedral else None
        if proof is None or point is None or proof.bound != rational_dot(self.cost[1:], point):
            return None
        inside = [j for j in free if point[j - 1].denominator > 1 and is_between(point[j - 1], ends[0][j], ends[1][j])]
        return self._branch_exactly(region, point, inside) if inside else None

    def _exactly(self, region: OpenBox, free: list[int]) -> list[OpenBox]:
        """Process the region with the exact simplex instead of HiGHS, and return what stays open."""
        count("fallbacks")
        if not free:
            self.heuristic.close(region.node, self.node_bounds.ends)
            return []
        tableau = self.exact.relaxed(self.node_bounds.ends, self.lp.start(), free)
        if isinstance(tableau, Refutation):
            region.node.close(tableau)
            return []
        value, point = tableau.value(self.tree.cost), self.tree.variables(tableau)[: self.tree.integers]
        region.bound = larger(region.bound, value)
        if region.bound == value:
            region.reason = tableau.refutation() if self.tree.relaxation.prove else []
        region.estimate = rough(region.bound / self.lp.unit, 0.0)
        if all(x.denominator == 1 for x in point):
            self.heuristic.solve(tuple(int(x) for x in point), Start(tableau.cuts))
            if self.exact.excludes(value):
                region.node.close(tableau.refutation())
                return []
        return self._branch_exactly(region, point, free)

    def _branch_exactly(self, region: OpenBox, point: Point, columns: list[int]) -> list[OpenBox]:
        """Split the region at an exact point, on the column that is farthest from an integer."""
        column = max(columns, key=lambda j: min(point[j - 1] % 1, -point[j - 1] % 1))
        height = point[column - 1]
        return self._branch(region, column, floor(height), float(height % 1))
