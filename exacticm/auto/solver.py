"""Takes a model to an answer: grows one tree at a time, by the rule whose turn it is."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exacticm import limits
from exacticm.auto.bounding.root import prepare
from exacticm.auto.explore import Root, Unsuited, explore
from exacticm.errors import InputError
from exacticm.linear.effort import Allowance, within
from exacticm.model.model import Model
from exacticm.run.incumbent import Incumbent

if TYPE_CHECKING:
    from exacticm.auto.enumeration.enumerator import Enumerator

    Finished = Root | Enumerator
    """It holds the proof, if one is wanted."""

    Turn = tuple[Callable[[], Finished], int]
    """A way to search the whole model, and the work that it may take."""

_SPHERE_DIMENSIONS = range(6, 81)
"""Below these the lattice rule is as quick, and above them no listing ends."""
_UNIT = 1_000_000
"""About as much work as it takes to load HiGHS, which is what the lattice rule gets before that is considered."""
_SMALL, _LARGE = 30, 100
"""With more variables it seldom ends so soon, and its head start is cut short and then left out."""
_LISTING = 32
_GROWTH = 8


class _Restart(Exception):
    pass


def solve_auto(model: Model, record: Incumbent, tolerance: mpq, prove: bool = False) -> Finished:
    """Fill the record with the optimum.

    The model's kind says which rule to branch by, and the kind can mislead. So a tree that outgrows its allowance is
    dropped for one by the next rule, and only the record is kept. Allowances grow without end, and the lattice rule
    takes every model, so some tree is finished.
    """
    if len(model.names) * len(model.constraints) > limits.ENTRIES:
        raise InputError(
            f"the model has {len(model.names):,} variables and {len(model.constraints):,} constraints, and their "
            f"product may be at most {limits.ENTRIES:,}: it is too large for an exact method in low dimension"
        )
    unsuited: list[Callable[[], Finished]] = []
    turns = (turn for turn in _turns(model, record, tolerance, prove) if turn[0] not in unsuited)
    search, work = next(turns)

    def renew() -> int:
        nonlocal search, work
        before, (search, work) = search, next(turns)
        if search != before:
            raise _Restart
        return work

    while True:
        try:
            with suppress(_Restart), within(Allowance(work, renew)):
                return search()
        except Unsuited:
            unsuited.append(search)
            search, work = next(turns)


def _turns(model: Model, record: Incumbent, tolerance: mpq, prove: bool) -> Iterator[Turn]:
    """Most models end in the first turn, so what the later ones need is loaded late."""

    def by_lattice() -> Root:
        return explore(prepare(model, record, tolerance, prove))

    listings: list[Turn] = []
    if model.integers in _SPHERE_DIMENSIONS:
        from exacticm.auto.enumeration.enumerator import Enumerator

        if decoder := Enumerator.of(model, record):
            yield decoder.run, _LISTING * _UNIT
            listings.append((decoder.run, _GROWTH * _LISTING))
    if len(model.names) <= _LARGE:
        yield by_lattice, _UNIT if len(model.names) <= _SMALL else _UNIT // 8
    from exacticm.auto.steered.choice import shares

    cycle = [*shares(model, record, tolerance, prove, by_lattice, listable=bool(listings)), *listings]
    yield from ((search, share * _UNIT * _GROWTH**k) for k in count() for search, share in cycle)
