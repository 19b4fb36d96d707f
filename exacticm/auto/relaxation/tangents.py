"""Chooses the tangents and secants of the nonlinear terms that become rows."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import magnitude
from exacticm.arithmetic.numbers import ZERO, bit_size
from exacticm.arithmetic.vectors import Point, Vector, dot, homogeneous
from exacticm.auto.relaxation.lines import Line, depth, first_lines, line_at, lines_against, separating_lines
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.terms import NonlinearTerm
from exacticm.errors import InputError, excerpt
from exacticm.model.evaluation import value_at
from exacticm.model.functions import SQUARE, Function

_LARGEST = 384
"""A chord whose numbers are further from 1 than so many bits is too long to be worth a row."""


@lru_cache(maxsize=1024)
def chord(function: Function, start: mpq, spacing: mpq, bits: int) -> tuple[mpq, mpq] | None:
    """Return the slope and intercept of a line that is nearest to the graph at `start`, among the possible values.

    It passes through the graph at `start` and one spacing further, or within 2^-bits if those heights are irrational.
    The result is None if no such line is found with numbers of moderate size.
    """

    def height(u: mpq) -> balls.Real:
        return function.curvature * function.value([u])

    if not function.is_defined_at(start):
        return None
    step = mpq(1, 4 << bits)
    with balls.precision(bits + _LARGEST + 64 + 2 * bit_size(start)):
        here = height(start)
        slope = _below((height(start + spacing) - here) / spacing, step / 2 ** math.ceil(spacing).bit_length())
        if slope is None:
            return None
        before = start - spacing
        if function.is_defined_at(before) and balls.sign(height(before) - here + slope * spacing) != 1:
            return None
        intercept = _below(here - slope * start, step)
    return None if intercept is None else (function.curvature * slope, function.curvature * intercept)


def _below(value: balls.Real, step: mpq) -> mpq | None:
    """Return the value if it is rational, else a multiple of `step` just below it, or None if it is huge or tiny."""
    low = balls.lower(value)
    if low is None or abs(balls.magnitude(low)) > _LARGEST:
        return None
    return (math.floor(low / step) - 1) * step if isinstance(value, balls.Ball) else low


_COARSE = mpq(1, 16)
"""The least spacing at which a secant is much better than a tangent."""
_ALMOST = mpq(15, 16)


def first_tangents(relaxation: Relaxation, terms: Iterable[NonlinearTerm]) -> list[Vector]:
    """Return the initial rows of the terms, which bound each one when its arguments are bounded."""
    return [
        relaxation.tangent(term, *line)
        for term in terms
        if term.atom.variables
        for line in first_lines(term.function, len(term.arguments))
    ]


def tangents_at(relaxation: Relaxation, point: Point) -> list[Vector]:
    """Return the rows of the tangents at a feasible point of the model. They are exact where they are rational."""
    values, where = dict(zip(relaxation.model.names, point)), homogeneous(point)
    rows = []
    for term in relaxation.curved:
        if term.is_plain_square:
            rows.append(_square_tangent(relaxation, term, term.arguments[0].at(where)))
            continue
        with balls.precision(relaxation.bits + 64):
            ends = [balls.lower(value_at(argument, values)) for argument in term.atom.arguments]
        anchor = [end for end in ends if end is not None]
        needs = term.function.domains(len(ends))
        if len(anchor) < len(ends) or any(need and u <= 0 for need, u in zip(needs, anchor)):
            continue
        if line := line_at(term.function, anchor, relaxation.bits, exact=True):
            rows.append(relaxation.tangent(term, *line))
    return rows


def separate(relaxation: Relaxation, point: Vector) -> list[Vector]:
    """Return rows of tangents, secants and chords that cut off a point of the relaxation."""
    content: set[NonlinearTerm] = set()
    for row, terms in relaxation.optional:
        squares = sum(row[term.column] * term.arguments[0].at(point) ** 2 for term in terms)
        if mpq(dot(row[: len(relaxation.model.names) + 1], point), point[0]) + squares >= 0:
            content.update(term for term in terms if term.spacing is None or term.spacing < _COARSE)
    return [row for term in relaxation.curved if term not in content for row in separate_term(relaxation, term, point)]


def separate_term(relaxation: Relaxation, term: NonlinearTerm, point: Vector) -> list[Vector]:
    """Return rows of one curved term that cut off the point, which may lie outside the term's domain."""
    arguments = [form.at(point) for form in term.arguments]
    height = mpq(point[term.column], point[0])
    if term.function == SQUARE:
        return list(_square_rows(relaxation, term, arguments[0], height))
    if not (relaxation.wants_chords and term.spacing):
        return [relaxation.tangent(term, *line) for line in _lines(relaxation, term, arguments, height)]
    start = _value_below(term, arguments[0], term.spacing)
    found = chord(term.function, start, term.spacing, relaxation.bits)
    reach = depth(term.function, found and ([found[0]], found[1]), arguments, height)
    if found and reach <= 0:
        # The point is then beyond the graph too, as nearly as any tangent would tell.
        return []
    lines = _lines(relaxation, term, arguments, height)
    # The last line is the tangent at the point itself. It is shorter, and serves where it cuts almost as deep.
    if found is None or (lines and depth(term.function, lines[-1], arguments, height) >= _ALMOST * reach):
        return [relaxation.tangent(term, *line) for line in lines]
    return [relaxation.chord(term, start, *found), *(relaxation.tangent(term, *line) for line in lines[:-1])]


def _lines(relaxation: Relaxation, term: NonlinearTerm, arguments: list[mpq], height: mpq) -> list[Line]:
    try:
        return list(separating_lines(term.function, arguments, height, relaxation.bits))
    except OverflowError:
        raise InputError(f"'{excerpt(term.atom.text)}' has more than {limits.MAGNITUDE:,} bits, the limit") from None


def _value_below(term: NonlinearTerm, u: mpq, spacing: mpq) -> mpq:
    """Return the largest value at most u that the term's argument takes at integer points."""
    form, grid = term.arguments[0]
    return u - (u - mpq(form[0], grid)) % spacing


def against_ray(relaxation: Relaxation, terms: list[NonlinearTerm], ray: Vector, bits: int) -> list[Vector]:
    """Return tangents that cut off a ray of the relaxation, with slopes a factor of about 2^bits beyond the ray's.

    The list is empty if none is found, as happens when the model itself recedes along the ray.
    """
    rows = []
    for term in terms:
        steps, rise = [mpq(dot(form.vector, ray), form.denominator) for form in term.arguments], mpq(ray[term.column])
        for line in filter(None, lines_against(term.function, steps, rise, bits)):
            if depth(term.function, (line[0], ZERO), steps, rise) > 0:
                rows.append(relaxation.tangent(term, *line))
    return rows


def _square_tangent(relaxation: Relaxation, term: NonlinearTerm, at: mpq) -> Vector:
    return relaxation.tangent(term, [2 * at], -at * at)


def _square_rows(relaxation: Relaxation, term: NonlinearTerm, u: mpq, height: mpq) -> Iterator[Vector]:
    """Yield rows that cut off the point (u, height) below a parabola.

    The first is a secant if the argument's values are coarse enough, and else a tangent. A point far from the parabola
    also gets the tangent at about its own height.
    """
    gap, grid, spacing = u * u - height, term.arguments[0].denominator, term.spacing
    if spacing is not None and spacing >= _COARSE and 256 * spacing * spacing >= gap:
        start = _value_below(term, u, spacing)
        if gap + (u - start) * (start + spacing - u) > 0:
            yield relaxation.secant(term, start, start + spacing)
    elif gap > 0 and magnitude(gap) >= -relaxation.bits:
        yield _square_tangent(
            relaxation, term, u if grid % u.denominator == 0 else balls.rounded(u, 4 - magnitude(gap) // 2)
        )
    if height > 0 and gap > 16 * height:
        yield _square_tangent(relaxation, term, mpq(2) ** (magnitude(height) // 2) * (1 if u > 0 else -1))
