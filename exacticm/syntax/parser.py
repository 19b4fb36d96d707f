"""Reads expressions and constraints into plain trees, by recursive descent. The text is parsed, never evaluated.

relation = sum (("<=" | ">=" | "==" | "<" | ">") sum)+
sum      = product (("+" | "-") product)*
product  = signed (("*" | "/") signed | power)*          the last is an implied product, as in 2x
signed   = ("+" | "-") signed | power
power    = primary ("^" signed)?
primary  = number | name | name "(" sum ("," sum)* ")" | "(" sum ")"
"""

import re
from collections.abc import Collection
from typing import NoReturn

from exacticm import limits
from exacticm.arithmetic.near_misses import note
from exacticm.arithmetic.numbers import bounded_size, from_decimal
from exacticm.errors import InputError, PlacedError, excerpt, suggestion
from exacticm.syntax import tree
from exacticm.syntax.tokens import COMMA, Token, tokenize

_RELATIONS = ("<=", ">=", "==", "<", ">")
_EXPONENT = re.compile("[eE]")


def parse_expression(text: str, names: Collection[str]) -> tree.Node:
    """Return the tree of an expression in the variables `names`. Raises PlacedError."""
    parser = _Parser(text, names)
    expression = parser.sum()
    parser.expect("end")
    return expression


def parse_relations(text: str, names: Collection[str]) -> list[tree.Relation]:
    """Return one relation for each link of a chain such as 0 <= x <= 3."""
    parser = _Parser(text, names)
    left = parser.sum()
    links = []
    while parser.ahead.kind in _RELATIONS:
        relation = parser.take().kind
        right = parser.sum()
        links.append(tree.Relation(left, relation, right))
        left = right
    parser.expect("end")
    if not links:
        raise InputError(f"'{excerpt(text)}' is not a constraint: it has no <=, >= or ==")
    return links


def declared(name: str, names: Collection[str], offset: int | None = None) -> tree.Variable:
    """Return the variable of this name. Raises PlacedError, with a hint, unless it is one of `names`."""
    if name not in names:
        hint = suggestion(name, list(names)) or "; declare it as integer or continuous"
        hint += ". For e^u write exp(u)" if name == "e" else ""
        raise PlacedError(f"unknown name '{excerpt(name)}'{hint}", offset=offset)
    return tree.Variable(name)


def require_room(bits: int) -> None:
    """Raise InputError if a problem's numbers take too many bits in all, since a short text can stand for long ones."""
    if bits > 16 * limits.FILE_BYTES:
        raise InputError(f"multiplied out, the problem passes {2 * limits.FILE_BYTES:,} bytes, which is the limit")


class _Parser:
    """The state of a parse, with one method for each rule of the grammar. `ahead` is the next token."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        self.text, self.names = text, names
        self.tokens = tokenize(text)
        self.behind = Token("end", "", 0, 0)
        self.ahead = next(self.tokens)
        self.depth = self.bits = 0
        self.exponent_end: Token | None = None

    def take(self) -> Token:
        self.behind, self.ahead = self.ahead, next(self.tokens, self.ahead)
        return self.behind

    def fail(self, cause: str) -> NoReturn:
        raise PlacedError(cause, offset=self.ahead.start)

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.ahead
        if token.kind == "," and self.behind.kind == next(self.tokens).kind == "number":
            self.fail(COMMA)
        if token.kind == self.behind.kind == "number":
            self.fail("two numbers in a row: write an operator, or one number with no thousands separator")
        found = "the end" if token.kind == "end" else f"'{excerpt(self.text[token.start : token.end])}'"
        self.fail(f"expected {wanted}, found {found}")

    def expect(self, kind: str) -> None:
        if self.ahead.kind != kind:
            self.unexpected("an operator or the end" if kind == "end" else f"'{kind}'")
        self.take()

    def source(self, start: int) -> str:
        return self.text[start : min(self.behind.end, start + 100)]

    def sum(self) -> tree.Node:
        start = self.ahead.start
        terms = [self.product()]
        while self.ahead.kind in ("+", "-"):
            terms.append(tree.Negation(self.product()) if self.take().kind == "-" else self.product())
        return tree.Sum(tuple(terms), start) if len(terms) > 1 else terms[0]

    def product(self) -> tree.Node:
        start = self.ahead.start
        first = self.signed()
        factors: list[tree.Factor] = []
        divided = False
        while True:
            if self.ahead.kind in ("*", "/"):
                divided = self.take().kind == "/"
            elif self.ahead.kind in ("name", "(") and self.behind.kind in ("number", "raised", ")"):
                if divided or self.exponent_end is self.behind:
                    example = "1/2x could be (1/2)*x or 1/(2*x)" if divided else "x^2y could be x^2*y or x^(2*y)"
                    self.fail(f"a product without * is ambiguous here, as {example}")
            else:
                return tree.Product(first, tuple(factors), start) if factors else first
            factors.append(tree.Factor(self.signed(), divided, self.source(start)))

    def signed(self) -> tree.Node:
        self.depth += 1
        if self.depth > limits.NESTING + 1:
            self.fail(f"nested more than {limits.NESTING} deep, which is the limit")
        if self.ahead.kind in ("+", "-"):
            result = tree.Negation(self.signed()) if self.take().kind == "-" else self.signed()
        else:
            result = self.power()
        self.depth -= 1
        return result

    def power(self) -> tree.Node:
        start = self.ahead.start
        base = self.primary()
        if self.ahead.kind != "^":
            return base
        self.take()
        if self.ahead.kind == "raised":
            exponent = self.number()
        else:
            exponent = self.signed()
            self.exponent_end = self.behind
        return tree.Power(base, exponent, self.source(start), start)

    def number(self) -> tree.Node:
        """Read a number. One such as 2e3 is refused as ambiguous if e or e3 is a variable."""
        start, end = self.ahead.start, self.ahead.end
        if mark := _EXPONENT.search(self.text, start, end):
            name = next(tokenize(self.text[mark.start() : end + 1000]))
            for reading in (name.text, re.split("[^eE0-9]", self.text[mark.start() : end])[0]):
                if reading in self.names:
                    written = excerpt(self.text[start : max(end, mark.start() + name.end)])
                    self.fail(f"'{written}' is ambiguous while {excerpt(reading)} is a variable: write * or 10^k")
        digits = self.take().text
        try:
            value = from_decimal(digits)
            self.bits += bounded_size(value) + 64
            require_room(self.bits)
        except InputError as error:
            raise PlacedError(str(error), offset=start) from None
        note(value)
        return tree.Number(value, start)

    def primary(self) -> tree.Node:
        token = self.ahead
        if token.kind == "number":
            return self.number()
        if token.kind not in ("name", "("):
            self.unexpected("a number, a name or '('")
        self.take()
        if token.kind == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if self.ahead.kind != "(":
            return declared(token.text, self.names, token.start)
        if token.text in self.names and token.text.lower() not in tree.FUNCTIONS:
            self.fail(f"'{excerpt(token.text)}' is a variable, not a function: write * before '('")
        arguments: list[tree.Node] = []
        while self.ahead.kind == ("," if arguments else "("):
            self.take()
            arguments.append(self.sum())
        self.expect(")")
        return tree.Call(token.text.lower(), tuple(arguments), self.source(token.start), token.start)
