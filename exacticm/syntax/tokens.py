"""Splits the text of an expression into tokens, and reads pasted mathematics as its plain spelling."""

import re
import unicodedata
from collections.abc import Iterator

from exacticm.errors import PlacedError, excerpt
from exacticm.meter import tick


class Token:
    """A piece of the text. Its `kind` is "number", "raised" (a superscript), "name", "end", or an operator."""

    __slots__ = ("end", "kind", "start", "text")

    def __init__(self, kind: str, text: str, start: int, end: int) -> None:
        self.kind, self.text, self.start, self.end = kind, text, start, end


MINUSES = "−–—‐‑‒－-"
"""The hyphen comes last, so that the string can end a character class."""

INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
COMMA = "a comma in a number is ambiguous: write a decimal point, and no thousands separator"

_SPELLINGS = {
    "<=": ["<=", "=<", "≤", "⩽", "≦"],
    ">=": [">=", "=>", "≥", "⩾", "≧"],
    "<": ["<", "＜"],
    ">": [">", "＞"],
    "==": ["==", "=", "＝"],
    "^": ["**", "^"],
    "*": ["*", "×", "·", "⋅", "∙", "∗", "•", "＊"],
    "/": ["/", "÷", "∕", "⁄", "／"],
    "-": list(MINUSES),
    "+": ["+", "＋"],
    "(": ["(", "（"],
    ")": [")", "）"],
    ",": [",", "，"],
}
OPERATORS = {spelling: plain for plain, spellings in _SPELLINGS.items() for spelling in spellings}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "0123456789")
_TOKEN = re.compile(
    rf"[\s{INVISIBLE}]*(?:"
    r"(?P<number>(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<raised>[⁻⁺]?[{_RAISED}]+)"
    rf"|(?P<name>[^\W\d{_RAISED}¼-¾⅐-⅞](?:[^\W{_RAISED}]|[\u0300-\u036f\u0900-\u0dff\u0e31-\u0e4e])*|√(?=\())"
    rf"|(?P<operator>{'|'.join(map(re.escape, sorted(OPERATORS, key=len, reverse=True)))})"
    r"|(?P<end>\Z)|(?P<other>.))"
)
# Between digits a raised dot is also a decimal point, except before a power, as in 3·10^6.
_RAISED_POINT = re.compile(rf"(?<=[0-9])·[0-9]+(?![0-9]|\s*(?:\^|\*\*)|[⁻⁺{_RAISED}])")
_HINTS = {
    "|": "write abs(x) for |x|",
    "!": "'not equal' is not a convex constraint",
    "≠": "'not equal' is not a convex constraint",
    "[": "use round brackets",
    "{": "use round brackets",
    "√": "write sqrt(x)",
}


def canonical_name(name: str) -> str:
    """Return a name in Unicode's composed form, since editors differ in how they store an accented letter."""
    return unicodedata.normalize("NFC", name)


def tokenize(text: str) -> Iterator[Token]:
    """Yield the tokens one at a time, so that a refusal does not wait for the rest of a long text."""
    for match in _TOKEN.finditer(text):
        tick()
        kind = match.lastgroup or ""
        found, (start, end) = match[kind], match.span(kind)
        if kind == "operator":
            if found == "·" and _RAISED_POINT.match(text, start):
                raise PlacedError("'·' between digits is ambiguous: write * or a decimal point", offset=start)
            if text.startswith("<>", start):
                raise PlacedError(f"unexpected '<>': {_HINTS['≠']}", offset=start)
            yield Token(OPERATORS[found], found, start, end)
        elif kind == "number":
            yield Token(kind, found.replace("−", "-").replace("_", ""), start, end)
        elif kind == "name":
            yield Token(kind, "sqrt" if found == "√" else canonical_name(found), start, end)
        elif kind == "raised":
            yield Token("^", found, start, end)
            yield Token(kind, found.replace("⁻", "-").replace("⁺", "").translate(_LOWERED), start, end)
        elif kind == "end":
            yield Token(kind, "", start, end)
            return
        else:
            hint = f": {_HINTS[found]}" if found in _HINTS else ""
            raise PlacedError(f"unexpected '{excerpt(found)}'{hint}", offset=start)
