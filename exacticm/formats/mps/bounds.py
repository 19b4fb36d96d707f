"""The BOUNDS section of an MPS file, and the bounds of the columns that it leaves out."""

from collections.abc import Callable

from exacticm.arithmetic.numbers import ONE
from exacticm.errors import excerpt
from exacticm.formats.draft import INFINITY, LOWER, UPPER, Draft
from exacticm.formats.mps.records import Field, expect, look_up

_NUMBERED = {"LO": (LOWER,), "LI": (LOWER,), "UP": (UPPER,), "UI": (UPPER,), "FX": (LOWER, UPPER)}
_BOUNDS = _NUMBERED | {"MI": (LOWER,), "PL": (UPPER,), "FR": (LOWER, UPPER), "BV": ()}


class Bounds:
    """Reads the records of the BOUNDS section. `only_here` holds the columns that no other section names."""

    def __init__(self, draft: Draft, in_first_set: Callable[[Field | None], bool]) -> None:
        self.draft, self.source, self.in_first_set = draft, draft.source, in_first_set
        self.only_here: dict[str, Field] = {}

    def read(self, fields: list[Field]) -> None:
        kind = Field(fields[0].text.upper(), fields[0].start)
        if kind.text in ("SC", "SI"):
            raise self.source.error(kind.start, "semi-continuous and semi-integer variables are not supported")
        sides, columns = look_up(self.source, "type of bound", _BOUNDS, kind), self.draft.columns
        numbered = kind.text in _NUMBERED
        expect(
            self.source, "BOUNDS", fields, (3, 4) if numbered else (2, 3, 4), "a type, a name, a column and a number"
        )
        named = len(fields) == 4 or (
            len(fields) == 3 and not numbered and (fields[2].text in columns or fields[1].text not in columns)
        )
        name, *number = fields[1 + named :]
        if number and not INFINITY.fullmatch(number[0].text):
            self.source.number(*number[0])
        if not self.in_first_set(fields[1] if named else None):
            return
        if name.text not in columns:
            self.only_here[name.text] = name
        column = self.draft.column(*name)
        column.integer |= kind.text in ("LI", "UI")
        if numbered:
            self.draft.bound(column, sides, *number[0])
        elif sides:
            self.draft.free(column, sides, name.start)
        else:
            self.draft.make_binary(column)

    def settle(self) -> None:
        """Apply the defaults of MPS once all bounds are read, with a warning for each that may surprise."""
        columns = self.draft.columns
        used = {name: None for name in columns if name not in self.only_here}
        folded = set(map(str.casefold, used))
        # OR-Tools names an unused variable in BOUNDS alone. One that differs from another only by case is a slip.
        for name in self.only_here.values():
            if name.text.casefold() in folded:
                look_up(self.source, "column", used, name)
        self.draft.note_unused(used)
        for column in columns.values():
            if column.integer and not column.stated:
                column.stated[UPPER] = ONE
                remark = f"the integer '{excerpt(column.name)}' has no bounds, so it is 0 or 1; PL lifts that"
                self.source.note("integer", column.offset, remark)
            if column.has_only_negative_upper_bound:
                column.stated[LOWER] = None
                remark = f"the upper bound of '{excerpt(column.name)}' is negative, so its lower one is -inf"
                self.source.note("negative", column.offset, remark)
