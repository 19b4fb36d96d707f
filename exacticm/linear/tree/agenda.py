"""The open regions of the tree, and the order in which they are taken."""

import heapq
import itertools
from typing import Any, Generic, Protocol, TypeVar

from gmpy2 import mpq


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
