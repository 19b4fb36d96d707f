"""Maxima, powers, norms and Huber's loss."""

from collections.abc import Sequence
from functools import reduce

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import HALF, ONE, ZERO
from exacticm.model.functions.base import Function, Slopes


class Max(Function):
    name = "max"
    is_homogeneous = True

    @property
    def is_rational(self) -> bool:
        return True

    def value(self, arguments: Sequence[Real]) -> Real:
        return reduce(balls.maximum, arguments)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        best = 0
        for i, argument in enumerate(arguments):
            if balls.sign(argument - arguments[best]) == 1:
                best = i
        gaps = [other - arguments[best] for i, other in enumerate(arguments) if i != best]
        return [mpq(i == best) for i in range(len(arguments))], self.value([ZERO, *gaps])

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        return ZERO if min(slopes) >= 0 and sum(slopes) == 1 else None


class AbsPower(Function):
    """The power |u|^p for p >= 1."""

    name = "abspower"

    @property
    def is_rational(self) -> bool:
        return self.degree.denominator == 1

    @property
    def trend(self) -> int:
        return 0

    @property
    def degree(self) -> mpq:
        return self.parameters[0]

    def value(self, arguments: Sequence[Real]) -> Real:
        return balls.power(balls.absolute(arguments[0]), self.degree)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        side = balls.sign(arguments[0])
        if not side:
            return [ZERO], self.value(arguments)
        return [side * self.degree * balls.power(balls.absolute(arguments[0]), self.degree - 1)], ZERO

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        p = self.degree
        if p == 1:
            return ZERO if abs(slopes[0]) <= 1 else None
        return (1 - p) * balls.power(abs(slopes[0]) / p, p / (p - 1))

    def write(self, arguments: Sequence[str]) -> str:
        if self.degree == 1:
            return f"abs({arguments[0]})"
        even = (self.degree / 2).denominator == 1
        return f"({arguments[0]})^{self.degree}" if even else f"abs({arguments[0]})^({self.degree})"


class Power(Function):
    """The power u^p for p < 1 and p != 0: a root on u >= 0, or a reciprocal on u > 0."""

    name = "power"

    @property
    def is_rational(self) -> bool:
        return self.parameters[0].denominator == 1

    @property
    def is_nonnegative(self) -> bool:
        return True

    @property
    def curvature(self) -> int:
        return -self.trend

    @property
    def trend(self) -> int:
        return 1 if self.parameters[0] > 0 else -1

    @property
    def domain(self) -> str | None:
        return "<=" if self.parameters[0] > 0 else "<"

    @property
    def degree(self) -> mpq:
        return max(ONE, -self.parameters[0])

    @property
    def is_positive(self) -> bool:
        return self.parameters[0] < 0

    def value(self, arguments: Sequence[Real]) -> Real:
        return balls.power(arguments[0], self.parameters[0])

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        p = self.parameters[0]
        reach = balls.upper(arguments[0])
        if balls.sign(arguments[0]) == 1 or p < 0 or reach is None:
            return [p * balls.power(arguments[0], p - 1)], ZERO
        # The argument lies in [0, near], where the tangent at near passes within near^p of the graph.
        near = max(reach, balls.resolution())
        return [p * balls.power(near, p - 1)], balls.power(near, p)

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        p = self.parameters[0]
        if slopes[0] == 0 and p < 0:
            return ZERO
        return (1 - p) * balls.power(slopes[0] / p, p / (p - 1)) if slopes[0] / p > 0 else None

    def write(self, arguments: Sequence[str]) -> str:
        return f"({arguments[0]})^({self.parameters[0]})"


class Norm(Function):
    """The root of the sum of w·u², with one positive weight w for each argument u."""

    name = "norm"
    is_homogeneous = True

    @property
    def trend(self) -> int:
        return 0

    def value(self, arguments: Sequence[Real]) -> Real:
        return balls.power(sum((w * (u * u) for w, u in zip(self.parameters, arguments)), ZERO), HALF)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        length = self.value(arguments)
        if balls.sign(length) != 1:
            return [ZERO] * len(arguments), length
        return [w * u / length for w, u in zip(self.parameters, arguments)], ZERO

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        return ZERO if sum(a * a / w for w, a in zip(self.parameters, slopes)) <= 1 else None

    def write(self, arguments: Sequence[str]) -> str:
        if all(weight == 1 for weight in self.parameters):
            return super().write(arguments)
        return f"sqrt({' + '.join(f'{w}*({u})^2' for w, u in zip(self.parameters, arguments))})"


class Huber(Function):
    """Huber's loss, which is u² up to |u| = M, and beyond that its tangent 2M|u| - M²."""

    name = "huber"

    @property
    def trend(self) -> int:
        return 0

    @property
    def degree(self) -> mpq:
        return mpq(2)

    @property
    def is_rational(self) -> bool:
        return True

    def _clipped(self, u: Real) -> Real:
        return -balls.maximum(-balls.maximum(u, -self.parameters[0]), -self.parameters[0])

    def value(self, arguments: Sequence[Real]) -> Real:
        clipped = self._clipped(arguments[0])
        return clipped * (2 * arguments[0] - clipped)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        return [2 * self._clipped(arguments[0])], ZERO

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        return -slopes[0] * slopes[0] / 4 if abs(slopes[0]) <= 2 * self.parameters[0] else None

    def write(self, arguments: Sequence[str]) -> str:
        return f"huber({arguments[0]}, {self.parameters[0]})"


class RoundedCone(Function):
    """The side sqrt(t² + ε) of a cone whose constant was rounded, on t >= start > 0.

    The parameters are ε and start.

    It is not concave, but it stays within ε/(2·start) of t, and is treated as concave with that much distance.
    So its values are exact, and the line that is offered as its tangent does lie above it.
    """

    name = "flare"

    @property
    def curvature(self) -> int:
        return -1

    @property
    def width(self) -> mpq:
        """A bound on how far the function exceeds t on its domain."""
        return self.parameters[0] / (2 * self.parameters[1])

    def value(self, arguments: Sequence[Real]) -> Real:
        return balls.power(arguments[0] * arguments[0] + self.parameters[0], HALF)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        return [ONE], self.width

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        return self.width if slopes[0] == 1 else None

    def write(self, arguments: Sequence[str]) -> str:
        return f"sqrt(({arguments[0]})^2 + {self.parameters[0]})"


ABS, SQUARE = AbsPower((ONE,)), AbsPower((mpq(2),))
