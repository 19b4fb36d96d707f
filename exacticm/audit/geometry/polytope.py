"""The audit's own polytope, which finds its vertices by pivoting and its volume by Lawrence's formula.

The search uses the double description method and a triangulation, so it shares neither code nor method with this. The
public `Polytope` may use Lawrence's formula too, and is then checked by separate code only.

Each new row is imagined to be moved outward by an infinitesimal that dwarfs all earlier ones. Then the polytope stays
simple, even where it is flat or degenerate: a corner is n rows, and two corners that share n - 1 are joined by an edge.
Several corners may lie at one vertex. Volume and centroid are sums over the corners, by the formulas of Lawrence and
Brion, which hold in the limit too.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count
from operator import itemgetter, mul, neg

from gmpy2 import divexact, mpq, mpz

from exacticm.arithmetic.vectors import Point, Vector, affine, at_least, at_most, dot, identity, negated, primitive
from exacticm.audit.geometry.measures import Term, moment_term, opposite, tilt, total, volume_term
from exacticm.meter import tick, ticking


class Vertex:
    """A basic solution, here called a corner: n tight rows, the point where they meet, and the n edges from it.

    Edge j raises the slack of the row whose bit is `held[j]` by `point[0]`, and keeps the other held rows tight.

    `point` is homogeneous, and `point[0]` is the determinant of the held rows.
    """

    __slots__ = ("edges", "held", "mask", "point", "terms", "vertex")

    def __init__(self, point: Sequence[int], edges: list[Vector], held: list[int]) -> None:
        self.point, self.edges, self.held, self.mask = point, edges, held, sum(held)
        self.vertex: Vector | None = None
        self.terms: dict[object, Term] = {}

    def moved(self, j: int, row: Vector, bit: int, begun: dict[int, Vector]) -> Vertex:
        """Return the corner at which edge j meets a row. The divisions are exact, as in Bareiss' elimination.

        `begun` collects the edges within that row's hyperplane, since each is the same, reversed, from its other end.
        """
        normal, point, along = row[1:], self.point, self.edges[j]
        rate, old = sum(map(mul, normal, along)), point[0]
        if rate < 0:
            rate, along = -rate, tuple(map(neg, along))
        edges, shared = self.edges[:], self.mask ^ self.held[j]
        for k, (edge, key) in enumerate(zip(edges, self.held)):
            if k == j:
                continue
            if key and (back := begun.get(shared ^ key)):
                edges[k] = tuple(map(neg, back))
            else:
                own = sum(map(mul, normal, edge))
                edges[k] = tuple([divexact(rate * x - own * y, old) for x, y in zip(edge, along)])
                begun[shared ^ key] = edges[k]
        edges[j], held, slack = along, self.held[:], sum(map(mul, row, point))
        held[j] = bit
        return Vertex([rate, *[divexact(rate * x - slack * y, old) for x, y in zip(point[1:], along)]], edges, held)


class Open(Exception):
    """The rows do not keep within the reach that was promised for them."""


class AuditPolytope:
    """A polytope, stored as its rows and its corners.

    A row (b, a) means b + a·x >= 0, and is keyed by a bit. Each row is primitive and touches the polytope, and none
    that is needed is missing.
    """

    def __init__(self, n: int, rows: dict[int, Vector], corners: list[Vertex]) -> None:
        self.n, self.rows, self.corners = n, rows, corners
        self._reaches: dict[int, tuple[mpq, Vertex]] = {}
        self._sums: dict[object, Term] = {}
        self._earlier: tuple[dict[object, Term], list[Vertex], list[Vertex]] = ({}, [], [])
        self._latest: tuple[Vector, AuditPolytope] | None = None

    @staticmethod
    def enclosed(n: int, rows: Sequence[Vector], reaches: Sequence[mpq | int]) -> AuditPolytope:
        """Return the polytope in which all rows hold, given that no row's slack there exceeds its entry in `reaches`.

        It is quickest if the most restrictive rows come first. Raises Open if the rows leave the polytope unbounded.
        """
        apex = Vertex([mpz(1), *[mpz(0)] * n], identity(n), [0] * n)
        first: dict[int, Vector] = {}
        rest, room = [], 1
        for row, reach in zip(map(primitive, rows), reaches):
            free = (j for j in range(n) if not apex.held[j] and dot(row[1:], apex.edges[j]))
            if (j := next(free, None)) is None:
                rest.append(row)
            else:
                apex, first[1 << j], room = apex.moved(j, row, 1 << j, {}), row, room + max(math.ceil(reach), 0)
        if len(first) < n:
            raise Open
        # A lid beyond all reach closes the cone of the first rows to a simplex.
        constant, *normal = [-sum(column) for column in zip(*first.values())] or [0]
        lid = (constant + room, *normal)
        polytope = AuditPolytope(n, {**first, 1 << n: lid}, [apex, *(apex.moved(j, lid, 1 << n, {}) for j in range(n))])
        for row in rest:
            polytope = polytope._cut(row)
        if n and any(row is lid for row in polytope.rows.values()):
            raise Open
        return polytope

    @staticmethod
    def box(bounds: Sequence[tuple[int, int]]) -> AuditPolytope:
        sides = list(zip(identity(len(bounds)), bounds))
        rows = [at_least(axis, low) for axis, (low, _) in sides] + [at_most(axis, high) for axis, (_, high) in sides]
        return AuditPolytope.enclosed(len(bounds), rows, [high - low for low, high in bounds] * 2)

    def cut(self, row: Vector) -> AuditPolytope:
        """Return the part that satisfies a row. Several claims ask for the same part, so the latest is kept."""
        if self._latest is None or self._latest[0] != row:
            after = self._cut(row)
            if after is self:
                return self
            self._latest = row, after
        return self._latest[1]

    def _cut(self, row: Vector) -> AuditPolytope:
        kept: list[Vertex] = []
        lost: list[Vertex] = []
        for corner in self.corners:
            (lost if sum(map(mul, row, corner.point)) < 0 else kept).append(corner)
        if not lost:
            return self
        tick()
        used = sum(self.rows)
        bit = ~used & (used + 1)
        crossing = {corner.mask ^ key for corner in lost for key in corner.held}
        begun: dict[int, Vector] = {}
        new = [
            c.moved(j, row, bit, begun)
            for c in ticking(kept)
            for j, key in enumerate(c.held)
            if c.mask ^ key in crossing
        ]
        needed = 0
        for corner in (corners := kept + new):
            needed |= corner.mask
        after = AuditPolytope(self.n, {key: r for key, r in (*self.rows.items(), (bit, row)) if key & needed}, corners)
        after._earlier, gone = (self._sums, lost, new), set(lost)
        after._reaches = {key: known for key, known in self._reaches.items() if key & needed and known[1] not in gone}
        return after

    def pulled_back(self, origin: Vector, axes: Sequence[Vector]) -> AuditPolytope:
        """Return the set of y for which origin + Σ y_j·axes[j] lies in the polytope. The axes must be independent."""
        rows = [(dot(row, (1, *origin)), *(dot(row[1:], axis) for axis in axes)) for row in self.rows.values()]
        return AuditPolytope.enclosed(len(axes), rows, self.reaches)

    @cached_property
    def vertices(self) -> frozenset[Vector]:
        """The distinct vertices, as primitive integer vectors in homogeneous coordinates."""
        for corner in ticking(self.corners):
            corner.vertex = corner.vertex or primitive(corner.point)
        return frozenset(corner.vertex for corner in self.corners if corner.vertex)

    @cached_property
    def _by_mask(self) -> dict[int, Vertex]:
        return {corner.mask: corner for corner in self.corners}

    def summit(self, direction: Sequence[int]) -> Vertex:
        """Return a corner of a nonempty polytope that maximizes the direction, by walking up edges while one rises."""
        corner, by_mask = self.corners[-1], self._by_mask
        while True:
            rises = [sum(map(mul, direction, edge)) for edge in corner.edges]
            if (steepest := max(rises, default=0)) <= 0:
                return corner
            left = corner.held[rises.index(steepest)]
            shared = corner.mask ^ left
            corner = next(by_mask[shared | bit] for bit in self.rows if bit != left and shared | bit in by_mask)

    def highest(self, direction: Sequence[int]) -> mpq:
        scale, *point = self.summit(direction).point
        return mpq(dot(direction, point), scale)

    def extent(self, direction: Sequence[int]) -> tuple[mpq, mpq]:
        return -self.highest(negated(direction)), self.highest(direction)

    def width(self, direction: Sequence[int]) -> mpq:
        low, high = self.extent(direction)
        return high - low

    @cached_property
    def reaches(self) -> list[mpq]:
        """The greatest slack of each row, which is the polytope's width along that row's normal."""
        for key, row in self.rows.items():
            if key not in self._reaches:
                corner = self.summit(row[1:])
                self._reaches[key] = mpq(dot(row, corner.point), corner.point[0]), corner
        return [self._reaches[key][0] for key in self.rows]

    @cached_property
    def volume(self) -> mpq:
        if not self.corners:
            return mpq(0)
        bottom, [top] = self._sum(volume_term)
        return mpq(top, bottom * math.factorial(self.n))

    @cached_property
    def homogeneous_centroid(self) -> Vector:
        """The centre of mass as a positive denominator and numerators, not in lowest terms. It needs some volume."""
        bottom, moments = self._sum(moment_term)
        ratio = self.volume * math.factorial(self.n + 1) * bottom
        return ratio.numerator, *[moment * ratio.denominator for moment in moments]

    @cached_property
    def centroid(self) -> Point:
        return affine(self.homogeneous_centroid)

    def _sum(self, term: Callable[[Sequence[int], Sequence[Vector], Vector], Term]) -> Term:
        """Return the sum of a term over all corners. After a cut that loses few, only the change is summed."""
        sums, lost, new = self._earlier
        for attempt in count():
            key, form = (term, attempt), tilt(self.n, attempt)
            for corner in self.corners:
                if key not in corner.terms:
                    tick()
                    corner.terms[key] = term(corner.point, corner.edges, form)
            if all(corner.terms[key][0] for corner in self.corners):
                break
        if key in sums and len(lost) + len(new) < len(self.corners):
            parts = [(c.mask, c.terms[key]) for c in new] + [(c.mask, opposite(c.terms[key])) for c in lost]
            self._sums[key] = total([sums[key], _in_order(parts)])
        else:
            self._sums[key] = _in_order([(corner.mask, corner.terms[key]) for corner in self.corners])
        return self._sums[key]


def _in_order(parts: list[tuple[int, Term]]) -> Term:
    """Return the sum of terms that come with their corners' masks. In that order, corners of a face stand together."""
    return total([term for _, term in sorted(parts, key=itemgetter(0))])
