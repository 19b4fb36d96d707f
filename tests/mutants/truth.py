"""What is known about a problem without exacticm, and whether a result keeps the promises of docs/results.md."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import exacticm as icm

TOLERANCE = Fraction(1, 10**9)
ROUNDING = Fraction(1, 10**40)
"""The most by which f errs where it is irrational."""


@dataclass(frozen=True)
class Truth:
    """To minimize sense·f where g <= 0. The `rivals` hold an optimum if there is one. Integer variables come first."""

    f: Callable[..., Fraction]
    g: Callable[..., Fraction] | None
    box: list[tuple]
    integers: int
    rivals: Iterable[tuple]
    sense: int = 1
    is_rational: bool = True
    is_unbounded: bool = False
    epsilon: Fraction = Fraction(0)
    accuracy: Fraction = Fraction(0)
    names: tuple[str, ...] = ()
    """The variables of a problem that is stated as text."""
    is_convex: bool = True
    """If it is not, the problem should be refused, though a right answer does no harm."""

    def excess(self, point: tuple) -> Fraction | float:
        inside = all((a is None or a <= x) and (b is None or x <= b) for x, (a, b) in zip(point, self.box))
        if not inside or len(point) != len(self.box) or any(x.denominator != 1 for x in point[: self.integers]):
            return math.inf
        return self.g(*point) if self.g else 0

    @cached_property
    def optimum(self) -> Fraction | float:
        values = (self.sense * self.f(*map(Fraction, point)) for point in self.rivals if self.excess(point) <= 0)
        return -math.inf if self.is_unbounded else min(values, default=math.inf)

    def fault(self, result: icm.Result) -> str:
        """The first broken promise, or nothing."""
        return next((promise for promise, is_kept in self._promises(result) if not is_kept), "")

    def _promises(self, result: icm.Result) -> Iterable[tuple[str, bool]]:
        optimum, margin, status = self.optimum, 0 if self.is_rational else ROUNDING, result.status
        numbers = (result.fun, *(result.lower_bound, result.upper_bound)[:: self.sense])
        value, lower, upper = (None if x is None else self.sense * Fraction(x) for x in numbers)
        yield "lower bound", lower is None or lower <= optimum + margin
        yield "upper bound", upper is None or upper >= optimum - margin
        if status in ("infeasible", "unbounded"):
            yield "status", optimum == (math.inf if status == "infeasible" else -math.inf)
            yield "point", result.x is None and value is None
            return
        yield "status", optimum != -math.inf and result.x is not None and value is not None
        point = tuple(map(Fraction, map(result.x.get, self.names) if self.names else result.x))
        accuracy = self.accuracy if status == "approximate" else 0
        yield "feasibility", self.excess(point) <= accuracy
        reached = self.sense * self.f(*point)
        yield "value", abs(value - reached) <= (self.epsilon or (0 if self.is_rational else TOLERANCE**2))
        if status == "optimal":
            yield "optimality", reached <= optimum + margin
            yield "bounds", None not in (lower, upper) and upper - lower <= (0 if self.is_rational else TOLERANCE**2)
        elif self.epsilon:
            yield "accuracy", reached <= optimum + accuracy
        elif "do not meet the tolerance" not in result.message:
            gap = TOLERANCE * max(1, abs(value))
            yield "tolerance", None not in (lower, upper) and max(upper, reached - margin) - lower <= gap
