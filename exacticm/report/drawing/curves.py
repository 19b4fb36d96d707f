"""The outline, within a view, of a convex set that formulas describe.

The view's square is cut down by tangents until each corner is within a pixel of the set. Values and slopes are exact
or balls, so that a window of side 5 is right 10^30 away from the origin. Floats only place ink.
"""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.directions import normalized
from exacticm.arithmetic.numbers import ZERO, Number, bit_size, rational_vector
from exacticm.arithmetic.vectors import Point
from exacticm.errors import InputError
from exacticm.model.evaluation import Assignment, subgradient_at, value_at
from exacticm.model.expression import Expression
from exacticm.model.model import Model

Spot = tuple[float, float]
_PIXEL, _GRID = 1 / 500, 2**20
_MOST_CORNERS, _STRIDES = 300, 9


class Window(NamedTuple):
    """The spot (s, t) of the unit square shows the point corner + s·across + t·up of the box."""

    corner: Point
    across: Point
    up: Point


class Impatient(Exception):
    """The time for curves is used up."""


@dataclass
class Patience:
    """The seconds of processor time that are left for curves, whose cost the problem's formulas decide."""

    seconds: float


class _Tangent(NamedTuple):
    """The set lies where x·s + y·t <= bound, for a unit vector (x, y) or else a negative bound."""

    x: float
    y: float
    bound: float

    def excess(self, spot: Spot) -> float:
        return self.x * spot[0] + self.y * spot[1] - self.bound


def feasible_set(model: Model, window: Window, patience: Patience) -> list[Spot] | None:
    """Return the outline of the feasible set. It is empty if none of it is in view, and None if it cannot be drawn."""
    sides = [(c.expression, -c.expression)[: 1 + (c.relation == "==")] for c in (*model.constraints, *model.box)]
    return _outline(model, window, [side for pair in sides for side in pair], None, patience)


def level_set(model: Model, window: Window, point: Sequence[Number], patience: Patience) -> list[Spot] | None:
    """Return the outline of the set where the objective is at least as good as at a given feasible point."""
    return _outline(model, window, [model.objective], dict(zip(model.names, rational_vector(point, "point"))), patience)


def _outline(
    model: Model, window: Window, functions: list[Expression], through: Assignment | None, patience: Patience
) -> list[Spot] | None:
    if patience.seconds <= 0:
        raise Impatient
    deadline = time.process_time() + patience.seconds
    with balls.precision(128 + 2 * max(bit_size(x) for vector in window for x in vector)):
        try:
            level = ZERO if through is None else value_at(model.objective, through)
            return _Set(model, window, functions, level, deadline).outline()
        except (ArithmeticError, InputError):
            return None
        finally:
            patience.seconds = deadline - time.process_time()


class _Set(NamedTuple):
    model: Model
    window: Window
    functions: list[Expression]
    level: Real
    deadline: float

    def outline(self) -> list[Spot] | None:
        """Return the set as a polygon. It starts beyond the square, so that the frame is not taken for the curve."""
        polygon, settled = [(-0.02, -0.02), (1.02, -0.02), (1.02, 1.02), (-0.02, 1.02)], set[Spot]()
        while len(settled) < _MOST_CORNERS:
            if (corner := next((spot for spot in polygon if spot not in settled), None)) is None:
                return polygon
            if time.process_time() > self.deadline:
                raise Impatient
            settled.add(corner)
            for tangent in self._approach(corner):
                if any(tangent.excess(spot) > _PIXEL for spot in polygon):
                    polygon = _clipped(polygon, tangent._replace(bound=tangent.bound + _PIXEL / 4))
        return None

    def _approach(self, spot: Spot) -> Iterator[_Tangent]:
        """Yield tangents along Newton's steps towards the set. The least step doubles, to cope with exponentials."""
        for count in range(_STRIDES):
            if (tangent := self._deepest(spot)) is None:
                return
            yield tangent
            stride = max(tangent.excess(spot) + _PIXEL / 2, _PIXEL * 2**count)
            if stride > 2:
                return
            spot = spot[0] - stride * tangent.x, spot[1] - stride * tangent.y

    def _deepest(self, spot: Spot) -> _Tangent | None:
        """Return the tangent that cuts a spot off by the most, or None if the spot lies in the set."""
        s, t = (mpq(round(part * _GRID), _GRID) for part in spot)
        point = {name: c + s * a + t * u for name, c, a, u in zip(self.model.names, *self.window)}
        for domain in self.model.domains:
            if (side := balls.sign(value := value_at(domain.expression, point))) != -1 and (
                side != 0 or domain.relation == "<"
            ):
                return self._tangent(domain.expression, value, point, spot)
        values = ((function, value_at(function, point) - self.level) for function in self.functions)
        tangents = [self._tangent(function, v, point, spot) for function, v in values if balls.sign(v) == 1]
        return max(tangents, key=lambda tangent: tangent.excess(spot), default=None)

    def _tangent(self, function: Expression, value: Real, point: Assignment, spot: Spot) -> _Tangent:
        gradient, slack = subgradient_at(function, point)
        slopes: list[Real] = [
            sum((gradient[name] * x for name, x in zip(self.model.names, side) if name in gradient and x), ZERO)
            for side in self.window[1:]
        ]
        if all(balls.sign(slope) == 0 for slope in slopes):
            return _Tangent(0, 0, -4)
        if (found := normalized(slopes)) is None:
            raise ArithmeticError("the slope is lost in rounding")
        x, y = map(float, found[0])
        reach, length = balls.lower((value - slack) / found[2]), math.hypot(x, y)
        depth = 4 if reach is None else float(max(min(reach, mpq(4)), mpq(-4)))
        return _Tangent(x / length, y / length, (x * spot[0] + y * spot[1] - depth) / length)


def _clipped(polygon: list[Spot], tangent: _Tangent) -> list[Spot]:
    kept = []
    for here, there in zip(polygon, polygon[1:] + polygon[:1]):
        a, b = tangent.excess(here), tangent.excess(there)
        if a <= 0:
            kept.append(here)
        if a * b < 0:
            share = a / (a - b)
            kept.append((here[0] + share * (there[0] - here[0]), here[1] + share * (there[1] - here[1])))
    return kept
