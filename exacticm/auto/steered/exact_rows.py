"""The exact data of a steered search, and the exact simplex that takes over where floats fail."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from exacticm.arithmetic.vectors import unit
from exacticm.auto.explore import Unsuited
from exacticm.auto.relaxation.tangents import first_tangents
from exacticm.auto.steered.boxes import IntegerBounds, OpenBox, Start, end_row, end_vector, floor
from exacticm.auto.steered.safe_bound import ColumnBounds
from exacticm.auto.tree import RelaxationTree
from exacticm.linear.simplex.tableau import Refutation, Tableau
from exacticm.linear.tree.nodes import Exact, Node, SparseRow
from exacticm.linear.tree.rounding import Direction
from exacticm.meter import ticking


class ExactRows:
    """The rows of the relaxation, the proven bounds on its columns, and the cost that is still of interest.

    A region is discarded if its cost is above `limit`. It is also discarded at `limit`, unless the cost takes only
    integer values, in which case the limit is already one below the best cost.
    """

    def __init__(self, tree: RelaxationTree, node: Node) -> None:
        self.tree, self.node, relaxation = tree, node, tree.relaxation
        self._vectors = relaxation.rows + first_tangents(relaxation, relaxation.terms)
        self.given = [SparseRow.of(vector) for vector in ticking(relaxation.rows)]
        tangents = [SparseRow.of(vector) for vector in ticking(self._vectors[len(self.given) :])]
        self.rows = [
            *(SparseRow.of(vector, is_equation=True) for vector in ticking(relaxation.equations)),
            *self.given,
            *tangents,
        ]
        if any(not row.entries and (row.constant < 0 or (row.is_equation and row.constant)) for row in self.rows):
            raise Unsuited
        self.bounds = ColumnBounds(relaxation.columns, self.rows)
        self.stated = [side[:] for side in self.bounds.values]
        """The bounds that are rows of the relaxation."""
        self._stated_vectors = {
            (side, j): row.parts[0][0].vector
            for side, rows in enumerate(self.bounds.rows)
            for j, row in rows.items()
            if j > tree.integers
        }
        ranges = list(relaxation.model.bounds.values())[: tree.integers]
        self.declared: IntegerBounds = [
            [None, *(None if r[s] is None else int(r[s] or 0) for r in ranges)] for s in (0, 1)
        ]
        self.root = OpenBox(node, None, None, -math.inf)
        self.limit: Exact | None = None
        self._level: mpq | None = None
        self._round_bounds()
        if any(width is not None and width < 0 for width in self.widths()):
            raise Unsuited

    def _round_bounds(self) -> None:
        """Propagate the bounds and round those of integer variables. Each rounding is a split with an empty side."""
        ends = self.root.ends(self.declared)
        for implied in self.bounds.propagate(self.rows, self.tree.integers):
            [(column, sign)] = implied.entries
            side, value = int(sign < 0), -sign * floor(implied.constant)
            if (old := ends[side][column]) is None or sign * (value - old) > 0:
                beyond = self.root.shrink(column, side, value)
                if self.tree.relaxation.prove:
                    beyond.close([(implied, 1), (end_row(column, 1 - side, value - sign), 1)])
                ends[side][column] = value
                self.bounds.state(end_row(column, side, value))

    def widths(self) -> list[Exact | None]:
        """Return the width of each integer variable's range, or None where it has no end."""
        ends = list(zip(*self.bounds.values))[1 : self.tree.integers + 1]
        return [None if low is None or high is None else high - low for low, high in ends]

    def follow_goal(self) -> None:
        """Update `limit` from the tree's goal. The first goal also bounds columns that only the objective limits."""
        tree = self.tree
        if tree.level is None or tree.level is self._level:
            return
        first, self._level, target = self.limit is None, tree.level, tree.in_cost_units(tree.level)
        self.limit = -floor(-target) - 1 if tree.granular else target
        if first:
            self.bounds.hold_down(tree.cost, self.limit)

    def excludes(self, bound: mpq | None) -> bool:
        """Say whether a region with this lower bound on its cost can be discarded."""
        if bound is None or self.limit is None:
            return False
        return bound > self.limit if self.tree.granular else bound >= self.limit

    def tableau(self, ends: IntegerBounds, start: Start) -> Tableau | Refutation:
        """Return an exact tableau of the box, warm-started from HiGHS's basis, or a refutation of the box.

        No basis row of the tableau lets the cost descend, so the dual simplex method can go on from it.
        """
        tree, relaxation = self.tree, self.tree.relaxation
        pairs = list(enumerate(zip(*ends)))
        pins = {j: end_vector(j, 0, low) for j, (low, high) in pairs if low is not None and low == high}
        moved = {
            (side, j): end_vector(j, side, end)
            for j, pair in pairs
            for side, end in enumerate(pair)
            if end is not None and j not in pins
        }
        tableau = Tableau(relaxation.columns, [*self._vectors, *moved.values()])
        tableau.cuts = list(start.cuts)
        for row in (*pins.values(), *relaxation.equations):
            if refutation := tableau.fix(row):
                return refutation
        ends_at = self._stated_vectors | moved
        tableau.hold(
            filter(None, (row.vector if isinstance(row, SparseRow) else ends_at.get(row) for row in start.tight))
        )
        if tableau.descending(tree.cost, bland=True) is not None:
            if refutation := tableau.restore():
                return refutation
            if tableau.optimize(tree.cost):
                raise Unsuited
        return tableau

    def relaxed(self, ends: IntegerBounds, start: Start, free: Sequence[int]) -> Tableau | Refutation:
        """Return the box's optimal tableau after exact rounds of tangents, or a refutation of the box."""
        if isinstance(tableau := self.tableau(ends, start), Refutation):
            return tableau
        return self.tree.relax(tableau, [Direction(unit(j + 1, j)) for j in free]) or tableau
