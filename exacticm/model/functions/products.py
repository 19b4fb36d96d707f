"""Products. They are neither convex nor concave in their factors, so they have no tangents."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.model.functions.base import Function, Slopes


class Product(Function):
    """The product Π u^k, with the integers k as parameters. In a proven model its factors are all constants."""

    name = "product"

    @property
    def curvature(self) -> int:
        return 0

    @property
    def trend(self) -> None:
        return None

    @property
    def degree(self) -> mpq:
        return sum(map(abs, self.parameters), ZERO)

    def value(self, arguments: Sequence[Real]) -> Real:
        total: Real = ONE
        for u, k in zip(arguments, self.parameters):
            odd = k.numerator % 2
            total = total * balls.power(balls.absolute(u), k - odd) * (u if odd else ONE)
        return total

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        raise RuntimeError("a product of variables has been left in the model")

    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        return None

    def write(self, arguments: Sequence[str]) -> str:
        return "*".join(f"({u})" if k == 1 else f"({u})^({k})" for u, k in zip(arguments, self.parameters))


@dataclass(frozen=True)
class Scale(Product):
    """The product c·u with an irrational constant c > 0, which curves as u does."""

    parameters: tuple[mpq, ...] = (ONE, ONE)

    name = "scale"

    @property
    def degree(self) -> mpq:
        return ONE

    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        return [ZERO, arguments[0]], ZERO
