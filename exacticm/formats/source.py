"""A file's text, with the means to say where in it something is wrong."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.floats import nearest_double, shortest_decimal
from exacticm.arithmetic.near_misses import note, watching_floats
from exacticm.arithmetic.numbers import bit_size, from_decimal
from exacticm.errors import InputError, excerpt, warn
from exacticm.formats.text import Path, file_name, read_guessing
from exacticm.meter import tick
from exacticm.syntax.tokens import COMMA, MINUSES

DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+−]?[0-9]++)?"
_NUMBER = re.compile(rf"([-+]?{DECIMAL})(?:/([-+]?{DECIMAL}))?")
_SURE_DIGITS = 15
"""A decimal of this length is the shortest one of its double."""
_PLAIN = str.maketrans(dict.fromkeys(MINUSES, "-") | dict.fromkeys("dD", "e"))


NO_BOUND = mpq(10) ** 20
"""From here on, solvers that compute in doubles take a bound or a right side as infinite."""


def repeated(pattern: str) -> str:
    """A regular expression for any number of repetitions of the pattern, without backtracking.

    A possessive group misfires on Python 3.11.2, and a plain * would keep memory for every repetition.
    """
    return f"(?>(?:(?>(?:{pattern}){{1,999}}))*)"


class TooLarge(InputError):
    """The model exceeds the solver's size limits, so no other reading of its file need be tried."""


class Source:
    """The text of one file, which reads its numbers and reports errors and warnings by line and column.

    Offsets count characters into `text`. Warnings are held back until the whole file has been read.

    `floats` says that the numbers were printed from doubles, and `to_solve` that the model is for a solver.
    """

    def __init__(self, name: str, text: str, guessed: bool = False) -> None:
        self.name, self.text, self.guessed = name, text, guessed
        self.floats = self.to_solve = False
        self._notes: dict[str, tuple[str, int]] = {}
        self._bits = 0

    @staticmethod
    def open(path: Path) -> "Source":
        source = Source(file_name(path), *read_guessing(path, limits.FILE_BYTES))
        if not source.text.strip():
            raise source.error(None, "the file is empty")
        if source.text.lstrip().startswith("```"):
            raise source.error(source.text.index("`"), "remove the ``` lines, which belong to Markdown")
        return source

    def require_room(self, *, variables: int = 0, rows: int = 0) -> None:
        """Raise TooLarge if the model is read to be solved and these counts exceed the solver's limits."""
        for what, count, limit in (
            ("variables", variables, limits.VARIABLES),
            ("constraints", rows, limits.CONSTRAINTS),
        ):
            if self.to_solve and count > limit:
                cause = f"the model has more than {limit:,} {what}, which is the limit"
                raise TooLarge(f"{self.name}: {cause}: it is too large for an exact method in low dimension")

    def where(self, offset: int | None) -> str:
        if offset is None:
            return self.name
        line = self.text.count("\n", 0, offset) + 1
        column = offset - self.text.rfind("\n", 0, offset)
        return f"{self.name}:{line}:{column}"

    def error(self, offset: int | None, cause: str) -> InputError:
        return InputError(f"{self.where(offset)}: {cause}")

    def unfinished(self, keyword: str) -> InputError:
        cause = f"the file ends without {keyword}, so it may be cut short; if it is whole, add that line"
        return self.error(len(self.text.rstrip()), cause)

    def note(self, topic: str, offset: int, remark: str) -> None:
        """Hold a warning. Of those on one topic the first is shown, and the others are counted."""
        first, count = self._notes.get(topic) or (f"{self.where(offset)}: {remark}", 0)
        self._notes[topic] = (first, count + 1)

    def note_floats(self, offset: int, sign: str) -> None:
        """Hold the one warning that the file seems to be printed from doubles."""
        remedy = "if the file was printed from doubles, read it with --floats (in Python, floats=True)"
        self.note("floats", offset, f"{sign}: {remedy}")

    def refusal(self, offset: int | None, cause: str) -> InputError:
        """An error about the model's meaning, with a hint if numbers printed from doubles may be to blame."""
        return self.error(offset, f"{cause}. Note {self._notes['floats'][0]}" if "floats" in self._notes else cause)

    def note_code_page(self, comments: str) -> None:
        """Hold a warning if the encoding was guessed and a character outside ASCII stands outside the comments.

        `comments` is a regular expression that matches a comment.
        """
        if not self.guessed:
            return
        for match in re.finditer(rf"{comments}|(?P<foreign>[^\0-\x7f])", self.text):
            if match["foreign"]:
                remark = f"the file is not UTF-8, and Windows-1252 makes this '{excerpt(match[0])}'"
                self.note("code page", match.start(), f"{remark}; if that is wrong, save it as UTF-8")
                return

    def forget(self) -> None:
        """Prepare for reading the text a second time."""
        self._notes.clear()
        self._bits = 0

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Issue the warnings that were held back, once the block has read the whole file."""
        with watching_floats("write the number that is meant, as a short decimal or a fraction", self.where) as noted:
            yield
            if "floats" in self._notes:
                # That warning has the same cause, and a simpler remedy.
                noted.clear()
        for remark, count in self._notes.values():
            warn(remark + (f" (and {count - 1:,} more like it)" if count > 1 else ""))

    def number(self, word: str, offset: int) -> mpq:
        """The value of a decimal or a fraction. Fortran writes its exponent with D."""
        tick()
        found = _NUMBER.fullmatch(word.translate(_PLAIN))
        if found is None:
            hint = f"; {COMMA}" if re.search("[0-9],[0-9]", word) else ""
            raise self.error(offset, f"'{excerpt(word)}' is not a number{hint}")
        value, divisor = self._decimal(found[1], offset), self._decimal(found[2], offset) if found[2] else 1
        if not divisor:
            raise self.error(offset, f"'{excerpt(word)}' divides by zero")
        if not found[2]:
            note(value, offset)
        value /= divisor
        # Seven characters make a number of 100,000 digits, so the size of the file does not bound memory.
        self._bits += bit_size(value)
        if self._bits > 8 * limits.FILE_BYTES:
            cause = f"the numbers up to here fill more than {limits.FILE_BYTES:,} bytes, which is the limit"
            raise self.error(offset, cause)
        return value

    def _decimal(self, text: str, offset: int) -> mpq:
        try:
            value = from_decimal(text)
        except InputError as error:
            raise self.error(offset, str(error)) from None
        if self.floats:
            if math.isinf(double := nearest_double(value)):
                # The largest double, printed with 15 digits, is rounded up beyond itself.
                if abs(value) < 2 * mpq(10) ** 308:
                    return value
                raise self.error(offset, f"{excerpt(text)} is too large for a double: read the file without --floats")
            return shortest_decimal(double)
        if len(text) > _SURE_DIGITS and _is_long_print(text, value):
            self.note_floats(offset, f"{excerpt(text)} is read exactly, and so is not {nearest_double(value)!r}")
        return value


def _is_long_print(text: str, value: mpq) -> bool:
    """Whether a decimal is a double printed with more digits than it needs. An integer never counts as one."""
    mantissa = text.lower().partition("e")[0]
    digits = len(mantissa.replace(".", "").lstrip("+-").strip("0"))
    double = nearest_double(value)
    if digits <= _SURE_DIGITS or math.isinf(double) or ("e" not in text.lower() and value.denominator == 1):
        return False
    return shortest_decimal(double) != value == from_decimal(f"{double:.{min(digits, 800) - 1}e}")
