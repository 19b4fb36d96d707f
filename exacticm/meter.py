"""The clock and the counters of the run in progress, which any depth of the computation can reach."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


class TimeUp(Exception):
    """The run's time limit has passed."""


@dataclass
class Meter:
    """Times are in nanoseconds of the monotonic clock."""

    limit: int | None = None
    start: int = field(default_factory=time.monotonic_ns)
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def elapsed(self) -> int:
        return time.monotonic_ns() - self.start


_current: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered(meter: Meter) -> Iterator[Meter]:
    token = _current.set(meter)
    try:
        yield meter
    finally:
        _current.reset(token)


@contextmanager
def uncounted() -> Iterator[None]:
    """Keep the work of a check out of the run's counters. Its time still counts."""
    meter = _current.get() or Meter()
    counts = meter.counts.copy()
    try:
        yield
    finally:
        meter.counts = counts


def tick() -> None:
    """Raise TimeUp past the limit. Every long loop calls this."""
    meter = _current.get()
    if meter is not None and meter.limit is not None and meter.elapsed > meter.limit:
        raise TimeUp


def count(what: str, amount: int = 1) -> None:
    if (meter := _current.get()) is not None:
        meter.counts[what] += amount
