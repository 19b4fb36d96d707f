"""The proof of Theorem 1 as a program: cut while a rule finds a deep point, then recurse into the slices."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, Vector, at_most, dot, rational_dot
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.lattice.slices import Chart, Slice, slices
from exacticm.geometry.lattice.width import lattice_width, reduced_basis
from exacticm.geometry.row_polytope import RowPolytope, box_by_rows
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import count, tick
from exacticm.paper.rules import Rule
from exacticm.paper.sieve import Sieve
from exacticm.paper.value_cuts import ValueCutter
from exacticm.run import steps
from exacticm.run.incumbent import Incumbent
from exacticm.run.oracle import Oracle, Reply
from exacticm.run.steps import Cut, Why

_SMALL_SLICE = 1000


class _Settled(Exception):
    """The oracle has answered with the zero vector: the point is optimal, or no point is feasible."""


def corrected_cut(normal: Point, point: Vector, correction: mpq) -> Vector:
    """Observation 4: moved out by N·B·δ, the cut keeps all that the true one keeps."""
    return at_most(normal, rational_dot(normal, point) + correction)


class Loop:
    """Leaves its answer in `record`."""

    def __init__(
        self, oracle: Oracle, rule: Rule, incumbent: Incumbent, listeners: Sequence[steps.Listener] = ()
    ) -> None:
        self.oracle, self.rule, self.incumbent, self.listeners = oracle, rule, incumbent, listeners
        # A point that one cut went through is often asked for again in a slice.
        self._ask = lru_cache(maxsize=4096)(self._first_reply)

    def run(self, *, by_rows: bool = False) -> None:
        """`by_rows` allows polytopes without vertices, of which the listeners hear nothing."""
        box = self.oracle.box
        with suppress(_Settled):
            self._solve(box_by_rows(box) if by_rows else VertexPolytope.box(box), Chart.whole(len(box)), None)

    def _emit(self, step: steps.Step) -> None:
        for listener in self.listeners:
            listener(step)

    def _show(self, body: AnyPolytope, step: Callable[[VertexPolytope], steps.Step]) -> None:
        if isinstance(body, VertexPolytope):
            self._emit(step(body))

    def _solve(self, body: AnyPolytope, chart: Chart, part: Slice | None) -> None:
        count("subproblems")
        self._show(body, lambda first: steps.Entered(first, chart, part))
        if body.n == 0 and not body.is_empty:
            self._ask(chart.origin)
        cuts = 0
        while body.n and not body.is_empty:
            tick()
            if (rest := self._advance(body, chart, cuts)) is None:
                break
            body, cuts = rest, cuts + 1
        self._show(body, steps.Left)

    def _advance(self, body: AnyPolytope, chart: Chart, cuts: int) -> AnyPolytope | None:
        """What the next cut leaves. If there is none, the subproblem has been finished."""
        if not body.is_full or self._is_small(body, cuts):
            self._branch(body, chart, Why.SMALL, None)
            return None
        query = self.rule.query(body)
        self._emit(steps.Chosen(query))
        found: Cut | AnyPolytope | Why | None = Why.HOLLOW if self.rule.section else Why.DECLINED
        if query.point is not None and self.rule.is_deep(query):
            if isinstance(body, RowPolytope) and self._ask(chart.point(query.point)).delta:
                # Only volumes show that a corrected cut makes progress.
                return self._advance(body.with_vertices, chart, cuts)
            found = self._cut_at(body, chart, query.point, query)
        if isinstance(found, Why):
            self._branch(body, chart, found, query)
            return None
        count("cuts", found is not None)
        if isinstance(found, steps.Cut):
            self._emit(found)
            return found.after
        return found

    def _is_small(self, body: AnyPolytope, cuts: int) -> bool:
        """Whether the volume is below 1. Without vertices, Lemma 9 must show it: every 1/C cuts have halved it."""
        if isinstance(body, RowPolytope):
            return body.is_small(cuts * self.rule.share(body.n, self.rule.threshold))
        return body.with_vertices.is_small()

    def _cut_at(self, body: AnyPolytope, chart: Chart, point: Vector, query: Query) -> Cut | AnyPolytope | Why | None:
        """A cut that makes progress, or the reason to branch, or None if the subproblem is finished."""
        reply = self._reply_for_cut(body, chart, point, query)
        normal, correction = chart.restrict(reply.direction), self.oracle.span * reply.delta
        if not any(normal) and correction == 0:
            self._emit(steps.Levelled(reply, everywhere=not any(reply.direction)))
            if not any(reply.direction):
                raise _Settled
            return None
        row = corrected_cut(normal, point, correction)
        if not isinstance(body, VertexPolytope):
            return body.cut(row)
        cut, errors = Cut(body, body.cut(row), point, query, normal, correction, reply), self.oracle.errors
        if correction == 0:
            return Why.STALLED if cut.after is body else cut
        share, sure = self.rule.share(body.n, self.rule.threshold), self._sure_share(body, chart, reply, query)
        if 2 * sure >= share or (cut.after is not body and cut.after.volume <= (1 - share / 2) * body.volume):
            return cut
        if errors and errors.lipschitz is not None:
            # Theorem D: a body that is too narrow for the cut is too narrow for the function to fall much.
            if errors.lipschitz * (body.width(normal) + correction) <= errors.slack:
                self._emit(steps.Levelled(reply, everywhere=False))
                return None
            if 2**body.n * sure >= share:
                return cut
        return self._by_values(cut, chart)

    def _by_values(self, shallow: Cut, chart: Chart) -> Cut | Why | None:
        body, point, errors = shallow.body, shallow.point, self.oracle.errors
        if errors is None:
            return Why.FORCED
        if body.n == 1:
            self._emit(steps.Sieving())
            low, high = body.extent((1,))
            sieve = Sieve(lambda y: self._ask(chart.point((y,))), errors, self.incumbent, self._emit)
            sieve.search(math.ceil(low), math.floor(high))
            return None
        found = ValueCutter(
            body, reduced_basis(body), point, lambda y: self._ask_in_box(chart.point(y)), errors, self.incumbent
        ).cut()
        if isinstance(found, Why):
            return found
        normal, correction = tuple(map(mpq, found.normal)), mpq(found.bound - dot(found.normal, point))
        return Cut(body, found.after, point, shallow.query, normal, correction, shallow.reply, found.grounds)

    def _ask_in_box(self, point: Vector) -> Reply | None:
        return self._ask(point) if all(low <= x <= high for x, (low, high) in zip(point, self.oracle.box)) else None

    def _first_reply(self, point: Vector) -> Reply:
        tick()
        reply = self.oracle.ask(point)
        count("oracle_calls")
        self._note(reply)
        self._emit(steps.Queried(reply))
        return reply

    def _note(self, reply: Reply) -> None:
        if reply.candidate:
            self.incumbent.offer(reply.candidate)
        for reason, value in reply.concessions:
            self.incumbent.concede(value, reason)

    def _sure_share(self, body: VertexPolytope, chart: Chart, reply: Reply, query: Query) -> mpq:
        """Theorem G. The bound on δ does not carry into a slice, where the direction shrinks and κ stays."""
        width = body.width(chart.restrict(reply.direction))
        return self.rule.share(body.n, query.scale, self.oracle.span * reply.delta / width) if width else mpq(0)

    def _reply_for_cut(self, body: AnyPolytope, chart: Chart, point: Vector, query: Query) -> Reply:
        """The first reply, or if the oracle has finer ones, the first whose cut is sure to remove C/2."""
        share = self.rule.share(body.n, self.rule.threshold)

        def is_sharp(reply: Reply) -> bool:
            return reply.delta == 0 or 2 * self._sure_share(body.with_vertices, chart, reply, query) >= share

        reply = self._ask(chart.point(point))
        for finer in () if self.oracle.errors or is_sharp(reply) else self.oracle.refinements(reply.point):
            # A small slice is better enumerated than given up to a concession.
            if is_sharp(finer) and not (
                finer.concessions and (body.with_vertices.longest_side + 1) ** body.n <= _SMALL_SLICE
            ):
                self._note(finer)
                return finer
        return reply

    def _branch(self, body: AnyPolytope, chart: Chart, why: Why, query: Query | None) -> None:
        count("milp_calls", body.n if body.is_full else 0)
        basis = reduced_basis(body)
        width, direction = lattice_width(body, basis)
        self._show(body, lambda flat: steps.Branched(flat, why, query, width, direction))
        if why is Why.FORCED:
            self._emit(steps.Enumerating(body.n, math.floor(width) + 1))
        for part in slices(body, direction, basis):
            tick()
            self._solve(part.shape, chart.then(part.chart), part)
