"""The paper's own oracle: two functions f and g, with fixed errors ε and δ."""

from collections import deque

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO, brief
from exacticm.arithmetic.vectors import Vector, max_norm
from exacticm.errors import InputError
from exacticm.run.functions import BlackBoxFunction, Errors, Reading, require_consistent
from exacticm.run.incumbent import Candidate, Doubt
from exacticm.run.oracle import Box, Oracle, Reply, unit_direction


class BlackBox(Oracle):
    """This oracle asks g first, and answers with f's direction if the point counts as feasible, and else with g's."""

    errors: Errors

    def __init__(self, box: Box, f: BlackBoxFunction, g: BlackBoxFunction | None, errors: Errors) -> None:
        super().__init__(box)
        self.errors = errors
        self._f, self._g = _Watched("f", f, errors), g and _Watched("g", g, errors)

    def ask(self, point: Vector) -> Reply:
        epsilon = self.errors.epsilon
        g = self._g(point) if self._g else None
        candidate = None
        if g is not None and not self.errors.accepts(g.value):
            used = g
        else:
            used, doubt = self._f(point), None
            if g is not None and g.value > -epsilon:
                doubt = Doubt.MAY_BREAK_G.about(brief(self.errors.accuracy) if self.errors.slack else "2ε")
            candidate = Candidate(tuple(map(mpq, point)), used.value - epsilon, used.value + epsilon, doubt)
        direction = (ZERO,) * len(point) if used.direction is None else unit_direction(used.direction)
        value = used.value if candidate else None
        return Reply(point, direction, self._delta(used), candidate, (), value, g and g.value)

    def _delta(self, reading: Reading) -> mpq:
        """Return the error δ of a reading's direction, which is 1 if it has none.

        A zero direction is exact, and so is a sign in one dimension, unless the declared δ is at least 1.
        """
        if reading.direction is None:
            return ONE
        is_exact = self.errors.delta < 1 and (not any(reading.direction) or len(self.box) == 1)
        return ZERO if is_exact else self.errors.delta


class _Watched:
    """A wrapper that checks each answer of a function for consistency with its latest answers and its lowest one."""

    def __init__(self, name: str, function: BlackBoxFunction, errors: Errors) -> None:
        self.name, self.function, self.errors = name, function, errors
        self._recent: deque[tuple[Vector, Reading]] = deque(maxlen=12)
        self._lowest: tuple[Vector, Reading] | None = None

    def __call__(self, point: Vector) -> Reading:
        reading = self.function(point)
        if reading.direction is None and self.errors.quasiconvex:
            raise InputError(
                f"the oracle {self.name} returned a value alone, but a quasi-convex function needs a direction too: "
                "a plateau can hide its low point from all comparisons"
            )
        if reading.exact and not self._is_within_errors(reading, reading.exact):
            raise InputError("the oracle's Noise is larger than the epsilon and delta that were declared for it")
        for other in (*self._recent, *filter(None, [self._lowest])):
            require_consistent(self.name, self.errors, other, (point, reading))
        self._recent.append((point, reading))
        if self._lowest is None or reading.value < self._lowest[1].value:
            self._lowest = point, reading
        return reading

    def _is_within_errors(self, reading: Reading, exact: Reading) -> bool:
        reported, true = (unit_direction(each.direction or ()) for each in (reading, exact))
        error = max_norm(a - b for a, b in zip(reported, true))
        return abs(reading.value - exact.value) <= self.errors.epsilon and error <= self.errors.delta
