"""What the loop does when a reply has δ > 0, so that its corrected cut may remove too little.

The paper's bound on δ does not carry into a slice, where the direction shrinks and the correction stays. So each
such cut must show its own progress, or give way to one from function values. docs/theorem-1.md has the proofs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, dot
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.lattice.slices import Chart
from exacticm.geometry.lattice.width import reduced_basis
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.paper.rules import Rule
from exacticm.paper.sieve import Sieve
from exacticm.paper.value_cuts import ValueCutter
from exacticm.run import steps
from exacticm.run.incumbent import Incumbent
from exacticm.run.oracle import Oracle, Reply
from exacticm.run.steps import Cut, Why

_SMALL_SLICE = 1000


@dataclass(frozen=True)
class InexactCuts:
    """The safeguards for inexact replies. `ask` queries the oracle at a point of the box, and `emit` reports a step."""

    oracle: Oracle
    rule: Rule
    incumbent: Incumbent
    ask: Callable[[Vector], Reply]
    emit: steps.Listener

    def refined(self, body: VertexPolytope, chart: Chart, reply: Reply, query: Query) -> Reply:
        """Return the first of the oracle's ever finer replies whose cut is sure to remove C/2, or else this one."""
        share = self.rule.share(body.n, self.rule.threshold)

        def is_sharp(reply: Reply) -> bool:
            return reply.delta == 0 or 2 * self._sure_share(body, chart, reply, query) >= share

        if self.oracle.errors or is_sharp(reply):
            return reply
        for finer in self.oracle.refinements(reply.point):
            # A small slice is better enumerated than given up to a concession.
            if is_sharp(finer) and not (finer.concessions and (body.longest_side + 1) ** body.n <= _SMALL_SLICE):
                learn(self.incumbent, finer)
                return finer
        return reply

    def secured(self, cut: Cut, chart: Chart) -> Cut | Why | None:
        """Return this cut if it makes progress, and else a better one or the reason to branch.

        None says that the subproblem has been finished in another way.
        """
        body, errors = cut.body, self.oracle.errors
        share, sure = self.rule.share(body.n, self.rule.threshold), self._sure_share(body, chart, cut.reply, cut.query)
        if 2 * sure >= share or (cut.after is not body and cut.after.volume <= (1 - share / 2) * body.volume):
            return cut
        if errors and errors.lipschitz is not None:
            # Theorem D: a body that is too narrow for the cut is too narrow for the function to fall much.
            if errors.lipschitz * (body.width(cut.normal) + cut.correction) <= errors.slack:
                self.emit(steps.Levelled(cut.reply, everywhere=False))
                return None
            if 2**body.n * sure >= share:
                return cut
        return self._by_values(cut, chart)

    def _by_values(self, shallow: Cut, chart: Chart) -> Cut | Why | None:
        """Replace a cut that is too shallow: by the sieve on a line, and by a cut from values in higher dimensions."""
        body, point, errors = shallow.body, shallow.point, self.oracle.errors
        if errors is None:
            return Why.FORCED
        if body.n == 1:
            self.emit(steps.Sieving())
            low, high = body.extent((1,))
            sieve = Sieve(lambda y: self.ask(chart.point((y,))), errors, self.incumbent, self.emit)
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
        return self.ask(point) if all(low <= x <= high for x, (low, high) in zip(point, self.oracle.box)) else None

    def _sure_share(self, body: VertexPolytope, chart: Chart, reply: Reply, query: Query) -> mpq:
        """Return the share of the volume that the reply's corrected cut is sure to remove (Theorem G)."""
        width = body.width(chart.restrict(reply.direction))
        return self.rule.share(body.n, query.scale, self.oracle.span * reply.delta / width) if width else mpq(0)


def learn(incumbent: Incumbent, reply: Reply) -> None:
    """Offer the reply's point to the incumbent, and note the values that its errors leave open."""
    if reply.candidate:
        incumbent.offer(reply.candidate)
    for reason, value in reply.concessions:
        incumbent.concede(value, reason)
