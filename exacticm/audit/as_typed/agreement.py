"""Compares a problem's text with its model: in what they declare, in their polynomials, and point by point."""

from collections import defaultdict
from dataclasses import replace
from itertools import compress
from random import Random

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.vectors import Point
from exacticm.audit.as_typed.readings import Reading, Verdict, all_of, model_value, model_verdicts
from exacticm.errors import excerpt
from exacticm.model.evaluation import Assignment
from exacticm.model.model import Model
from exacticm.syntax.degrees import Degrees
from exacticm.syntax.evaluator import satisfies
from exacticm.syntax.tree import TypedProblem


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
        self._linear = [max(degrees.of(each.left), degrees.of(each.right)) <= 1 for each in typed.constraints]
        self.size = degrees.size + len(typed.variables) + 2 * len(typed.constraints) + 1
        """About how many operations it takes to evaluate the text at one point."""
        is_affine = [row.expression.is_affine for row in model.constraints]
        self._affine = list(compress(model.constraints, is_affine))
        self._curved = [row for row, flat in zip(model.constraints, is_affine) if not flat]
        self._premises = [*self._affine, *model.domains]
        self._nonlinear = {i: each for i, each in enumerate(typed.constraints) if not self._linear[i]}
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

    def compare_polynomials(self) -> None:
        """Compare the linear rows and a quadratic objective at one random point, since they are only multiplied out."""
        draw = Random(0)
        point = tuple([mpq(draw.getrandbits(40) + 1) for _ in self.model.names])
        reading = Reading(self.typed, replace(self.model, definitions={}), point)
        if self._is_quadratic:
            self._compare_objectives(reading)
        found = {(model_value(row.expression, reading.values), row.relation) for row in self._affine}
        for i, relation in enumerate(self.typed.constraints):
            excess = reading.excess(relation) if self._linear[i] else None
            if isinstance(excess, mpq) and (excess, "==" if relation.operator == "==" else "<=") not in found:
                raise Fault(f"The model has lost or changed constraint {i + 1}, which is linear.")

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
