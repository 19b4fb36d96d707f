"""MILP-1 and MILP-2, the paper's two programs for an integer point deep inside a polytope."""

from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector, dot, dots
from exacticm.arithmetic.witness import Witness
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.linear.maximin.search import least_ratio, maximin


class Query(NamedTuple):
    """The optimum (x*, λ*) of a rule's program. There is no point if MILP-2 is infeasible.

    The `witness` shows the audit that no integer point is better. A user's rule has none.
    """

    point: Vector | None
    scale: mpq
    witness: Witness | None = None


def centroid(body: VertexPolytope) -> Point:
    return body.triangulation.centroid


def nearest_to_centroid(body: VertexPolytope) -> Query:
    """Solve MILP-1: find the least λ at which the polytope, scaled by λ about its centroid, holds an integer point.

    It holds x if each row has slack(x) >= (1 - λ)·slack(centroid). The centroid may have many thousands of digits,
    so its slacks stay integers over one denominator, and only λ is brought to lowest terms.
    """
    centre = body.triangulation.homogeneous_centroid
    slacks = [dot(row, centre) for row in body.rows]
    point, witness = maximin(body.rows, slacks, centre[0], inside=False)
    value, slack = least_ratio([dot(row, (1, *(point or ()))) for row in body.rows], slacks)
    return Query(point, 1 - mpq(value * centre[0], slack), witness)


def depth(body: AnyPolytope, point: Vector) -> mpq:
    """Return the greatest λ at which point + λ·(P - P) lies in P."""
    return min(slack / width for slack, width in zip(dots((1, *point), body.rows), body.facet_widths))


def deepest_point(body: AnyPolytope) -> Query:
    """Solve MILP-2: find the greatest λ at which some integer x has x + λ·(P - P) inside P.

    That holds if each row has slack(x) >= λ·width (Observation 8).
    """
    point, witness = maximin(body.rows, body.facet_widths, inside=True)
    return Query(point, ZERO if point is None else depth(body, point), witness)
