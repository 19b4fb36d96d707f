"""Perspectives v·f(u/v), which curve as f does. u²/v, u·log(u/v) and sqrt(u·v) are among them."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import ZERO
from exacticm.model.functions.base import Function, Slopes
from exacticm.model.functions.exponentials import XLogX
from exacticm.model.functions.powers import SQUARE, Power


@dataclass(frozen=True)
class Perspective(Function):
    """The perspective v·inner(u/v) on v > 0. Its last argument is v, and its parameters are those of `inner`."""

    inner: Function = SQUARE

    name = "perspective"

    @staticmethod
    def of(inner: Function) -> "Perspective":
        kind = Mean if isinstance(inner, Power) and inner.trend > 0 else Perspective
        return kind(inner.parameters, inner)

    @property
    def label(self) -> str:
        return f"perspective of {self.inner.label}"

    @property
    def curvature(self) -> int:
        return self.inner.curvature

    @property
    def trend(self) -> int | None:
        return None

    def trends(self, count: int) -> list[int | None]:
        """Return the monotonicity of `inner` for each u, and then that in v.

        The slope in v is a tangent's intercept, which is at most 0 if f is convex and f(0) = 0.
        """
        through_origin = self.inner.trend == 0 or self.inner == XLogX()
        return [*self.inner.trends(count - 1), -1 if through_origin else None]

    def domains(self, count: int) -> list[str | None]:
        return [*self.inner.domains(count - 1), "<"]

    @property
    def degree(self) -> mpq:
        return self.inner.degree

    @property
    def is_positive(self) -> bool:
        return self.inner.is_positive

    @property
    def is_nonnegative(self) -> bool:
        return self.inner.is_nonnegative

    @property
    def is_rational(self) -> bool:
        return self.inner.is_rational

    def value(self, arguments: Sequence[Real]) -> Real:
        *numerators, v = arguments
        return v * self.inner.value([u / v for u in numerators])

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        *numerators, v = arguments
        ratios = [u / v for u in numerators]
        slopes, distance = self.inner.slopes(ratios)
        rise = sum((slope * ratio for slope, ratio in zip(slopes, ratios)), ZERO)
        return [*slopes, self.inner.value(ratios) - rise - self.curvature * distance], v * distance

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        """Return 0 if the plane through the origin with these slopes stays on one side of the graph, and else None.

        Divided by v, that plane is a line for `inner`, with the last slope as its intercept. If the balls do not
        decide, the result is a ball that proves nothing.
        """
        touching = self.inner.intercept(slopes[:-1])
        if touching is None:
            return None
        clearance = self.curvature * (touching - slopes[-1])
        if (side := balls.sign(clearance)) is None and (side := balls.sign(balls.simplified(clearance))) is None:
            return balls.unknown()
        return ZERO if side >= 0 else None

    def write(self, arguments: Sequence[str]) -> str:
        *numerators, v = arguments
        if self.inner == XLogX():
            return f"rel_entr({numerators[0]}, {v})"
        return f"({v})*{self.inner.write([f'({u})/({v})' for u in numerators])}"


class Mean(Perspective):
    """The geometric mean u^p·v^(1-p) for 0 < p < 1. It is the perspective of a root, extended to v = 0."""

    is_homogeneous = True

    @property
    def trend(self) -> int:
        return 1

    def trends(self, count: int) -> list[int | None]:
        return [1, 1]

    @property
    def domain(self) -> str | None:
        return "<="

    def domains(self, count: int) -> list[str | None]:
        return ["<=", "<="]

    def value(self, arguments: Sequence[Real]) -> Real:
        (u, v), p = arguments, self.parameters[0]
        return super().value(arguments) if balls.sign(v) == 1 else balls.power(u, p) * balls.power(v, 1 - p)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        """Return the tangent's slopes, taken at a nearby point where an argument is 0 and the graph is vertical."""
        near = [u if balls.sign(u) == 1 else max(balls.upper(u) or ZERO, balls.resolution()) for u in arguments]
        height, p = self.value(near), self.parameters[0]
        slopes = [p * height / near[0], (1 - p) * height / near[1]]
        if all(balls.sign(u) == 1 for u in arguments):
            return slopes, ZERO
        return slopes, slopes[0] * arguments[0] + slopes[1] * arguments[1] - self.value(arguments)

    def write(self, arguments: Sequence[str]) -> str:
        return f"({arguments[0]})^({self.parameters[0]})*({arguments[1]})^({1 - self.parameters[0]})"
