"""The checks of a verified run as data: one row for each check, and the CSV file of those rows."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple, overload

from gmpy2 import mpq

from exacticm.arithmetic.numbers import Number, decade, describe, public, to_text
from exacticm.output import output_path, write_atomically

Verdict = Literal["held", "violated", "not_applicable"]

_DIGITS = 17
_MONTH = "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|oct(ober)?|(sept?|nov|dec)(ember)?"
_NUMBER_OR_DATE = rf"(?=.*\d)(?:[-+\d\s.,/:%e$€£()]|[ap]m|{_MONTH})+$"
_NOT_TEXT = rf"(?i)\s*[-=+@'#＝＋－＠]|[\t\r\n]|\s*(true|false)\s*$|{_NUMBER_OR_DATE}"
"""How a cell begins that a spreadsheet would take for a formula, an error, a truth value, a number or a date."""


class CheckRow(NamedTuple):
    """One check of one claim.

    `step` is the number that the report gives to the step. `dimension` and `volume` describe the polytope that was
    checked, in its slice's own lattice coordinates, and are None for a check of the whole run. `verdict` is "held",
    "violated" or "not_applicable". An inequality asserts `left <= right`, and any other check has None for both.
    A side that is irrational is given by the rational bound that decided the check.
    """

    step: int
    dimension: int | None
    volume: Number | None
    claim: str
    verdict: Verdict
    left: Number | None
    right: Number | None

    def __repr__(self) -> str:
        return f"CheckRow({', '.join(f'{name}={describe(value)}' for name, value in zip(self._fields, self))})"


class Record(NamedTuple):
    """A row whose numbers are still the audit's own, since making a long Fraction is slow and most are never read."""

    step: int
    dimension: int | None
    volume: mpq | None
    claim: str
    verdict: Verdict
    left: mpq | None
    right: mpq | None

    def row(self) -> CheckRow:
        volume, left, right = (None if x is None else public(x) for x in (self.volume, self.left, self.right))
        return CheckRow(self.step, self.dimension, volume, self.claim, self.verdict, left, right)


class Checks(Sequence[CheckRow]):
    """The rows of one run in order, as a sequence that cannot be changed."""

    def __init__(self, method: str = "", records: Iterable[Record] = ()) -> None:
        self._method, self._records = method, tuple(records)
        self._rows: dict[int, CheckRow] = {}

    def __len__(self) -> int:
        return len(self._records)

    @overload
    def __getitem__(self, index: int) -> CheckRow: ...
    @overload
    def __getitem__(self, index: slice) -> Checks: ...
    def __getitem__(self, index: int | slice) -> CheckRow | Checks:
        if isinstance(index, slice):
            return Checks(self._method, self._records[index])
        record, place = self._records[index], index % len(self)
        if place not in self._rows:
            self._rows[place] = record.row()
        return self._rows[place]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Checks):
            return self._records == other._records
        return list(self) == list(other) if isinstance(other, list | tuple) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._records)

    def __reduce__(self) -> tuple[Any, ...]:
        return Checks, (self._method, self._records)

    def __repr__(self) -> str:
        if not self._method and not self._records:
            return "<no checks: pass verify=True to record them>"
        return f"<{len(self):,} check{'s' * (len(self) != 1)}, with the columns {', '.join(CheckRow._fields)}>"

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the rows to the CSV file at `path`, as `exacticm verify --checks` does, whole or not at all.

        Raises InputError if the file cannot be written.
        """
        write_atomically(output_path(path, "path", "checks.csv"), as_csv([self]))

    def _cells(self) -> Iterator[list[object]]:
        for step, dimension, volume, claim, verdict, left, right in self._records:
            numbers = volume, left, right
            exact = ["" if x is None else to_text(x) for x in numbers]
            name = f"'{claim}" if re.match(_NOT_TEXT, claim) else claim
            decimals = ("" if x is None else _decimal(x) for x in numbers)
            yield [self._method, step, dimension, exact[0], name, verdict, *exact[1:], *decimals]


def as_csv(runs: Iterable[Checks]) -> bytes:
    """Return the CSV file of some runs' rows, with each run's method, and each number in full and as a decimal."""
    table = csv.writer(text := io.StringIO())
    table.writerow(["method", *CheckRow._fields, "volume_decimal", "left_decimal", "right_decimal"])
    for checks in runs:
        table.writerows(checks._cells())
    return text.getvalue().encode(errors="backslashreplace")


def _decimal(value: mpq) -> str:
    """Return a number rounded to 17 digits. No float is involved, so its exponent may be of any size."""
    if not value:
        return "0"
    exponent = decade(value) - _DIGITS + 1
    digits = str(round(value / mpq(10) ** exponent))
    leading = digits.rstrip("0")
    number = Decimal(f"{leading}e{exponent + len(digits) - len(leading)}")
    return format(number, "f" if -5 <= number.adjusted() < _DIGITS else "e")
