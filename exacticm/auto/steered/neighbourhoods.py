"""Looks for good points early, in boxes around the relaxed optimum and the best point so far.

HiGHS rounds, dives and branches in each box for a limited number of nodes. It sees only the tangents made so far, so
each of its points is repaired: the integers are fixed, and the rest is solved again with new tangents. What comes of
that is a proposal like any other, and is evaluated exactly.
"""

import math
from collections.abc import Callable

from exacticm.auto import plan
from exacticm.auto.steered import float_mip
from exacticm.auto.steered.boxes import Change, IntegerBounds, OpenBox
from exacticm.auto.steered.float_lp import FloatSolution, rough
from exacticm.auto.steered.heuristic import Heuristic, rounded_into
from exacticm.auto.steered.node_bounds import NodeBounds
from exacticm.linear.tree.nodes import Unrecorded

_REACH = 16
"""The widest box reaches this far from the relaxed optimum, since HiGHS may not end on long ranges."""
_REPAIRED = 4
"""So many of the best points from one box are repaired."""
_WINDOW = 0.618
"""A window frees this share of the columns. As it is the golden ratio, successive windows spread evenly."""

_Box = list[tuple[int, int]]


class Neighbourhoods:
    """The neighbourhood search of one tree. `relax` solves the relaxation in the box that `node_bounds` has entered."""

    def __init__(
        self, heuristic: Heuristic, node_bounds: NodeBounds, relax: Callable[[], FloatSolution | None]
    ) -> None:
        self.heuristic, self.node_bounds, self.relax = heuristic, node_bounds, relax
        self.lp, self.exact = heuristic.lp, heuristic.exact
        self._due = self._turns = 0
        self._turn, self._window = plan.neighbourhood_turn(0, has_point=False), 0.0

    def search_if_due(self, region: OpenBox, lowest: float) -> None:
        """Search around the region's optimum if the time has come. No open region has an estimate below `lowest`."""
        if self.lp.solved < self._due:
            return
        heuristic, root, before = self.heuristic, self.exact.root, self.heuristic.hope
        self._turn = plan.neighbourhood_turn(self._turns, before < math.inf)
        self._turns, self._due = self._turns + 1, self.lp.solved + self._turn.pause
        self._search(region if self._turns > 1 else root, 0, lowest)
        if self._turn.is_wide:
            self._search(root, _REACH, lowest)
        # A new best point has a new neighbourhood.
        while heuristic.hope < before:
            before = heuristic.hope
            self._search(region, 0, lowest)
        heuristic.catch_up(math.inf)

    def _relative_gap(self, lowest: float) -> float:
        hope = self.heuristic.hope
        return (hope - lowest) / (abs(hope) + abs(lowest) or 1.0) if math.isfinite(hope - lowest) else math.inf

    def _search(self, region: OpenBox, reach: int, lowest: float) -> None:
        """Have HiGHS search a box around the region's optimum, and repair the best points that it finds."""
        if not plan.is_worth_improving(self._relative_gap(lowest)):
            return
        self.node_bounds.enter(region)
        # With only the tangents that are in use, most of HiGHS's points would be infeasible.
        held = set(self.lp.rows)
        self.lp.add([row for row in self.heuristic.cutter.newest() if row not in held])
        if not (solution := self.relax()) or not solution.point:
            return
        ends = self.exact.root.ends(self.exact.declared)
        box = self._narrowed(self._box(solution.point[1 : len(ends[0])], reach, ends))
        if box and plan.are_within_floats([end for pair in box for end in pair]):
            points = float_mip.integer_points(self.lp.program(), box, self.heuristic.worthwhile, self._turn.nodes)
            for integers in list(dict.fromkeys(rounded_into(point, ends) for point in points))[:_REPAIRED]:
                self._repair(integers)

    def _box(self, centre: list[float], reach: int, ends: IntegerBounds) -> _Box:
        """Return the integers within `reach` of the centre's roundings, and on the way to the best point.

        With no reach this is the box of the RENS heuristic until there is a best point, and of RINS from then on.
        """
        best = self.heuristic.best_integers
        other = centre if best is None else [rough(x, near) for x, near in zip(best, centre)]
        lows = rounded_into([math.floor(min(pair) + 1e-6) - reach for pair in zip(centre, other)], ends)
        highs = rounded_into([math.ceil(max(pair) - 1e-6) + reach for pair in zip(centre, other)], ends)
        return list(zip(lows, highs))

    def _narrowed(self, box: _Box) -> _Box | None:
        """Return the box if it is narrow or this turn's one wide box, and else a window of it around the best point.

        A window frees columns that stand together, since those tend to belong together. Each lies somewhere else.
        """
        n, best = len(box), self.heuristic.best_integers
        if not plan.is_wide(sum(low != high for low, high in box), n):
            return box
        if self._turn.is_wide:
            self._turn = self._turn._replace(is_wide=False)
            return box
        self._window = (self._window + _WINDOW) % 1
        if best is None:
            return None
        return [pair if (j / n - self._window) % 1 < _WINDOW else (x, x) for j, (pair, x) in enumerate(zip(box, best))]

    def _repair(self, integers: tuple[int, ...]) -> None:
        changes = None
        for column, value in enumerate(integers, 1):
            changes = Change(column, 0, value, Change(column, 1, value, changes))
        self.node_bounds.enter(OpenBox(Unrecorded(), changes, None, -math.inf))
        if (solution := self.relax()) and solution.point:
            self.heuristic.propose(solution, self.node_bounds.ends)
