"""The polyhedra of cdd and lrs: options, a matrix between begin and end, and more options."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.near_dependence import warn_of_dependence, warn_of_dependent_pairs
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, integral, unit
from exacticm.errors import InputError, excerpt
from exacticm.formats.source import Source, repeated
from exacticm.geometry.polytope import Polytope, polytope_of, require_dimension
from exacticm.geometry.vertex_polytope import Unbounded, VertexPolytope
from exacticm.meter import tick
from exacticm.syntax.tokens import INVISIBLE, MINUSES

_LINEARITY = ("linearity", "equality", "partial_enum")
_FLAGS = ("h-representation", "v-representation", "hull", "nonnegative")
_CHANGING = ("project", "projection", "preprojection", "eliminate", "extract", "strict_inequality", "voronoi")
_OUTPUT = re.compile(
    r"(?:input_)?(?:incidence|adjacency)|(?:min|max|mix)(?:imize|cutoff|index|depth|output|cobases)"
    r"|lex(?:min|max)|(?:dynout|stdout|logfile)_o(?:n|ff)|print(?:cobasis|slack)|redund(?:_list)?"
    r"|algebraic|allbases|bound|cache|countonly|criss-cross|debug|digits|dual-simplex|dualperturb|estimates"
    r"|facet_listing|find_interior|geometric|lineshelling|lponly|nondegenerate|random|seed|startingcobasis"
    r"|integervertices|restart|testlin|threads|triangulation|truncate|verbose|verify_input|vertex_listing|volume"
)
_WORD = re.compile(rf"[^\s{INVISIBLE}]+")
_NUMERIC = re.compile(rf"[+{MINUSES}]?\.?[0-9]")
_REPRESENTATION = re.compile(rf"\b([hv])[\s_{MINUSES}]?representation\b:?", re.IGNORECASE)


class _Word(NamedTuple):
    text: str
    start: int
    starts_line: bool


class Listing(NamedTuple):
    """The rows of a file: inequalities, or else points and rays."""

    n: int
    rows: Sequence[Point]
    generates: bool

    def polytope(self) -> Polytope:
        if not self.generates:
            return polytope_of(VertexPolytope.from_rows(self.n, map(integral, self.rows)))
        for row in self.rows:
            if not row[0] and any(row):
                raise Unbounded(integral(row[1:]))
        points = [[entry / row[0] for entry in row[1:]] for row in self.rows if row[0]]
        # Rays alone start from the origin.
        return polytope_of(VertexPolytope.from_points(self.n, points if points or not self.rows else [[ZERO] * self.n]))


def parse(source: Source, extension: str) -> Listing:
    options, lines = _Options(source), _lines(source)
    for line in lines:
        if line[0].text == "begin" and (len(line) == 1 or re.match(r"[0-9*]", line[1].text)):
            break
        options.read(line, after=False)
    else:
        shape = (
            "a triangle has the lines 'V-representation', 'begin', '3 3 rational' (its rows and columns), "
            "a row '1 x y' for each vertex, and 'end'"
        )
        raise source.error(None, f"there is no line 'begin', so this is not a cdd or lrs file: {shape}")
    options.close()
    n, rows, rest = _matrix(source, line[1:], lines)
    if rest:
        options.read(rest, after=True)
    for line in lines:
        options.read(line, after=True)
    options.close()
    linear = set()
    for word in options.linearity:
        if not 1 <= _count(source, word) <= len(rows):
            raise source.error(word.start, f"linearity names row {word.text}, of {len(rows):,} rows")
        linear.add(int(word.text) - 1)
    if options.gives_points(extension):
        _check_generators(source, rows, linear)
        return Listing(n, [row for row, _ in rows], generates=True)
    # With the equations first, the double description never builds the larger polyhedron around them.
    first = [tuple(sign * entry for entry in rows[i][0]) for i in sorted(linear) for sign in (1, -1)]
    if "nonnegative" in options.flags:
        first += [tuple(map(mpq, unit(n + 1, i + 1))) for i in range(n)]
    equations = [{k or (): a for k, a in enumerate(rows[i][0]) if a} for i in sorted(linear)]
    warn_of_dependence(equations, [f"row {i + 1}" for i in sorted(linear)])
    if not linear:
        warn_of_dependent_pairs([row for row, _ in rows])
    return Listing(n, [*first, *(row for row, _ in rows)], generates=False)


def _lines(source: Source) -> Iterator[list[_Word]]:
    """The words of each line that has any, in lower case and without comments."""
    for line in re.finditer(".+", without_remarks(source)):
        tick()
        words: list[_Word] = []
        # Stars in place of the number of rows are how lrs starts its output.
        unknown_count = re.search(r"(?i)(?<!\*)\*{3,}+(?=\s++[0-9]++\s++(?:rational|integer|real)\s*$)", line[0])
        for word in _WORD.finditer(line[0]):
            if word[0][0] in "*#%" and not (unknown_count and unknown_count.span() == word.span()):
                break
            words.append(_Word(word[0].lower(), line.start() + word.start(), not words))
        if words:
            yield words


def _count(source: Source, word: _Word) -> int:
    if not re.fullmatch("[0-9]{1,18}", word.text):
        raise source.error(word.start, f"expected a count or a row's number, found '{excerpt(word.text)}'")
    return int(word.text)


def _matrix(
    source: Source, line: list[_Word], lines: Iterator[list[_Word]]
) -> tuple[int, list[tuple[Point, int]], list[_Word]]:
    """Read the matrix, and return the dimension, each row with its offset, and the words after `end` on its line."""
    while len(line) < 3:
        line = line + _next_line(source, lines)
    height, width, kind, *line = line
    if kind.text not in ("integer", "rational", "real"):
        raise source.error(kind.start, "begin is followed by rows, columns and integer, rational or real")
    expected = None if height.text.startswith("*") else _count(source, height)
    if (length := _count(source, width)) < 2:
        raise source.error(width.start, "a matrix has at least 2 columns, one more than the dimension")
    try:
        require_dimension(length - 1)
    except InputError as error:
        raise source.error(width.start, str(error)) from None
    rows: list[tuple[Point, int]] = []
    entries: list[mpq] = []
    while True:
        began_row = not entries
        for index, word in enumerate(line):
            if word.text == "end":
                if entries or expected not in (None, len(rows)):
                    wanted = f"whole rows of {length}" if expected is None else f"{expected:,} rows of {length}"
                    found = len(rows) * length + len(entries)
                    raise source.error(word.start, f"expected {wanted} numbers, found {found:,} numbers")
                return length - 1, rows, line[index + 1 :]
            if not entries:
                start = word.start
                if index and not began_row:
                    source.note("wrap", start, "a row starts here, in mid-line: does the one above lack a number?")
            entries.append(source.number(word.text, word.start))
            if len(entries) == length:
                rows.append((tuple(entries), start))
                entries = []
        line = _next_line(source, lines)


def _next_line(source: Source, lines: Iterator[list[_Word]]) -> list[_Word]:
    if (line := next(lines, None)) is None:
        raise source.unfinished("'end'")
    return line


def _check_generators(source: Source, rows: list[tuple[Point, int]], linear: set[int]) -> None:
    for index, (row, start) in enumerate(rows):
        if row[0] < 0:
            raise source.error(start, "a row of a V-representation begins with 1 for a point, or 0 for a ray")
        if row[0] and index in linear:
            raise source.error(start, "linearity on a point is not supported: give a line as a row 0 ...")
        if row[0] not in (0, 1):
            cause = "this point does not begin with 1, so it is divided by that number: a vertex is '1 x1 ... xn'"
            source.note("scaled", start, cause)


class _Options:
    """The lines outside the matrix. Before it, a line that is no option is a title."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.flags: dict[str, int] = {}
        self.linearity: list[_Word] = []
        self._list: list[_Word] = []
        self._takes_numbers = False
        self._mention: int | None = None

    def read(self, line: list[_Word], after: bool) -> None:
        source, start = self.source, line[0].start
        if _NUMERIC.match(line[0].text):
            if self._list:
                self._list += line
            elif after and not self._takes_numbers:
                raise source.error(start, "these numbers come after 'end', and belong to no option")
            return
        self.close()
        text = _REPRESENTATION.sub(r"\1-representation", " ".join(word.text for word in line))
        first, *rest = text.split(" ")
        self._takes_numbers = True
        if first in _LINEARITY:
            self._list = line
        elif first == "nonnegative" and after and not rest:
            source.note(first, start, "after 'end', 'nonnegative' is passed over, as in lrs: move it above 'begin'")
        elif first in _FLAGS and not rest:
            self.flags[first] = start
            self._takes_numbers = False
        elif first in _CHANGING and (after or all(map(_NUMERIC.match, rest))):
            raise source.error(start, f"the option '{first}' changes the polyhedron, and is not supported")
        elif first == "begin":
            raise source.error(start, "a second matrix begins here: keep one polyhedron to a file")
        else:
            self._pass_over(first, rest, start, after)

    def _pass_over(self, first: str, rest: list[str], start: int, after: bool) -> None:
        import difflib

        known = [*_LINEARITY, *_FLAGS]
        hidden = re.search(rf"\b(?:{'|'.join(_LINEARITY)}):? [0-9]|^nonnegative\b", " ".join([first, *rest]))
        if hidden or (after and not {*known, *_CHANGING}.isdisjoint([first, *rest])):
            raise self.source.error(start, "an option has a line to itself, and a comment begins with *")
        if "v-representation" in (first, *rest) or first == "hull":
            self._mention = start
        if "." not in first and all(map(_NUMERIC.match, rest)):
            candidates = [*_LINEARITY] if rest or after else []
            if near := difflib.get_close_matches(first[:30], [*candidates, *_FLAGS], 1, 0.85):
                raise self.source.error(start, f"unknown option '{excerpt(first)}'; did you mean '{near[0]}'?")
        if after and not _OUTPUT.fullmatch(first):
            self.source.note("option", start, f"the unknown option '{excerpt(first)}' is passed over")

    def close(self) -> None:
        """End the list of a linearity option, which may have run over several lines."""
        if self._list:
            keyword, *numbers = self._list
            if not numbers or _count(self.source, numbers[0]) != len(numbers) - 1:
                cause = f"{keyword.text} is followed by a count, and then by that many row numbers"
                raise self.source.error(keyword.start, cause)
            self.linearity += numbers[1:]
            self._list = []

    def gives_points(self, extension: str) -> bool:
        points = self.flags.get("v-representation", self.flags.get("hull"))
        if points is None:
            if "h-representation" not in self.flags and (extension == ".ext" or self._mention is not None):
                cause = "add a line V-representation for points, or H-representation for inequalities"
                raise self.source.error(self._mention, f"it is unclear what the rows are: {cause}")
            return False
        for flag in ("h-representation", "nonnegative"):
            if flag in self.flags:
                raise self.source.error(self.flags[flag], f"'{flag}' does not go with a V-representation")
        return True


_MARK = re.compile(r"(?im)^[ \t]*+(?:(?P<begin>begin\b)|(?P<end>end\b)|\*(?:lrs|redund|minrep):)")
_ROW_NUMBERS = repeated(r"\n[ \t0-9]*+$")
_REMARK = re.compile(
    rf"(?m)^[ \t]*+(?:[VF]#[0-9].*|slack ineq:.*|\*.*(?:redundant row|hidden linearit).*{_ROW_NUMBERS})"
)
_PARTIAL = re.compile(r"(?m)^\*(?:Tree truncated|Maximum number of (?:output lines|cobases)|restart V#|countonly)")


def without_remarks(source: Source) -> str:
    """The text with spaces for what is no part of the polyhedron, so that offsets stay as they are."""
    if partial := _PARTIAL.search(source.text):
        source.note("partial", partial.start(), "lrs did not list everything in this run, so rows may be missing")
    start = _last_attempt(source.text)
    return " " * start + _REMARK.sub(lambda remark: " " * len(remark[0]), source.text[start:])


def _last_attempt(text: str) -> int:
    """The offset at which the last attempt in the output of lrs begins.

    When its integers overflow, lrs breaks off within the matrix, prints its name, and starts afresh.
    """
    start, banner, within = 0, None, False
    for mark in _MARK.finditer(text):
        if mark["end"]:
            break
        if mark["begin"]:
            start, banner, within = start if banner is None else banner, None, True
        elif within:
            banner = mark.start()
    return start
