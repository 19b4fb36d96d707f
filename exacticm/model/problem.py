"""A problem as the user states it, and the proven convex model that the solvers read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.near_misses import watching_floats
from exacticm.arithmetic.numbers import (
    Number,
    describe,
    public,
)
from exacticm.errors import InputError, PlacedError, excerpt
from exacticm.meter import tick
from exacticm.model.advice import advised_model
from exacticm.model.algebra import Algebra
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import Model, placed, prove
from exacticm.model.normal import constraint_of, expression_of
from exacticm.model.ranges.intervals import Range
from exacticm.model.reductions.definitions import Entry
from exacticm.syntax.arguments import (
    Fold,
    read_declaration,
    read_expression,
    read_goal,
    read_relations,
    read_statements,
)
from exacticm.syntax.tokens import canonical_name
from exacticm.syntax.tree import Declaration, Node, Relation, TypedProblem, bottom_up


@dataclass(frozen=True)
class Labelled:
    """One entry of `subject_to` that a reader has built, such as a named row with two sides."""

    label: str
    relations: tuple[Relation, ...]

    @property
    def row_name(self) -> str:
        """How a warning names it."""
        return f"'{self}'"

    @property
    def constraints(self) -> list[Constraint]:
        return [constraint_of(relation, Algebra({})) for relation in self.relations]

    def __str__(self) -> str:
        return self.label or ", ".join(map(str, self.constraints))


class Problem:
    """A convex function to minimize, or a concave one to maximize, subject to convex constraints.

    Give the objective as `minimize` or `maximize`, and one constraint or a list as `subject_to`. Each is a string or a
    SymPy object (see docs/expressions.md). `integer` and `continuous` map each variable to its bounds (low, high),
    where None or "inf" is no bound.

    Raises InputError if convexity is not proved. An InputWarning tells of input whose exact reading is probably not
    what was meant, such as a float with a rounding error.
    """

    @watching_floats("write the number that is meant, as a short decimal or as a quotient of integers")
    def __init__(
        self,
        *,
        minimize: object = None,
        maximize: object = None,
        subject_to: object = (),
        integer: Mapping[Any, Any] | None = None,
        continuous: Mapping[Any, Any] | None = None,
    ) -> None:
        sense, key, given = read_goal(minimize, maximize)
        variables: dict[str, Declaration] = {}
        _declare(variables, "integer", integer)
        integers = set(variables)
        _declare(variables, "continuous", continuous)
        bounds = {name: range_of(variable) for name, variable in variables.items()}
        algebra = Algebra(bounds)
        with placed(key):
            goal = read_expression(given, bounds)
            objective = Constraint(expression_of(goal, algebra))
        relations: list[Relation] = []
        self._entries = [Entry((key,), given, (objective,), algebra.conditions)]
        with placed("subject_to"):
            statements = read_statements(subject_to)
        for index, statement in enumerate(statements):
            tick()
            algebra.conditions = {}
            with placed("subject_to", index):
                links = statement.relations if isinstance(statement, Labelled) else read_relations(statement, bounds)
                constraints = tuple([constraint_of(link, algebra, integers) for link in links])
            relations += links
            self._entries.append(Entry(("subject_to", index), statement, constraints, algebra.conditions))
        self._bounds = bounds
        self._typed = TypedProblem(tuple(variables.values()), sense, goal, tuple(relations))
        self._model = advised_model(bounds, len(integers), sense, self._entries)

    def _declared(self, part: slice) -> dict[str, tuple[Number | None, ...]]:
        bounds = list(self._bounds.items())[part]
        return {name: tuple(None if end is None else public(end) for end in bound) for name, bound in bounds}

    @property
    def integer(self) -> dict[str, tuple[Number | None, ...]]:
        """The integer variables with their bounds, rounded inward."""
        return self._declared(slice(self._model.integers))

    @property
    def continuous(self) -> dict[str, tuple[Number | None, ...]]:
        """The continuous variables with their bounds."""
        return self._declared(slice(self._model.integers, None))

    def __eq__(self, other: object) -> bool:
        """Say whether two problems agree once they are multiplied out."""
        if not isinstance(other, Problem):
            return NotImplemented
        return self._model == other._model and self.integer == other.integer

    def __hash__(self) -> int:
        return hash(self._model.objective)

    def __getstate__(self) -> tuple[list[Node], dict[str, Any]]:
        """List the nodes from the leaves up before the rest, so that pickle's recursion stays shallow."""
        return [*bottom_up(self._typed)], vars(self)

    def __setstate__(self, state: tuple[list[Node], dict[str, Any]]) -> None:
        vars(self).update(state[1])

    def __repr__(self) -> str:
        objective, *others = self._entries
        fields = {
            objective.place[0]: str(objective.constraints[0].expression),
            "subject_to": [str(constraint) for entry in others for constraint in entry.constraints],
            "integer": self.integer,
            "continuous": self.continuous,
        }
        return f"Problem({', '.join(f'{key}={describe(value)}' for key, value in fields.items() if value)})"


def model_of(problem: object) -> Model:
    """Return the proven model of a problem. Raises InputError if the argument is no Problem."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {type(problem).__name__}; exacticm.read opens a file")
    return problem._model


def typed_of(problem: Problem) -> TypedProblem:
    """Return the problem as it was typed, before anything was multiplied out or rewritten."""
    return problem._typed


def given_of(problem: Problem) -> tuple[object, ...]:
    """Return the entries of `subject_to` as they were given."""
    return tuple(entry.given for entry in problem._entries[1:])


def objective_of(problem: Problem) -> object:
    """Return what is minimized or maximized, as it was given."""
    return problem._entries[0].given


def feasibility_model(problem: Problem, kept: Sequence[int]) -> Model:
    """Return a model without an objective, of the bounds, the objective's domain and the constraints numbered `kept`.

    Its convexity is proved afresh, since the first proof may have taken signs from the other constraints.
    """
    objective = replace(problem._entries[0], constraints=(Constraint(Expression({})),))
    model = prove(problem._bounds, problem._model.integers, 1, [objective, *(problem._entries[i + 1] for i in kept)])
    return replace(model, definitions={})


def _declare(declared: dict[str, Declaration], kind: str, variables: Mapping[Any, Any] | None) -> None:
    if variables is not None and not isinstance(variables, Mapping):
        raise PlacedError("expected each variable's name with its bounds, such as x = [0, 10]", (kind,))
    fold = folding(Algebra({}))
    for key, pair in (variables or {}).items():
        if not (key and isinstance(key, str)) and not getattr(key, "is_Symbol", False):
            raise PlacedError(f"a variable is a string or a SymPy symbol, not {excerpt(describe(key))}", (kind,))
        with placed(kind, str(key)):
            name = canonical_name(str(key))
            if name in declared:
                raise InputError(f"'{excerpt(name)}' is declared twice")
            declared[name] = read_declaration(name, pair, kind == "integer", fold)


def folding(constants: Algebra) -> Fold:
    """Return a function that evaluates bounds given as text. They share one algebra, which limits their total size."""

    def fold(node: Node) -> mpq | None:
        constant = expression_of(node, constants)
        return constant.constant if constant.is_number else None

    return fold


def read_bounds(pair: object, integer: bool, constants: Algebra) -> Range:
    """Return the range of a black box's variable.

    No judge reads these bounds as typed, so the rounding is checked here.
    """
    variable = read_declaration("", pair, integer, folding(constants))
    if not variable.has_extremes(*(bounds := range_of(variable))):
        raise RuntimeError(f"internal error: the bounds {excerpt(describe(pair))} were rounded wrongly")
    return bounds


def range_of(variable: Declaration) -> Range:
    """Return a variable's bounds, rounded inward if it is an integer."""
    low, high = variable.low, variable.high
    if variable.is_integer:
        return Range(None if low is None else mpq(math.ceil(low)), None if high is None else mpq(math.floor(high)))
    return Range(low, high)
