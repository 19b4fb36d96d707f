"""Removes a continuous variable that a nonlinear equation defines, by putting its definition in its place.

Nothing is relaxed. What is left is the same problem, and it is then proved convex like any other.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from exacticm import limits
from exacticm.arithmetic.numbers import ONE
from exacticm.errors import InputError, excerpt
from exacticm.model.algebra import Algebra, Condition
from exacticm.model.convexity.constants import require_defined
from exacticm.model.expression import Atom, Constraint, Expression, Term

_ATOMS = 20 * limits.COLUMNS


@dataclass(frozen=True)
class Entry:
    """The objective or one entry of `subject_to`, as it was read. `place` is that of a PlacedError."""

    place: tuple[str | int, ...]
    given: object
    constraints: tuple[Constraint, ...]
    conditions: dict[Condition, str]

    @cached_property
    def variables(self) -> frozenset[str]:
        parts = (*(c.expression for c in self.constraints), *(c.argument for c in self.conditions))
        return frozenset().union(*(part.variables for part in parts))


def substituted(expression: Expression, name: str, value: Expression, algebra: Algebra) -> Expression:
    """Return the expression with `value` in the place of a variable. Raises InputError if it grows too large."""
    if name not in expression.variables:
        return expression

    def replaced(term: Term) -> Expression:
        if isinstance(term, Atom):
            arguments = tuple(substituted(argument, name, value, algebra) for argument in term.arguments)
            return Expression({replace(term, arguments=arguments): ONE})
        if name not in term:
            return Expression({term: ONE})
        factors = [value if x == name else Expression.variable(x) for x in term]
        return algebra.multiply(factors[0], factors[1], "*".join(term)) if len(term) == 2 else value

    result = Expression.sum(replaced(term).scaled(c) for term, c in expression.terms.items())
    if next(islice(result.nested_atoms(), _ATOMS, None), None) or result.degree > limits.DEGREE:
        raise InputError(f"with the definition of '{excerpt(name)}' put in its place, an expression grows too large")
    return result


def eliminate(entries: list[Entry], free: Collection[str], algebra: Algebra, choice: int) -> dict[str, Expression]:
    """Remove from the entries, in place, each variable of `free` that an equation defines, and return the definitions.

    The first entry is the objective. An equation is replaced by the bounds of its variable, stated on the definition.
    Where it could define several variables, `choice` picks one.
    """
    definitions: dict[str, Expression] = {}
    while found := _next_definition(entries, free, algebra, choice):
        index, equation, name = found
        value = Expression.variable(name) - equation.expression.scaled(1 / equation.expression.terms[name,])
        kept = [constraint for constraint in entries[index].constraints if constraint is not equation]
        ends = zip((-ONE, ONE), algebra.bounds[name])
        kept += [Constraint((value - Expression.number(end)).scaled(side)) for side, end in ends if end is not None]
        entries[index] = replace(entries[index], constraints=tuple(kept))
        entries[:] = [_substituted_entry(e, name, value, algebra) if name in e.variables else e for e in entries]
        definitions = {x: substituted(known, name, value, algebra) for x, known in definitions.items()} | {name: value}
    return definitions


def _substituted_entry(entry: Entry, name: str, value: Expression, algebra: Algebra) -> Entry:
    """Return the entry with a definition put in.

    Raises InputError if that leaves a constant outside its domain.

    Conditions are listed from the inside out, so each constant is known to be defined before it is evaluated.
    """
    conditions = {}
    for (written, relation), text in entry.conditions.items():
        argument = substituted(written, name, value, algebra)
        if not argument.variables:
            try:
                require_defined(argument, relation, text)
            except InputError as error:
                raise InputError(f"with the definition of '{excerpt(name)}' put in its place, {error}") from None
        conditions[Condition(argument, relation)] = text
    constraints = [Constraint(substituted(c.expression, name, value, algebra), c.relation) for c in entry.constraints]
    return replace(entry, constraints=tuple(constraints), conditions=conditions)


def _next_definition(
    entries: list[Entry], free: Collection[str], algebra: Algebra, choice: int
) -> tuple[int, Constraint, str] | None:
    """Return an entry's index, a nonlinear equation in it, and a free variable that occurs there only linearly."""
    for index, entry in enumerate(entries):
        for equation in (c for c in entry.constraints if c.relation == "==" and not c.expression.is_affine):
            linear = equation.expression.linear_part
            names = [x for x in sorted(linear.variables - (equation.expression - linear).variables) if x in free]
            # A variable that is minimized, and has few bounds, is likely to be the one that was meant.
            minimized = entries[0].constraints[0].expression.variables
            names.sort(key=lambda x: (-algebra.bounds[x].count(None), x not in minimized))
            if names:
                return index, equation, names[choice % len(names)]
    return None
