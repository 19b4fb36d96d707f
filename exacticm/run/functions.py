"""The paper's f and g as black boxes: what they answer, how wrong that may be, and which answers contradict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO, brief, brief_vector
from exacticm.arithmetic.vectors import Point, Vector, max_norm, rational_dot
from exacticm.errors import InputError


class Reading(NamedTuple):
    """A reading is one function's answer at one point, with no `direction` if the function gave a value alone.

    A wrapper that added the errors itself keeps the `exact` answer.
    """

    value: mpq
    direction: Point | None
    exact: Reading | None = None


BlackBoxFunction = Callable[[Vector], Reading]


@dataclass(frozen=True)
class Errors:
    """These are the errors and properties that the user declares for f and g.

    `epsilon` and `delta` are the paper's bounds on the error of a value and of a direction.

    `slack` is the accuracy that is given up beyond 2ε. A point counts as feasible if g is reported as at most ε +
    slack, and no feasible point may be discarded that beats the best one by more than 2ε + slack.
    """

    epsilon: mpq = ZERO
    delta: mpq = ZERO
    quasiconvex: bool = False
    slack: mpq = ZERO
    lipschitz: mpq | None = None

    @property
    def accuracy(self) -> mpq:
        return 2 * self.epsilon + self.slack

    def accepts(self, excess: mpq | None) -> bool:
        """Return whether a point counts as feasible when g is reported as `excess`. None means that there is no g."""
        return excess is None or excess <= self.epsilon + self.slack


def require_consistent(name: str, errors: Errors, one: tuple[Vector, Reading], other: tuple[Vector, Reading]) -> None:
    """Raise InputError if no function of the declared kind has both readings."""
    (here, high), (there, low) = (one, other) if one[1].value > other[1].value else (other, one)
    drop = high.value - low.value - 2 * errors.epsilon
    if drop <= 0:
        return
    step = [b - a for a, b in zip(here, there)]
    length = sum(map(abs, step))

    def values() -> str:
        return f"{_shown(name, there, low.value)} is below {_shown(name, here, high.value)}"

    if not length:
        raise InputError(f"the oracle {name} gives two values at one point: {values()}. Check epsilon")
    if errors.lipschitz is not None and drop > errors.lipschitz * length:
        raise InputError(f"the oracle {name} is steeper than lipschitz = {brief(errors.lipschitz)} allows: {values()}")
    way = high.direction
    if way is None or (errors.delta >= 1 and not any(way)):  # Such an error can cancel any direction.
        return
    if rational_dot(way, step) >= (errors.delta and errors.delta * length * max_norm(way)):
        raise InputError(
            f"the oracle {name} contradicts itself: its direction {brief_vector(way, 6)} at {brief_vector(here)} rules "
            f"out {brief_vector(there)}, yet {values()}. "
            "Check the subgradient's terms and sign, the function's convexity, and epsilon and delta"
        )


def require_convex(name: str, errors: Errors, points: tuple[Vector, ...], values: tuple[mpq, ...]) -> None:
    """Raise InputError if the values at three evenly spaced points of a line contradict the declared convexity."""
    left, middle, right = values
    if middle - 2 * errors.epsilon > (max(left, right) if errors.quasiconvex else (left + right) / 2):
        shown = ", ".join(_shown(name, point, value) for point, value in zip(points, values))
        kind = "quasi-convex" if errors.quasiconvex else "convex"
        raise InputError(f"the oracle {name} is not {kind}: the middle one of {shown} is too high")


def _shown(name: str, point: Vector, value: mpq) -> str:
    return f"{name}{brief_vector(point)} = {brief(value)}"
