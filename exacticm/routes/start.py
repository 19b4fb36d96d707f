"""Turns the user's `start`, which is only a hint, into a point that is known to be feasible."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from exacticm.arithmetic.numbers import rational
from exacticm.arithmetic.vectors import Point
from exacticm.auto.bounding.root import UnboundedProblem
from exacticm.auto.solver import search_briefly
from exacticm.errors import InputError, excerpt, suggestion
from exacticm.meter import uncounted
from exacticm.model.evaluation import holds
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range
from exacticm.run.incumbent import Candidate, assess, incumbent_for, is_in_box
from exacticm.syntax.tokens import canonical_name

_LARGEST_VALUE = 2**256
"""A hint with a greater value is dropped, since the search would take its bounds and its scale from it."""

Hint = dict[str, mpq]
"""Values for some of a model's variables, each within its bounds, and whole if the variable is integer."""


def read_start(start: object, model: Model) -> Hint:
    """Return the hint in a user's `start`, or raise InputError for a name or a value that makes no sense.

    Each value is moved to the nearest one that its variable can take. A variable that an equation defines may be
    named, but its value follows from the others.
    """
    if start is None:
        return {}
    if not isinstance(start, Mapping):
        raise InputError(f"start must be a dict from the variables' names to values, not {type(start).__name__}")
    hint, integers = Hint(), set(model.names[: model.integers])
    for key, given in start.items():
        name = canonical_name(str(key)) if isinstance(key, str) or getattr(key, "is_Symbol", False) else key
        if name not in model.bounds and name not in model.definitions:
            nearest = suggestion(str(name), [*model.names, *model.definitions])
            raise InputError(f"start names {excerpt(repr(name))}, which is not a variable of the problem{nearest}")
        value = rational(given, f"start['{excerpt(name)}']")
        if name in model.bounds:
            low, high = model.bounds[name]
            value = mpq((2 * value + 1) // 2) if name in integers else value
            value = value if low is None else max(value, low)
            hint[name] = value if high is None else min(value, high)
    return hint


def first_point(model: Model, hint: Hint, tolerance: mpq) -> Candidate | None:
    """Return a feasible point that agrees with the hint as far as a brief search allows, or None if it finds none.

    A hint that is not itself a feasible point keeps its integers, except those of the constraints that they break,
    and the other variables are searched.
    """
    point = tuple(hint[name] for name in model.names if name in hint)
    if len(point) == len(model.names) and (found := _feasible(model, point, tolerance)):
        return found
    kept = {name: hint[name] for name in model.names[: model.integers] if name in hint}
    blamed = _blamed(model, kept)
    return _completed(model, {name: value for name, value in kept.items() if name not in blamed}, tolerance)


def _blamed(model: Model, values: Hint) -> set[str]:
    """Return the variables of the constraints that these values break, whatever the other variables are."""
    blamed = set[str]()
    for constraint in (*model.domains, *model.constraints):
        names = constraint.expression.variables
        # A formula has no value outside its domains, and those come first.
        is_defined = constraint.expression.is_polynomial or not names & blamed
        if names <= values.keys() and is_defined and not holds(constraint, values):
            blamed |= names
    return blamed


def _completed(model: Model, fixed: Hint, tolerance: mpq) -> Candidate | None:
    """Return the best point with these values that a brief search finds. With none fixed, that is the solver's job."""
    if not fixed:
        return None
    narrowed = replace(model, bounds={**model.bounds, **{name: Range(value, value) for name, value in fixed.items()}})
    found = incumbent_for(narrowed)
    # Whatever is wrong with the model itself is reported by the search that follows.
    with suppress(InputError, UnboundedProblem), uncounted():
        search_briefly(narrowed, found, tolerance)
    return found.proven and _feasible(model, found.proven.point, tolerance)


def _feasible(model: Model, point: Point, tolerance: mpq) -> Candidate | None:
    """Return the point as a candidate if it is provably feasible, and its value is small enough to be of use."""
    with suppress(InputError):
        candidate = assess(model, point, tolerance) if is_in_box(model, point) else None
        if candidate and not candidate.doubt and candidate.high is not None and candidate.high <= _LARGEST_VALUE:
            return candidate
    return None
