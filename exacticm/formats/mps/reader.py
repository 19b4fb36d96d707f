"""MPS files, free and fixed, with the usual extensions for integers and quadratics."""

import re
from collections.abc import Iterator

from gmpy2 import mpq

from exacticm.arithmetic.numbers import HALF, ONE, ZERO
from exacticm.errors import InputError, excerpt
from exacticm.formats.draft import LOWER, UPPER, Draft, Row, Sides
from exacticm.formats.mps.bounds import Bounds
from exacticm.formats.mps.records import (
    UNSUPPORTED,
    Field,
    Record,
    expect,
    is_marker,
    look_up,
    pass_over_trailer,
    records,
    unquoted,
)
from exacticm.formats.source import Source, TooLarge
from exacticm.model.problem import Problem
from exacticm.syntax.tokens import MINUSES

_ROWS = {"N": (), "G": (LOWER,), "L": (UPPER,), "E": (LOWER, UPPER)}
_SENSES = {stem + ending: stem == "MAX" for stem in ("MIN", "MAX") for ending in ("", "IMIZE", "IMISE", "IMUM")}


def parse(source: Source) -> Problem:
    """The problem in an MPS file, which is read in the free layout and, failing that, in the fixed one.

    Nothing in a file says which layout it has. If neither fits, the error is that of the reading that got further.
    """
    errors = []
    for fixed in (False, True):
        source.forget()
        source.note_code_page(r"(?m:^(?:\*|NAME ).*)")
        reader = _Reader(source)
        try:
            draft = reader.read(fixed)
        except TooLarge:
            raise
        except InputError as error:
            errors.append((reader.reached, error))
        else:
            return draft.problem()
    raise max(errors, key=lambda failure: failure[0])[1]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.draft = source, Draft(source)
        self.header = Record("", [], 0)
        self.rows: dict[str, Row] = {}
        self.sides: dict[str, Sides] = {}
        self.options: dict[str, Field] = {}
        self.vectors: dict[str, dict[str, Field]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, str] = {}
        self.matrices: list[QuadraticSection] = []
        self.constraints = 0
        self.bounds = Bounds(self.draft, self.in_first_set)
        self.in_markers = False
        self.reached = 0

    def read(self, fixed: bool) -> Draft:
        readers = {"ROWS": self.row, "COLUMNS": self.entries, "BOUNDS": self.bounds.read}
        readers |= dict.fromkeys(self.vectors, self.vector) | dict.fromkeys(QUADRATIC, self.products)
        readers |= dict.fromkeys(("OBJSENSE", "OBJNAME"), self.option)
        for record in records(self.source, fixed):
            section, self.reached = self.header.header, record.start
            if record.header:
                self.begin(record)
            elif section in UNSUPPORTED:
                raise self.source.error(record.start, f"{UNSUPPORTED[section]} are not supported")
            elif section not in readers:
                raise self.source.error(record.start, "expected ROWS; a comment begins with *")
            else:
                readers[section](self.without_comment(record.fields))
        if self.header.header != "ENDATA":
            raise self.source.unfinished("ENDATA")
        pass_over_trailer(self.source, self.header.start, self.rows, self.draft.columns)
        self.settle_objective()
        self.settle_rows()
        self.settle_quadratics()
        self.bounds.settle()
        return self.draft

    def begin(self, record: Record) -> None:
        if self.header.header.startswith("OBJ") and self.header.header not in self.options:
            raise self.source.error(self.header.start, f"{self.header.header} is empty")
        self.header = record
        if record.header in QUADRATIC:
            self.matrices.append(QuadraticSection(self.draft, record))
        elif record.header.startswith("OBJ") and record.fields:
            self.option(record.fields)

    def without_comment(self, fields: list[Field]) -> list[Field]:
        for index, (text, _) in enumerate(fields[2:], 2):
            if text[0] in "$*" and text not in self.rows and text not in self.draft.columns:
                return fields[:index]
        return fields

    def pairs(self, fields: list[Field]) -> Iterator[tuple[Row, Field]]:
        return ((look_up(self.source, "row", self.rows, row), value) for row, value in zip(fields[::2], fields[1::2]))

    def option(self, fields: list[Field]) -> None:
        if self.options.setdefault(self.header.header, fields[0]) is not fields[0]:
            raise self.source.error(fields[0].start, f"{self.header.header} is given twice")

    def row(self, fields: list[Field]) -> None:
        # Gurobi gives each of several objectives a priority, a weight and two tolerances.
        if len(fields) == 6 and fields[0].text.upper() == "N":
            raise self.source.error(fields[2].start, "multiple objectives are not supported")
        expect(self.source, self.header.header, fields, (2,), "a type and a name")
        (kind, start), name = fields
        if kind.upper() not in _ROWS or not name.text:
            raise self.source.error(start, f"expected N, L, G or E and a name, found '{excerpt(kind)}'")
        if name.text in self.rows:
            raise self.source.error(name.start, f"the row '{excerpt(name.text)}' is declared twice")
        self.rows[name.text], self.sides[name.text] = Row(*name), _ROWS[kind.upper()]
        self.constraints += kind.upper() != "N"
        self.source.require_room(rows=self.constraints)

    def marker(self, fields: list[Field]) -> None:
        """Read a MARKER record, which starts or ends a run of integer columns. Its other fields carry no meaning."""
        words = set(map(unquoted, fields))
        if len(kinds := words & {"INTORG", "INTEND"}) != 1:
            is_sos = any("SOS" in word for word in words)
            cause = UNSUPPORTED["SOS"] if is_sos else "markers other than 'INTORG' and 'INTEND'"
            raise self.source.error(fields[0].start, f"{cause} are not supported")
        self.in_markers = "INTORG" in kinds

    def entries(self, fields: list[Field]) -> None:
        if any(map(is_marker, fields[1:3])):
            self.marker(fields[1:])
            return
        expect(self.source, self.header.header, fields, (3, 5), "a column and one or two pairs of row and number")
        name = fields[0]
        if not name.text:
            raise self.source.error(name.start, "the name of the column is missing")
        if name.text in self.draft.columns and self.draft.columns[name.text].integer != self.in_markers:
            raise self.source.error(name.start, f"'{excerpt(name.text)}' is both inside and outside markers")
        self.draft.column(*name).integer = self.in_markers
        for row, value in self.pairs(fields[1:]):
            if (name.text,) in row.terms:
                remark = f"'{excerpt(name.text)}' has two entries in row '{excerpt(row.name)}': they are added"
                self.source.note("second entry", value.start, remark)
            self.draft.add(row, (name.text,), self.source.number(*value), value.start)

    def in_first_set(self, name: Field | None) -> bool:
        """Whether a record belongs to the first named set of its section, which is the one that is read.

        A file may offer several right-hand sides, ranges or bounds under different names.
        """
        section = self.header.header
        if name is None or not name.text or self.sets.setdefault(section, name.text) == name.text:
            return True
        remark = f"only the first set of {section} is read, not '{excerpt(name.text)}'"
        self.source.note(section, name.start, remark)
        return False

    def vector(self, fields: list[Field]) -> None:
        expect(self.source, self.header.header, fields, (2, 3, 4, 5), "a name and one or two pairs of row and number")
        section, named = self.header.header, len(fields) % 2
        pairs = list(self.pairs(fields[named:]))
        if not self.in_first_set(fields[0] if named else None):
            return
        for row, value in pairs:
            if self.vectors[section].setdefault(row.name, value).text != value.text:
                raise self.source.error(value.start, f"row '{excerpt(row.name)}' is in {section} twice")

    def products(self, fields: list[Field]) -> None:
        expect(self.source, self.header.header, fields, (3, 5), "a column and one or two pairs of column and number")
        for other, value in zip(fields[1::2], fields[2::2]):
            for name in (fields[0], other):
                look_up(self.source, "column", self.draft.columns, name)
                self.bounds.only_here.pop(name.text, None)
            self.matrices[-1].enter((fields[0].text, other.text), value)

    def settle_objective(self) -> None:
        free = [row for name, row in self.rows.items() if not self.sides[name]]
        if name := self.options.get("OBJNAME"):
            free = [look_up(self.source, "row of type N", {row.name: row for row in free}, name)]
        for row in free[1:]:
            remark = f"the objective is the first N row, and '{excerpt(row.name)}' constrains nothing"
            self.source.note("free row", row.offset, remark)
        self.draft.objective = free[0] if free else self.draft.objective
        if sense := self.options.get("OBJSENSE"):
            self.draft.maximize = look_up(self.source, "sense", _SENSES, Field(sense.text.upper(), sense.start))
        elif comment := re.search(r"(?im)^\* ?SENSE: ?MAX", self.source.text):
            remark = "this is only a comment, so the objective is minimized; to maximize, add OBJSENSE MAX"
            self.source.note("sense", comment.start(), remark)

    def settle_rows(self) -> None:
        for name, row in self.rows.items():
            right, span = self.vectors["RHS"].get(name), self.vectors["RANGES"].get(name)
            sides = self.sides[name]
            if right and sides:
                self.draft.restrict(row, sides, *right)
            else:
                row.limits = dict.fromkeys(sides, ZERO)
            if right and not sides and (constant := self.source.number(*right)) and row is self.draft.objective:
                row.terms[()] = -constant
                remark = "the objective's constant is minus this number, though GLPK reads it as plus"
                self.source.note("constant", right.start, remark)
            if span:
                self.widen(row, span)
            self.draft.rows.append(row)

    def widen(self, row: Row, span: Field) -> None:
        if not row.limits:
            raise self.source.error(span.start, f"row '{excerpt(row.name)}' has no limit to range from")
        sign = LOWER if span.text[0] in MINUSES else UPPER
        side = sign if len(row.limits) == 2 else -next(iter(row.limits))
        if (width := self.draft.limit(*span, (sign,))) is None:
            row.limits.pop(side, None)
        else:
            row.limits[side] = row.limits[-side] + side * abs(width)

    def settle_quadratics(self) -> None:
        done: set[str] = set()
        for matrix in self.matrices:
            section, arguments, start = matrix.header
            if section == "QCMATRIX" and not arguments:
                raise self.source.error(start, "QCMATRIX must be followed by the name of its row")
            row = look_up(self.source, "row", self.rows, arguments[0]) if arguments else self.draft.objective
            if row.name in done:
                raise self.source.error(start, f"row '{excerpt(row.name)}' has a second quadratic section")
            done.add(row.name)
            matrix.add_to(row)


QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")


class QuadraticSection:
    """The entries of the matrix Q that one quadratic section gives, by pairs of column names."""

    def __init__(self, draft: Draft, header: Record) -> None:
        self.draft, self.source, self.header = draft, draft.source, header
        self.entries: dict[tuple[str, str], mpq] = {}
        self._offsets: dict[tuple[str, str], int] = {}

    def enter(self, pair: tuple[str, str], number: Field) -> None:
        # SCIP writes a square as two halves.
        if pair in self.entries and self.header.header != "QCMATRIX":
            raise self.source.error(number.start, "this entry of the matrix is given twice")
        self.entries[pair] = self.draft.total(self.entries.get(pair, ZERO), self.source.number(*number), number.start)
        self._offsets[pair] = number.start

    def add_to(self, row: Row) -> None:
        """Add the quadratic form to a row: x'Qx for QCMATRIX, and half of that for the other sections."""
        section, _, start = self.header
        if section == "QCMATRIX" and row is self.draft.objective:
            raise self.source.error(start, "QCMATRIX is for constraints: give the objective a QMATRIX")
        if section == "QSECTION" and row is not self.draft.objective:
            self.source.note(section, start, "QSECTION adds half of x'Qx to its row, unlike QCMATRIX")
        whole, factor = section.endswith("MATRIX"), ONE if section == "QCMATRIX" else HALF
        for (x, y), value in self.entries.items():
            if x != y and value and self.entries.get((y, x), ZERO) != (value if whole else ZERO):
                cause = "is not symmetric" if whole else "gives one triangle, and this entry is in both"
                other = "use QUADOBJ or QSECTION for one triangle" if whole else "QMATRIX takes both"
                raise self.source.error(self._offsets[x, y], f"{section} {cause}; {other}")
            self.draft.add(row, (x, y), factor * value * (1 if whole or x == y else 2), start)
