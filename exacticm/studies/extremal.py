"""Searches for the polytope on which a quantity is greatest."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.numbers import Number, brief, infinite_sign, integer, public, rational
from exacticm.errors import InputError, excerpt, suggestion
from exacticm.geometry.polytope import Polytope, polytope_of
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import Meter, TimeUp, metered, tick
from exacticm.studies.climb import Search

_DEFAULT_SECONDS = 10


def extremal(
    score: Callable[[Polytope], object] | str,
    *,
    dimension: int = 2,
    seed: int = 0,
    time_limit: object = None,
    evaluations: int | None = None,
) -> tuple[Number, Polytope]:
    """Search the full-dimensional polytopes of a `dimension`, and return the greatest score found with its polytope.

    `score` maps a Polytope to a number, or to None to reject it. It may also be a claim's name, which stands for the
    ratio to its bound (see docs/strategies.md). The search ends after `time_limit` seconds or `evaluations` scores,
    after 10 seconds if neither is given, or at Ctrl-C. With `evaluations` alone, the same `seed` gives the same result.
    Raises InputError if no polytope got a score.
    """
    n = _at_least(dimension, "dimension", 1)
    if n > limits.POLYTOPE_DIMENSION:
        raise InputError(f"dimension must be at most {limits.POLYTOPE_DIMENSION}, not {brief(n)}")
    most = None if evaluations is None else _at_least(evaluations, "evaluations", 1)
    limit = _nanoseconds(_DEFAULT_SECONDS if time_limit is None and most is None else time_limit)
    scorer, meter = _Scorer(_function(score)), Meter()
    search = Search(scorer, n, integer(seed, "seed"))
    try:
        # The last twentieth of the budget goes to smaller coordinates.
        for stage, twentieths in ((search.run, 19), (search.simplify, 20)):
            meter.limit = None if limit is None else limit * twentieths // 20
            scorer.most = None if most is None else -(-most * twentieths // 20)
            with suppress(TimeUp), metered(meter):
                stage()
    except KeyboardInterrupt:
        if search.best is None:
            raise
    if search.best is None:
        raise InputError(
            f"none of the {scorer.calls:,} polytopes tried got a score: allow more time or evaluations, "
            "or return a penalty instead of None"
        )
    return public(search.best[0]), polytope_of(search.best[1])


@dataclass
class _Scorer:
    """A score that counts its calls, and raises TimeUp once it has been called `most` times."""

    function: Callable[[VertexPolytope], object]
    most: int | None = None
    calls: int = 0

    def __call__(self, body: VertexPolytope) -> mpq | None:
        if self.calls == self.most:
            raise TimeUp
        self.calls += 1
        value = self.function(body)
        # A score that catches every exception may have caught the time limit, and then its value means nothing.
        tick()
        return None if value is None or infinite_sign(value) < 0 else rational(value, "the value of score")


def _function(score: object) -> Callable[[VertexPolytope], object]:
    if callable(score):
        return lambda body: score(polytope_of(body))
    if not isinstance(score, str):
        raise InputError(f"score must be a function of a Polytope or a claim's id, not {type(score).__name__}")
    from exacticm.studies.polytope_claims import SCORED, closeness

    if score not in SCORED:
        hint = suggestion(score, list(SCORED)) or "."
        raise InputError(
            f"'{excerpt(score)}' is no claim with a ratio on a polytope{hint} These are {', '.join(SCORED)}"
        )
    return lambda body: closeness(score, body)


def _at_least(value: object, name: str, least: int) -> int:
    if (number := integer(value, name)) < least:
        raise InputError(f"{name} must be at least {least}, not {brief(number)}")
    return number


def _nanoseconds(time_limit: object) -> int | None:
    if time_limit is None or infinite_sign(time_limit) > 0:
        return None
    if (seconds := rational(time_limit, "time_limit")) <= 0:
        raise InputError(f"time_limit must be above 0, not {brief(seconds)}")
    return int(seconds * 10**9)
