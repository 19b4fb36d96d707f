"""Translates a certificate's facts and steps into those of `Checker.v`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from gmpy2 import iroot, mpq

from exacticm.arithmetic.numbers import HALF, ONE
from exacticm.arithmetic.vectors import integral
from exacticm.certificate import document as typed
from exacticm.certificate.checker import Checker
from exacticm.certificate.coq import polynomials as poly
from exacticm.certificate.coq.columns import Columns, Known
from exacticm.certificate.coq.lineality import pinned
from exacticm.certificate.coq.polynomials import Poly, number_text, poly_text
from exacticm.certificate.coq.single_points import goal_row, without_points
from exacticm.certificate.coq.statement import refusal
from exacticm.certificate.facts import Facts
from exacticm.errors import excerpt
from exacticm.meter import tick
from exacticm.model.expression import Expression
from exacticm.model.model import Model

Solver = Callable[[Model], typed.Document | None]
"""Returns the certificate for a model, or None if it has none."""

_LONG, _MANY = 20_000, 200
"""A subtree of more characters, or a list of more items, is cut into definitions that Coq reads one at a time."""


class Script:
    """The definitions of a proof's data, in their order."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def define(self, name: str, kind: str, text: str) -> str:
        self.lines.append(f"Definition {name} : {kind} :=\n  {text}.")
        return name

    def part(self, kind: str, text: str) -> str:
        return self.define(f"part{len(self.lines)}", kind, text)

    def listed(self, kind: str, items: list[str]) -> str:
        chunks = ["[" + ";\n   ".join(items[i : i + _MANY]) + "]" for i in range(0, len(items) or 1, _MANY)]
        if len(chunks) == 1:
            return chunks[0]
        return "(" + " ++ ".join([self.part(f"list {kind}", chunk) for chunk in chunks]) + ")"


class Translation:
    """One certificate, whose forms are read as polynomials in the columns of the Coq proof."""

    def __init__(self, model: Model, proof: typed.Document, columns: Columns, script: Script, solve: Solver) -> None:
        self._model, self._columns, self._script, self._solve = model, columns, script, solve
        images = {name: poly.column(columns.numbers[name]) for name in model.names}
        if proof.lineality:
            model = pinned(model, proof.variables, proof.lineality, images)
            if (again := solve(model)) is None:
                raise refusal("variables that nothing bounds along a line (lineality), unless you give them bounds")
            proof = again
        checker = Checker(model, proof.variables, proof.terms, proof.objective, proof.lineality, proof.proven_box)
        self._proof = proof = without_points(checker.regions.facts, proof)
        self._facts = Facts(checker.regions.facts.model, proof.variables, proof.terms, proof.objective)
        self._images = dict(enumerate([poly.constant(ONE), *(images[name] for name in proof.variables)]))
        self._numbers: dict[str, int] = {}

    def _form(self, form: typed.Numbers) -> Poly:
        return poly.combination([(entry, self._image(j)) for j, entry in enumerate(form) if entry])

    def _image(self, j: int) -> Poly:
        """Return a column of the certificate. A term gets a column in Coq only once it is used."""
        if j not in self._images:
            term = j - len(self._proof.variables) - 1
            if self._degree(term) == 1:
                pieces = [self._columns.expanded(piece) for piece in self._pieces(term)]
                self._images[j] = self._columns.maximum(pieces).value
            else:
                self._images[j] = poly.column(self._power(term))
        return self._images[j]

    def _degree(self, term: int) -> int:
        return int(self._facts.atoms[term].function.degree)

    def _pieces(self, term: int) -> list[Poly]:
        name, _, forms = self._proof.terms[term]
        pieces = [self._form(form) for form in forms]
        return pieces if name == "max" else [pieces[0], poly.scaled(-1, pieces[0])]

    def _power(self, term: int) -> int:
        """Return the column of |u|^n, and give it the meaning u^n. For an odd n, that needs a proof that u >= 0."""
        columns, n, base = self._columns, self._degree(term), self._pieces(term)[0]
        if (name := (n, poly.key(base))) not in columns.powers:
            expanded = columns.expanded(base)
            sign = self._sign(self._facts.atoms[term].arguments[0], expanded) if n % 2 else None
            j = columns.powers[name] = columns.add_term(f"Power {n} {poly_text(base)}")
            columns.rewritings.append(f"Signed {j} {sign}" if sign else f"Even {j}")
            columns.meanings[j] = poly.power(expanded, n)
        return columns.powers[name]

    def _sign(self, base: Expression, expanded: Poly) -> str:
        """Return the refutation of base < 0, which is found by minimizing the base."""
        for model in _relaxations(replace(self._model, objective=base, sense=1, domains=(), definitions={})):
            proof = self._solve(model)
            if proof and (proof.status == "infeasible" or (proof.lower_bound is not None and proof.lower_bound >= 0)):
                translation = Translation(model, proof, self._columns, self._script, self._solve)
                return self._script.part("refutation", translation.refutation(poly.scaled(-1, expanded)))
        raise refusal(f"a formula that had to be rewritten as an odd power of abs({excerpt(str(base))})")

    def refutation(self, assumed: Poly) -> str:
        """Return the proof that no feasible point makes this polynomial positive."""
        sums = [
            [(self._numbers.setdefault(text, len(self._numbers) + 1), w) for text, w in self._fact(fact, assumed) if w]
            for fact in self._proof.facts
        ]
        trees: list[str] = []
        for step in reversed(self._proof.steps):
            tick()
            if isinstance(step, typed.Split):
                text = f"(Split {poly_text(self._form([-step.level, *step.direction]))}\n  {trees.pop()} {trees.pop()})"
            elif isinstance(step, typed.Lemma):
                text = f"(Either {poly_text(self._form(step.row))}\n  {trees.pop()} {trees.pop()})"
            elif isinstance(step, typed.Combination):
                rows = [(number, weight * own) for i, weight in step.facts for number, own in sums[i]]
                rows += [(len(self._numbers) + 1 + depth, weight) for depth, weight in step.splits]
                uses = zip(rows, integral([weight for _, weight in rows]))
                text = "(Leaf " + "".join(f"(Use {i} {m} " for (i, _), m in uses) + "Done" + ")" * (len(rows) + 1)
            else:
                raise refusal("a proof by enumeration")
            trees.append(self._script.part("tree", text) if len(text) > _LONG else text)
        return f"Refutation {self._script.listed('fact', list(self._numbers))}\n  {trees.pop()}"

    def _fact(self, fact: typed.Statement, assumed: Poly) -> list[tuple[str, mpq]]:
        """Return facts in Coq whose weighted sum is the row of a certificate's fact, or has a lower constant."""
        if isinstance(fact, typed.Stated) and fact.rule == "goal":
            goal = goal_row(self._facts, self._proof)
            return [self._given(self._form(list(goal)), Known("Assumed", assumed, strict=True))]
        row = list(self._facts.checked(fact, "a fact").row)
        if isinstance(fact, typed.Stated):
            return [self._given(self._form(row))]
        if isinstance(fact, typed.McCormick):
            raise refusal("an irrational constant")
        j = 1 + len(self._proof.variables) + fact.term
        if self._degree(fact.term) > 1:
            numbers = " ".join(map(number_text, (mpq(row[j]), *self._line(fact))))
            return [(f"Line {self._power(fact.term)} {numbers}", ONE)]
        if not isinstance(fact, typed.Tangent):
            raise refusal("a chord of abs or max")
        is_max = self._proof.terms[fact.term].function == "max"
        shares = fact.slopes if is_max else [HALF + HALF * fact.slopes[0], HALF - HALF * fact.slopes[0]]
        gaps = [(share, poly.minus(self._image(j), x)) for share, x in zip(shares, self._pieces(fact.term)) if share]
        return [(text, row[j] * share * weight) for share, gap in gaps for text, weight in [self._given(gap)]]

    def _given(self, row: Poly, assumed: Known | None = None) -> tuple[str, mpq]:
        if found := self._columns.justified(row, assumed):
            return found
        if self._proof.lineality or self._proof.proven_box:
            raise refusal("variables that only the solver could bound, unless you give them bounds")
        raise refusal("a formula that had to be rewritten to show that it is convex")

    def _line(self, fact: typed.Tangent | typed.Secant | typed.Chord) -> tuple[mpq, mpq, mpq, mpq]:
        """Return the slope and intercept of a line under a power, and two points that enclose its nearest approach."""
        n = self._degree(fact.term)
        if isinstance(fact, typed.Tangent):
            slope = mpq(fact.slopes[0])
            return slope, fact.intercept, *_around_touching_point(n, slope, fact.intercept)
        start, spacing = fact.start, self._facts.spacing(fact.term, fact.start, "a fact")
        if isinstance(fact, typed.Secant):
            return 2 * start + spacing, -start * (start + spacing), start, start + spacing
        left = start - spacing if _slope(n, start) > fact.slope else start
        return fact.slope, fact.intercept, left, left + spacing


def _relaxations(model: Model) -> Iterator[Model]:
    """Yield a model with only the bounds of its objective's variables, then its linear and its quadratic rows."""
    own = {name: bound for name, bound in model.bounds.items() if name in model.objective.variables}
    yield replace(model, bounds=own, integers=len(own.keys() & model.names[: model.integers]), constraints=())
    yield replace(model, constraints=tuple(each for each in model.constraints if each.expression.is_affine))
    squares = [each for each in model.constraints if each.expression.is_polynomial]
    yield replace(model, constraints=tuple(squares))


def _slope(n: int, u: mpq) -> mpq:
    return n * u * abs(u) ** (n - 2)


def _around_touching_point(n: int, slope: mpq, intercept: mpq) -> tuple[mpq, mpq]:
    """Return points on either side of where |u|^n has this slope, so near that the left tangent covers the line.

    If the point is irrational then so is the best intercept, and the line has some room.
    """
    target = abs(slope) / n
    (top, is_exact), (bottom, is_also) = iroot(target.numerator, n - 1), iroot(target.denominator, n - 1)
    if is_exact and is_also:
        point = mpq(top if slope > 0 else -top, bottom)
        return point, point
    scales = (2 ** (2**k) for k in count(2))
    while True:
        scale = next(scales)
        root = iroot(target.numerator * scale ** (n - 1) // target.denominator, n - 1)[0]
        left = mpq(root if slope > 0 else -root - 1, scale)
        right = left + mpq(1, scale)
        if abs(left) ** n + _slope(n, left) * (right - left) >= slope * right + intercept:
            return left, right
