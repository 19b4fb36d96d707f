"""The columns of a relaxation, and the reasons for its rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

from gmpy2 import lcm, mpq

from exacticm.arithmetic.vectors import Vector, dot
from exacticm.model.expression import Atom
from exacticm.model.functions import ABS, SQUARE, Function, Max


class Form(NamedTuple):
    """An affine function of the columns: an integer vector, constant first, over a denominator."""

    vector: Vector
    denominator: int

    @staticmethod
    def of(entries: Mapping[int, mpq]) -> Form:
        scale = lcm(*[value.denominator for value in entries.values()])
        length = 1 + max([0, *compress(entries, entries.values())])
        # The zeros share one object, which matters in wide models.
        vector = [0] * length
        for j, value in entries.items():
            if value:
                vector[j] = (value if scale == 1 else value * scale).numerator
        return Form(tuple(vector), scale)

    def at(self, point: Vector) -> mpq:
        return mpq(dot(self.vector, point), self.denominator * point[0])


@dataclass(frozen=True, eq=False)
class NonlinearTerm:
    """A nonlinear term is a column of the relaxation that stands for the value of `atom`.

    The atom of a square that comes from completing a quadratic does not occur in the model itself.
    """

    column: int
    atom: Atom
    arguments: tuple[Form, ...]
    spacing: mpq | None
    """If its one argument is a form in integer variables: the distance between that form's possible values."""

    @property
    def function(self) -> Function:
        return self.atom.function

    @property
    def is_plain_square(self) -> bool:
        return self.function == SQUARE and self.atom.arguments[0].is_affine

    @property
    def is_rational(self) -> bool:
        return self.function.is_rational

    @property
    def is_polyhedral(self) -> bool:
        return bool(self.atom.variables) and self.function in (ABS, Max())


class Tangent(NamedTuple):
    """This justifies a row by the line slopes·arguments + intercept, which lies on one side of the term's graph."""

    term: NonlinearTerm
    slopes: tuple[mpq, ...]
    intercept: mpq


class Secant(NamedTuple):
    """This justifies a row by the line through a square's graph at `start` and one spacing further.

    The line is valid because the argument takes no value between those two.
    """

    term: NonlinearTerm
    start: mpq


class Chord(NamedTuple):
    """This justifies a row by a line that is nearest to the graph at `start`, among the values of an integer form."""

    term: NonlinearTerm
    start: mpq
    slope: mpq
    intercept: mpq


class McCormick(NamedTuple):
    """This justifies a row for c·u by the product of c - corner[0] and u - corner[1], whose signs are `sides`."""

    term: NonlinearTerm
    corner: tuple[mpq, mpq]
    sides: tuple[int, int]


Justification = Tangent | Secant | Chord | McCormick | str
"""Why a row holds: a line, a product, or one of the rules "constant" and "goal"."""
