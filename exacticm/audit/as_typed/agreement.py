"""Compares a problem's text with its model: in what they declare, in their polynomials, and point by point."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import compress
from random import Random

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import ZERO, brief
from exacticm.arithmetic.vectors import Point
from exacticm.errors import excerpt
from exacticm.meter import tick
from exacticm.model.evaluation import Assignment, value_at
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import Model
from exacticm.syntax.degrees import Degrees
from exacticm.syntax.evaluator import Evaluator, Undecided, Undefined, satisfies
from exacticm.syntax.tree import Declaration, Relation, TypedProblem

Verdict = bool | None


def all_of(verdicts: Iterable[Verdict]) -> Verdict:
    """Return the conjunction of verdicts: False if any is false, and otherwise None if any is undecided."""
    result: Verdict = True
    for verdict in verdicts:
        if verdict is False:
            return False
        result = result and verdict
    return result


def model_value(expression: Expression, point: Assignment) -> Real:
    """Return an expression's value, or a ball that holds every number where evaluation fails outside the domain."""
    try:
        return value_at(expression, point)
    except (ArithmeticError, ValueError):
        return balls.unknown()


def model_verdicts(rows: Iterable[Constraint], point: Assignment) -> Iterator[Verdict]:
    """Yield whether each row holds, up to the first that is not known to, since each relies on those before it."""
    for row in rows:
        yield (verdict := satisfies(model_value(row.expression, point), row.relation))
        if not verdict:
            return


class Reading:
    """The text at one point of the model's variables. A defined variable takes the value that the model gives it.

    That value need not be trusted, because the equation that defines it is among the typed constraints.
    """

    def __init__(self, typed: TypedProblem, model: Model, point: Point) -> None:
        self._typed, self._model = typed, model
        self.point = point
        self.values = dict(zip(model.names, point))
        defined = {name: model_value(value, self.values) for name, value in model.definitions.items()}
        self._evaluator = Evaluator({**self.values, **defined} if defined else self.values)
        self.is_undefined = False
        """Whether a part that has been evaluated is provably outside its domain."""

    def __str__(self) -> str:
        return excerpt(", ".join(f"{name} = {brief(value)}" for name, value in self.values.items()), 200)

    @cached_property
    def objective(self) -> Real | None:
        """The value in the minimized sense, if it is known to be defined."""
        try:
            return self._evaluator.value(self._typed.objective) * self._typed.sense
        except Undefined:
            self.is_undefined = True
        except (Undecided, RecursionError):
            pass
        return None

    def excess(self, relation: Relation) -> Real | None:
        tick()
        try:
            return self._evaluator.excess(relation)
        except Undefined:
            self.is_undefined = True
        except (Undecided, RecursionError):
            pass
        return None

    def verdict(self, relation: Relation) -> Verdict:
        """Whether a constraint holds. At a point that is known to be outside the domain, none does."""
        excess = self.excess(relation)
        return False if self.is_undefined else None if excess is None else satisfies(excess, relation.operator)

    def _within(self, variable: Declaration) -> Verdict:
        value = self._evaluator.point[variable.name]
        if variable.is_integer and (not isinstance(value, mpq) or value != math.floor(value)):
            return False
        return all_of(satisfies(excess, "<=") for excess in self._beyond(variable))

    def _beyond(self, variable: Declaration) -> list[Real]:
        """How far a variable lies beyond each of its bounds."""
        value, ends = self._evaluator.point[variable.name], ((1, variable.low), (-1, variable.high))
        return [(end - value) * side for side, end in ends if end is not None]

    @property
    def _defined(self) -> list[Declaration]:
        definitions = self._model.definitions
        return [each for each in self._typed.variables if each.name in definitions] if definitions else []

    def defined_excesses(self) -> list[Real]:
        """How far the defined variables lie beyond each of their bounds."""
        return [excess for variable in self._defined for excess in self._beyond(variable)]

    def shortfall(self) -> tuple[int, mpq]:
        """Return how infeasible the point is: the number of parts without a value, and then the total violation."""
        found = [(self.excess(each), each.operator) for each in self._typed.constraints]
        misses = [None if u is None else balls.absolute(u) if operator == "==" else u for u, operator in found]
        sizes = [None if u is None else balls.lower(u) for u in (*misses, *self.defined_excesses())]
        return sizes.count(None) + (self.objective is None), sum((u for u in sizes if u and u > 0), ZERO)

    def _requirements(self, variables: Iterable[Declaration]) -> Iterator[tuple[Verdict, object]]:
        for variable in variables:
            yield self._within(variable), variable
        for relation in (*self._typed.constraints, *self._typed.domains):
            yield self.verdict(relation), relation
        yield self.objective is not None or (False if self.is_undefined else None), None

    @cached_property
    def is_feasible(self) -> Verdict:
        """The verdict at a point that is known to have the bounds and the integers of the model's variables."""
        return all_of(verdict for verdict, _ in self._requirements(self._defined))

    def violation(self) -> str | None:
        """Return in words a requirement that the point provably violates, or None."""
        for verdict, culprit in self._requirements(self._typed.variables):
            if verdict is False:
                if isinstance(culprit, Declaration):
                    return f"the bounds or the integrality of '{excerpt(culprit.name)}'"
                places = (i for i, relation in enumerate(self._typed.constraints, 1) if relation is culprit)
                place = None if self.is_undefined else next(places, None)
                return "a domain" if place is None else f"constraint {place}"
        return None


class Fault(Exception):
    """A definite fault. The message is a sentence that names it."""


def _leading_bits(value: Real) -> mpq | None:
    """Return a value rounded to 32 bits, to recognize equal numbers. It only guides the choice of points."""
    low = balls.lower(value)
    return low if low is None else balls.rounded(low, 32)


class Agreement:
    """Compares a text with its model, and raises Fault where the two provably differ.

    A rewriting rule may rely on the bounds, the linear constraints and the domains, which together are the model's
    premises. Where these hold, the text must be defined, the objectives must be equal, and equally many constraints
    must be violated. Elsewhere the text must only be infeasible.
    """

    def __init__(self, typed: TypedProblem, model: Model) -> None:
        self.typed, self.model = typed, model
        degrees = Degrees(typed, opaque=model.definitions)
        self._is_quadratic = degrees.of(typed.objective) <= 2
        self._degrees = [max(degrees.of(each.left), degrees.of(each.right)) for each in typed.constraints]
        self.size = degrees.size + len(typed.variables) + 2 * len(typed.constraints) + 1
        """About how many operations it takes to evaluate the text at one point."""
        is_affine = [row.expression.is_affine for row in model.constraints]
        self._affine = list(compress(model.constraints, is_affine))
        self._by_slopes: dict[Real, list[Constraint]] = defaultdict(list)
        self._curved = [row for row, flat in zip(model.constraints, is_affine) if not flat]
        self._premises = [*self._affine, *model.domains]
        self._nonlinear = {i: each for i, each in enumerate(typed.constraints) if self._degrees[i] > 1}
        self.inside: list[Assignment] = []
        """The compared points at which the premises hold."""
        self.sides: dict[int | None, tuple[list[Point], list[Point]]] = defaultdict(lambda: ([], []))
        """The compared points that satisfy, and that violate, the whole text (None) or a rewritten constraint."""

    def compare_declarations(self) -> None:
        typed, model = self.typed, self.model
        if typed.sense != model.sense:
            raise Fault("The model minimizes where the text maximizes, or the reverse.")
        if sorted(each.name for each in typed.variables) != sorted([*model.names, *model.definitions]):
            raise Fault("The model's variables are not those that were declared.")
        integers = set(model.names[: model.integers])
        for variable in typed.variables:
            name, bounds = variable.name, model.bounds.get(variable.name)
            if variable.is_integer != (name in integers) or not (bounds is None or variable.has_extremes(*bounds)):
                raise Fault(f"The model changes the bounds or the integrality of '{excerpt(name)}'.")

    def compare_polynomials(self) -> bool:
        """Compare the linear rows and a quadratic objective at one random point, since they are only multiplied out.

        Return whether text and model consist of the same polynomials and nothing else. Two different polynomials agree
        at fewer than one in 2^38 such points, so then no other point could show a difference.
        """
        draw = Random(0)
        point = tuple([mpq(draw.getrandbits(40) + 1) for _ in self.model.names])
        reading = Reading(self.typed, replace(self.model, definitions={}), point)
        ends = [
            (side, x, end) for x, bound in zip(point, self.model.bounds.values()) for side, end in zip((-1, 1), bound)
        ]
        if {(model_value(row.expression, reading.values), row.relation) for row in self.model.box} != {
            (side * (x - end), "<=") for side, x, end in ends if end is not None
        }:
            raise Fault("The rows that the model makes of its bounds are not those bounds.")
        if self._is_quadratic:
            self._compare_objectives(reading)
        found = {(model_value(row.expression, reading.values), row.relation) for row in self._affine}
        is_plain = self._is_plain()
        if is_plain:
            found |= {(model_value(row.expression, reading.values), row.relation) for row in self._curved}
        stated = set()
        for i, (relation, degree) in enumerate(zip(self.typed.constraints, self._degrees)):
            excess = reading.excess(relation) if degree <= 1 or is_plain else None
            stated.add(row := (excess, "<=" if relation.operator == ">=" else relation.operator))
            if degree <= 1 and isinstance(excess, mpq):
                is_strict = relation.operator in ("<", ">")
                if not (self._has_strict_row(relation, excess, reading) if is_strict else row in found):
                    raise Fault(f"The model has lost or changed constraint {i + 1}, which is linear.")
        return is_plain and stated == found

    def _is_plain(self) -> bool:
        """Whether both the text and the model have only polynomials of degree 2 at most, and no domains."""
        typed, model = self.typed, self.model
        if not self._is_quadratic or max(self._degrees, default=0) > 2 or typed.domains or model.domains:
            return False
        expressions = (model.objective, *(row.expression for row in self._curved))
        return not model.definitions and all(expression.is_polynomial for expression in expressions)

    def _has_strict_row(self, relation: Relation, excess: mpq, reading: Reading) -> bool:
        """Whether a row of the model has the same integer solutions as a strict linear constraint.

        It must have the same slopes, in integer variables alone, and cut between the same two multiples of their gcd.
        """
        origin = Evaluator(defaultdict(mpq)).excess(relation)
        if not isinstance(origin, mpq):
            return False
        if not self._by_slopes:
            for row in self._affine:
                self._by_slopes[model_value(row.expression.linear_part, reading.values)].append(row)
        integers = set(self.model.names[: self.model.integers])
        return any(
            row.relation == "<="
            and row.expression.variables <= integers
            and math.ceil(row.expression.constant / (step := row.expression.linear_part.content))
            == math.floor(origin / step) + 1
            for row in self._by_slopes[excess - origin]
        )

    def compare_at(self, reading: Reading) -> None:
        premises = all_of(model_verdicts(self._premises, reading.values))
        verdict = premises and self._compare_inside(reading)
        if verdict is not None and reading.is_feasible is not None:
            if verdict != reading.is_feasible:
                words = ("feasible", "infeasible")[:: 1 if verdict else -1]
                raise Fault(f"The model is {words[0]} at {reading}, where the problem as typed is {words[1]}.")
            self.sides[None][not verdict].append(reading.point)

    def _compare_inside(self, reading: Reading) -> Verdict:
        """Compare the parts at a point where the premises hold, and return whether the model is feasible there."""
        self.inside.append(reading.values)
        self._compare_objectives(reading)
        excesses = [model_value(row.expression, reading.values) for row in self._curved]
        modelled = [satisfies(excess, row.relation) for excess, row in zip(excesses, self._curved)]
        unchanged = set(map(_leading_bits, excesses))
        typed = [satisfies(excess, "<=") for excess in reading.defined_excesses()]
        for i, relation in self._nonlinear.items():
            excess = reading.excess(relation)
            typed.append(None if excess is None else satisfies(excess, relation.operator))
            if excess is not None and typed[-1] is not None and _leading_bits(excess) not in unchanged:
                self.sides[i][not typed[-1]].append(reading.point)
        if reading.is_undefined:
            raise Fault(f"The problem as typed is undefined at {reading}, which is in the model's domain.")
        for first, second in ((typed, modelled), (modelled, typed)):
            if first.count(False) > second.count(False) + second.count(None):
                raise Fault(f"The text and the model disagree on which constraints hold at {reading}.")
        return all_of(modelled)

    def _compare_objectives(self, reading: Reading) -> None:
        typed = reading.objective
        if typed is not None and balls.sign(typed - model_value(self.model.objective, reading.values)):
            raise Fault(f"The model's objective differs from the typed one at {reading}.")
