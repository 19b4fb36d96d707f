"""The audit's own polytope, which finds its vertices by pivoting and its volume by Lawrence's formula.

The search uses the double description method and a triangulation, so it shares only `arithmetic` with this. The
public `Polytope` may use Lawrence's formula too, and is then checked by separate code only.

Each new row is imagined to be moved outward by an infinitesimal that dwarfs all earlier ones. Then the polytope stays
simple, even where it is flat or degenerate: a corner is n rows, and two corners that share n - 1 are joined by an edge.
Several corners may lie at one vertex. Volume and centroid are sums over the corners, by the formulas of Lawrence and
Brion, which hold in the limit too.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from itertools import chain, count
from operator import itemgetter, or_
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, Vector, affine, at_least, at_most, dot, dots, identity, primitive
from exacticm.audit.geometry.corner import Corner, length_bits
from exacticm.audit.geometry.measures import Term, opposite, tilt, total, volume_term, volume_total
from exacticm.meter import ticking

T = TypeVar("T")


class Open(Exception):
    """The rows do not keep within the reach that was promised for them."""


class _Change(NamedTuple):
    """The cut that made a polytope: what had been measured before it, and the corners that it took and gave.

    `tips` has, under the mask of each lost corner, the arguments of its `volume_term` with the cut's row as the tilt.
    """

    volume: mpq | None
    moments: dict[Vector, Term]
    lost: list[Corner]
    new: list[Corner]
    tips: dict[int, tuple[int, int, list[int]]]


class AuditPolytope:
    """A polytope, stored as its rows and its corners.

    A row (b, a) means b + a·x >= 0, and is keyed by a bit. Each row is primitive and touches the polytope, and none
    that is needed is missing.
    """

    def __init__(self, n: int, rows: dict[int, Vector], corners: list[Corner]) -> None:
        self.n, self.rows, self.corners = n, rows, corners
        self._reaches: dict[int, tuple[mpq, Corner]] = {}
        self._starts: dict[int, Corner] = {}
        """For a row whose farthest corner the last cut took, a new corner beside that one."""
        self._moments: dict[Vector, Term] = {}
        self._change = _Change(None, {}, [], [], {})
        self._latest: tuple[Vector, AuditPolytope] | None = None

    @staticmethod
    def enclosed(n: int, rows: Sequence[Vector], reaches: Sequence[mpq | int]) -> AuditPolytope:
        """Return the polytope in which all rows hold, given that no row's slack there exceeds its entry in `reaches`.

        It is quickest if the most restrictive rows come first. Raises Open if the rows leave the polytope unbounded.
        """
        apex = Corner.origin(n)
        first: dict[int, Vector] = {}
        rest, room = [], 1
        for row, reach in zip(map(primitive, rows), reaches):
            bits = length_bits(row[1:])
            free = [j for j, rate in enumerate(apex.rates(row[1:], bits)) if rate and not apex.held[j]][:1]
            if free:
                key = 1 << free[0]
                [apex], _ = apex.pivots(row[1:], bits, dot(row, apex.point), key, free)
                first[key], room = row, room + max(math.ceil(reach), 0)
            else:
                rest.append(row)
        if len(first) < n:
            raise Open
        # A lid beyond all reach closes the cone of the first rows to a simplex.
        constant, *normal = [-sum(column) for column in zip(*first.values())] or [0]
        lid = (constant + room, *normal)
        on_lid, _ = apex.pivots(lid[1:], length_bits(normal), dot(lid, apex.point), 1 << n, range(n))
        polytope = AuditPolytope(n, {**first, 1 << n: lid}, [apex, *on_lid])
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
        slacks = dots(row, [corner.point for corner in self.corners])
        lost = {corner: slack for corner, slack in zip(self.corners, slacks) if slack < 0}
        if not lost:
            return self
        used, normal, bits = sum(self.rows), row[1:], length_bits(row[1:])
        bit = ~used & (used + 1)
        # An edge has two ends, so it crosses the row if just one lost corner has it.
        ends = Counter([corner.mask ^ key for corner in lost for key in corner.held])
        heirs: dict[Corner, list[Corner]] = {}
        tips: dict[int, tuple[int, int, list[int]]] = {}
        for corner, slack in ticking(lost.items()):
            crossing = [j for j, key in enumerate(corner.held) if ends[corner.mask ^ key] == 1]
            heirs[corner], rates = corner.pivots(normal, bits, slack, bit, crossing)
            tips[corner.mask] = slack, corner.point[0], rates
        new = list(chain.from_iterable(heirs.values()))
        corners = [corner for corner in self.corners if corner not in lost] + new
        needed = reduce(or_, [corner.mask for corner in corners], 0)
        after = AuditPolytope(self.n, {key: r for key, r in (*self.rows.items(), (bit, row)) if key & needed}, corners)
        after._change = _Change(vars(self).get("volume"), self._moments, list(lost), new, tips)
        for key, (reach, corner) in self._reaches.items():
            if key & needed and corner not in lost:
                after._reaches[key] = reach, corner
            elif key & needed and heirs[corner]:
                after._starts[key] = heirs[corner][0]
        return after

    def pulled_back(self, origin: Vector, axes: Sequence[Vector]) -> AuditPolytope:
        """Return the set of y for which origin + Σ y_j·axes[j] lies in the polytope. The axes must be independent."""
        forms = [(1, *origin), *[(0, *axis) for axis in axes]]
        rows = [tuple(dots(row, forms)) for row in self.rows.values()]
        return AuditPolytope.enclosed(len(axes), rows, self.reaches)

    @cached_property
    def vertices(self) -> frozenset[Vector]:
        """The distinct vertices, as primitive integer vectors in homogeneous coordinates."""
        for corner in ticking([corner for corner in self.corners if not corner.vertex]):
            corner.vertex = primitive(corner.point)
        return frozenset([corner.vertex for corner in self.corners])

    @cached_property
    def _by_mask(self) -> dict[int, Corner]:
        return {corner.mask: corner for corner in self.corners}

    def summit(self, direction: Sequence[int], start: Corner | None = None) -> Corner:
        """Return a corner of a nonempty polytope that maximizes the direction, by walking up edges while one rises."""
        corner, by_mask, bits = start or self.corners[-1], self._by_mask, length_bits(direction)
        while True:
            rises = corner.rates(direction, bits)
            if (steepest := max(rises, default=0)) <= 0:
                return corner
            left = corner.held[rises.index(steepest)]
            shared = corner.mask ^ left
            for bit in self.rows:
                if bit != left and shared | bit in by_mask:
                    corner = by_mask[shared | bit]
                    break
            else:
                raise RuntimeError("an edge of the audit's polytope has only one end")

    def highest(self, direction: Sequence[int]) -> mpq:
        scale, *point = self.summit(direction).point
        return mpq(dot(direction, point), scale)

    def extent(self, direction: Sequence[int]) -> tuple[mpq, mpq]:
        return -self.highest([-entry for entry in direction]), self.highest(direction)

    def width(self, direction: Sequence[int]) -> mpq:
        low, high = self.extent(direction)
        return high - low

    @cached_property
    def reaches(self) -> list[mpq]:
        """The greatest slack of each row, which is the polytope's width along that row's normal."""
        for key, row in self.rows.items():
            if key not in self._reaches:
                corner = self.summit(row[1:], self._starts.get(key))
                self._reaches[key] = mpq(dot(row, corner.point), corner.point[0]), corner
        return [self._reaches[key][0] for key in self.rows]

    @cached_property
    def volume(self) -> mpq:
        """The volume, by Lawrence's sum. After a cut from a known volume, only the part cut off is summed.

        If the cut's own row can serve as the tilt, the new corners have the height 0 and add nothing to that sum.
        """
        if not self.corners:
            return mpq(0)
        before, _, lost, new, tips = self._change
        if before is None:
            before, lost, new = mpq(0), [], self.corners
        elif all(all(rates) for _, _, rates in tips.values()):
            return before - volume_total([volume_term(*tip) for tip in _in_order(tips.items())], self.n)
        for attempt in count():
            form = tilt(self.n, attempt)
            bits = length_bits(form)
            with suppress(ZeroDivisionError):
                parts = [(c.mask, c.volume(form, bits)) for c in ticking(new)]
                parts += [(c.mask, -c.volume(form, bits)) for c in ticking(lost)]
                break
        return before + volume_total(_in_order(parts), self.n)

    @cached_property
    def homogeneous_centroid(self) -> Vector:
        """The centre of mass as a positive denominator and numerators, not in lowest terms. It needs some volume."""
        bottom, moments = self._moment()
        ratio = self.volume * math.factorial(self.n + 1) * bottom
        return ratio.numerator, *[moment * ratio.denominator for moment in moments]

    @cached_property
    def centroid(self) -> Point:
        return affine(self.homogeneous_centroid)

    def _moment(self) -> Term:
        """Return the sum of the moment terms of all corners. After a cut that loses few, only the change is summed."""
        _, sums, lost, new, _ = self._change
        forms = (tilt(self.n, attempt) for attempt in count())
        form = next(form for form in forms if all(corner.moment(form)[0] for corner in ticking(self.corners)))
        if form in sums and len(lost) + len(new) < len(self.corners):
            parts = [(c.mask, c.moment(form)) for c in new] + [(c.mask, opposite(c.moment(form))) for c in lost]
            self._moments[form] = total([sums[form], total(_in_order(parts))])
        else:
            self._moments[form] = total(_in_order([(corner.mask, corner.moment(form)) for corner in self.corners]))
        return self._moments[form]


def _in_order(parts: Iterable[tuple[int, T]]) -> list[T]:
    """Return terms in the order of their corners' masks, in which the corners of a face stand together."""
    return [term for _, term in sorted(parts, key=itemgetter(0))]
