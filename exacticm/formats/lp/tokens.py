"""The tokens of a CPLEX LP file, a cursor over them, and the spellings that a writer may have meant otherwise."""

import re
from collections.abc import Container, Iterator
from functools import cached_property
from typing import NamedTuple, NoReturn

from exacticm.errors import excerpt, suggestion
from exacticm.formats.draft import UPPER, Draft
from exacticm.formats.source import DECIMAL, Source, repeated
from exacticm.meter import tick
from exacticm.syntax.tokens import COMMA, INVISIBLE, OPERATORS, canonical_name

SECTIONS = {
    "minimize": ["minimize", "minimise", "minimum", "min"],
    "maximize": ["maximize", "maximise", "maximum", "max"],
    "subject to": ["subject to", "such that", "s.t.", "st.", "st"],
    "bounds": ["bounds", "bound"],
    "general": ["generals", "general", "gen", "integers", "integer", "int"],
    "binary": ["binaries", "binary", "bin"],
    "end": ["end"],
    "semi-continuous variables": ["semi-continuous", "semicontinuous", "semis", "semi"],
    "semi-integer variables": ["semi-integer", "semi-integers"],
    "special ordered sets (SOS)": ["sos", "sos1", "sos2"],
    "lazy constraints": ["lazy constraints"],
    "user cuts": ["user cuts"],
    "general constraints": ["general constraints", "general constraint", "gencons"],
    "piecewise-linear functions": ["pwlobj", "pwl"],
    "scenarios": ["scenario"],
}
KEYWORDS = {word: section for section, words in SECTIONS.items() for word in words}

_SYMBOLS = {spelling: plain for spelling, plain in OPERATORS.items() if plain not in "(),"}
_SYMBOLS |= {"<": "<=", ">": ">=", "[": "[", "]": "]", "²": "²", "->": "->"}
_FOREIGN = "".join(spelling for spelling in _SYMBOLS if not spelling.isascii()) + INVISIBLE + "≠¹³⁰⁴-⁹"
_INNER = rf"[^\s\0-\x1f\x7f:\\<>=+*^\[\]{_FOREIGN}-]"
_INDICES = repeated(rf"\[[^\s\[\]:\\^*]*+\]{_INNER}*+")
NAME = re.compile(rf"(?![\d¼-¾⅐-⅞√./]|(?<=\d),\d|[(,;]++(?!{_INNER})){_INNER}++{_INDICES}")
_SPACE = re.compile(repeated(rf"[\s{INVISIBLE}]++|\\.*+"))
_TOKEN = re.compile(
    rf"(?P<number>{DECIMAL}(?:/{DECIMAL})?)|(?P<name>{NAME.pattern})(?P<colon>[^\S\n]*+:)?"
    rf"|{'|'.join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True)))}"
)
_LABEL = re.compile(r"([^\s:\\<>=]++)[^\S\n]*+:")
_WORDS = "|".join(re.escape(word).replace(r"\ ", r"[^\S\n]+") for word in sorted(KEYWORDS, key=len, reverse=True))
_TRAILING = re.compile(rf"\\.*|([^\s\\{INVISIBLE}][^\n\\]*)")
_COMPARISON = re.compile(r"[<>≤≥]=?\s*[-+]?\s*[0-9.]")
_KEYWORD = re.compile(
    rf"({_WORDS})(?:(?P<colon>[^\S\n]*+:)|(?![^\s\\]))(?P<alone>(?=[^\S\n]*+(?:\\|$)))?",
    re.IGNORECASE | re.MULTILINE,
)
_OPERAND = re.compile(r"[^\S\n]++(?!free\b)\w", re.IGNORECASE)
_END = re.compile(r"^[^\S\n]*+end\b", re.IGNORECASE | re.MULTILINE)
HINTS = {
    ",": COMMA,
    ";": "this is the syntax of lp_solve, and only CPLEX LP is read",
    "(": "LP files have no round brackets: multiply out, or use a TOML problem file",
    "/": "write a coefficient before its variable, as in 0.5 x",
    "->": "indicator constraints are not convex, and not supported",
}


class Token(NamedTuple):
    """One token of an LP file.

    `kind` is "number", "name", "label", "section", "nothing" at the end, or a symbol's plain spelling.
    """

    kind: str
    text: str
    start: int
    end: int
    starts_line: bool


class Cursor:
    """A position in the tokens of an LP file, from which the reader takes them one by one.

    `variables` holds the names met so far, which tell a variable called bin or end from the keyword.
    """

    def __init__(self, source: Source, variables: Container[str]) -> None:
        self.source, self._variables = source, variables
        self._margin: int | None = None
        self._indented: dict[str, int] = {}
        self._tokens = self._scan()
        self.behind = self.ahead = next(self._tokens)

    def take(self) -> Token:
        self.behind, self.ahead = self.ahead, next(self._tokens, self.ahead)
        return self.behind

    def since(self, start: int) -> str:
        """The text of the tokens taken from that offset on, as one line."""
        return " ".join(re.sub(r"\\.*", "", self.source.text[start : self.behind.end]).split())

    def fail(self, cause: str) -> NoReturn:
        raise self.source.error(self.ahead.start, cause)

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.ahead
        if token.kind == "nothing":
            raise self.source.unfinished("End")
        hint = f": {HINTS[token.kind]}" if token.kind in HINTS else ""
        for word in (token, self.behind):
            if not hint and word.kind == "name" and word.starts_line and len(word.text) > 2:
                hint = misspelt_keyword(word.text)
        self.fail(f"expected {wanted}, found '{excerpt(token.text)}'{hint}")

    def pass_over_trailer(self) -> None:
        """Warn of any text after the End just taken, and raise InputError if it looks like part of the model."""
        is_first = True
        for line in _TRAILING.finditer(self.source.text, self.behind.end):
            tick()
            if not (text := (line[1] or "").strip()) or text.lower() == "end":
                continue
            known = [canonical_name(name) in self._variables for name in NAME.findall(text) if name.lower() != "free"]
            heading = _KEYWORD.match(text)
            is_section = heading and (heading["alone"] is not None or any(known))
            if is_section or (known and all(known)) or _COMPARISON.search(text) or (any(known) and "=" in text):
                cause = "this text after End would change the model: move End below it, or remove it"
                raise self.source.error(line.start(), cause)
            if is_first:
                self.source.note("trailer", line.start(), "the text after End is ignored")
            is_first = False

    def _scan(self) -> Iterator[Token]:
        text, end = self.source.text, 0
        while (space := _SPACE.match(text, end)) and (start := space.end()) < len(text):
            tick()
            starts_line = end == 0 or text.find("\n", end, start) >= 0
            kind, word, end = (starts_line and self._line_opener(start)) or self._token(start)
            yield Token(kind, word, start, end, starts_line)
            if kind == "section" and KEYWORDS[word] == "end":
                break
        for word, start in self._indented.items():
            if word in self._variables:
                raise self.source.error(start, f"'{word}' could be a keyword or the variable: rename the variable")
        yield Token("nothing", "", len(text), len(text), True)

    def _line_opener(self, start: int) -> tuple[str, str, int] | None:
        text = self.source.text
        if (found := _KEYWORD.match(text, start)) and self._is_keyword(found):
            return "section", " ".join(found[1].lower().split()), found.end()
        if found := _LABEL.match(text, start):
            return "label", found[1], found.end()
        return None

    def _is_keyword(self, found: re.Match[str]) -> bool:
        word, start = found[1], found.start()
        section = KEYWORDS.get(" ".join(word.lower().split()))
        indent = start - self.source.text.rfind("\n", 0, start)
        if self._margin is None:
            self._margin = indent
            return section is not None
        if section in (None, "minimize", "maximize"):
            return False
        if found["colon"]:
            return len(word.split()) > 1 or (found["alone"] is not None and section != "end")
        if word in self._variables:
            if indent > self._margin or found["alone"] is None:
                return False
            remark = f"'{word}' is read as a keyword here; if the variable is meant, indent the line"
            self.source.note("keyword", start, remark)
        if indent <= self._margin:
            return True
        # No operand follows a variable without an operator in between.
        if found["alone"] is None and len(word.split()) == 1 and not _OPERAND.match(self.source.text, found.end()):
            return False
        self._indented.setdefault(word, start)
        return True

    @cached_property
    def _has_end(self) -> bool:
        return _END.search(self.source.text) is not None

    def _token(self, start: int) -> tuple[str, str, int]:
        text = self.source.text
        found = _TOKEN.match(text, start)
        if found is None:
            hint = f": {HINTS[text[start]]}" if text[start] in HINTS else ""
            raise self.source.error(start, f"unexpected '{excerpt(text[start])}'{hint}")
        if found["colon"]:
            return "label", found["name"], found.end()
        if found["name"]:
            if found[0].endswith(";") and not self._has_end:
                raise self.source.error(found.end() - 1, f"unexpected ';': {HINTS[';']}")
            return "name", canonical_name(found[0]), found.end()
        return "number" if found["number"] else _SYMBOLS[found[0]], found[0], found.end()


def least_rows(text: str) -> int:
    """A quick lower bound on the number of constraints. Each begins with a new line or a label, and has a relation."""
    above = re.split(rf"(?i)\n[ \t{INVISIBLE}\xa0]*+bound", text, maxsplit=1)[0]
    return len(re.findall("[<>=≤≥][^\n:]*", re.sub(r"\\.*|\[[^\s\[\]]*+\]", "", above)))


def misspelt_keyword(word: str) -> str:
    """A remark that names the keyword which the word nearly is, or nothing."""
    import difflib

    candidates = [key for key in KEYWORDS if len(key) > 4 or key == word.lower()]
    return suggestion(word, difflib.get_close_matches(word.lower()[:30], candidates, 1, 0.7))


_FORMULA = re.compile(r"/[0-9.]+$|^(?:abs|sqrt|exp|log|ln|max|min)\(|^\([^,]*$")


class Spellings:
    """Collects the ambiguous spellings that the reader meets, for `check` to judge once all variables are known."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.source = draft, draft.source
        self.strict: Token | None = None
        self._joined: dict[str, Token] = {}
        self._within_a_line: set[str] = set()
        self._bracket: Token | None = None

    def number(self, token: Token) -> None:
        """Remember a number whose exponent could be the start of a name: 2e1x may mean 20·x or 2·e1x."""
        if (letter := re.search("[eE]", token.text)) and (
            name := NAME.match(self.source.text, token.start + letter.start())
        ):
            self._joined.setdefault(canonical_name(name[0]), token)

    def variable(self, token: Token, following: Token) -> None:
        """Remember a variable's name, and refuse round brackets that are used for grouping.

        The format allows them in names, so 2 (x + y) would otherwise have the variables "(x" and "y)".
        """
        if not following.starts_line:
            self._within_a_line.add(token.text)
        excess = token.text.count("(") - token.text.count(")")
        if excess > 0 and token.text[0] == "(":
            self._bracket = token
        elif excess < 0 and self._bracket:
            raise self.source.error(self._bracket.start, f"unexpected '(': {HINTS['(']}")

    def check(self) -> None:
        columns = self.draft.columns
        for name, token in self._joined.items():
            if name in columns:
                cause = f"'{excerpt(token.text)}' is ambiguous while {excerpt(name)} is a variable"
                raise self.source.error(token.start, f"{cause}: write a space, or all the digits")
        if self.strict and any(column.integer for column in columns.values()):
            remark = f"{self.strict.text} means {self.strict.text}= in an LP file, for integers too"
            self.source.note("strict", self.strict.start, remark)
        by_or_tools = "MPModelProtoExporter" in self.source.text[:100]
        for name, column in columns.items():
            if by_or_tools and list(column.stated) == [UPPER]:
                remark = f"the lower bound of '{excerpt(name)}' is 0 by default, though OR-Tools writes none for -inf"
                self.source.note("lost bound", column.offset, f"{remark}: add it, or export the model as MPS")
            if name[-1] in ";," and name[:-1] in columns and name not in self._within_a_line:
                cause = f"'{excerpt(name)}' would be another variable than '{excerpt(name[:-1])}'"
                raise self.source.error(column.offset, f"{cause}: a line of a CPLEX LP file ends without '{name[-1]}'")
            if _FORMULA.search(name):
                remark = f"'{excerpt(name)}' is the name of one variable in an LP file, not a formula"
                self.source.note("formula", column.offset, remark)
