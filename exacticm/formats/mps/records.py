"""Splits an MPS file into section headers and the fields of its records, in the free or the fixed layout."""

import re
from collections.abc import Container, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple, TypeVar

from exacticm.errors import excerpt, suggestion
from exacticm.formats.source import DECIMAL, Source
from exacticm.meter import tick
from exacticm.syntax.tokens import INVISIBLE, canonical_name

T = TypeVar("T")

_PLAIN = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA")
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX")
UNSUPPORTED = {
    "SOS": "special ordered sets (SOS)",
    "SETS": "special ordered sets (SOS)",
    "INDICATORS": "indicator constraints",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "CSECTION": "cones (CSECTION)",
    "SCENARIOS": "scenarios",
}
_BOUND_TYPES = ("LO", "UP", "FX", "FR", "MI", "PL", "BV", "LI", "UI", "SC")
_NUMBER = re.compile(f"[-+]?{DECIMAL}")
_LINE = re.compile(r"^(?!\*).++", re.MULTILINE)
_WORD = re.compile(rf"[^\s{INVISIBLE}]+")
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})(?: .*)?")


class Field(NamedTuple):
    text: str
    start: int


class Record(NamedTuple):
    """One line of an MPS file, split into fields.

    A section's header has the section's name in `header` and its arguments in `fields`. In a line of data, `header` is
    empty.
    """

    header: str
    fields: list[Field]
    start: int


def records(source: Source, fixed: bool) -> Iterator[Record]:
    """The headers and lines of data of a file, without its comments, up to ENDATA.

    In the fixed layout a name may hold spaces, and a blank name is that of the record above.
    """
    margin, section, above = None, "", ""
    for line in _LINE.finditer(source.text):
        tick()
        words = [Field(canonical_name(word[0]), line.start() + word.start()) for word in _WORD.finditer(line[0])]
        if not words or words[0].text == "*":
            continue
        first, start = words[0].text.upper(), words[0].start
        first = "OBJSENSE" if first in ("OBJSEN", "OBJSENS") and section in ("", "NAME", "OBJNAME") else first
        margin = start - line.start() if margin is None else margin
        outermost = start - line.start() <= margin
        count = next((i for i, word in enumerate(words) if i and word.text[0] in "$*"), len(words))
        if _is_header(first, count, outermost, section):
            section, above = first, ""
            arguments = words[1 : max(count, 2)] if first in _WITH_ARGUMENT else []
            yield Record(first, _joined(source, arguments), start)
            if first == "ENDATA":
                return
        elif section.startswith("OBJ"):
            yield Record("", _joined(source, words[:count]), start)
        elif not section or (outermost and count == 1):
            hint = suggestion(first, [*_PLAIN, *_WITH_ARGUMENT]) or "; a comment begins with *"
            raise source.error(start, f"'{excerpt(words[0].text)}' is not a section of an MPS file{hint}")
        elif not fixed:
            yield Record("", words, start)
        else:
            code, name, *rest = _columns(source, line)
            if section != "ROWS":
                above = name.text or above
                name = Field(above, name.start)
            while rest and not rest[-1].text:
                rest.pop()
            if bool(code.text) != (section in ("ROWS", "BOUNDS")) or not all(field.text for field in rest):
                raise source.error(start, "a field is missing, or outside the columns of fixed MPS")
            yield Record("", [code, name, *rest] if code.text else [name, *rest], start)


def pass_over_trailer(source: Source, end: int, rows: Container[str], columns: Container[str]) -> None:
    """Warn of any text below the ENDATA at offset `end`, and raise InputError if it looks like part of the model."""
    lines = _LINE.finditer(source.text, source.text.find("\n", end) + 1 or len(source.text))
    adjoins = True
    for line in lines:
        tick()
        words = [canonical_name(word) for word in _WORD.findall(line[0])]
        if not words or words[0][0] == "*" or [word.upper() for word in words] == ["ENDATA"]:
            continue
        first = words[0].upper()
        is_section = first != "NAME" and _is_header(first, len(words), len(words) < 3, "")
        # A name and a number alone, under a heading such as IMPORTANCES, are a hint to some solver.
        is_entry = (len(words) > 2 or adjoins) and any(
            _NUMBER.fullmatch(number) and (name in rows or (name in columns and words[0] in columns and i))
            for i, (name, number) in enumerate(pairwise(words[:3]))
        )
        is_bound = first in _BOUND_TYPES and any(word in columns for word in words[1:3])
        if is_section or is_entry or is_bound:
            cause = "this text after ENDATA would change the model: move ENDATA below it, or remove it"
            raise source.error(line.start(), cause)
        if adjoins:
            source.note("trailer", line.start(), "the text after ENDATA is ignored")
        adjoins = False


def _is_header(word: str, count: int, outermost: bool, section: str) -> bool:
    """Whether a line of `count` words that begins with `word` opens a section.

    Position alone does not tell: data in a free file may start at the margin too, and its first word may be RHS.
    """
    if word in _PLAIN:
        return count == 1 and (outermost or section != "OBJNAME")
    if word == "NAME":
        return not section or (outermost and section.startswith("OBJ"))
    if word in _WITH_ARGUMENT:
        return count == 1 or (outermost and (count == 2 or word[0] == "Q"))
    return word in UNSUPPORTED and (count == 1 or outermost)


def _joined(source: Source, words: list[Field]) -> list[Field]:
    """The words as one field, since the name of a row may hold spaces."""
    if len(words) < 2:
        return words
    return [Field(source.text[words[0].start : words[-1].start] + words[-1].text, words[0].start)]


def _columns(source: Source, line: re.Match[str]) -> list[Field]:
    """The fields of a line in the fixed layout, which are found by their character positions."""
    card = line[0]
    for comment in (14, 39):
        card = card[:comment] if card[comment : comment + 1] == "$" else card
    found = _FIXED.fullmatch(card.ljust(61))
    # Columns 73 to 80 may hold a card's sequence number.
    if found is None or card[61:72].strip() or card[80:].strip():
        raise source.error(line.start(), "a field is outside the columns of fixed MPS")
    fields = [
        Field(canonical_name(text.strip()), line.start() + found.end(i) - len(text.lstrip()))
        for i, text in enumerate(found.groups(), 1)
    ]
    return [*fields[:3], *(field for field in fields[3:] if field.text)] if is_marker(fields[2]) else fields


def expect(source: Source, section: str, fields: list[Field], counts: tuple[int, ...], shape: str) -> None:
    """Raise InputError unless the number of fields is one of `counts`. `shape` says what the line should hold."""
    if len(fields) not in counts:
        cause = f"a line of {section} holds {shape}, and this one has {len(fields)} fields"
        raise source.error(fields[0].start, cause)


def look_up(source: Source, kind: str, known: Mapping[str, T], name: Field) -> T:
    if name.text not in known:
        hint = suggestion(name.text, list(known))
        raise source.error(name.start, f"unknown {kind} '{excerpt(name.text)}'{hint}")
    return known[name.text]


def is_marker(field: Field) -> bool:
    return len(field.text) == 8 and unquoted(field) == "MARKER"


def unquoted(field: Field) -> str:
    return field.text.strip("'\"`‘’“”").upper()
