"""What tomllib does not do: say where each value stands, and take TOML as people type and paste it.

One pass over the tokens respells what has only one meaning, and tomllib then judges the result.
"""

import re
import tomllib
from bisect import bisect_right
from typing import Any

from exacticm import limits
from exacticm.errors import InputError, excerpt
from exacticm.formats.source import Source, repeated
from exacticm.meter import tick
from exacticm.syntax.tokens import COMMA, INVISIBLE, MINUSES

Place = tuple[str | int, ...]

_LONG_STRING = '"""' + repeated(r'[^"\\]++|\\[\s\S]|"(?!"")') + '"{3,5}'
_SHORT_STRING = '"(?!"")' + repeated(r'[^"\\\n]++|\\.') + '"'
_TOKEN = re.compile(
    rf"(?P<newline>\n)|(?P<space>[^\S\n]++|[{INVISIBLE}]++)|(?P<comment>#.*)"
    rf"|(?P<string>{_LONG_STRING}|{_SHORT_STRING}|\'\'\'[\s\S]*?\'{{3,5}}|'(?!'')[^'\n]*+')"
    r'|(?P<curly>(?!""")["“”„«][^"“”„»\n]*+["“”»]|(?!\'\'\')[\'‘’‚][^\'‘’\n]*+[\'‘’])'
    r"|(?P<mark>[\[\]{},=])"
    rf"|(?P<word>[^\s{INVISIBLE}\[\]{{}},=#\"'“”„«‘’‚]++)"
    r"|(?P<unclosed>.)"
)
_DECIMAL = rf"(?:(?:0|[1-9][0-9]*+{repeated('_[0-9]++')})(?:\.[0-9]*+)?|\.[0-9]++)(?:e[-+−]?[0-9]++)?"
_NUMBER = re.compile(rf"[+{MINUSES}]?(?:{_DECIMAL}(?:(?:[/^]|\*\*){_DECIMAL})?|inf|infinity|∞)", re.IGNORECASE)
_HEADER = re.compile(r"\n\[[a-zA-Z]++\]")
_ESCAPE = re.compile(r"(?P<fold>\\[ \t]*\n[ \t\n]*)|\\(?:u.{4}|U.{8}|x..|.)|[\s\S]")
_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_QUOTE_IT = "put an expression in quotes, and a comma between two values"


class Layout:
    """A TOML document together with the positions of its parts.

    `keys` and `values` hold the offsets of everything in the top two levels of the document.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.keys: dict[Place, int] = {}
        self.values: dict[Place, int] = {}
        self._table: Place = ()
        self._place: Place = ()
        # An open bracket, with its place and offset. An array's place ends in the index of its current item.
        self._open: list[tuple[str, Place, int]] = []
        # The parts of the key being read, or None within a value.
        self._key: list[str] | None = []
        self._key_start = 0
        self._adjacent = False
        self._variables = 0

    def load(self) -> dict[str, Any]:
        """The document, with each float left as its text so that it can be read exactly."""
        pieces, length, shifts = [], 0, [(0, 0)]
        for token in _TOKEN.finditer(self.source.text):
            tick()
            pieces.append(piece := self._respell(token))
            length += len(piece)
            if len(piece) != len(token[0]):
                shifts += [(length - len(piece), token.start()), (length, token.end())]
        if self._open:
            raise self._unclosed()
        text = "".join(pieces)
        try:
            return tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
        except tomllib.TOMLDecodeError as error:
            found = _POSITION.fullmatch(str(error))
            cause, offset = excerpt(found[1] if found else str(error), 100), len(text.rstrip())
            if found and found[2]:
                offset = len(text) - len(text.split("\n", int(found[2]) - 1)[-1]) + int(found[3]) - 1
            new, old = shifts[bisect_right(shifts, offset, key=lambda shift: shift[0]) - 1]
            raise self.source.error(old + offset - new, f"not TOML: {cause[:1].lower()}{cause[1:]}") from None

    def offset(self, place: Place, inside: int | None) -> int | None:
        """Where the value at `place` stands, or the character at index `inside` of that string."""
        while place and place not in self.values and place not in self.keys:
            place = place[:-1]
        start, text = self.values.get(place, self.keys.get(place)), self.source.text
        if start is None or inside is None or text[start] not in "\"'“”„«‘’‚":
            return start
        first = start + 1
        if text.startswith(('"""', "'''"), start):
            first = start + 3 + text.startswith("\n", start + 3)
        if text[start] in "'‘’‚":
            return first + inside
        for character in _ESCAPE.finditer(text, first):
            inside -= not character["fold"]
            if inside < 0:
                return character.start()
        return start

    def _respell(self, token: re.Match[str]) -> str:
        kind, text, start = token.lastgroup, token[0], token.start()
        if kind in ("space", "comment"):
            return " "
        if kind == "unclosed":
            raise self.source.error(start, "this quotation mark is never closed")
        if kind == "newline":
            if not self._open:
                self._key, self._adjacent = [], False
            return text
        if kind == "mark":
            self._adjacent = False
            self._punctuate(text, start)
            return text
        if kind == "curly":
            quote = "'" if text[0] in "'‘’‚" else '"'
            text = quote + text[1:-1] + quote
        if self._key is not None:
            return self._key_part(self._key, text, start, kind == "word")
        if self._adjacent:
            raise self.source.error(start, f"unexpected '{excerpt(text)}': {_QUOTE_IT}")
        self._adjacent = True
        self._mark_value(start)
        return self._bare_value(text, start) if kind == "word" else text

    def _key_part(self, key: list[str], text: str, start: int, bare: bool) -> str:
        if not key:
            self._key_start = start
        elif self._adjacent and not text.startswith("."):
            raise self.source.error(start, f"expected '=' before '{excerpt(text)}'; a key has no spaces")
        self._adjacent = not text.endswith(".")
        parts = text.split(".") if bare else [_unquoted(text)]
        key += filter(None, parts) if bare else parts
        self._require_shallow(len(key), start)
        return ".".join(p if p.isascii() else f"'{p}'" for p in parts) if bare else text

    def _bare_value(self, text: str, start: int) -> str:
        if len(text) < 20 and text.isascii() and text.isdigit() and (text[0] != "0" or text == "0"):
            return text
        if _NUMBER.fullmatch(text):
            # As a string it escapes the interpreter's limit on the digits of an int.
            return "'" + re.sub(f"[{MINUSES}]", "-", text.replace("_", "")) + "'"
        if re.match("0[0-9]", text):
            raise self.source.error(start, f"'{excerpt(text)}' has a leading zero; {COMMA}")
        if len(text) < 100 and re.fullmatch(r"true|false|0[xob]\w+|[-+]?[0-9][0-9_.eE+-]*", text):
            return text
        raise self.source.error(start, f"'{excerpt(text)}' is not a number: {_QUOTE_IT}")

    def _punctuate(self, mark: str, start: int) -> None:
        if self._key and mark in "=]":
            base = () if mark == "]" else self._open[-1][1] if self._open else self._table
            self._place = (*base, *self._key)
            if self._place in self.keys:
                raise self.source.error(self._key_start, f"'{excerpt(self._key[-1])}' is given twice")
            if len(self._place) <= 2:
                self.keys[self._place] = self._key_start
                self._variables += len(self._place) == 2
                self.source.require_room(variables=self._variables)
            self.values.setdefault(self._place[:1], self._key_start)
            self._table = self._place if mark == "]" else self._table
            self._key = None
        elif mark in "[{" and self._key is None:
            if self._open and _HEADER.match(self.source.text, start - 1):
                raise self._unclosed()
            self._mark_value(start)
            self._place = (*self._place, 0) if mark == "[" else self._place
            self._open.append((mark, self._place, start))
            self._require_shallow(len(self._open), start)
            self._key = [] if mark == "{" else None
        elif mark in "]}" and self._open:
            self._open.pop()
            self._key = None
        elif mark == "," and self._open:
            bracket, place, opened = self._open[-1]
            if bracket == "{":
                self._key = []
            else:
                self._place = (*place[:-1], int(place[-1]) + 1)
                self._open[-1] = (bracket, self._place, opened)
                self.source.require_room(rows=int(self._place[-1]))
        elif mark == "=" and self._open and self._open[-1][0] == "[":
            raise self._unclosed()

    def _unclosed(self) -> InputError:
        bracket, _, start = self._open[-1]
        return self.source.error(start, f"this '{bracket}' is never closed")

    def _mark_value(self, start: int) -> None:
        if len(self._place) <= 2:
            self.values[self._place] = start

    def _require_shallow(self, depth: int, start: int) -> None:
        if max(depth, len(self._place) - 1) > limits.NESTING:
            raise self.source.error(start, f"nested more than {limits.NESTING} deep, which is the limit")


def _unquoted(text: str) -> str:
    """The key that a string spells. If it spells none, tomllib says so when it reads the whole."""
    try:
        return next(iter(tomllib.loads(f"{text} = 0"))) if "\\" in text else text[1:-1]
    except tomllib.TOMLDecodeError:
        return text
