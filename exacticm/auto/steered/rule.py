"""The steered rule: branch on single variables, best first and with dives."""

import itertools
import math

from gmpy2 import mpq

from exacticm.auto.steered.branching import PseudoCosts, fractional
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.auto.steered.float_lp import FloatLP, FloatSolution, rough
from exacticm.auto.steered.gomory_rounds import add_cuts
from exacticm.auto.steered.heuristic import Heuristic
from exacticm.auto.steered.node_bounds import NodeBounds
from exacticm.auto.steered.regions import OpenBox
from exacticm.auto.steered.rows import Start, floor
from exacticm.auto.steered.safe_bound import Proof, prove
from exacticm.auto.steered.tangents import Cutter
from exacticm.auto.tree import larger
from exacticm.linear.simplex.tableau import Refutation
from exacticm.linear.tree.agenda import Agenda
from exacticm.meter import count

_ROOT_ROUNDS, _FRACTIONAL_ROUNDS, _INTEGER_ROUNDS = 30, 1, 200
_CROWD = 100_000
"""Past so many open regions the search goes depth first, which needs no more memory."""
_NARROWINGS = 8
"""So many tightened bounds hold as much memory as a region does, and count as one."""
_CYCLE = 256
_COARSE, _FINE = 1e-4, 1e-8
"""The relative accuracy to which tangents are added at a fractional point, and at an integer one."""


class Steering:
    """A region is closed by a `Proof` or by the exact engine, and by nothing else. Any split is valid, so the
    guide may choose it.
    """

    def __init__(self, ground: ExactRows) -> None:
        self.ground, self.tree = ground, ground.tree
        self.cost = tuple(map(int, self.tree.cost))
        self.guide = FloatLP(self.cost, [row for row in ground.rows if len(row.entries) > 1], ground.stated)
        self.cursor = NodeBounds(ground, self.guide)
        self.cutter = Cutter(self.tree.relaxation, ground.given)
        self.leaves = Heuristic(ground, self.guide, self.cutter)
        self.history = PseudoCosts(self.tree.integers)
        self.visits = 0
        self._order = itertools.count(0, -1)
        self._dive: OpenBox | None = ground.root

    def cut_root(self) -> None:
        """Before any goal bounds a column, so that the cuts hold for every feasible point."""
        self.cursor.enter(self.ground.root)
        add_cuts(self.ground, self.guide, lambda: self._relax(self.cursor.free()))

    def visit(self, region: OpenBox, agenda: Agenda[OpenBox]) -> None:
        self.leaves.follow_goal()
        if region is not self._dive:
            self.leaves.catch_up(region.estimate)
        parts = self._visit(region)
        self.visits, self._dive = self.visits + 1, None
        # Depth first finds the first point sooner. Its pauses let it climb out of a part that holds none.
        backtracks = len(parts) > 1 and self.leaves.hope == math.inf and self.visits % _CYCLE < 3 * _CYCLE // 4
        size = 1 + self.cursor.narrowed // (_NARROWINGS * self.visits)
        for part in parts:
            deep = size * len(agenda) >= _CROWD or backtracks
            if part is not parts[0] and (deep or not 2 * part.estimate > agenda.first.estimate + self.leaves.hope):
                self._dive, deep = part, True
            # Dives come first, then the lowest estimate, and of equal ones the newest.
            agenda.push(part, (-math.inf if deep else part.estimate, next(self._order)))

    def _visit(self, region: OpenBox) -> list[OpenBox]:
        """What stays open: nothing, the region if it is put off, or its two parts, with the likelier one last."""
        ground, cursor, leaves = self.ground, self.cursor, self.leaves
        if region.reason is not None and ground.excludes(region.bound):
            region.node.close(region.reason)
            return []
        count("nodes")
        cursor.enter(region)
        origin, region.origin = region.origin, None
        if origin and cursor.propagate(origin[0]):
            return []
        free = cursor.free()
        if (advice := self._relax(free)) is None:
            return self._exactly(region, free)
        if origin:
            self.history.learn(*origin, min(advice.value, leaves.hope) - region.estimate)
        was_empty, region.estimate = region.estimate == math.inf, advice.value
        proof = prove(advice.rows, advice.scale, self.cost, cursor.ends, ground.bounds)
        if proof and proof.scale:
            region.bound = larger(region.bound, proof.bound)
        elif self.visits == 0 and advice.point:
            region.bound, region.reason = self._supposed(advice), None
        if advice.point and not fractional(advice.point, free):
            leaves.propose(advice, cursor.ends)
        if cursor.close(proof):
            return []
        # A goal that is yet to come may close the region with room to spare, or give the bounds that a proof lacks.
        waits = leaves.awaits(advice.value) or not (advice.point or was_empty or ground.limit is not None)
        is_hard = advice.value >= leaves.due or not free or self._is_doubtful(advice, proof)
        moved = proof and cursor.narrow(proof, [] if waits or is_hard else free)
        if waits:
            return [region]
        if is_hard:
            return self._exactly(region, free)
        if moved and not (free := cursor.free()):
            return self._visit(region)
        columns = fractional(advice.point, free)
        column = self.history.choose(advice.point, columns, lambda *move: self._trial(advice, *move)) or free[0]
        level = math.floor(advice.point[column] + 1e-6)
        return self._branch(region, column, level, advice.point[column] - level)

    def _relax(self, free: list[int]) -> FloatSolution | None:
        """Add tangents: a round or so at a fractional point, and at an integer one until it is nearly feasible."""
        guide, spare = self.guide, _FRACTIONAL_ROUNDS if self.visits else _ROOT_ROUNDS
        guide.retire()
        advice = guide.solve()
        for _ in range(_INTEGER_ROUNDS if self.tree.relaxation.curved else 0):
            if advice is None or advice.value >= self.leaves.enough:
                break
            is_whole = not fractional(advice.point, free)
            spare -= not is_whole
            if spare < 0 or not guide.add(self.cutter.cuts(advice.point, _FINE if is_whole else _COARSE)):
                break
            before, advice = advice, guide.solve()
            if advice and advice.point == before.point:
                break
        return advice

    def _supposed(self, advice: FloatSolution) -> mpq | None:
        """A bound where columns are held down by no goal yet: any point is above a made-up one, or is held by it."""
        limit = (math.ceil(advice.value + abs(advice.value)) + 1) * self.guide.unit
        bounds = self.ground.bounds.copy()
        bounds.hold_down(self.cost, limit)
        proof = prove(advice.rows, advice.scale, self.cost, self.cursor.ends, bounds)
        return min(proof.bound, mpq(limit)) if proof and proof.scale else None

    def _is_doubtful(self, advice: FloatSolution, proof: Proof | None) -> bool:
        """Whether the guide's value is far from what its multipliers prove, as where floats are too short."""
        if proof is None or not proof.scale:
            return False
        return not abs(rough(proof.bound / self.guide.unit, math.inf) - advice.value) <= (1 + abs(advice.value)) / 8

    def _trial(self, advice: FloatSolution, column: int, side: int) -> float:
        """What moving a bound past the guide's point would gain."""
        (low, high), level = (ends[column] for ends in self.cursor.ends), math.floor(advice.point[column])
        self.guide.confine(column, *((low, level) if side else (level + 1, high)))
        try:
            value = self.guide.estimate()
        finally:
            self.guide.confine(column, low, high)
        return 0.0 if math.isnan(value) else min(value, self.leaves.hope) - advice.value

    def _branch(self, region: OpenBox, column: int, level: int, fraction: float) -> list[OpenBox]:
        """Both parts are smaller than the region, wherever the guide has put its point."""
        low, high = (ends[column] for ends in self.cursor.ends)
        inner = level if high is None else min(level, high - 1)
        inner = inner if low is None else max(inner, low)
        fraction = fraction if inner == level else float(inner < level)
        parts = region.split(column, inner)
        parts[0].origin, parts[1].origin = (column, 0, 1 - fraction), (column, 1, fraction)
        # Switching something on seldom makes a model infeasible, so that is the way to the first point.
        near = int(fraction < (1e-6 if self.leaves.hope == math.inf else 0.3))
        return [parts[1 - near], parts[near]]

    def _exactly(self, region: OpenBox, free: list[int]) -> list[OpenBox]:
        """The exact engine takes the guide's place in this region."""
        count("fallbacks")
        if not free:
            self.leaves.close(region.node, self.cursor.ends)
            return []
        tableau = self.ground.relaxed(self.cursor.ends, self.guide.start(), free)
        if isinstance(tableau, Refutation):
            region.node.close(tableau)
            return []
        value, point = tableau.value(self.tree.cost), self.tree.variables(tableau)[: self.tree.integers]
        region.bound = larger(region.bound, value)
        if region.bound == value:
            region.reason = tableau.refutation() if self.tree.relaxation.prove else []
        region.estimate = rough(region.bound / self.guide.unit, 0.0)
        if all(x.denominator == 1 for x in point):
            self.leaves.solve(tuple(int(x) for x in point), Start(tableau.cuts))
            if self.ground.excludes(value):
                region.node.close(tableau.refutation())
                return []
        column = max(free, key=lambda j: min(point[j - 1] % 1, -point[j - 1] % 1))
        height = point[column - 1]
        return self._branch(region, column, floor(height), float(height % 1))
