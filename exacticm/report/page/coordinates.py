"""A slice in the user's own variables, since its lattice coordinates mean nothing to a reader."""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.matrices import determinant, inverse
from exacticm.arithmetic.vectors import Point, Vector, dot, integral, negated, primitive, rational_dot
from exacticm.geometry.lattice.slices import Chart

_CANDIDATES = 32


class UserForm(NamedTuple):
    """A linear form in the box's variables, whose value is offset + pitch·height where a slice's own form is height.

    Its first nonzero entry is positive, so the pitch may be negative.
    """

    form: Vector
    pitch: int
    offset: int

    def at(self, height: mpq | int) -> mpq:
        return mpq(self.offset + self.pitch * height)


class Coordinates:
    """As many of the box's variables as a slice has dimensions, chosen so that they determine a point of the slice.

    In the slice 2x + 3y = 7 the variable y will do. The integer points then lie at every second value of y.
    """

    def __init__(self, chart: Chart) -> None:
        self._chart = chart

    def _row(self, variable: int) -> Vector:
        return tuple(axis[variable] for axis in self._chart.axes)

    @cached_property
    def variables(self) -> tuple[int, ...]:
        """The indices of the chosen variables. Those are preferred in which the integer points lie closest."""
        choices = itertools.combinations(range(len(self._chart.origin)), len(self._chart.axes))
        cells = ((abs(determinant(list(map(self._row, choice)))), choice) for choice in choices)
        return min(itertools.islice((pair for pair in cells if pair[0]), _CANDIDATES))[1]

    @cached_property
    def forms(self) -> list[Vector]:
        """For each chosen variable, the primitive form in the slice's coordinates that rises with it."""
        return [primitive(self._row(j)) for j in self.variables]

    @cached_property
    def _inverse(self) -> list[Point]:
        return inverse(list(map(self._row, self.variables)))

    def coefficients(self, form: Sequence[mpq | int]) -> Point:
        """Return the coefficients that a form in the slice's coordinates has in the chosen variables."""
        return tuple(rational_dot(form, column) for column in zip(*self._inverse))

    def user_form(self, form: Vector) -> UserForm:
        """Return the simplest multiple of a primitive form of the slice that has integer coefficients."""
        chosen = dict(zip(self.variables, integral(self.coefficients(form))))
        whole = tuple(chosen.get(j, 0) for j in range(len(self._chart.origin)))
        whole = max(whole, negated(whole))
        pitch = next(dot(whole, axis) // entry for axis, entry in zip(self._chart.axes, form) if entry)
        return UserForm(whole, pitch, dot(whole, self._chart.origin))
