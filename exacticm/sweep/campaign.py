"""Hands out the missing instances, and gives back their lines in order, whichever worker finishes first."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol

from exacticm.arithmetic.numbers import Number
from exacticm.sweep.instances import Instance, instance
from exacticm.sweep.lines import SweepLine
from exacticm.sweep.settings import Settings


class Workers(Protocol):
    window: int
    """How many instances may be under way, or finished and waiting for an earlier one. It bounds the memory."""

    def submit(self, instance: Instance, time_limit: Number) -> Callable[[], SweepLine]:
        """Start the work, and return the function that waits for it."""


def lines_in_order(workers: Workers, settings: Settings, indices: range) -> Iterator[SweepLine]:
    pending: deque[Callable[[], SweepLine]] = deque()
    for index in indices:
        drawn = instance(settings.seed, index, settings.dim, settings.bound)
        pending.append(workers.submit(drawn, settings.time_limit))
        if len(pending) >= workers.window:
            yield pending.popleft()()
    while pending:
        yield pending.popleft()()
