"""The proof of Theorem 1 as a program.

While the polytope has volume at least 1 and the rule finds an integer point deep inside, the oracle's reply at that
point cuts off a fixed share of it. Otherwise the polytope is flat, so few lattice hyperplanes hold all its integer
points, and each of these slices is solved in the same way, with one dimension fewer.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, Vector, at_most, rational_dot
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.lattice.slices import Chart, Slice, slices
from exacticm.geometry.lattice.width import lattice_width, reduced_basis
from exacticm.geometry.row_polytope import box_by_rows
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import count, tick
from exacticm.paper.inexact import InexactCuts, learn
from exacticm.paper.rules import Rule
from exacticm.run import steps
from exacticm.run.incumbent import Incumbent
from exacticm.run.oracle import Oracle, Reply
from exacticm.run.steps import Cut, Why


class _Settled(Exception):
    """The oracle has answered with the zero vector: the point is optimal, or no point is feasible."""


def corrected_cut(normal: Point, point: Vector, correction: mpq) -> Vector:
    """Return the cut through the point, moved out by N·B·δ to keep all that the true one keeps (Observation 4)."""
    return at_most(normal, rational_dot(normal, point) + correction)


class Loop:
    """The cutting-plane method of Sections 3 and 4. It leaves the best point that it has seen in `incumbent`."""

    def __init__(
        self, oracle: Oracle, rule: Rule, incumbent: Incumbent, listeners: Sequence[steps.Listener] = ()
    ) -> None:
        self.oracle, self.rule, self.incumbent, self.listeners = oracle, rule, incumbent, listeners
        # A point that one cut went through is often asked for again in a slice.
        self._ask = lru_cache(maxsize=4096)(self._first_reply)
        self._inexact = InexactCuts(oracle, rule, incumbent, self._ask, self._emit)
        self._by_rows = False

    def run(self, *, by_rows: bool = False) -> None:
        """Search the oracle's box. `by_rows` allows polytopes without vertices, and keeps them from the listeners."""
        box, self._by_rows = self.oracle.box, by_rows
        with suppress(_Settled):
            self._solve(box_by_rows(box) if by_rows else VertexPolytope.box(box), Chart.whole(len(box)), None)

    def _solve(self, body: AnyPolytope, chart: Chart, part: Slice | None) -> None:
        """Solve one subproblem of the induction. The chart maps its integer points to those of the box."""
        count("subproblems")
        self._show(lambda: steps.Entered(body.with_vertices, chart, part))
        if body.n == 0 and not body.is_empty:
            # The base of the induction: the slice is one point.
            self._ask(chart.origin)
        cuts = 0
        while body.n and not body.is_empty:
            tick()
            if (rest := self._advance(body, chart, cuts)) is None:
                break
            body, cuts = rest, cuts + 1
        self._show(lambda: steps.Left(body.with_vertices))

    def _advance(self, body: AnyPolytope, chart: Chart, cuts: int) -> AnyPolytope | None:
        """Make one iteration, and return what its cut leaves, or None if it has finished the subproblem."""
        # Lemma 3: a polytope of volume below 1 is flat. By Lemmas 6 and 9, every 1/C exact cuts halve the volume.
        if not body.is_full or body.is_small(cuts * self.rule.share(body.n, self.rule.threshold)):
            self._branch(body, chart, Why.SMALL, None)
            return None
        query = self.rule.query(body)
        self._emit(steps.Chosen(query))
        # Case 1: no integer point lies deep inside, so the polytope is flat (Observation 7, Lemma 10).
        if query.point is None or not self.rule.is_deep(query):
            self._branch(body, chart, Why.HOLLOW if self.rule.section else Why.DECLINED, query)
            return None
        # Case 2: ask the oracle at the deep point, and cut there.
        reply = self._ask(chart.point(query.point))
        if reply.delta:
            if body is not body.with_vertices:
                # Only volumes show that a corrected cut makes progress, and they need the vertices.
                return self._advance(body.with_vertices, chart, cuts)
            reply = self._inexact.refined(body.with_vertices, chart, reply, query)
        rest = self._cut(body, chart, query.point, query, reply)
        if isinstance(rest, Why):
            self._branch(body, chart, rest, query)
            return None
        return rest

    def _cut(
        self, body: AnyPolytope, chart: Chart, point: Vector, query: Query, reply: Reply
    ) -> AnyPolytope | Why | None:
        """Return what the reply's cut leaves, or the reason to branch instead, or None if nothing better is left."""
        normal, correction = chart.restrict(reply.direction), self.oracle.span * reply.delta
        if not any(normal) and correction == 0:
            # The subgradient vanishes on this slice, so no point of the slice is better.
            self._emit(steps.Levelled(reply, everywhere=not any(reply.direction)))
            if not any(reply.direction):
                raise _Settled
            return None
        after = body.cut(corrected_cut(normal, point, correction))

        def step() -> Cut:
            return Cut(body.with_vertices, after.with_vertices, point, query, normal, correction, reply)

        if correction == 0:
            # Only a user's rule can choose a point whose cut removes nothing.
            return Why.STALLED if after is body else self._made(after, step)
        secured = self._inexact.secured(step(), chart)
        return self._made(secured.after, lambda: secured) if isinstance(secured, Cut) else secured

    def _branch(self, body: AnyPolytope, chart: Chart, why: Why, query: Query | None) -> None:
        """Find a flatness direction (Observation 2), and solve each lattice slice across it."""
        count("milp_calls", body.n if body.is_full else 0)
        basis = reduced_basis(body)
        width, direction = lattice_width(body, basis)
        self._show(lambda: steps.Branched(body.with_vertices, why, query, width, direction))
        if why is Why.FORCED:
            self._emit(steps.Enumerating(body.n, math.floor(width) + 1))
        for part in slices(body, direction, basis):
            tick()
            self._solve(part.shape, chart.then(part.chart), part)

    def _first_reply(self, point: Vector) -> Reply:
        tick()
        reply = self.oracle.ask(point)
        count("oracle_calls")
        learn(self.incumbent, reply)
        self._emit(steps.Queried(reply))
        return reply

    def _made(self, after: AnyPolytope, step: Callable[[], Cut]) -> AnyPolytope:
        count("cuts")
        self._show(step)
        return after

    def _show(self, step: Callable[[], steps.Step]) -> None:
        """Report a step that holds a polytope. A run by rows does not build it, since that would take vertices."""
        if not self._by_rows:
            self._emit(step())

    def _emit(self, step: steps.Step) -> None:
        for listener in self.listeners:
            listener(step)
