"""The brute force: evaluates a case as it was typed, point by point, and says what is wrong with an answer.

A box of integers is listed whole. Where a bound is missing or a variable is continuous, only some points are tried, and
the evidence is one-sided: they can refute an answer, but cannot confirm it.
"""

import itertools
import math
from contextlib import suppress
from fractions import Fraction

from tests.random_problems.arithmetic import OutOfReach, Undefined, add, function_of

_WINDOW, _FAR = 7, (12, 25, 70, 1000)
_ROUNDING = Fraction(1, 10**25)
_TOLERANCE = Fraction(1, 10**9)


def _trials(low, high, step):
    """The values at which one variable is tried."""
    start = low if low is not None else min(-_WINDOW, (high or 0) - _WINDOW)
    stop = high if high is not None else max(_WINDOW, (low or 0) + _WINDOW)
    near = [step * k for k in range(math.ceil(start / step), math.floor(stop / step) + 1)]
    far = [sign * Fraction(k) for sign, end in ((-1, low), (1, high)) if end is None for k in _FAR]
    return near + far


def _is_near(a, b):
    return abs(a - b) <= _ROUNDING * max(1, abs(a))


class Truth:
    """`best` is the least value of `sense` times the objective that was seen, at `best_point`, or None."""

    def __init__(self, case):
        arguments = case.arguments
        self.sense = 1 if "minimize" in arguments else -1
        self.objective = function_of(arguments.get("minimize") or arguments["maximize"])
        self.constraints = [function_of(text) for text in arguments["subject_to"]]
        self.definitions = {name: function_of(text) for name, text in case.definitions.items()}
        self.integers, self.bounds = arguments["integer"], arguments["integer"] | arguments["continuous"]
        self.best = self.best_point = None
        axes = {
            name: _trials(*bound, Fraction(1, 1 if name in self.integers else 2))
            for name, bound in self.bounds.items()
            if name not in self.definitions
        }
        for values in itertools.product(*axes.values()):
            self.consider(dict(zip(axes, values)))

    def consider(self, point):
        """Add a point to the evidence, if it is feasible."""
        with suppress(OutOfReach):
            value = self.value(point)
            if value is not None and (self.best is None or value < self.best):
                self.best, self.best_point = value, point

    def completed(self, point):
        """The point in Fractions, with each defined variable computed from the others."""
        point = {name: x if isinstance(x, Fraction) else Fraction(x) for name, x in point.items()}
        for name, definition in self.definitions.items():
            point[name] = definition(point)
        return point

    def value(self, point):
        """`sense` times the objective, or None if the point is infeasible. May raise OutOfReach."""
        try:
            point = self.completed(point)
            for name, (low, high) in self.bounds.items():
                x = point[name]
                if (low is not None and x < low and add(x, -low)) or (high is not None and x > high and add(x, -high)):
                    return None
            if all(point[name].denominator == 1 for name in self.integers):
                return self.sense * self.objective(point) if all(holds(point) for holds in self.constraints) else None
        except Undefined:
            pass
        return None

    def fault(self, result):
        """What the evidence shows to be wrong with a result, or None."""
        rival = self.best_point and ", ".join(f"{name} = {value}" for name, value in self.best_point.items())
        if result.status == "infeasible":
            return None if self.best is None else f"it is called infeasible, but {rival} is feasible"
        ends = (result.lower_bound, result.upper_bound)[:: self.sense]
        lower, upper = (None if end is None else self.sense * Fraction(end) for end in ends)
        if None not in (lower, self.best) and add(self.best, -lower) < 0:
            return f"{rival} beats the proven bound {self.sense * lower}"
        with suppress(OutOfReach):
            if result.status == "unbounded":
                return self._fault_of_ray(result.ray)
            if upper is not None or result.status == "optimal":
                return self._fault_of_point(result, lower, upper, rival)
        return None

    def _fault_of_point(self, result, lower, upper, rival):
        if (value := self.value(result.x)) is None:
            return f"the point {result.x} is infeasible"
        if not all(_is_near(x, result.x[name]) for name, x in self.completed(result.x).items()):
            return f"a defined variable breaks its equation in {result.x}"
        if upper is None or add(value, -upper) > 0 or (lower is not None and add(value, -lower) < 0):
            return f"the value at {result.x} is outside the bounds"
        if result.status == "optimal":
            if self.best is not None and add(self.best, -value) < 0:
                return f"{rival} is better than {result.x}"
            if lower is None or not (_is_near(value, self.sense * result.fun) and _is_near(lower, upper)):
                return f"the value at {result.x} is not {result.fun}, or the bounds do not meet"
        elif result.status == "approximate" and lower is not None and "not meet" not in result.message:
            allowed = _TOLERANCE * max(1, abs(lower), abs(upper))
            if upper - lower > allowed:
                return "the bounds are farther apart than the tolerance, and the message does not say so"
        return None

    def _fault_of_ray(self, ray):
        """In a convex problem a ray serves from every feasible point, so it is followed from the best one seen."""
        if (start := self.best_point) is None:
            is_boxed = all(None not in bound for bound in self.integers.values()) and self.integers == self.bounds
            return "every variable is bounded" if is_boxed else None
        before = None
        for steps in (0, 1, 2, 10, 1000):
            point = {name: x + steps * ray.get(name, 0) for name, x in start.items()}
            if (value := self.value(point)) is None or (before is not None and value >= before):
                return f"after {steps} steps along {ray} from {start}, the point is infeasible or no better"
            before = value
        return None
