"""Reads expressions and constraints by recursive descent. The text is parsed, never evaluated.

relation = sum (("<=" | ">=" | "==") sum)+
sum      = product (("+" | "-") product)*
product  = signed (("*" | "/") signed | power)*          the last is an implied product, as in 2x
signed   = ("+" | "-") signed | power
power    = primary ("^" signed)?
primary  = number | name | name "(" sum ("," sum)* ")" | "(" sum ")"
"""

import re
from collections.abc import Callable
from typing import NoReturn, TypeVar

from exacticm import limits
from exacticm.arithmetic.numbers import bounded
from exacticm.errors import InputError, PlacedError, excerpt
from exacticm.model.algebra import CALLS, Algebra
from exacticm.model.expression import UNIT, Expression
from exacticm.model.tokens import COMMA, Token, tokenize

T = TypeVar("T")
Relation = tuple[Expression, str, Expression]
_RELATIONS = ("<=", ">=", "==")
_EXPONENT = re.compile("[eE]")


def parse_expression(text: str, algebra: Algebra) -> Expression:
    parser = _Parser(text, algebra)
    expression = parser.sum()
    parser.expect("end")
    return expression


def parse_relations(text: str, algebra: Algebra) -> list[Relation]:
    """Each link of a chain such as 0 <= x <= 3."""
    parser = _Parser(text, algebra)
    left = parser.sum()
    links = []
    while parser.ahead.kind in _RELATIONS:
        relation = parser.take().kind
        right = parser.sum()
        links.append((left, relation, right))
        left = right
    parser.expect("end")
    if not links:
        raise InputError(f"'{excerpt(text)}' is not a constraint: it has no <=, >= or ==")
    return links


class _Parser:
    def __init__(self, text: str, algebra: Algebra) -> None:
        self.text, self.algebra = text, algebra
        self.tokens = tokenize(text)
        self.behind = Token("end", "", 0, 0)
        self.ahead = next(self.tokens)
        self.depth = 0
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

    def placed(self, start: int, step: Callable[..., T], *arguments: object) -> T:
        """Run a step of the algebra, and place its refusal at `start`."""
        try:
            return step(*arguments)
        except InputError as error:
            raise PlacedError(str(error), offset=start) from None

    def source(self, start: int) -> str:
        return self.text[start : min(self.behind.end, start + 100)]

    def sum(self) -> Expression:
        start = self.ahead.start
        first = self.product()
        if self.ahead.kind not in ("+", "-"):
            return first
        total = dict(first.terms)
        while self.ahead.kind in ("+", "-"):
            subtract = self.take().kind == "-"
            for term, coefficient in self.product().terms.items():
                value = -coefficient if subtract else coefficient
                total[term] = self.placed(start, bounded, total[term] + value) if term in total else value
        return Expression.of(total.items())

    def product(self) -> Expression:
        start = self.ahead.start
        result = self.signed()
        divided = False
        # Numbers are gathered first: applying each to a long sum would take quadratic time.
        scale = UNIT
        while True:
            if self.ahead.kind in ("*", "/"):
                divided = self.take().kind == "/"
                factor = self.signed()
            elif self.ahead.kind in ("name", "(") and self.behind.kind in ("number", "raised", ")"):
                if divided or self.exponent_end is self.behind:
                    example = "1/2x could be (1/2)*x or 1/(2*x)" if divided else "x^2y could be x^2*y or x^(2*y)"
                    self.fail(f"a product without * is ambiguous here, as {example}")
                factor = self.signed()
            else:
                return self.scaled(start, result, scale)
            step = self.algebra.divide if divided else self.algebra.multiply
            if factor.is_number:
                scale = self.placed(start, step, scale, factor, self.source(start))
            else:
                result, scale = self.scaled(start, result, scale), UNIT
                result = self.placed(start, step, result, factor, self.source(start))

    def scaled(self, start: int, expression: Expression, scale: Expression) -> Expression:
        if scale is UNIT:
            return expression
        return self.placed(start, self.algebra.multiply, expression, scale, self.source(start))

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > limits.NESTING + 1:
            self.fail(f"nested more than {limits.NESTING} deep, which is the limit")
        if self.ahead.kind in ("+", "-"):
            result = -self.signed() if self.take().kind == "-" else self.signed()
        else:
            result = self.power()
        self.depth -= 1
        return result

    def power(self) -> Expression:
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
        return self.placed(start, self.algebra.power, base, exponent, self.source(start))

    def number(self) -> Expression:
        start, end = self.ahead.start, self.ahead.end
        if mark := _EXPONENT.search(self.text, start, end):
            name = next(tokenize(self.text[mark.start() : end + 1000]))
            for reading in (name.text, re.split("[^eE0-9]", self.text[mark.start() : end])[0]):
                if reading in self.algebra.bounds:
                    written = excerpt(self.text[start : max(end, mark.start() + name.end)])
                    self.fail(f"'{written}' is ambiguous while {excerpt(reading)} is a variable: write * or 10^k")
        return self.placed(start, self.algebra.literal, self.take().text)

    def primary(self) -> Expression:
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
            return self.placed(token.start, self.algebra.variable, token.text)
        if token.text in self.algebra.bounds and token.text.lower() not in CALLS:
            self.fail(f"'{excerpt(token.text)}' is a variable, not a function: write * before '('")
        arguments: list[Expression] = []
        while self.ahead.kind == ("," if arguments else "("):
            self.take()
            arguments.append(self.sum())
        self.expect(")")
        name = token.text.lower()
        return self.placed(token.start, self.algebra.call, name, arguments, self.source(token.start))
