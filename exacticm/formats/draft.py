"""The columns and rows that LP and MPS files both describe, and their conversion to a Problem."""

import re
from collections.abc import Container
from dataclasses import dataclass, field

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO, bounded, brief
from exacticm.errors import InputError, PlacedError, excerpt, suggestion
from exacticm.formats.source import NO_BOUND, Source
from exacticm.meter import tick
from exacticm.model.expression import Monomial
from exacticm.model.problem import Labelled, Problem
from exacticm.syntax.tokens import MINUSES
from exacticm.syntax.tree import Number, Polynomial, Relation

LOWER, UPPER = -1, 1
INFINITY = re.compile(rf"[+{MINUSES}]?(?:inf|infinity|∞)", re.IGNORECASE)
Sides = tuple[int, ...]
_SIDES = {LOWER: "lower", UPPER: "upper"}
_HUGE = mpq(10) ** 30


@dataclass
class Column:
    """A variable of the file, with the offset at which errors about it are reported.

    `stated` holds the bounds that the file gives, by side, where None means infinite.
    """

    name: str
    offset: int
    integer: bool = False
    stated: dict[int, mpq | None] = field(default_factory=dict)

    @property
    def bounds(self) -> tuple[mpq | None, mpq | None]:
        return self.stated.get(LOWER, ZERO), self.stated.get(UPPER)

    @property
    def has_only_negative_upper_bound(self) -> bool:
        """Whether the upper bound is below zero, with the lower bound left at its default of zero."""
        high = self.stated.get(UPPER)
        return LOWER not in self.stated and high is not None and high < 0


@dataclass
class Row:
    """A constraint or the objective: the sum of `terms` lies between the `limits` that are given, by side.

    `text` is how a row without a name was written.
    """

    name: str
    offset: int
    terms: dict[Monomial, mpq] = field(default_factory=dict)
    limits: dict[int, mpq] = field(default_factory=dict)
    text: str = ""

    def relations(self) -> tuple[Relation, ...]:
        tick()
        total = Polynomial(tuple(self.terms.items()))
        if len(self.limits) == 2 and self.limits[LOWER] == self.limits[UPPER]:
            return (Relation(total, "==", Number(self.limits[UPPER])),)
        limits = sorted(self.limits.items())
        return tuple([Relation(total, "<=" if side == UPPER else ">=", Number(limit)) for side, limit in limits])


class Draft:
    """The columns and rows that have been read so far, which `problem` turns into a Problem."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.columns: dict[str, Column] = {}
        self.rows: list[Row] = []
        self.objective = Row("", 0)
        self.maximize = False

    def column(self, name: str, offset: int) -> Column:
        if name not in self.columns:
            self.columns[name] = Column(name, offset)
            self.source.require_room(variables=len(self.columns))
        return self.columns[name]

    def add(self, row: Row, names: Monomial, value: mpq, offset: int) -> None:
        term = tuple(sorted(names))
        row.terms[term] = self.total(row.terms[term], value, offset) if term in row.terms else value

    def total(self, left: mpq, right: mpq, offset: int) -> mpq:
        try:
            return bounded(left + right)
        except InputError as error:
            raise self.source.error(offset, str(error)) from None

    def limit(self, word: str, offset: int, sides: Sides) -> mpq | None:
        """The value of a bound or right side that applies on the given sides, or None if it is infinite.

        An infinity that no value could satisfy, such as a lower bound of +inf, is an error.
        """
        side = LOWER if word[0] in MINUSES else UPPER
        if not INFINITY.fullmatch(word):
            value = self.source.number(word, offset)
            if not self._stands_for_infinity(value, word, offset, sides == (side,)):
                return value
            word = f"{excerpt(word)}, which --floats reads as infinite"
        if -side in sides:
            raise self.source.error(offset, f"the {_SIDES[-side]} limit cannot be {word}")
        return None

    def _stands_for_infinity(self, value: mpq, word: str, offset: int, outward: bool) -> bool:
        """Whether a huge finite number is to be read as infinite.

        Programs with no word for infinity write 1e30 or 1e20, while someone who means it can write the digits.
        """
        if self.source.floats or abs(value) < NO_BOUND:
            return abs(value) >= NO_BOUND
        if not outward or not re.search("[eEdD]", word):
            return False
        if abs(value) < _HUGE:
            self.source.note_floats(offset, f"{excerpt(word)} is read as finite, though solvers write it for no limit")
            return False
        remark = f"the limit {excerpt(word)} is read as infinite; for a finite one write out its digits"
        self.source.note("huge limit", offset, remark)
        return True

    def restrict(self, row: Row, sides: Sides, word: str, offset: int) -> None:
        """Give a row its right side, unless that is infinite."""
        if (limit := self.limit(word, offset, sides)) is not None:
            row.limits |= dict.fromkeys(sides, limit)

    def bound(self, column: Column, sides: Sides, word: str, offset: int) -> None:
        value = self.limit(word, offset, sides)
        for side in sides:
            if (old := column.stated.get(side)) is not None and old != value:
                remark = f"this replaces {brief(old)} as the {_SIDES[side]} bound of '{excerpt(column.name)}'"
                self.source.note("second bound", offset, remark)
            column.stated[side], column.offset = value, offset

    def free(self, column: Column, sides: Sides, offset: int) -> None:
        for side in sides:
            self.bound(column, (side,), "inf" if side == UPPER else "-inf", offset)

    def make_binary(self, column: Column) -> None:
        """Make a column an integer in [0, 1], keeping any tighter bounds stated so far.

        That is how Gurobi writes a binary variable that is fixed.
        """
        low, high = column.bounds
        column.integer = True
        column.stated = {LOWER: max(low or ZERO, ZERO), UPPER: ONE if high is None else min(high, ONE)}
        if column.bounds != (ZERO, ONE):
            remark = f"the binary variable '{excerpt(column.name)}' keeps this bound, which some solvers drop"
            self.source.note("binary bound", column.offset, remark)

    def note_unused(self, used: Container[str]) -> None:
        unused = [column for name, column in self.columns.items() if name not in used]
        hint = suggestion(unused[0].name, [name for name in self.columns if name in used]) if unused else ""
        for column in unused:
            remark = f"'{excerpt(column.name)}' is in neither the objective nor a constraint{hint}"
            self.source.note("unused", column.offset, remark)

    def problem(self) -> Problem:
        """The finished Problem. An error in it is reported at the row or column of the file that caused it."""
        rows = [row for row in self.rows if row.limits]
        objective = Polynomial(tuple(self.objective.terms.items()))
        try:
            return Problem(
                minimize=None if self.maximize else objective,
                maximize=objective if self.maximize else None,
                subject_to=[Labelled(row.name or row.text, row.relations()) for row in rows],
                integer={name: column.bounds for name, column in self.columns.items() if column.integer},
                continuous={name: column.bounds for name, column in self.columns.items() if not column.integer},
            )
        except PlacedError as error:
            key, index = error.place[0], error.place[-1]
            culprit: Row | Column
            if key in ("integer", "continuous"):
                kind, culprit = "variable", self.columns[str(index)]
            else:
                kind, culprit = "row", rows[index] if isinstance(index, int) else self.objective
            label = f"{kind} '{excerpt(culprit.name)}': " if culprit.name else ""
            raise self.source.refusal(culprit.offset, label + error.cause) from None
