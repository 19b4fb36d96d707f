"""Files each check under the step of the run at which it was made, for `Result.checks` and for the report."""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.audit.checks import Check
from exacticm.check_rows import Checks, Record
from exacticm.run import steps

NumberedStep = steps.Cut | steps.Branched | steps.Levelled | steps.Sieving | steps.Shadow | steps.Left
"""The steps that have a number. A query, or the choice of a point, belongs to the next of these."""

_OF_THE_WHOLE_RUN = ("answer", "oracle")


class Entry(NamedTuple):
    """A check's row, with what it asserts or why it does not apply, and the ratio of its sides rounded down."""

    record: Record
    note: str
    ratio: mpq | None


class CheckLog:
    """An observer of a tally and a listener of the loop, which must be called after every listener that checks a step.

    A check that names no polytope, such as a user's own, gets the first one that was checked at its step.
    Unless the log `keeps` all rows, it holds only those of the step under way.
    """

    def __init__(self, *, keeps: bool = True) -> None:
        self._keeps, self._step = keeps, 1
        self._records: list[Record] = []
        self._open: list[tuple[Record, Check]] = []

    def observe(self, check: Check) -> None:
        polytope = check.polytope
        n, volume = (polytope.n, polytope.volume) if polytope else (None, None)
        left, right = check.decided_by or check.sides or (None, None)
        self._open.append((Record(self._step, n, volume, check.claim, check.verdict, left, right), check))

    def __call__(self, step: steps.Step) -> None:
        if isinstance(step, NumberedStep):
            if self._keeps:
                self._records += self._placed()
            self._step, self._open = self._step + 1, []

    def _placed(self) -> Iterator[Record]:
        first = next((record for record, _ in self._open if record.dimension is not None), None)
        for record, _ in self._open:
            if first and record.dimension is None and record.claim not in _OF_THE_WHOLE_RUN:
                yield record._replace(dimension=first.dimension, volume=first.volume)
            else:
                yield record

    def entries(self) -> list[Entry]:
        """Return the checks of the step that is under way."""
        return [Entry(record, check.note, check.ratio) for record, (_, check) in zip(self._placed(), self._open)]

    def checks(self, method: str) -> Checks:
        """Return the rows so far."""
        return Checks(method, [*self._records, *self._placed()] if self._keeps else ())
