"""Minimizes a positive definite quadratic over a box, by choosing a basis to enumerate in."""

from __future__ import annotations

from collections import Counter

from gmpy2 import mpq

from exacticm.arithmetic.matrices import is_definite, minor, reduced_basis, solution
from exacticm.arithmetic.vectors import Point, Vector, dot, rational_dot
from exacticm.auto.enumeration.schnorr_euchner import Ends, Walk
from exacticm.auto.plan import is_dense
from exacticm.auto.relaxation.reduced_squares import gram_of
from exacticm.auto.tree import larger
from exacticm.meter import count, spend, tick
from exacticm.model.model import Model
from exacticm.model.ranges.implied import integer_ranges
from exacticm.run.incumbent import Candidate, Incumbent

_TIE = 300_000
"""A point that is no better counts for this much work. That is high, since a relaxation closes all ties at once."""
_STRAYS = 30
"""After so many points outside the box, the variables at fault get levels of their own."""


class Enumerator:
    """The search for the integer minimum of (x, 1)·gram·(x, 1)/scale within the bounds `ends`.

    A reduced basis makes the enumeration short, but hides the box. So a variable becomes *tight*, which means that it
    is itself a coordinate of the enumeration, only once its bounds have been seen to matter. `walk` is the latest
    enumeration.
    """

    def __init__(self, model: Model, incumbent: Incumbent, gram: list[Vector], scale: int, ends: list[Ends]) -> None:
        self.model, self.incumbent, self.gram, self.scale = model, incumbent, gram, scale
        self.ends = ends
        self.n = len(self.ends)
        centre, self._pulls = self._relaxed()
        self._offer(self._polished(self._clamped([round(x) for x in centre])))
        self._tight = set(self._pulls)
        self.walk = self._new_walk()

    @staticmethod
    def of(model: Model, incumbent: Incumbent) -> Enumerator | None:
        """Return an enumerator, or None unless the model is a dense positive definite quadratic over an integer box."""
        n, terms = model.integers, model.objective.terms
        if not model.is_pure or model.domains:
            return None
        if any(model.objective.atoms()) or not is_dense(n, len(terms)):
            return None
        ranges, others = integer_ranges(model.bounds, model.integers, model.constraints)
        ends = [
            (None if low is None else int(low), None if high is None else int(high)) for low, high in ranges.values()
        ]
        if others or any(low is not None and high is not None and low > high for low, high in ends):
            return None
        gram, scale = gram_of(model.objective, model.names)
        return Enumerator(model, incumbent, gram, scale, ends) if is_definite(minor(gram, range(n))) else None

    def _clamped(self, point: list[int] | Vector) -> list[int]:
        above = [x if low is None else max(x, low) for x, (low, _) in zip(point, self.ends)]
        return [int(x if high is None else min(x, high)) for x, (_, high) in zip(above, self.ends)]

    def _relaxed(self) -> tuple[Point, dict[int, int]]:
        """Estimate the real minimizer over the box, and half its multipliers, by a few rounds of an active-set
        method.
        """
        active: dict[int, tuple[int, int]] = {}
        for _ in range(12):
            tick()
            free = [j for j in range(self.n) if j not in active]
            right = [-self.gram[i][-1] - sum(self.gram[i][j] * end for j, (end, _) in active.items()) for i in free]
            values = dict(zip(free, solution(minor(self.gram, free), right)))
            point = tuple(mpq(active[j][0]) if j in active else values[j] for j in range(self.n))
            slopes = {j: int(rational_dot(self.gram[j], (*point, 1))) for j in active}
            pulls = {j: slope for j, slope in slopes.items() if slope * active[j][1] > 0}
            guess = {j: active[j] for j in pulls}
            for j in free:
                for end, sign in zip(self.ends[j], (1, -1)):
                    if end is not None and sign * (values[j] - end) < 0:
                        guess[j] = end, sign
            if guess == active:
                break
            active = guess
        return point, pulls

    def _polished(self, point: list[int]) -> Vector:
        """Return the point after a few rounds of coordinate descent within the box."""
        for _ in range(8):
            before = point[:]
            for j, row in enumerate(self.gram[:-1]):
                low, high = self.ends[j]
                best = point[j] + (row[j] - 2 * dot(row, (*point, 1))) // (2 * row[j])
                best = best if low is None else max(best, low)
                point[j] = int(best if high is None else min(best, high))
            if point == before:
                break
        return tuple(point)

    def _offer(self, point: Vector) -> bool:
        """Offer a point of the box to the incumbent, and return whether it is the best so far."""
        count("points")
        whole, best = (*point, 1), self.incumbent.best
        value = mpq(dot([dot(row, whole) for row in self.gram], whole), self.scale)
        self.incumbent.offer(Candidate(tuple(map(mpq, point)), value, value))
        return self.incumbent.best is not best

    def _new_walk(self) -> Walk:
        loose = [j for j in range(self.n) if j not in self._tight]
        steps = [dict(zip(loose, step)) for step in reduced_basis(minor(self.gram, loose))]
        tight = sorted(self._tight, key=lambda j: (abs(self._pulls.get(j, 0)), j))
        basis = [tuple(step.get(j, 0) for j in range(self.n)) for step in (*steps, *({j: 1} for j in tight))]
        walk = Walk(self.gram, basis, tight, self.ends, self._pulls)
        self.incumbent.relaxed = larger(self.incumbent.relaxed, walk.least / self.scale)
        return walk

    def aim(self) -> None:
        if (best := self.incumbent.best) is not None:
            self.walk.aim_below(best.low * self.scale)

    def run(self) -> Enumerator:
        """Leave an optimum in the incumbent. An interrupted run can start again in the basis that it had reached."""
        while faults := self._faults():
            self._tight.update(j for j, times in faults.items() if 2 * times >= max(faults.values()))
            self.walk = self._new_walk()
        return self

    def _faults(self) -> Counter[int]:
        """Enumerate, and return how often each variable left the box if too many points did so.

        An empty count means that the enumeration has finished.
        """
        self.aim()
        strays, faults = 0, Counter[int]()
        for point in self.walk.points():
            if (inside := self._clamped(point)) != list(point):
                self._offer(self._polished(inside[:]))
                faults.update(j for j in range(self.n) if inside[j] != point[j])
                if (strays := strays + 1) == _STRAYS:
                    return faults
            elif not self._offer(point):
                spend(_TIE)
            self.aim()
        return Counter()
