"""Counts a tree's work and its proof's memory, so that both have limits and a run still repeats exactly."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from exacticm import limits


class ProofTooLarge(Exception):
    """It would hold more than `limits.PROOF_BYTES`."""


@dataclass(slots=True)
class Allowance:
    """`work` is in short products. When it runs out, `renew` gives more or raises. `room` is in bytes."""

    work: int = 0
    renew: Callable[[], int] | None = None
    room: int = field(default_factory=lambda: limits.PROOF_BYTES)


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def within(allowance: Allowance) -> Iterator[None]:
    token = _current.set(allowance)
    try:
        yield
    finally:
        _current.reset(token)


def spend(work: int) -> None:
    if (allowance := _current.get()) is not None:
        allowance.work -= work
        if allowance.work < 0 and allowance.renew:
            with within(Allowance()):
                allowance.work = allowance.renew()


def keep(size: int) -> None:
    """A proof has grown by about so many bytes."""
    if (allowance := _current.get()) is not None:
        allowance.room -= size
        if allowance.room < 0:
            raise ProofTooLarge
