"""Looks for good points early, in boxes around the relaxed optimum and the best point so far.

HiGHS rounds, dives and branches in each box for a limited number of nodes. It sees only the tangents made so far, so
each of its points is repaired: the integers are fixed, and the rest is solved again with new tangents. What comes of
that is a proposal like any other, and is evaluated exactly.
"""

import math
from collections.abc import Callable

from exacticm.auto import plan
from exacticm.auto.steered import float_mip
from exacticm.auto.steered.boxes import Change, OpenBox
from exacticm.auto.steered.float_lp import FloatSolution, rough
from exacticm.auto.steered.heuristic import Heuristic, rounded_into
from exacticm.auto.steered.node_bounds import NodeBounds
from exacticm.linear.tree.nodes import Unrecorded

_REACH = 16
"""The widest box reaches this far from the relaxed optimum, since HiGHS may not end on long ranges."""
_REPAIRED = 4
"""So many of the best points from one box are repaired."""


class Neighbourhoods:
    """The neighbourhood search of one tree. `relax` solves the relaxation in the box that `node_bounds` has entered."""

    def __init__(
        self, heuristic: Heuristic, node_bounds: NodeBounds, relax: Callable[[], FloatSolution | None]
    ) -> None:
        self.heuristic, self.node_bounds, self.relax = heuristic, node_bounds, relax
        self.lp, self.exact = heuristic.lp, heuristic.exact
        self._due = self._turns = 0

    def search_if_due(self, region: OpenBox, lowest: float) -> None:
        """Search around the region's optimum if the time has come. No open region has an estimate below `lowest`."""
        if self.lp.solved < self._due:
            return
        turn = plan.neighbourhood_turn(self._turns, self.heuristic.hope < math.inf)
        self._turns, self._due = self._turns + 1, self.lp.solved + turn.pause
        for reach in (0, _REACH) if turn.is_wide else (0,):
            if plan.is_worth_improving(self._relative_gap(lowest)):
                self._search(region if self._turns > 1 and not reach else self.exact.root, reach, turn.nodes)
        self.heuristic.catch_up(math.inf)

    def _relative_gap(self, lowest: float) -> float:
        hope = self.heuristic.hope
        return (hope - lowest) / (abs(hope) + abs(lowest) or 1.0) if math.isfinite(hope - lowest) else math.inf

    def _search(self, region: OpenBox, reach: int, nodes: int) -> None:
        """Search the integers within `reach` of the roundings of a region's optimum, and on the way to the best point.

        With no reach this is the RENS heuristic until there is a best point, and RINS from then on.
        """
        self.node_bounds.enter(region)
        # With only the tangents that are in use, most of HiGHS's points would be infeasible.
        held = set(self.lp.rows)
        self.lp.add([row for row in self.heuristic.cutter.newest() if row not in held])
        if not (solution := self.relax()) or not solution.point:
            return
        ends, centre = self.exact.root.ends(self.exact.declared), solution.point[1 : self.exact.tree.integers + 1]
        best = self.heuristic.best_integers
        other = centre if best is None else [rough(x, near) for x, near in zip(best, centre)]
        lows = rounded_into([math.floor(min(pair) + 1e-6) - reach for pair in zip(centre, other)], ends)
        highs = rounded_into([math.ceil(max(pair) - 1e-6) + reach for pair in zip(centre, other)], ends)
        if not plan.are_within_floats([*lows, *highs]):
            return
        points = float_mip.integer_points(self.lp.program(), list(zip(lows, highs)), self.heuristic.worthwhile, nodes)
        for integers in list(dict.fromkeys(rounded_into(point, ends) for point in points))[:_REPAIRED]:
            self._repair(integers)

    def _repair(self, integers: tuple[int, ...]) -> None:
        changes = None
        for column, value in enumerate(integers, 1):
            changes = Change(column, 0, value, Change(column, 1, value, changes))
        self.node_bounds.enter(OpenBox(Unrecorded(), changes, None, -math.inf))
        if (solution := self.relax()) and solution.point:
            self.heuristic.propose(solution, self.node_bounds.ends)
