"""The facts that each function states about itself. Other modules compose them into facts about expressions."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from gmpy2 import mpq

from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import ONE

Slopes = tuple[list[Real], Real]


@dataclass(frozen=True)
class Function(ABC):
    """A function that is convex on its whole domain, or concave on it."""

    parameters: tuple[mpq, ...] = ()

    name: ClassVar[str]
    is_homogeneous: ClassVar[bool] = False
    """Whether f(t·u) = t·f(u) for t >= 0, on a closed domain."""

    @property
    def label(self) -> str:
        """The function's name in a certificate."""
        return self.name

    @property
    def curvature(self) -> int:
        """The number 1 if the function is convex, -1 if it is concave, and 0 for a product, which is neither."""
        return 1

    @property
    def trend(self) -> int | None:
        """The monotonicity: 1 if nondecreasing, -1 if nonincreasing, 0 if it rises with each |argument|, else None."""
        return 1

    def trends(self, count: int) -> list[int | None]:
        """Return the monotonicity in each of `count` arguments, coded as in `trend`."""
        return [self.trend] * count

    @property
    def domain(self) -> str | None:
        """The relation, "<=" or "<", in which 0 must stand to the argument. None if any argument will do."""
        return None

    def is_defined_at(self, u: mpq) -> bool:
        """Whether u lies in the domain of a function of one argument."""
        return self.domain is None or u > 0 or (u == 0 and self.domain == "<=")

    def domains(self, count: int) -> list[str | None]:
        """Return the condition on each of `count` arguments, coded as in `domain`."""
        return [self.domain] * count

    @property
    def degree(self) -> mpq:
        """A bound on how many times more digits an exact value can have than its arguments."""
        return ONE

    @property
    def is_positive(self) -> bool:
        """Whether it stays above 0, however near it comes."""
        return False

    @property
    def is_nonnegative(self) -> bool:
        return self.is_positive or self.trend == 0

    @property
    def is_rational(self) -> bool:
        """Whether it is rational at rational arguments."""
        return False

    @abstractmethod
    def value(self, arguments: Sequence[Real]) -> Real: ...

    @abstractmethod
    def slopes(self, arguments: Sequence[Real]) -> Slopes:
        """Return the slopes of a supporting line, and a bound on its distance from the graph at this point.

        The distance is 0, except at a kink that the balls do not resolve and where the graph is vertical.
        """

    @abstractmethod
    def intercept(self, slopes: Sequence[mpq]) -> Real | None:
        """Return the b at which slopes·u + b is tangent: below the graph if convex, above it if concave.

        The result is None if no line of these slopes stays on one side of the graph. Up to sign this is the Fenchel
        conjugate, and the certificate checker judges every tangent by it.
        """

    def write(self, arguments: Sequence[str]) -> str:
        """Return the call as text that the parser reads back."""
        return f"{self.name}({', '.join(arguments)})"
