"""Collects the variables and constraints of another package's model, and proves them a convex Problem."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from exacticm import limits
from exacticm.adapters.terms import Comparison, Operations, Term
from exacticm.arithmetic.numbers import ZERO, rational
from exacticm.errors import InputError, excerpt
from exacticm.model.advice import advised_model
from exacticm.model.algebra import Algebra, Condition
from exacticm.model.convexity.constants import require_defined
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import placed
from exacticm.model.problem import Problem, range_of
from exacticm.model.ranges.implied import Implied
from exacticm.model.ranges.intervals import Range
from exacticm.model.reductions.definitions import Entry
from exacticm.syntax.tree import Declaration, Number, Relation, TypedProblem

# Equations may define variables away, so the solver's own limit cannot be applied yet.
_VARIABLES = 10 * limits.VARIABLES


class Translated(Problem):
    """A Problem made from expressions that an adapter has built, so that no text is parsed."""

    def __init__(self, typed: TypedProblem, entries: list[Entry]) -> None:
        self._typed, self._entries = typed, entries
        self._bounds = {variable.name: range_of(variable) for variable in typed.variables}
        integers = sum(variable.is_integer for variable in typed.variables)
        self._model = advised_model(self._bounds, integers, typed.sense, entries)


class Builder:
    """Collects variables, an objective and constraints, and makes a Problem of them.

    The first entry is the objective. `has_epigraphs` says that an atom is stated by a variable that the solver
    minimizes over, so that away from an optimum the objective may seem worse than it is.
    """

    def __init__(self) -> None:
        self._bounds: dict[str, Range] = {}
        self._algebra = Algebra(self._bounds)
        self.operations = Operations(self._algebra)
        self.has_rounded_exponents = self.has_epigraphs = False
        self._variables: list[Declaration] = []
        self._entries: list[Entry] = []
        self._spilled: list[Entry] = []
        self._rows: list[Comparison] = []
        self._spilled_rows: list[Comparison] = []
        self._domains: list[Relation] = []
        self._place: tuple[str | int, ...] = ()
        self._corners: list[tuple[tuple[str | int, ...], Sequence[Expression], str]] = []

    def number(self, value: object, name: str) -> Term:
        """Return the exact constant for a number of the model, which an error calls by `name`."""
        return Term.number(rational(value, name))

    @property
    def size(self) -> int:
        """The number of variables that have been declared."""
        return len(self._bounds)

    def require_room(self, count: int) -> None:
        if len(self._bounds) + count > _VARIABLES:
            raise InputError(
                f"the model has more than {_VARIABLES:,} variables, and at most {limits.VARIABLES:,} are solved: "
                "it is too large for an exact method in low dimension"
            )

    def declare(self, name: str, integer: bool, lows: Sequence[Term], highs: Sequence[Term]) -> str:
        """Add a variable and return its name, with primes appended if the given name is taken.

        A bound that is irrational, or crosses another, becomes a constraint.
        """
        self.require_room(1)
        name = name or "_"
        while name in self._bounds:
            name += "'"
        low = max((end.constant for end in lows if end.is_number), default=None)
        high = min((end.constant for end in highs if end.is_number), default=None)
        x = Term.variable(name)
        rows = [end - x for end in lows if not end.is_number] + [x - end for end in highs if not end.is_number]
        variable = Declaration(name, integer, low, high)
        low, high = range_of(variable)
        if low is not None and high is not None and low > high:
            rows.append(x - Term.number(high))
            variable = variable._replace(high=low)
        self._variables.append(variable)
        self._bounds[name] = range_of(variable)
        if rows:
            self.spill(name, f"the bounds of {name}", [*map(Comparison, rows)])
        return name

    def spill(self, name: str, given: str, rows: Sequence[Comparison]) -> None:
        """Add constraints on the variable `name` that belong to no entry of the user's. `given` describes them."""
        self._spilled_rows += rows
        self._spilled.append(Entry((name,), given, tuple(Constraint(u.normal, relation) for u, relation in rows), {}))

    @contextmanager
    def entry(self, given: object, *place: str | int) -> Iterator[list[Comparison]]:
        """Add the objective or one constraint, whose comparisons the caller appends to the yielded list.

        Errors inside the block are reported at `place`. `given` is the user's own object, which `conflict` returns.
        """
        rows: list[Comparison] = []
        self._algebra.conditions, self._place = {}, place
        with placed(*place):
            yield rows
        self._rows += rows
        constraints = [Constraint(term.normal, relation) for term, relation in rows]
        self._entries.append(Entry(place, given, tuple(constraints), self._algebra.conditions))

    def restrict(self, argument: Term, relation: str, text: str) -> None:
        """Keep only the points where 0 stands in `relation` to the argument."""
        if argument.normal.variables:
            self._domains.append(Relation(Number(ZERO), relation, argument.tree))
            self._algebra.conditions.setdefault(Condition(argument.normal, relation), text)
        else:
            require_defined(argument.normal, relation, text)

    def exclude_corner(self, arguments: Sequence[Term], text: str) -> None:
        """Require a proof, once the model is whole, that no feasible point makes all these arguments 0.

        The other package defines the function `text` there and we do not, so such a point would be lost.
        """
        self._corners.append((self._place, [u.normal for u in arguments], text))

    def problem(self, sense: int) -> Problem:
        entries = self._entries + self._spilled
        if self._corners:
            self._require_no_corner([row for entry in entries[1:] for row in entry.constraints])
        objective, *rows = self._rows + self._spilled_rows
        variables = tuple(sorted(self._variables, key=lambda variable: not variable.is_integer))
        relations = tuple(Relation(term.tree, relation, Number(ZERO)) for term, relation in rows)
        return Translated(TypedProblem(variables, sense, objective.term.tree, relations, (*self._domains,)), entries)

    def _require_no_corner(self, rows: list[Constraint]) -> None:
        ranges = Implied(self._bounds, {each.name for each in self._variables if each.is_integer}, rows)
        for place, arguments, text in self._corners:
            witnesses = [*reversed(arguments), Expression.sum(arguments)]
            if not any(ranges.is_positive(u) or ranges.is_positive(-u) for u in witnesses):
                with placed(*place):
                    raise InputError(
                        f"'{excerpt(text)}' is taken only where '{excerpt(str(arguments[-1]))}' is above 0, and the "
                        "point where its arguments are all 0 may be feasible: give that a positive lower bound"
                    )
