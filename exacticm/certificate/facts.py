"""Checks a certificate's facts: the rows that hold at every feasible point that beats the claim.

A row (r0, r1, ...) says r0 + Σ rj·(column j) >= 0. The columns are the variables and then the terms.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import ONE, ZERO, bit_size
from exacticm.arithmetic.vectors import Vector, integral, negated
from exacticm.certificate.document import Chord, McCormick, Numbers, Secant, Stated, StatedTerm, Statement, Tangent
from exacticm.meter import tick
from exacticm.model.convexity.squares import separated
from exacticm.model.evaluation import value_at
from exacticm.model.expression import Atom, Expression
from exacticm.model.functions import SQUARE, Function, RoundedCone, Scale
from exacticm.model.model import Model


class CertificateRejected(Exception):
    """The certificate does not prove its claim about this problem. The message names the step that fails."""


class Valid(NamedTuple):
    """A row that has been shown to be at least 0, or above it if `strict`."""

    row: Vector
    strict: bool = False


def require(condition: object, place: str, fault: str) -> None:
    """Reject the certificate, naming the place and the fault, unless the condition holds."""
    if not condition:
        raise CertificateRejected(f"{place}: {fault}")


def _is_nonnegative(compute: Callable[[], balls.Real], *numbers: mpq) -> bool:
    return balls.decided_sign(compute, max(map(bit_size, numbers), default=0)) in (0, 1)


class Facts:
    """Knows what a proof's columns mean, and which rows in them the problem implies."""

    def __init__(
        self, model: Model, variables: list[str], terms: Sequence[StatedTerm], objective: Numbers | None
    ) -> None:
        self.model, self.variables, self.terms, self._objective = model, variables, terms, objective
        self.conditions = (*model.box, *model.domains, *model.constraints)
        restated = [form for c in self.conditions if (form := separated(c)) is not c]
        self.given = {(-c.expression).primitive: False for c in (*self.conditions, *restated)}
        """What the problem says is nonnegative, and whether it is even positive."""
        self.given |= {c.expression.primitive: False for c in self.conditions if c.relation == "=="}
        self.given |= {(-c.expression).primitive: True for c in self.conditions if c.relation == "<"}
        self.is_integer = [name in model.names[: model.integers] for name in variables]
        self.columns = [Expression.number(ONE), *map(Expression.variable, variables)]
        self.atoms: list[Atom] = []
        self.define_terms()

    @cached_property
    def objective(self) -> Numbers:
        """The objective as a form in the columns, once it has been compared with the problem's."""
        form = self._objective or [0]
        require(self.expand(form, "objective") == self.model.objective, "objective", "not that of the problem")
        return form

    def checked(self, fact: Statement, place: str) -> Valid:
        """Return the row that a statement gives. Raises CertificateRejected unless the problem implies it."""
        rules: dict[type, Callable[[Any, str], Valid]] = {
            Stated: self.stated,
            Tangent: self.tangent,
            Secant: self.secant,
            Chord: self.chord,
            McCormick: self.product,
        }
        return rules[type(fact)](fact, place)

    def expand(self, form: Sequence[mpq | int], place: str) -> Expression:
        """Return a form in the columns as an expression in the problem's own variables."""
        require(len(form) <= len(self.columns), place, "uses a column that is not defined before it")
        pairs = zip(form, self.columns)
        return Expression.of((term, value * w) for w, column in pairs if w for term, value in column.terms.items())

    def define_terms(self) -> None:
        """Give each stated term its column.

        A term must be the square of an affine form or one of the problem's own atoms, so that it has a value at every
        feasible point.
        """
        expressions = (self.model.objective, *(condition.expression for condition in self.conditions))
        atoms = (atom for expression in expressions for atom in expression.nested_atoms())
        known = {(atom.function.label, atom.function.parameters, atom.arguments): atom for atom in atoms}
        for i, (name, parameters, forms) in enumerate(self.terms):
            tick()
            arguments = tuple(self.expand(form, f"term {i}") for form in forms)
            key = (name, tuple(map(mpq, parameters)), arguments)
            if key[:2] == (SQUARE.label, SQUARE.parameters) and len(arguments) == 1 and arguments[0].is_affine:
                self.atoms.append(Atom(SQUARE, arguments))
                self.columns.append(arguments[0].times(arguments[0]))
            else:
                require(key in known, f"term {i}", "does not occur in the problem")
                self.atoms.append(known[key])
                self.columns.append(Expression({known[key]: ONE}))

    def function(self, term: int, place: str) -> Function:
        require(0 <= term < len(self.atoms), place, "there is no such term")
        return self.atoms[term].function

    def stated(self, fact: Stated, place: str) -> Valid:
        """Check a row that is a true inequality between constants, or a positive multiple of one of the problem's."""
        meaning = self.expand(fact.row, place)
        if fact.rule == "constant":
            true = not meaning.variables and _is_nonnegative(lambda: value_at(meaning, {}), *fact.row)
            require(true, place, "not a true constant inequality")
            return Valid(integral(fact.row))
        strict = self.given.get(meaning.primitive)
        require(strict is not None, place, "not a constraint, bound or domain of the problem")
        return Valid(integral(fact.row), bool(strict))

    def tangent(self, fact: Tangent, place: str) -> Valid:
        """Check a tangent by recomputing where a line of its slopes touches the graph.

        It must not be nearer than that.
        """
        function, slopes = self.function(fact.term, place), list(map(mpq, fact.slopes))
        require(len(slopes) == len(self.atoms[fact.term].arguments), place, "needs one slope for each argument")

        def clearance() -> balls.Real:
            touching = function.intercept(slopes)
            return -ONE if touching is None else function.curvature * (touching - fact.intercept)

        valid = _is_nonnegative(clearance, fact.intercept, *slopes)
        require(valid, place, f"the line is not provably on one side of {function.label}")
        under_zero = function.curvature > 0 and not any(slopes) and fact.intercept <= 0
        strict = under_zero and next(self.model.ranges()).is_positive(Expression({self.atoms[fact.term]: ONE}))
        return Valid(self.line(fact.term, slopes, fact.intercept, function.curvature), strict)

    def spacing(self, term: int, start: mpq, place: str) -> mpq:
        """Return the d for which the term's one argument takes only values start + k·d with integers k, or reject."""
        forms = self.terms[term].arguments
        constant, *steps = forms[0] or [0]
        require(len(forms) == 1 and any(steps) and self.on_integers(steps), place, "not a form in integer variables")
        spacing = next(mpq(step) / whole for step, whole in zip(steps, integral(steps)) if whole)
        require(((start - constant) / spacing).denominator == 1, place, "the start is not a value of the form")
        return spacing

    def secant(self, fact: Secant, place: str) -> Valid:
        """Check the secant of u² between neighbouring values of u, which holds since (u - start)·(u - end) >= 0."""
        require(0 <= fact.term < len(self.atoms) and self.atoms[fact.term].function == SQUARE, place, "not a square")
        end = fact.start + self.spacing(fact.term, fact.start, place)
        return Valid(self.line(fact.term, [fact.start + end], -fact.start * end, 1))

    def chord(self, fact: Chord, place: str) -> Valid:
        """Check that a line stays on one side of the graph at every value of an integer form.

        The gap between graph and line is convex. So if neither neighbour of `start` has a smaller one, no value has.
        """
        function, spacing = self.function(fact.term, place), self.spacing(fact.term, fact.start, place)
        require(function.curvature and not isinstance(function, RoundedCone), place, "neither convex nor concave")
        require(function.is_defined_at(fact.start), place, "the start is outside the domain")

        def gap(u: mpq) -> balls.Real:
            return function.curvature * (function.value([u]) - fact.slope * u - fact.intercept)

        def is_no_nearer(u: mpq) -> bool:
            return not function.is_defined_at(u) or _is_nonnegative(lambda: gap(u) - gap(fact.start), *fact[1:])

        require(_is_nonnegative(lambda: gap(fact.start), *fact[1:]), place, "the line may cross the graph at its start")
        nearest = is_no_nearer(fact.start - spacing) and is_no_nearer(fact.start + spacing)
        require(nearest, place, "the line may be nearer to the graph beside its start")
        return Valid(self.line(fact.term, [fact.slope], fact.intercept, function.curvature))

    def product(self, fact: McCormick, place: str) -> Valid:
        """Check McCormick's inequality for a term c·u.

        If c - a and u - b have known signs, so has (c - a)·(u - b), which is linear in the columns.
        """
        require(isinstance(self.function(fact.term, place), Scale), place, "not a product with a constant")
        require(
            len(fact.corner) == len(fact.sides) == 2 and {*fact.sides} <= {1, -1}, place, "needs two numbers and signs"
        )
        (c, u), (a, b), (own, other) = self.atoms[fact.term].arguments, map(mpq, fact.corner), fact.sides
        require(_is_nonnegative(lambda: own * (value_at(c, {}) - a), a), place, "the constant may be on the other side")
        ends = (ranges.of(u).scaled(mpq(other)).low for ranges in self.model.ranges())
        require(any(end is not None and end >= other * b for end in ends), place, "the factor may pass that bound")
        return Valid(self.line(fact.term, [b, a], -a * b, own * other))

    def on_integers(self, coefficients: Numbers) -> bool:
        """Whether only integer variables have nonzero coefficients. The constant's column is not among those given."""
        return all(integer or not x for x, integer in zip_longest(coefficients, self.is_integer))

    def line(self, term: int, slopes: list[mpq], intercept: mpq, side: int) -> Vector:
        """Return the row that keeps a term above (1) or below (-1) a line in its arguments."""
        row = [intercept] + [ZERO] * (len(self.variables) + term) + [-ONE]
        for slope, form in zip(slopes, self.terms[term].arguments):
            row[: len(form)] = [entry + slope * x if x else entry for entry, x in zip(row, form)]
        return negated(integral(row)) if side > 0 else integral(row)
