"""Evaluates the user's own model at the answer, with its own library, to expose a gross fault in the translation.

That library computes in floats, so only a difference far beyond any rounding counts. It can stop an answer, and never
accepts one.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from random import Random
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.floats import nearest_double
from exacticm.arithmetic.numbers import Number
from exacticm.errors import excerpt
from exacticm.result import Result, Status

_GROSS = 1e-3
"""The share of the largest intermediate value that a difference must exceed."""

_SHAKE = 1e-6
_SHAKES = 8
_TINY = 1e-290
"""Shakes a value that has underflowed to 0."""


class Evaluation(ABC):
    """The values of another library's expressions at one point. `scale` is the largest that it has met.

    With `draw`, the variables and the result of every operation are shaken, that is, changed slightly at random.
    """

    def __init__(self, translation: Any, point: Mapping[str, float], draw: Random | None = None) -> None:
        if draw:
            point = {name: x + draw.uniform(-_SHAKE, _SHAKE) * max(1, abs(x)) for name, x in point.items()}
        self.translation, self.point, self._draw = translation, point, draw
        self.scale = 1.0
        self._known: dict[int, tuple[Any, Any]] = {}

    def value(self, node: Any) -> Any:
        if id(node) not in self._known:
            value = self.compute(node)
            if self._draw and getattr(node, "args", None):
                value = value + self._draw.uniform(-_SHAKE, _SHAKE) * (abs(value) + _TINY)
            self._known[id(node)] = node, value
            self.scale = max(self.scale, self.size(value))
        return self._known[id(node)][1]

    @abstractmethod
    def compute(self, node: Any) -> Any:
        """Apply the library's own operation to the `value` of each argument."""

    @abstractmethod
    def size(self, value: Any) -> float:
        """The largest absolute entry. It is infinite if an entry is not a number."""

    @abstractmethod
    def objective(self) -> float: ...

    @abstractmethod
    def violation(self, constraint: Any) -> float:
        """The amount by which a constraint is violated, which is at most 0 if it holds."""


def require_agreement(
    kind: type[Evaluation], translation: Any, constraints: Iterable[Any], result: Result, options: Mapping[str, Any]
) -> None:
    """Raise RuntimeError if a point that is called feasible plainly is not, or plainly has another value."""
    reached = result.upper_bound if translation.sense > 0 else result.lower_bound
    if result.x is None or reached is None or reached != result.fun:
        return
    if options.get("noise") is not None or not options.get("check", True):
        return
    point, value = {name: _double(x) for name, x in result.x.items()}, _double(reached)

    def require(measure: Callable[[Evaluation], float], fault: Callable[[], str]) -> None:
        if _is_gross(measure, lambda draw: kind(translation, point, draw)):
            raise RuntimeError(f"internal error: {fault()}. The model was not translated correctly; please report this")

    def mismatch(at: Evaluation) -> float:
        excess: float = translation.sense * (at.objective() - value)
        # The variable of an epigraph need be tight only at an optimum.
        return excess if translation.has_epigraphs and result.status is not Status.OPTIMAL else abs(excess)

    require(mismatch, lambda: "the model's own objective has another value at the answer")
    for constraint in constraints:
        require(lambda at: at.violation(constraint), lambda: f"the answer violates '{excerpt(str(constraint))}'")  # noqa: B023


def _double(value: Number) -> float:
    return nearest_double(mpq(value.numerator, value.denominator))


def _is_gross(measure: Callable[[Evaluation], float], start: Callable[[Random | None], Evaluation]) -> bool:
    """Whether a discrepancy is large and stays nearly the same under small random perturbations.

    Where rounding or underflow has a large effect, as near a pole or the edge of a domain, so has a perturbation. Such
    a discrepancy does not count.
    """

    def error(draw: Random | None) -> float:
        evaluation = start(draw)
        try:
            found = measure(evaluation)
        except (ArithmeticError, ValueError, TypeError, RecursionError):
            return 0.0
        return found if math.isfinite(found) and found > _GROSS * evaluation.scale else 0.0

    if not (first := error(None)):
        return False
    draw = Random(0)
    return all(abs(error(draw) - first) <= first / 10 for _ in range(_SHAKES))
