"""The main loop of branch-and-bound, and the hooks by which a subclass adds nonlinear constraints."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, Generic, Protocol, TypeVar

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, at_most, primitive
from exacticm.linear.simplex.tableau import Goal, Refutation, Tableau
from exacticm.linear.tree.nodes import Node
from exacticm.linear.tree.rounding import Direction
from exacticm.meter import tick


class OpenRegion(Protocol):
    @property
    def bound(self) -> mpq | None:
        """No point of the region that meets the goal has a cost below this bound. Unlike a rank, it is proven."""


R = TypeVar("R", bound=OpenRegion)
Rank = tuple[Any, ...]


class Agenda(Generic[R]):
    """A priority queue of open regions, in which the lowest rank comes first and ties go to the oldest.

    The region that was taken last still counts as open in `bound`, because it is being visited.
    """

    def __init__(self, root: R) -> None:
        self._heap: list[tuple[Rank, int, R]] = [((), -1, root)]
        self._order = itertools.count()
        self._visited = root

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def first(self) -> R:
        return self._heap[0][2]

    def is_next(self, rank: Rank) -> bool:
        """Return whether no waiting region has a lower rank than this."""
        return not self._heap or rank <= self._heap[0][0]

    def push(self, region: R, rank: Rank) -> None:
        heapq.heappush(self._heap, (rank, next(self._order), region))

    def take(self) -> R:
        # In this order, an interrupt never finds the region in neither place.
        self._visited = self._heap[0][2]
        return heapq.heappop(self._heap)[2]

    def bound(self) -> mpq | None:
        """Return a lower bound on the cost in all open regions, or None if one of them has no bound yet."""
        bounds = [self._visited.bound, *(entry[2].bound for entry in self._heap)]
        known = [bound for bound in bounds if bound is not None]
        return min(known) if len(known) == len(bounds) else None


BoundListener = Callable[[mpq], None]
"""This receives a lower bound on the cost in all open regions, now and then and when a search is broken off."""


class Tree:
    """A search that minimizes `cost` over the points whose first `integers` coordinates are integer.

    Subclasses add nonlinear constraints through `relax`, `probe`, `offer` and `settle`.
    """

    def __init__(self, cost: Vector, integers: int) -> None:
        self.cost = primitive((0, *cost[1:]))
        self.integers = integers
        self.granular = not any(self.cost[integers + 1 :])
        self.goal: Goal | None = None
        self.best: Vector | None = None

    def search(self, root: R, visit: Callable[[R, Agenda[R]], None], report: BoundListener | None = None) -> None:
        """Visit open regions, starting with the root, until none is left.

        `visit` is the branching rule. It closes a region, or puts the region or its parts on the agenda.
        """
        agenda, due = Agenda(root), 1

        def tell() -> None:
            if report and (bound := agenda.bound()) is not None:
                report(bound)

        try:
            while agenda:
                tick()
                visit(agenda.take(), agenda)
                if not (due := due - 1):
                    tell()
                    due = 32 + len(agenda) // 4
        except BaseException:
            tell()
            raise

    def patience(self, dimension: int) -> int:
        """Return the number of nodes that cost about as much as one basis reduction in this dimension."""
        return 2 * dimension**2 + 2

    def demand(self, value: mpq) -> Goal:
        """Set and return the goal of a cost below `value`.

        If the cost is integral, it must be lower by a whole step.
        """
        bound = math.ceil(value) - 1 if self.granular else value
        self.goal = Goal(at_most(self.cost[1:], bound), not self.granular)
        return self.goal

    def relax(self, tableau: Tableau, directions: Sequence[Direction]) -> Refutation | None:
        """Move to the optimum of the relaxation, or refute the region."""
        return tableau.restore(self.cost, self.goal)

    def probe(self, tableau: Tableau, form: Vector) -> Vector:
        """Return a point of the region that minimizes the form, or a ray along which the form falls.

        This is the `Probe` of Lenstra's rounding. A subclass may raise Refuted if it finds the region empty.
        """
        return tableau.optimize(form) or tableau.point

    def offer(self, tableau: Tableau) -> None:
        """Take the tableau's point, a relaxed optimum that is integer, as the best point so far."""
        self.best = tableau.point
        self.demand(tableau.value(self.cost))

    def settle(self, tableau: Tableau, node: Node) -> None:
        """Close a node in which every integer variable is fixed and whose relaxed optimum has been offered."""
        node.close(tableau.refutation())
