"""The rule "enumerate": a list of all integer points at which a definite quadratic objective may beat the claim."""

import math
from collections.abc import Iterator, Sized
from typing import NamedTuple

from gmpy2 import lcm, mpq

from exacticm.arithmetic.matrices import determinant, transpose
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Vector, dot, integral
from exacticm.certificate.document import Enumeration
from exacticm.certificate.facts import CertificateRejected, require
from exacticm.meter import tick
from exacticm.model.convexity.squares import complete_squares
from exacticm.model.expression import Expression
from exacticm.model.model import Model
from exacticm.model.ranges.implied import integer_ranges


class _Level(NamedTuple):
    """The part of the scaled objective that belongs to one coordinate y, with the bounds of y.

    That part is (weight·(form·(1, the coordinates before, y))² + slope·y + offset)/unit.
    """

    form: Vector
    weight: int
    slope: int
    offset: int
    unit: int
    low: mpq | None
    high: mpq | None


def listed_points(model: Model, names: list[str], step: Enumeration, level: mpq, place: str) -> Iterator[Vector]:
    """Yield a superset of the integer points within the bounds whose value is below the level, or reject the step.

    The objective is a constant plus one part for each coordinate, which depends on no later one, is convex in its
    own, and is not negative within the bounds. So once the parts so far reach the level, and rise outward, all
    further values of that coordinate are ruled out.
    """
    n = len(names)
    require(model.is_pure and not any(model.objective.atoms()), place, "not a quadratic in integer variables")
    square = len(step.basis) == len(step.slopes) == n > 0 and all(len(vector) == n for vector in step.basis)
    numbers = [step.scale, *(entry for vector in step.basis for entry in vector)]
    require(square and all(x.denominator == 1 for x in numbers), place, "needs n whole vectors and a whole scale")
    basis, scale = [[x.numerator for x in vector] for vector in step.basis], step.scale.numerator
    require(scale > 0 and abs(determinant(basis)) == 1, place, "the vectors are no basis, or the scale is not positive")
    columns = transpose(basis)
    levels, constant = _levels(model, names, columns, step, place)
    ranges, target = iter(step.ranges), math.ceil(scale * level)
    longest = len(step.ranges) + _LEAVES if isinstance(step.ranges, Sized) else None
    pending: list[tuple[tuple[int, ...], int]] = [((1,), math.floor(scale * constant))]
    while pending:
        tick()
        path, spent = pending.pop()
        if len(path) > n:
            yield tuple(dot(column, path[1:]) for column in columns)
            continue
        first, number = next(ranges, 0), next(ranges, -1)
        if not (0 <= number <= (longest or number) and first.denominator == number.denominator == 1):
            raise CertificateRejected(f"{place}: a range is missing, fractional or too long")
        first, end = int(first), int(first + number)
        form, weight, slope, offset, unit, low, high = levels[len(path) - 1]
        base, rate = dot(form, path), form[-1]
        parts = [weight * (base + rate * y) ** 2 + slope * y + offset for y in range(first - 2, end + 2)]
        room = (target - spent) * unit
        below = (low is not None and first - 1 < low) or parts[0] >= parts[1] >= room
        above = (high is not None and end > high) or parts[-1] >= parts[-2] >= room
        require(below and above, place, "a range leaves out a value that may beat the claim")
        for y in range(end - 1, first - 1, -1):
            pending.append(((*path, y), spent + parts[y - first + 2] // unit))
    require(next(ranges, None) is None, place, "there are more ranges than nodes")


_LEAVES = 1000
"""The last coordinate's values have no ranges of their own, so in a file their number needs a limit."""


def _levels(
    model: Model, names: list[str], columns: list[Vector], step: Enumeration, place: str
) -> tuple[list[_Level], mpq]:
    """Return each coordinate's part of the objective, and the constant that is left.

    The coordinates are substituted, the slopes are taken out, and the squares are completed from the last one back.
    """
    n = len(names)
    keys = [f"{n - k:06}" for k in range(n)]
    forms = {x: Expression.of(((key,), mpq(a)) for key, a in zip(keys, column)) for x, column in zip(names, columns)}
    partners: dict[str, list[Expression]] = {name: [] for name in names}
    pieces = [Expression.number(model.objective.constant)]
    for term, value in model.objective.monomials():
        if term:
            partners[term[0]].append(forms[term[1]].scaled(value) if len(term) == 2 else Expression.number(value))
    pieces += [forms[name].times(Expression.sum(partners[name])) for name in names]
    sides, (ranges, _) = [], integer_ranges(model.bounds, model.integers, model.constraints)
    for key, slope in zip(keys, map(mpq, step.slopes)):
        low, high = next((ranges[x] for x in names if forms[x] == Expression.variable(key)), (None, None))
        end = (low if slope > 0 else high) if slope else ZERO
        require(end is not None, place, "a slope needs a coordinate that is a variable, with a bound on that side")
        pieces.append((Expression.number(end or ZERO) - Expression.variable(key)).scaled(slope))
        sides.append((slope, end or ZERO, low, high))
    squares, rest = complete_squares(Expression.sum(pieces)) or ([], model.objective)
    require(len(squares) == n and rest.is_number, place, "the objective is not definite")
    levels = []
    for k, (weight, base) in enumerate(reversed(squares)):
        require(base.variables.issubset(keys[: k + 1]), place, "a square depends on a later coordinate")
        entries = [base.constant, *(base.terms.get((key,), ZERO) for key in keys[: k + 1])]
        unit = lcm(*(entry.denominator for entry in entries))
        slope, anchor, low, high = sides[k]
        part = integral([step.scale * weight / unit**2, step.scale * slope, -step.scale * slope * anchor, 1])
        levels.append(
            _Level(tuple((entry * unit).numerator for entry in entries), part[0], part[1], part[2], part[3], low, high)
        )
    return levels, rest.constant
