"""Oracle errors: how large the paper lets them be, and hostile oracles that make them on purpose."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exacticm.arithmetic.numbers import Number, integer, public, rational
from exacticm.errors import InputError
from exacticm.routes.options import known_method, nonnegative

if TYPE_CHECKING:
    from exacticm.oracles.user import UserFunction


def max_delta(n: object, B: object, method: str = "milp", *, threshold: object = None) -> Number:
    """Return the largest δ that the proof of Theorem 1 admits, rounded down to six digits.

    The box is [0, `B`] in each of `n` variables. `method` is "centroid" or "milp", and `threshold` is its Λ.
    """
    from exacticm.paper.rules import largest_delta, rule_for

    dimension, side = integer(n, "n"), integer(B, "B")
    if dimension < 1 or side < 1:
        raise InputError("the bound on δ is defined only for n >= 1 and B >= 1")
    name = known_method(method, ("centroid", "milp"))
    rule = rule_for(name, dimension, None if threshold is None else rational(threshold, "threshold"))
    return public(largest_delta(dimension, side, rule.share(dimension, rule.threshold)))


@dataclass(frozen=True)
class Noise:
    """Errors that make an exact oracle as wrong as `epsilon` and `delta` allow, drawn from `seed`.

    In `solve`, `delta` may be "max" for `max_delta`.
    """

    epsilon: Any = 0
    delta: Any = 0
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "epsilon", public(nonnegative(self.epsilon, "epsilon")))
        object.__setattr__(self, "seed", integer(self.seed, "seed"))
        if self.delta != "max":
            object.__setattr__(self, "delta", public(nonnegative(self.delta, "delta")))

    def wrap(self, oracle: UserFunction) -> Callable[[tuple[int, ...]], Any]:
        """Return the exact `oracle` with these errors added, for `minimize`. The audit still sees the truth."""
        from exacticm.oracles.hostile import distort
        from exacticm.oracles.user import DistortedAnswer, read_answer

        if self.delta == "max":
            raise InputError('wrap needs a number for delta, not "max": see max_delta')
        epsilon, delta = rational(self.epsilon, "epsilon"), rational(self.delta, "delta")

        def hostile(point: tuple[int, ...]) -> DistortedAnswer | Number:
            exact = read_answer(oracle(point), "the wrapped oracle", point, floats=False)
            return DistortedAnswer.of(distort(exact, point, epsilon, delta, self.seed))

        return hostile
