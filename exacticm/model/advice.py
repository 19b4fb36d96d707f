"""What the author of a problem is told beyond its model: warnings of likely surprises, and ways round a refusal.

Nothing here changes what is accepted or solved.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from gmpy2 import mpq

from exacticm.arithmetic.near_dependence import Equation, warn_of_dependence
from exacticm.errors import InputError, PlacedError, excerpt, warn
from exacticm.model.algebra import Algebra
from exacticm.model.expression import Atom, Constraint, Expression
from exacticm.model.functions import Perspective, Power, Product, XLogX
from exacticm.model.model import Model, prove
from exacticm.model.ranges.implied import EFFORTS, Implied
from exacticm.model.ranges.intervals import Range
from exacticm.model.reductions.definitions import Entry

_PATIENCE = 10 * EFFORTS[-1]
"""After so many steps spent on terms that cannot be 0 anyway, the others are not looked at."""
_SHORT = 50
"""An objective of more terms is not tried again under a root."""


def advised_model(bounds: Mapping[str, Range], integers: int, sense: int, entries: Sequence[Entry]) -> Model:
    """Return the model that `prove` gives, after any warnings about it. A refused objective gets a way round."""
    try:
        model = prove(bounds, integers, sense, entries)
    except PlacedError as error:
        if error.place != entries[0].place:
            raise
        objective = entries[0].constraints[0].expression
        moving = objective - Expression.number(objective.constant)
        if _is_ratio(moving):
            cause = f"{error.cause}. {_for_ratio(integers == len(bounds))}"
        elif root := _for_product(
            bounds, integers, [objective.scaled(mpq(-sense)), moving.scaled(mpq(-sense))], entries
        ):
            cause = f"{error.cause}. {root}"
        else:
            raise
        raise PlacedError(cause, error.place, error.offset) from None
    named = [*_equations(entries)]
    warn_of_dependence([equation for equation, _ in named], [name for _, name in named])
    _warn_of_lost_zero(model)
    return model


def _equations(entries: Sequence[Entry]) -> Iterator[tuple[Equation, str]]:
    """Yield the linear equations, each with its label in a file or else its place, such as constraints[0][2]."""
    for entry in entries[1:]:
        for i, constraint in enumerate(entry.constraints):
            if constraint.relation == "==" and constraint.expression.is_affine:
                name = getattr(entry.given, "row_name", "") or "".join(
                    f"[{key}]" if depth else str(key) for depth, key in enumerate(entry.place)
                )
                yield constraint.expression.terms, name + f"[{i}]" * (len(entry.constraints) > 1)


def _warn_of_lost_zero(model: Model) -> None:
    """Warn if the logarithm in u·log(u) or u·log(u/v) is all that keeps u from being 0."""
    excluded = {(-domain.expression).primitive for domain in model.domains if domain.relation == "<"}
    if not excluded:
        return
    entropies: dict[Expression, Atom] = {}
    for expression in (model.objective, *(constraint.expression for constraint in model.constraints)):
        for atom in expression.nested_atoms():
            if atom.function in (XLogX(), Perspective.of(XLogX())):
                entropies.setdefault(atom.arguments[0].primitive, atom)
            needs = zip(atom.arguments, atom.function.domains(len(atom.arguments)))
            excluded -= {argument.primitive for argument, relation in needs if relation == "<"}
    if excluded.isdisjoint(entropies):
        return
    ranges = Implied(model.bounds, model.names[: model.integers], model.constraints, EFFORTS[-1])
    suspects = takewhile(lambda _: ranges.work < _PATIENCE, filter(excluded.__contains__, entropies))
    if lost := next((entropies[u] for u in suspects if not ranges.is_positive(u)), None):
        remedy = "-entr(u) for u*log(u)" if len(lost.arguments) == 1 else "rel_entr(u, v) for u*log(u/v)"
        warn(
            f"'{excerpt(lost.text)}' is undefined where {excerpt(str(lost.arguments[0].primitive))} is 0, so those "
            f"points are left out although the bounds allow them. If it should be 0 there, write {remedy}, which "
            "text, SymPy and cvxpy have; if not, give u a positive lower bound"
        )


def _is_ratio(expression: Expression) -> bool:
    """Whether the expression is one quotient with variables above and below the line."""
    if (atom := expression.lone_atom) is None or not isinstance(atom.function, Product):
        return False
    below = [
        k < 0
        or ((inner := base.lone_atom) is not None and isinstance(inner.function, Power) and inner.function.trend < 0)
        for base, k in zip(atom.arguments, atom.function.parameters)
        if base.variables
    ]
    return below.count(True) == 1 and False in below


def _for_ratio(is_pure: bool) -> str:
    shape = "A ratio u/v of affine functions with v > 0 is quasiconvex, as is a convex u >= 0 over a concave v > 0"
    if is_pure:
        return (
            f"{shape}. For those, call exacticm.minimize(f, g, bounds=..., quasiconvex=True) in Python, where f "
            "returns the ratio and its gradient (both negated, to maximize), and g the largest violation of a "
            "constraint and its gradient"
        )
    return (
        f"{shape}. exacticm.minimize(quasiconvex=True) takes those in integer variables alone. With continuous ones, "
        "optimize u - t*v for a number t, set t to the ratio at the answer, and repeat until the optimum is 0"
    )


def _for_product(
    bounds: Mapping[str, Range], integers: int, gains: Sequence[Expression], entries: Sequence[Entry]
) -> str | None:
    """Return the advice to maximize a root, if one of the `gains` is a product. Each is what is being maximized."""
    for gain in dict.fromkeys(gains):
        if len(gain.terms) > _SHORT or (degree := gain.degree) <= 1 or degree.denominator != 1:
            continue
        root = f"sqrt({gain})" if degree == 2 else f"({gain})^(1/{degree})"
        advice = f"maximize {excerpt(root, 200)} instead, which is concave and largest at the same points"
        algebra = Algebra(bounds)
        try:
            rooted = Constraint(algebra.power(gain, Expression.number(1 / degree), root))
            conditions = entries[0].conditions | algebra.conditions
            prove(
                bounds, integers, -1, [replace(entries[0], constraints=(rooted,), conditions=conditions), *entries[1:]]
            )
        except InputError:
            [(term, c), *others] = gain.terms.items()
            if not others and c > 0 and isinstance(term, tuple) and len(set(term)) == 2:
                return f"If both factors are meant to be at least 0, give them that bound and {advice}"
        else:
            return f"Where it is not negative, {advice}"
    return None
