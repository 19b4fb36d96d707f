"""Problems on [0, B]^n whose optimum is known without solving them, however large B is.

With a unimodular U and an integer point z, f is a sum of convex functions of one entry each of u = U·(x - z). Each
is least, among the integers that g allows, at u_i = 0. So z is optimal.
"""

import random
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

SHAPES = (
    "walled",  # squares, behind a constraint
    "cliff",  # one steep wall, and shallow slopes along it
    "kinked",  # absolute values
    "infeasible",  # a constraint that no integer point meets
    "plateau",  # absolute values with flat bottoms
    "needle",  # squares of very unequal weights
    "round",  # squares, and the only shape that is not skewed
)

Answer = tuple[Fraction, tuple[Fraction, ...]]


class Term(NamedTuple):
    """The function weight·max(|u - centre| - flat, 0)^power, where u is the product of `row` and the argument."""

    row: tuple[int, ...]
    centre: Fraction
    weight: Fraction
    power: int
    flat: int = 0

    def __call__(self, offset: list[int]) -> Answer:
        gap = sum(a * x for a, x in zip(self.row, offset)) - self.centre
        size = max(abs(gap) - self.flat, Fraction(0))
        slope = self.weight * self.power * size ** (self.power - 1) * (1 if gap > 0 else -1) * (size > 0)
        return self.weight * size**self.power, tuple(slope * a for a in self.row)


@dataclass(frozen=True)
class Planted:
    shape: str
    side: int
    optimum: tuple[int, ...]
    terms: tuple[Term, ...]

    @staticmethod
    def drawn(shape: str, n: int, side: int, seed: object) -> "Planted":
        """A random problem of the given shape.

        The centres are sevenths, so that no integer point lies on a kink, or ends a run by luck.
        """
        chance = random.Random(f"{shape} {n} {side} {seed}")
        rows, terms = [[int(i == j) for j in range(n)] for i in range(n)], []
        for _ in range(2 * n if n > 1 and shape != "round" else 0):
            (i, j), factor = chance.sample(range(n), 2), chance.choice((-2, -1, 1, 2))
            rows[i] = [a + factor * b for a, b in zip(rows[i], rows[j])]
        for i, row in enumerate(rows):
            centre, weight = Fraction(chance.choice((-3, -2, -1, 1, 2, 3)), 7), Fraction(1)
            if shape == "needle":
                weight = Fraction(1000**i)
            elif shape == "cliff":
                weight = Fraction(10 ** chance.randrange(3), side) if i or n == 1 else Fraction((100 * side) ** (n + 1))
            elif shape == "walled" and i == 0:
                centre += side // 3 + 1
            power = 1 if shape in ("kinked", "plateau", "cliff") else 2
            terms.append(Term(tuple(row), centre, weight, power, side // 1000 if shape == "plateau" else 0))
        return Planted(shape, side, tuple(chance.randint(0, side) for _ in range(n)), tuple(terms))

    @property
    def n(self) -> int:
        return len(self.optimum)

    @property
    def is_constrained(self) -> bool:
        return self.shape in ("walled", "infeasible")

    @property
    def least(self) -> Fraction | None:
        return None if self.shape == "infeasible" else self.f(self.optimum)[0]

    def _offset(self, point: tuple[int, ...]) -> list[int]:
        return [x - z for x, z in zip(point, self.optimum)]

    def f(self, point: tuple[int, ...]) -> Answer:
        values, slopes = zip(*(term(self._offset(point)) for term in self.terms))
        return sum(values, Fraction(0)), tuple(sum(column, Fraction(0)) for column in zip(*slopes))

    def g(self, point: tuple[int, ...]) -> Answer:
        """The value and a subgradient of the constraint, for a problem that has one.

        It says u_1 <= 0, on a scale at which errors matter, or, if the problem is infeasible, |u_1 - 1/2| <= 1/4.
        """
        row, offset = self.terms[0].row, self._offset(point)
        if self.shape == "walled":
            return Fraction(sum(a * x for a, x in zip(row, offset)), 10), tuple(Fraction(a, 10) for a in row)
        value, slopes = Term(row, Fraction(1, 2), Fraction(4), 1)(offset)
        return value - 1, slopes

    def error(self, point: tuple[int, ...]) -> Fraction:
        """The greater of f above the optimum and g above 0."""
        above = Fraction(0) if self.least is None else self.f(point)[0] - self.least
        return max(above, self.g(point)[0] if self.is_constrained else Fraction(0), Fraction(0))
