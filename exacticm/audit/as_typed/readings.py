"""What a problem's text says at a point, and what its model says there. A verdict of None is undecided."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import ZERO, brief
from exacticm.arithmetic.vectors import Point
from exacticm.errors import excerpt
from exacticm.model.evaluation import Assignment, value_at
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import Model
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
