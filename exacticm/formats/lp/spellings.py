"""What the LP format reads in one way, and the writer of a file may have meant in another."""

import re

from exacticm.errors import excerpt
from exacticm.formats.draft import UPPER, Draft
from exacticm.formats.lp.tokens import HINTS, NAME, Token
from exacticm.syntax.tokens import canonical_name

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
