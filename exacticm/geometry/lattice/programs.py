"""The paper's two programs for a deep integer point of a polytope."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector, dot, homogeneous
from exacticm.geometry.measure.lawrence import SignedSimplices
from exacticm.geometry.measure.triangulation import measures
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.linear.maximin.search import maximin
from exacticm.linear.maximin.weights import Undecided, Weights

_GUARD_BITS = 40


class Query:
    """The optimum (x*, λ*) of a rule's program. There is no point if MILP-2 is infeasible."""

    def __init__(self, point: Vector | None, scale: mpq) -> None:
        self.point, self._scale = point, scale

    @property
    def scale(self) -> mpq:
        return self._scale

    def exceeds(self, threshold: mpq) -> bool:
        """Whether λ* does."""
        return self.scale > threshold


class _BoundedQuery(Query):
    """λ* is as long as the centroid, so it is worked out only if it is read, or its bounds do not settle a test."""

    def __init__(self, point: Vector, bounds: Sequence[mpq], body: VertexPolytope) -> None:
        self.point, self._bounds, self._body = point, bounds, body

    @cached_property
    def scale(self) -> mpq:
        return _gauge(self._body, self.point or (), _slacks(self._body))

    def exceeds(self, threshold: mpq) -> bool:
        return min(self._bounds) > threshold or (max(self._bounds) > threshold and self.scale > threshold)


def centroid(body: VertexPolytope) -> Point:
    return measures(body).centroid


def nearest_to_centroid(body: VertexPolytope) -> Query:
    """MILP-1: the least λ at which the body, scaled by λ about its centroid, holds an integer point.

    That holds x if each row has slack(x) >= (1 - λ)·slack(centroid).
    """
    if isinstance(simplices := measures(body), SignedSimplices):
        with suppress(Undecided):
            bounds = _bounded_slacks(body, simplices)
            point = maximin(body.rows, bounds, inside=False) or ()
            return _BoundedQuery(point, [_gauge(body, point, slacks) for slacks in bounds], body)
    slacks = _slacks(body)
    point = maximin(body.rows, Weights(slacks, slacks), inside=False) or ()
    return Query(point, _gauge(body, point, slacks))


def _slacks(body: VertexPolytope) -> list[mpq]:
    centre = homogeneous(centroid(body))
    return [mpq(dot(row, centre), centre[0]) for row in body.rows]


def _bounded_slacks(body: VertexPolytope, simplices: SignedSimplices) -> Weights:
    """Multiples of a power of 2 around the centroid's slacks, so near that they rarely leave a choice open."""
    lengths = [sum(map(abs, row[1:])) for row in body.rows]
    bits = _GUARD_BITS + max(lengths).bit_length()
    centre = simplices.rough_centroid(bits)
    # Rounding it adds as much again to each coordinate's error.
    rounded = [(entry << bits) // centre[0] for entry in centre]
    middles = [dot(row, rounded) for row in body.rows]
    ends = [(middle - 2 * length, middle + 2 * length) for middle, length in zip(middles, lengths)]
    if min(ends)[0] <= 0:
        raise Undecided
    return Weights(*([mpq(end, 1 << bits) for end in side] for side in zip(*ends)))


def _gauge(body: VertexPolytope, point: Vector, slacks: Sequence[mpq]) -> mpq:
    return 1 - _least_ratio(body, point, slacks)


def _least_ratio(body: AnyPolytope, point: Vector, weights: Sequence[mpq]) -> mpq:
    where = (1, *point)
    return min(dot(row, where) / weight for row, weight in zip(body.rows, weights))


def depth(body: AnyPolytope, point: Vector) -> mpq:
    """The greatest λ at which point + λ·(P - P) lies in P."""
    return _least_ratio(body, point, body.facet_widths)


def deepest_point(body: AnyPolytope) -> Query:
    """MILP-2: the greatest λ at which some integer x has x + λ·(P - P) inside P.

    That holds if each row has slack(x) >= λ·width.
    """
    widths = body.facet_widths
    point = maximin(body.rows, Weights(widths, widths), inside=True)
    return Query(point, ZERO if point is None else depth(body, point))
