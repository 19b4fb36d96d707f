"""The clock, the counters and the work allowance of the run in progress, reachable from any depth of the computation.

A search reads the clock only for the user's time limit. Its other limits count work or bytes, so it repeats exactly.
The default check of an answer from the paper's methods also has a limit in time, which `routes/judging.py` sets.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

from exacticm import limits

T = TypeVar("T")


class TimeUp(Exception):
    """The run's time limit has passed."""


@dataclass
class Meter:
    """A meter holds a run's time limit and start, in nanoseconds of the monotonic clock, and its counters."""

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
    """Raise TimeUp if the time limit has passed. Every long loop calls this."""
    meter = _current.get()
    if meter is not None and meter.limit is not None and meter.elapsed > meter.limit:
        raise TimeUp


def ticking(items: Iterable[T]) -> Iterable[T]:
    """Return the items for one pass, which looks at the clock before each of them if the run has a time limit."""
    meter = _current.get()
    return items if meter is None or meter.limit is None else _timed(items)


def _timed(items: Iterable[T]) -> Iterator[T]:
    for item in items:
        tick()
        yield item


def count(what: str, amount: int = 1) -> None:
    if (meter := _current.get()) is not None:
        meter.counts[what] += amount


class ProofTooLarge(Exception):
    """The proof being recorded would take more memory than `limits.PROOF_BYTES`."""


@dataclass(slots=True)
class Allowance:
    """An allowance is the work that a search may still do, and the `room` in bytes that its proof may still take.

    One unit of `work` is about one multiplication of short integers. When it runs out, `renew` returns a new amount
    or raises an exception to stop the search. Without `renew`, the work is not limited.
    """

    work: int = 0
    renew: Callable[[], int] | None = None
    room: int = field(default_factory=lambda: limits.PROOF_BYTES)


_allowance: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def within(allowance: Allowance) -> Iterator[None]:
    token = _allowance.set(allowance)
    try:
        yield
    finally:
        _allowance.reset(token)


def spend(work: int) -> None:
    """Charge work to the current allowance, and renew the allowance if it has run out."""
    if (allowance := _allowance.get()) is not None:
        allowance.work -= work
        if allowance.work < 0 and allowance.renew:
            with within(Allowance()):
                allowance.work = allowance.renew()


def keep(size: int) -> None:
    """Charge about this many bytes of proof to the current allowance, and raise ProofTooLarge if they do not fit."""
    if (allowance := _allowance.get()) is not None:
        allowance.room -= size
        if allowance.room < 0:
            raise ProofTooLarge
