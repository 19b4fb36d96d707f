"""CPLEX LP files: an objective, then sections of constraints, bounds and integer variables, then End."""

from collections.abc import Callable

from gmpy2 import mpq

from exacticm.arithmetic.numbers import HALF, ONE
from exacticm.errors import excerpt
from exacticm.formats.draft import INFINITY, LOWER, UPPER, Column, Draft, Row, Sides
from exacticm.formats.lp.tokens import KEYWORDS, Cursor, Spellings, least_rows, misspelt_keyword
from exacticm.formats.source import Source
from exacticm.model.expression import Monomial
from exacticm.model.problem import Problem

_SIDES = {"<=": (UPPER,), ">=": (LOWER,), "==": (LOWER, UPPER)}
_SIGNS = ("+", "-")
_STOPS = ("section", "nothing")

Terms = list[tuple[Monomial, mpq]]


def parse(source: Source) -> Problem:
    source.require_room(rows=least_rows(source.text))
    source.note_code_page(r"\\.*")
    return _Reader(source).read()


class _Reader(Cursor):
    def __init__(self, source: Source) -> None:
        self.draft = Draft(source)
        self.used: set[str] = set()
        self.binary: dict[str, Column] = {}
        self.spellings = Spellings(self.draft)
        super().__init__(source, self.draft.columns)

    def read(self) -> Problem:
        self.objective()
        statements: dict[str, Callable[[], None]] = {
            "subject to": self.constraint,
            "bounds": self.bound,
            "general": self.integer,
            "binary": lambda: self.integer(binary=True),
        }
        previous = None
        while True:
            if self.ahead.kind != "section":
                self.unexpected("+, - or a keyword such as Subject To")
            header = self.take()
            if (section := KEYWORDS[header.text]) == "end":
                break
            if section == "subject to" and previous:
                cause = f"the constraints come once, straight after the objective, and '{previous}' came first"
                raise self.source.error(header.start, cause)
            previous = header.text
            while self.ahead.kind not in _STOPS:
                if section not in statements:
                    raise self.source.error(header.start, f"{section} are not supported")
                statements[section]()
        self.pass_over_trailer()
        self.settle_columns()
        self.spellings.check()
        self.draft.note_unused(self.used)
        return self.draft.problem()

    def objective(self) -> None:
        if self.ahead.kind != "section" or KEYWORDS[self.ahead.text] not in ("minimize", "maximize"):
            self.unexpected("Minimize or Maximize (a comment begins with \\)")
        self.draft.maximize = KEYWORDS[self.take().text] == "maximize"
        if self.source.text[self.ahead.start : self.ahead.start + 15].lower() == "multi-objective":
            self.fail("multiple objectives are not supported")
        row = self.draft.objective = self.row()
        if self.ahead.kind not in _STOPS:
            self.fill(row, self.sum(objective=True))

    def row(self) -> Row:
        start = self.ahead.start
        return Row(self.take().text if self.ahead.kind == "label" else "", start)

    def fill(self, row: Row, terms: Terms) -> None:
        for names, value in terms:
            self.draft.add(row, names, value, row.offset)

    def sign(self) -> int:
        sign = 1
        while self.ahead.kind in _SIGNS:
            sign = -sign if self.take().kind == "-" else sign
        return sign

    def sum(self, sign: int = 1, *, objective: bool = False, bracketed: bool = False, one_line: bool = False) -> Terms:
        """Read a sum and return its terms. `sign` is the sign of the first term, if that has been read already."""
        terms: Terms = []
        while True:
            sign *= self.sign()
            if self.ahead.kind == "[" and not bracketed:
                terms += [(names, sign * value) for names, value in self.bracket(objective)]
            else:
                names, value = self.term()
                if bracketed and len(names) != 2:
                    raise self.source.error(self.behind.start, "only squares and products go inside [ ]")
                terms.append((names, sign * value))
            if self.ahead.kind not in _SIGNS or (one_line and self.ahead.starts_line):
                return terms
            sign = 1

    def bracket(self, objective: bool) -> Terms:
        self.take()
        terms = self.sum(bracketed=True) if self.ahead.kind != "]" else []
        if self.ahead.kind != "]":
            self.unexpected("+, - or ]")
        self.take()
        if self.ahead.kind != "/":
            if objective and terms:
                self.fail("in the objective [ ] must be followed by / 2, or it is unclear if it is halved")
            return terms
        self.take()
        self.two()
        return [(names, HALF * value) for names, value in terms]

    def two(self) -> None:
        if self.ahead.kind != "number" or self.source.number(self.ahead.text, self.ahead.start) != 2:
            self.unexpected("2, since LP files have nothing beyond quadratics")
        self.take()

    def term(self) -> tuple[Monomial, mpq]:
        value = ONE
        if self.ahead.kind == "number":
            number = self.take()
            value = self.source.number(number.text, number.start)
            joined = self.ahead.start == number.end
            if joined or self.ahead.kind != "name":
                self.spellings.number(number)
            if self.ahead.kind == "*":
                self.take()
            elif self.ahead.kind != "name":
                return (), value
            elif "/" in number.text and joined:
                self.fail("1/2x could be (1/2)*x or 1/(2*x): write 1/2 x with a space, or 0.5 x")
        names: Monomial = (self.factor(),)
        if self.ahead.kind in ("^", "²", "*"):
            operator = self.take().kind
            names += (self.factor(),) if operator == "*" else names
            if operator == "^":
                self.two()
        return names, value

    def variable(self) -> Column:
        if self.ahead.kind != "name" or INFINITY.fullmatch(self.ahead.text):
            self.unexpected("a variable")
        token = self.take()
        self.spellings.variable(token, self.ahead)
        return self.draft.column(token.text, token.start)

    def factor(self) -> str:
        self.used.add(name := self.variable().name)
        return name

    def relation(self) -> Sides:
        """Read a relation and return the sides on which its right operand limits its left one."""
        if self.ahead.kind not in _SIDES:
            self.unexpected("<=, >= or =")
        token = self.take()
        if token.text in ("<", ">"):
            self.spellings.strict = self.spellings.strict or token
        return _SIDES[token.kind]

    def constant(self) -> tuple[str, int]:
        """Read a signed number or infinity, and return its text and its offset."""
        start, sign = self.ahead.start, self.sign()
        if self.ahead.kind != "number" and not INFINITY.fullmatch(self.ahead.text):
            self.unexpected("a number (variables go on the left)")
        return "-" * (sign < 0) + self.take().text, start

    def end_of_statement(self) -> None:
        # Without this, the y of "x <= 2 y" would be taken for the start of the next constraint.
        if not self.ahead.starts_line and self.ahead.kind != "label":
            self.unexpected("a new line after the number (variables go on the left)")

    def constraint(self) -> None:
        row = self.row()
        is_empty = row.name and self.ahead.kind in _SIDES
        sign = self.sign()
        first = self.ahead
        if INFINITY.fullmatch(first.text):
            self.take()
        else:
            self.fill(row, [] if is_empty else self.sum(sign))
        is_alone = self.behind is first and not any(row.terms)
        sides = self.relation()
        if is_alone:
            row.terms.clear()
            self.draft.restrict(row, _opposite(sides), "-" * (sign < 0) + first.text, first.start)
            self.after_number(row, sides)
        elif list(row.terms) == [()]:
            row.limits = dict.fromkeys(_opposite(sides), row.terms.pop(()))
            self.after_number(row, sides)
        else:
            self.draft.restrict(row, sides, *self.constant())
        self.end_of_statement()
        row.text = "" if row.name else self.since(row.offset)
        self.draft.rows.append(row)
        self.source.require_room(rows=len(self.draft.rows))

    def after_number(self, row: Row, sides: Sides) -> None:
        """Read the rest of a constraint that begins with its number. Only the line's end marks where it stops."""
        self.fill(row, self.sum(one_line=True))
        if self.ahead.kind in _SIDES and not self.ahead.starts_line:
            self.second_relation(sides)
            self.draft.restrict(row, sides, *self.constant())
        elif self.ahead.kind in _SIGNS and any(row.terms):
            self.fail("it is unclear if this continues the line above: put that line's number on the right")

    def second_relation(self, sides: Sides) -> None:
        if len(sides) > 1 or self.relation() != sides:
            raise self.source.error(self.behind.start, "a range has <= twice, or >= twice")

    def bound(self) -> None:
        sides: Sides = ()
        if self.ahead.kind in (*_SIGNS, "number") or INFINITY.fullmatch(self.ahead.text):
            number, sides = self.constant(), self.relation()
        column = self.variable()
        if sides:
            self.draft.bound(column, _opposite(sides), *number)
        if not sides and self.ahead.text.lower() == "free":
            self.draft.free(column, (LOWER, UPPER), self.take().start)
        elif not sides or self.ahead.kind in _SIDES:
            if sides:
                self.second_relation(sides)
            self.draft.bound(column, sides or self.relation(), *self.constant())
        self.end_of_statement()

    def integer(self, binary: bool = False) -> None:
        word = self.ahead.text
        if self.ahead.kind == "name" and word not in self.draft.columns and (hint := misspelt_keyword(word)):
            self.fail(f"'{excerpt(word)}' is no variable, and a keyword must be exact and begin a line{hint}")
        if word not in self.draft.columns and word.strip(",;").partition(",")[0] in self.draft.columns:
            self.fail("names are separated by spaces, since a comma or a semicolon can be part of a name")
        column = self.variable()
        column.integer = True
        if binary:
            self.binary[column.name] = column

    def settle_columns(self) -> None:
        for name, column in self.draft.columns.items():
            if column.has_only_negative_upper_bound:
                raise self.source.error(
                    column.offset,
                    f"the upper bound of '{excerpt(name)}' is negative, and its lower bound is 0 by default: "
                    "state one, such as -inf",
                )
            if name in self.binary:
                self.draft.make_binary(column)


def _opposite(sides: Sides) -> Sides:
    return tuple(-side for side in sides)
