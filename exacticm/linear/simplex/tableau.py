"""The simplex method, primal and dual, on free variables and inequality rows, in integers only."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, combine, dot, dots, negated, unit
from exacticm.linear.simplex.sparse import Supports, eliminated
from exacticm.meter import spend, tick

_SPARSE_FROM = 20
"""With fewer columns, looking for a row's zeros costs more than multiplying by them."""


class Refutation(NamedTuple):
    """A refutation lists rows whose normals have one linear dependency, which shows that no point satisfies them all.

    The multipliers of the `equations` may have either sign, and a None in `rows` stands for no row. With `by_goal`, the
    dependency also needs the row that asks for a better objective value.
    """

    equations: tuple[Vector, ...]
    rows: tuple[Vector | None, ...]
    by_goal: bool


class Goal(NamedTuple):
    """A goal is the row that a point must satisfy, strictly if `strict`, to improve on the incumbent."""

    row: Vector
    strict: bool

    def excludes(self, point: Vector) -> bool:
        return dot(self.row, point) < self.strict


class Tableau:
    """A tableau is a point with the edges that leave it within the equations, in the form of `arithmetic.vectors`.

    Edge j raises the slack of the row `basis[j]`, and keeps the other basis rows tight. Where `basis[j]` is None no row
    holds the edge, and it may be followed both ways. A row may omit its trailing zeros.

    Rows are not expressed in the basis, so adding one is free, and a copy shares all its numbers. That is the warm
    start of every branch. `cuts` count as `rows` do, but their owner may drop them.

    Neither method can cycle: after a run of pivots that leave the objective unchanged, Bland's rule takes over, with
    rows ordered as tuples, until the objective moves.
    """

    __slots__ = ("basis", "cuts", "edges", "equations", "met", "point", "rows", "supports")

    def __init__(self, n: int, rows: Iterable[Vector] = ()) -> None:
        self.point = unit(n + 1, 0)
        self.edges = [unit(n + 1, j + 1) for j in range(n)]
        self.basis: list[Vector | None] = [None] * n
        self.equations: tuple[Vector, ...] = ()
        self.rows = list(rows)
        self.cuts: list[Vector] = []
        self.supports = Supports() if n >= _SPARSE_FROM else None
        self.met: tuple[Vector, list[Vector]] = (), []
        """The point at which `restore` last succeeded, and the rows that it had then."""

    def copy(self, *rows: Vector) -> Tableau:
        """Return a copy that has these rows in addition."""
        twin = Tableau.__new__(Tableau)
        twin.point, twin.equations, twin.supports, twin.met = self.point, self.equations, self.supports, self.met
        twin.edges, twin.basis, twin.cuts = self.edges[:], self.basis[:], self.cuts[:]
        twin.rows = [*self.rows, *rows]
        return twin

    def value(self, form: Vector) -> mpq:
        return mpq(dot(form, self.point), self.point[0])

    def refutation(self, violated: Vector | None = None) -> Refutation:
        """Return the refutation by the basis and a violated row that no edge repairs, or without one, by the goal."""
        return Refutation(self.equations, (*self.basis, violated), violated is None)

    def rates(self, row: Vector) -> list[int]:
        """Return how fast the row's slack changes along each edge."""
        if self.supports:
            return self.supports.across(row, self.edges)
        if len(row) == len(self.point):
            return dots(row, self.edges)
        return [sum(map(mul, row, edge)) for edge in self.edges]

    def _products(self, rows: Sequence[Vector], vector: Vector) -> list[int]:
        if self.supports:
            return self.supports.down(rows, vector)
        return [sum(map(mul, row, vector)) for row in rows]

    def pivot(self, position: int, row: Vector, rates: list[int]) -> None:
        """Move along one edge until the row is tight, and let the row hold that edge."""
        edge, rate = self.edges[position], rates[position]
        products = 8 * (len(rates) + len(self.rows) + len(self.cuts)) + (len(rates) - rates.count(0)) * len(edge)
        spend(products * (1 + (rate.bit_length() + self.point[0].bit_length()) // 400))
        if rate < 0:
            edge, rate = negated(edge), -rate
        rates[position] = 0
        slack = dot(row, self.point)
        if self.supports:
            self.point, *self.edges = eliminated([self.point, *self.edges], [slack, *rates], edge, rate)
        else:
            self.edges = [combine(rate, old, own, edge) if own else old for old, own in zip(self.edges, rates)]
            self.point = combine(rate, self.point, slack, edge) if slack else self.point
        self.edges[position], self.basis[position] = edge, row

    def hold(self, rows: Iterable[Vector]) -> None:
        """Pivot each row into the basis along a free edge, if there is one.

        A guessed basis is a valid warm start even if it is wrong.
        """
        for row in rows:
            tick()
            rates = self.rates(row)
            free = (j for j, rate in enumerate(rates) if rate and self.basis[j] is None)
            if (position := next(free, None)) is not None:
                self.pivot(position, row, rates)

    def _leaving(self, rates: list[int], cost: Vector, bland: bool) -> tuple[int | None, int]:
        """Return the position and the cost of the edge that repairs a row most cheaply, by the dual ratio test."""
        best, price, basis = None, 0, self.basis
        for j, rate in enumerate(rates):
            if rate and basis[j] is None:
                return j, 0
            if rate > 0:
                own = sum(map(mul, cost, self.edges[j]))
                if best is not None:
                    gap = own * rates[best] - price * rate
                    if gap > 0 or (gap == 0 and not (bland and (basis[j] or ()) < (basis[best] or ()))):
                        continue
                best, price = j, own
        return best, price

    def fix(self, row: Vector, cost: Vector = ()) -> Refutation | None:
        """Add the equation row·x = 0, or return a refutation if no edge can meet it.

        No edge lowers the cost afterwards, if none did before.
        """
        slack, rates = dot(row, self.point), self.rates(row)
        if slack > 0 or (slack == 0 and max(rates, default=0) <= 0):
            row, rates = negated(row), [-rate for rate in rates]
        position, _ = self._leaving(rates, cost, False)
        if position is None:
            return self.refutation(row) if slack else None
        self.pivot(position, row, rates)
        del self.edges[position], self.basis[position]
        self.equations += (row,)
        return None

    def restore(self, cost: Vector = (), goal: Goal | None = None) -> Refutation | None:
        """Satisfy every row by the dual simplex method, or return a refutation.

        No edge may lower the cost at the start. The region is refuted early once the cost has risen so far that the
        goal excludes the point.
        """
        if not any(cost):
            # Any cost will do, and one that every held edge raises avoids ties.
            cost = tuple(map(sum, zip_longest(*filter(None, self.basis), fillvalue=0)))
        every, stalled = self.cuts + self.rows, 0
        rows = every
        if self.met[0] is self.point:
            # Only a new row can be violated, but success is still confirmed by a pass over all of them.
            old = set(map(id, self.met[1]))
            rows = [row for row in every if id(row) not in old]
        while True:
            tick()
            point = self.point
            if goal is not None and goal.excludes(point):
                return self.refutation()
            slacks = self._products(rows, point)
            worst, bland = min(slacks, default=0), stalled > len(point) + 8
            if rows is not every and (worst >= 0 or bland):
                rows = every
                continue
            if worst >= 0:
                self.met = point, every
                return None
            if bland:
                row = min(r for r, slack in zip(rows, slacks) if slack < 0)
            elif self.supports:
                # A pass over all rows costs more than a pivot, so those found violated are repaired first.
                row = self.supports.most_violated(rows, slacks)
                rows = [r for r, slack in zip(rows, slacks) if slack < 0]
            else:
                row, rows = rows[slacks.index(worst)], every
            rates = self.rates(row)
            position, price = self._leaving(rates, cost, bland)
            if position is None:
                return self.refutation(row)
            stalled = 0 if price else stalled + 1
            self.pivot(position, row, rates)

    def descending(self, cost: Vector, bland: bool) -> int | None:
        """Return the position of an edge that lowers the cost, or None at an optimum.

        Free edges come first, and are turned to point downhill.
        """
        prices = self.rates(cost)
        for j, price in enumerate(prices):
            if price and self.basis[j] is None:
                if price > 0:
                    self.edges[j] = negated(self.edges[j])
                return j
        downhill = [j for j, price in enumerate(prices) if price < 0]
        if bland or len(downhill) <= 1:
            return min(downhill, key=lambda j: self.basis[j] or (), default=None)
        return min(downhill, key=lambda j: mpq(prices[j], sum(map(abs, self.edges[j]))))

    def blocking(self, edge: Vector, extra: Sequence[Vector] = ()) -> Vector | None:
        """Return the first row met along an edge, by the primal ratio test, or None if the edge is a ray.

        Ties go to the least row in the order of tuples.
        """
        point = self.point
        best, best_slack, best_rate = None, 0, 0
        rows = (*self.cuts, *self.rows, *extra)
        falling = [(row, rate) for row, rate in zip(rows, self._products(rows, edge)) if rate < 0]
        for (row, rate), slack in zip(falling, self._products([row for row, _ in falling], point)):
            gap = best_slack * rate - slack * best_rate
            if best is None or gap < 0 or (gap == 0 and row < best):
                best, best_slack, best_rate = row, slack, rate
        return best

    def in_the_way(self, direction: Vector) -> list[Vector]:
        """Return the tight rows that a step in this direction would violate."""
        rows = (*self.cuts, *self.rows)
        falling = [row for row, rate in zip(rows, self._products(rows, direction)) if rate < 0]
        return [row for row, slack in zip(falling, self._products(falling, self.point)) if not slack]

    def optimize(self, cost: Vector) -> Vector | None:
        """Minimize from a feasible point by the primal simplex method, and return a ray if there is no minimum."""
        stalled = 0
        while (position := self.descending(cost, stalled > len(self.point) + 8)) is not None:
            tick()
            if (row := self.blocking(self.edges[position])) is None:
                return self.edges[position]
            before = self.point
            self.pivot(position, row, self.rates(row))
            stalled = stalled + 1 if self.point is before else 0
        return None

    def start(self, equations: Iterable[Vector] = ()) -> Refutation | None:
        """Add the equations and move to any feasible point, or return a refutation if there is none."""
        for row in equations:
            tick()
            if refutation := self.fix(row):
                return refutation
        return self.restore()
