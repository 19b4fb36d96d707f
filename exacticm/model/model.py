"""The proven convex model that the solvers and the judges read, and how it is proved from a problem's entries."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE
from exacticm.arithmetic.vectors import Point
from exacticm.errors import InputError, PlacedError, excerpt
from exacticm.model.algebra import Algebra
from exacticm.model.convexity.curvature import Unproven, require_curvature
from exacticm.model.convexity.rewriting import Rewriter
from exacticm.model.convexity.squares import multiplied_out
from exacticm.model.evaluation import enclose
from exacticm.model.expression import Constraint, Expression
from exacticm.model.ranges.implied import EFFORTS, Implied, slabs
from exacticm.model.ranges.intervals import Range, Ranges
from exacticm.model.reductions.definitions import Entry, eliminate

_CHOICES = 3


@dataclass(frozen=True)
class Lineality:
    """The directions in which `reductions/periods.py` has narrowed a model, since they change no value.

    The `drift` made the inequalities in `loosened` needless, so they were dropped. A point of the original problem must
    still satisfy them.
    """

    periods: tuple[Point, ...] = ()
    drift: Point = ()
    loosened: tuple[Constraint, ...] = ()


@dataclass(frozen=True)
class Model:
    """A problem that is proved convex: minimize `objective`, which is `sense` (1 or -1) times the user's.

    `bounds` lists the `integers` integer variables first. Their bounds are rounded inward, and may then cross.
    Where `domains` hold, in their order, every expression is defined and convex.
    """

    bounds: Mapping[str, Range]
    integers: int
    sense: int
    objective: Expression
    constraints: tuple[Constraint, ...]
    domains: tuple[Constraint, ...]
    definitions: Mapping[str, Expression] = field(default_factory=dict)
    """The user's other variables, each in terms of those in `bounds`."""
    lineality: Lineality = field(default_factory=Lineality)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.bounds)

    @property
    def is_pure(self) -> bool:
        """Whether every variable is an integer variable."""
        return self.integers == len(self.bounds)

    @cached_property
    def box(self) -> tuple[Constraint, ...]:
        """The finite bounds, as constraints."""
        return tuple(
            Constraint(Expression({(name,): side, (): -side * end} if end else {(name,): side}))
            for name, bound in self.bounds.items()
            for side, end in zip((-ONE, ONE), bound)
            if end is not None
        )

    def ranges(self) -> Iterator[Ranges]:
        """Yield ever tighter interval bounds that hold at every feasible point, the cheapest first."""
        yield self._declared
        yield from self._implied

    @cached_property
    def _declared(self) -> Ranges:
        return Ranges(self.bounds)

    @cached_property
    def _implied(self) -> list[Ranges]:
        rows = [*self.constraints, *self.domains]
        rows += [slab for row in rows if not row.expression.is_affine for slab in slabs(row, self._declared)]
        return [Implied(self.bounds, self.names[: self.integers], rows, steps) for steps in EFFORTS]

    def named(self, point: Sequence[mpq]) -> dict[str, mpq]:
        """Return the values of all the user's variables at a point. Irrational ones are rounded to 30 digits."""
        return dict(zip(self.names, point)) | {name: ends[0] for name, ends in self._defined(point).items()}

    def rounded(self, point: Sequence[mpq]) -> list[str]:
        """Return the names of the defined variables whose values `named` has to round."""
        return [name for name, (low, high) in self._defined(point).items() if low != high]

    def _defined(self, point: Sequence[mpq]) -> dict[str, tuple[mpq, mpq | None]]:
        values = dict(zip(self.names, map(mpq, point)))
        found = {name: enclose(value, values) for name, value in self.definitions.items()}
        for name, (_, high) in found.items():
            if high is None:
                raise InputError(f"the value of '{excerpt(name)}' is too large to write")
        return found


@contextmanager
def placed(*place: str | int, given: object = None) -> Iterator[None]:
    """Turn an input error inside the block into a PlacedError at `place`, such as ("subject_to", 2).

    If `given` is the entry's text, the error also points at the part that was not proved convex.
    """
    try:
        yield
    except PlacedError as error:
        raise PlacedError(error.cause, place, error.offset) from None
    except InputError as error:
        found = given.find(error.text) if isinstance(error, Unproven) and isinstance(given, str) else -1
        raise PlacedError(str(error), place, None if found < 0 else found) from None
    except RecursionError:
        raise PlacedError("it is nested too deeply", place) from None


def prove(bounds: Mapping[str, Range], integers: int, sense: int, entries: Sequence[Entry]) -> Model:
    """Return the convex model of a problem's entries, or raise PlacedError at the entry that is not proved convex.

    The first entry holds the objective, as the expression of its one constraint. Where a nonlinear equation could
    define several variables, a few choices are tried, and the first refusal is the one reported.
    """
    refusal = None
    for choice in range(_CHOICES):
        rewritten = list(entries)
        with placed("subject_to"):
            definitions = eliminate(rewritten, set(list(bounds)[integers:]), Algebra(bounds), choice)
        try:
            return _rewrite(bounds, integers, sense, rewritten, definitions)
        except PlacedError as error:
            if not definitions:
                raise
            names = excerpt(", ".join(f"'{name}'" for name in definitions))
            cause = (
                f"{error.cause}. Each equation that defines a variable ({names}) was put in its place, bounds included"
            )
            refusal = refusal or PlacedError(cause, error.place, error.offset)
    raise refusal or RuntimeError


def _rewrite(
    declared: Mapping[str, Range], integers: int, sense: int, entries: list[Entry], definitions: dict[str, Expression]
) -> Model:
    """Return the model of entries from which the defined variables have been eliminated."""
    bounds = {name: bound for name, bound in declared.items() if name not in definitions}
    rows = (constraint for entry in entries[1:] for constraint in entry.constraints)
    rewriter = Rewriter(bounds, list(bounds)[:integers], rows, [c for entry in entries for c in entry.conditions])
    converted: list[Constraint] = []
    for entry in entries:
        if not entry.conditions and all(constraint.expression.is_affine for constraint in entry.constraints):
            converted += entry.constraints
            continue
        with placed(*entry.place, given=entry.given):
            if entry is entries[0]:
                converted.append(_normal(Constraint(rewriter.convert(entry.constraints[0].expression))))
                require_curvature(converted[0].expression, sense, "the objective")
            else:
                converted += (_normal(rewriter.constraint(constraint)) for constraint in entry.constraints)
            for (argument, relation), text in entry.conditions.items():
                rewriter.require(argument, relation, text)
    objective = converted[0].expression.scaled(mpq(sense))
    domains = tuple(map(_normal, rewriter.domains))
    return Model(bounds, integers, sense, objective, tuple(converted[1:]), domains, definitions)


def _normal(constraint: Constraint) -> Constraint:
    return Constraint(multiplied_out(constraint.expression), constraint.relation)
