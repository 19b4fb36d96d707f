"""A model as linear rows, with one more column for each nonlinear term.

A term's column stands for its true value. The relaxation forgets that, and keeps only tangents of the term as
a function of its own arguments. Because the model is convex by composition, all tangents together restore it.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product

from gmpy2 import gcd, mpq

from exacticm import limits
from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import ONE, ZERO, bit_size
from exacticm.arithmetic.vectors import Vector, integral, negated
from exacticm.auto.relaxation.reduced_squares import reduced_squares_of
from exacticm.auto.relaxation.terms import Chord, Form, Justification, McCormick, NonlinearTerm, Secant, Tangent
from exacticm.errors import InputError, excerpt
from exacticm.linear.simplex.sparse import support
from exacticm.linear.tree.nodes import Noted
from exacticm.meter import tick
from exacticm.model.convexity.squares import complete_squares, separated
from exacticm.model.evaluation import value_at
from exacticm.model.expression import Atom, Constraint, Expression
from exacticm.model.functions import SQUARE, RoundedCone, Scale
from exacticm.model.model import Model

_MANY_DISCRETE = 5
"""From this many terms in one integer form each, chords between their values save more nodes than they cost."""


class Unanchored(InputError):
    """An irrational constant multiplies something that has no bound on either side, so no row can speak of it."""


def _size(rows: list[Vector]) -> int:
    return max([entry.bit_length() for row in rows for entry in filter(None, row)], default=0)


def _reduced(row: Sequence[int], sign: int) -> Vector:
    """Return the row divided by its gcd, times `sign`.

    Its zeros share one object, which saves memory in wide models.
    """
    divisor, reduced = sign * gcd(*filter(None, row)), list(row)
    for j in support(row) if divisor != 1 else ():
        reduced[j] //= divisor
    return tuple(reduced)


class Relaxation:
    """A relaxation holds a model's linear rows over its variables and one extra column for each nonlinear term.

    `given` maps each constraint of the model to its row. With `prove`, every other row carries its justification.
    """

    def __init__(self, model: Model, tolerance: mpq, prove: bool) -> None:
        self.model, self.prove = model, prove
        self.proven_box: dict[str, object] | None = None
        """If the model was restricted to a proven box, this is the part of the certificate that justifies it."""
        self._columns = {name: j for j, name in enumerate(model.names, 1)}
        self._terms: dict[Atom, NonlinearTerm] = {}
        self.reduced_squares = reduced_squares_of(model)
        stated = [(each, separated(each)) for each in (*model.box, *model.constraints, *model.domains)]
        self._forms = {each: self._lift(form.expression) for each, form in stated}
        self.given = {each: _reduced(form.vector, -1) for each, form in self._forms.items()}
        self.constraining = set(self._terms)
        self.objective = self._lift(model.objective)
        self.equations = [row for constraint, row in self.given.items() if constraint.relation == "=="]
        self.rows = list(dict.fromkeys(row for given, row in self.given.items() if given.relation != "=="))
        self.terms = list(self._terms.values())
        self.columns = len(model.names) + len(self.terms)
        varying = [term for term in self.terms if term.atom.variables]
        self.curved = [term for term in varying if term.function.curvature and not term.is_polyhedral]
        discrete = [term for term in self.curved if term.spacing and term.function != SQUARE]
        self.wants_chords = len(discrete) >= _MANY_DISCRETE
        """Chords replace tangents if many terms have integer arguments, since the tangents' gaps add up."""
        self.is_separable = all(term.spacing and len(term.atom.variables) == 1 for term in self.curved)
        """Whether every curved term is a function of a single integer variable."""
        closed = all(domain.relation != "<" for domain in model.domains)
        self.is_polyhedral = closed and all(term.is_polyhedral for term in self.terms)
        """Whether the rows and the first tangents are the model itself."""
        size = _size([self.objective.vector, *self.given.values()]) + self._nested_size()
        self.bits = 64 + 2 * bit_size(tolerance) + 2 * size
        """Beyond this precision nothing in the model can matter to the tolerance."""
        positive = [term for term in self.curved if term.atom in self.constraining and self._nears_zero(term)]
        self.strict = [row for each, row in self.given.items() if each.relation == "<"] + [
            self.tangent(term, [ZERO] * len(term.arguments), ZERO) for term in positive
        ]
        """Rows that no feasible point meets with equality."""
        restated = any(form is not each for each, form in stated)
        self.needs_version_2 = restated or not all(term.function.is_positive for term in positive)
        self.optional = self._optional_squares()
        self.squares = self._objective_squares() if closed else None
        for term in self.terms:
            if not term.atom.variables:
                self.rows += self._enclosure(term)
            elif isinstance(term.function, Scale):
                self.rows += self._corners(term)

    def _nears_zero(self, term: NonlinearTerm) -> bool:
        """Return whether the term is convex and known to be positive, which only a strict row can express."""
        if term.function.is_positive or term.function.curvature < 0 or term.is_plain_square:
            return term.function.is_positive
        ranges, value = next(self.model.ranges()), Expression({term.atom: ONE})
        nested = any(atom.function.is_positive for atom in value.nested_atoms())
        return nested and term.function.is_nonnegative and ranges.is_positive(value)

    def noted(self, row: Vector, source: Justification) -> Vector:
        """Return the row, with its justification attached if a proof is wanted."""
        if not self.prove:
            return row
        noted = Noted(row)
        noted.source = source
        return noted

    def with_margin(self, constraint: Constraint, margin: mpq) -> Vector:
        """Return the row of a constraint tightened by the margin. It only steers the search, and proves nothing."""
        (constant, *rest), denominator = self._forms[constraint]
        return negated(integral([constant + margin * denominator, *rest]))

    def _lift(self, expression: Expression) -> Form:
        """Return the expression as an affine form in the columns, where a quadratic part becomes a sum of squares."""
        tick()
        entries: dict[int, mpq] = {}
        reduced, side = self.reduced_squares, ONE
        completed = reduced[1:3] if reduced and reduced.expression is expression else complete_squares(expression)
        if completed is None:
            side, completed = -ONE, complete_squares(-expression)
        if completed is None:
            raise RuntimeError("a quadratic in the model is neither convex nor concave")
        squares, rest = completed
        for term, weight in [*((Atom(SQUARE, (base,)), w) for w, base in squares), *rest.terms.items()]:
            column = self._term(term).column if isinstance(term, Atom) else self._columns[term[0]] if term else 0
            value = weight if side is ONE else -weight
            entries[column] = entries[column] + value if column in entries else value
        return Form.of(entries)

    def _term(self, atom: Atom) -> NonlinearTerm:
        """Return the term for an atom, and give it a new column if it has none yet."""
        if atom not in self._terms:
            arguments = tuple(map(self._lift, atom.arguments))
            column = len(self._columns) + len(self._terms) + 1
            if column > limits.COLUMNS:
                raise InputError(
                    f"the model has more than {limits.COLUMNS} variables and nonlinear terms, which is the limit "
                    "for continuous variables, missing bounds and certificates"
                )
            steps, denominator = arguments[0].vector[1:], arguments[0].denominator
            discrete = (
                len(arguments) == 1
                and not isinstance(atom.function, RoundedCone)
                and 0 < len(steps) <= self.model.integers
            )
            self._terms[atom] = NonlinearTerm(
                column, atom, arguments, mpq(gcd(*steps), denominator) if discrete else None
            )
        return self._terms[atom]

    def _objective_squares(self) -> list[tuple[mpq, NonlinearTerm]] | None:
        """Return the objective's weighted squares if the model is a quadratic program, and otherwise None.

        Polyhedral terms are allowed, since they become linear rows.
        """
        others = [term for term in self.terms if not term.is_polyhedral]
        if any(term.function != SQUARE or not term.atom.variables for term in others):
            return None
        uses = [*self.given.values(), *(form.vector for term in self.terms for form in term.arguments)]
        columns, first = {term.column for term in others}, len(self.model.names) + 1
        if any(first + j in columns for row in uses for j in support(row[first:])):
            return None
        return [(mpq(self.objective.vector[term.column]), term) for term in others]

    def quadratic_objective(self) -> dict[tuple[int, int], mpq]:
        """Return the coefficient of each product of two columns in a quadratic program's objective. Column 0 is 1.

        They are read from the model, whose numbers are far shorter than those of its completed squares.
        """
        entries: dict[tuple[int, int], mpq] = defaultdict(mpq)
        for term, weight in self.model.objective.terms.items():
            if not isinstance(term, Atom):
                i, j = [*map(self._columns.__getitem__, term), 0, 0][:2]
                entries[i, j] += weight
            elif term.function != SQUARE:
                entries[self._terms[term].column, 0] += weight
            else:
                form, denominator = self._terms[term].arguments[0]
                for i, j in product(support(form), repeat=2):
                    entries[i, j] += weight * form[i] * form[j] / denominator**2
        return entries

    def _optional_squares(self) -> list[tuple[Vector, list[NonlinearTerm]]]:
        """Return the rows of the quadratic constraints whose squares occur nowhere else, each with its squares.

        At a point that satisfies such a constraint, its squares need no tangents.
        """
        forms = [self.objective.vector, *(form.vector for term in self.terms for form in term.arguments), *self.rows]
        first = len(self.model.names) + 1
        uses = Counter(first + j for form in forms for j in support(form[first:]))
        found = []
        for row in self.rows:
            terms = [term for term, entry in zip(self.terms, row[first:]) if entry]
            if terms and all(uses[term.column] == 1 and term.is_plain_square for term in terms):
                found.append((row, terms))
        return found

    def _nested_size(self) -> int:
        """Return the number of bits by which the coefficients between nested terms can magnify an error."""
        sizes: dict[int, int] = {}
        for term in self.terms:
            vectors = [form.vector for form in term.arguments]
            inner = [sizes[j] for vector in vectors for j, entry in enumerate(vector) if entry and j in sizes]
            sizes[term.column] = max(inner) + _size(vectors) if inner else 0
        return max(sizes.values(), default=0)

    def _ends(self, constant: Expression, text: str) -> tuple[mpq, mpq]:
        """Return rational bounds within about 2^-bits of an irrational constant, however large it is."""
        bits, step = self.bits + 32, mpq(1, 2**self.bits)
        while True:
            with balls.precision(bits):
                value = value_at(constant, {})
                low, high = balls.lower(value), balls.upper(value)
            if low is not None and high is not None and high - low <= step:
                return (math.floor(low / step) - 1) * step, (math.ceil(high / step) + 1) * step
            if bits > self.bits + limits.MAGNITUDE:
                raise InputError(f"the constant '{excerpt(text)}' has more than {limits.MAGNITUDE:,} bits")
            bits *= 2

    def _enclosure(self, term: NonlinearTerm) -> list[Vector]:
        """Return the two rows that bound the column of an irrational constant."""
        low, high = self._ends(Expression({term.atom: ONE}), term.atom.text)
        rows = [Form.of({0: -low, term.column: ONE}), Form.of({0: high, term.column: -ONE})]
        return [self.noted(integral(form.vector), "constant") for form in rows]

    def _corners(self, term: NonlinearTerm) -> list[Vector]:
        """Return two McCormick inequalities that enclose c·u for an irrational constant c.

        Raises Unanchored if u has no bound on either side, because then no rational row is valid.
        """
        factor, u = term.atom.arguments
        for ranges in self.model.ranges():
            if ends := [(abs(end), end, side) for side, end in zip((1, -1), ranges.of(u)) if end is not None]:
                break
        else:
            raise Unanchored(
                f"'{excerpt(str(u))}' needs a bound on one side at least, because it has an irrational factor in "
                f"'{excerpt(term.atom.text)}': none follows from the constraints or from a level set"
            )
        _, end, side = min(ends)
        return [
            self.noted(self._row(term, [end, c], -c * end, own * side), McCormick(term, (c, end), (own, side)))
            for own, c in zip((1, -1), self._ends(factor, term.atom.text))
        ]

    def chord(self, term: NonlinearTerm, start: mpq, slope: mpq, intercept: mpq) -> Vector:
        return self.noted(self._row(term, [slope], intercept), Chord(term, start, slope, intercept))

    def secant(self, term: NonlinearTerm, start: mpq, end: mpq) -> Vector:
        return self.noted(self._row(term, [start + end], -start * end), Secant(term, start))

    def tangent(self, term: NonlinearTerm, slopes: Sequence[mpq], intercept: mpq) -> Vector:
        return self.noted(self._row(term, slopes, intercept), Tangent(term, tuple(slopes), intercept))

    def _row(self, term: NonlinearTerm, slopes: Sequence[mpq], intercept: mpq, side: int = 0) -> Vector:
        """Return the row that keeps a convex term above a line, or a concave one below it.

        A `side` of 1 or -1 asks for above or below instead.
        """
        tick()
        weights = [slope / form.denominator for slope, form in zip(slopes, term.arguments)]
        line = integral([-ONE, intercept, *weights])
        own, constant, *factors = negated(line) if (side or term.function.curvature) > 0 else line
        row = [constant] + [0] * term.column
        row[term.column] = own
        for factor, form in zip(factors, term.arguments):
            for j in support(form.vector):
                row[j] += factor * form.vector[j]
        return _reduced(row, 1)
