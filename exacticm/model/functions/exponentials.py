"""Exponentials and logarithms, and the convex functions that are made of them."""

from collections.abc import Sequence
from typing import ClassVar

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import HALF, ONE, ZERO
from exacticm.model.functions.base import Function, Slopes


class _Based(Function):
    """An exponential or a logarithm. Its base is e, or else the one parameter, a rational above 1."""

    @property
    def rate(self) -> Real:
        """The natural logarithm of the base."""
        return balls.log(self.parameters[0]) if self.parameters else ONE


class Exp(_Based):
    name = "exp"

    @property
    def is_positive(self) -> bool:
        return True

    def value(self, arguments: Sequence[Real]) -> Real:
        if not self.parameters:
            return balls.exp(arguments[0])
        if isinstance(arguments[0], balls.Ball):
            return balls.exp(self.rate * arguments[0])
        return balls.power(self.parameters[0], arguments[0])

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        return [self.rate * self.value(arguments)], ZERO

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        if slopes[0] <= 0:
            return ZERO if slopes[0] == 0 else None
        height = slopes[0] / self.rate
        return height * (1 - balls.log(height))

    def write(self, arguments: Sequence[str]) -> str:
        return f"({self.parameters[0]})^({arguments[0]})" if self.parameters else super().write(arguments)


class CappedExp(Exp):
    """An exponential that follows its tangent from e^(2^64) on.

    It is convex, rising, at most Exp, and never overflows.
    """

    _CAP: ClassVar[mpq] = mpq(2**64)

    def value(self, arguments: Sequence[Real]) -> Real:
        beyond = self.rate * arguments[0] - self._CAP
        return balls.exp(self._CAP) * (1 + beyond) if balls.sign(beyond) == 1 else super().value(arguments)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        exponent = -balls.maximum(-self.rate * arguments[0], -self._CAP)
        return [self.rate * balls.exp(exponent)], ZERO


class Log(_Based):
    name = "log"

    @property
    def curvature(self) -> int:
        return -1

    @property
    def domain(self) -> str | None:
        return "<"

    def value(self, arguments: Sequence[Real]) -> Real:
        return balls.log(arguments[0]) / self.rate if self.parameters else balls.log(arguments[0])

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        return [1 / (self.rate * arguments[0])], ZERO

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        return (-1 - balls.log(slopes[0] * self.rate)) / self.rate if slopes[0] > 0 else None

    def write(self, arguments: Sequence[str]) -> str:
        return super().write(arguments) + "".join(f"/log({base})" for base in self.parameters)


class XLogX(Function):
    """The negative entropy u·log(u), which is 0 at 0."""

    name = "xlogx"

    @property
    def trend(self) -> None:
        return None

    @property
    def domain(self) -> str | None:
        return "<="

    def value(self, arguments: Sequence[Real]) -> Real:
        u = arguments[0]
        if balls.sign(u) == 1:
            return u * balls.log(u)
        # On u >= 0 it lies between -sqrt(u) and u².
        return balls.between(-balls.power(u, HALF), u * u)

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        reach = balls.upper(arguments[0])
        if balls.sign(arguments[0]) == 1 or reach is None:
            return [1 + balls.log(arguments[0])], ZERO
        # The argument lies in [0, near], where the tangent at near passes within near of the graph.
        near = max(reach, balls.resolution())
        return [1 + balls.log(near)], near

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        return -balls.exp(slopes[0] - 1)

    def write(self, arguments: Sequence[str]) -> str:
        return f"(-entr({arguments[0]}))"


class LogSumExp(Function):
    """The function log(exp(u) + exp(v)). Longer sums are nested, since tangents close in on small terms sooner."""

    name = "logsumexp"

    def value(self, arguments: Sequence[Real]) -> Real:
        # The plain formula is the one in which ties show.
        if not balls.is_wide(plain := balls.log(sum(map(balls.exp, arguments), ZERO))):
            return plain
        return balls.maximum(*arguments) + balls.log(1 + balls.exp(-balls.absolute(arguments[0] - arguments[1])))

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        lead = arguments[0] - arguments[1]
        # No exponent is positive, so nothing overflows.
        shares = [balls.exp(-balls.maximum(ZERO, gap)) for gap in (-lead, lead)]
        return [share / (shares[0] + shares[1]) for share in shares], ZERO

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        if min(slopes) < 0 or sum(slopes) != 1:
            return None
        return -sum((slope * balls.log(slope) for slope in slopes if slope), ZERO)
