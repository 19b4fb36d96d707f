"""The claims about a rule's point: that it has the λ reported, and that no integer point has a better one."""

import math
from collections.abc import Callable

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, dot, homogeneous
from exacticm.audit.checks import Check, holds
from exacticm.audit.geometry.lattice import Searcher
from exacticm.audit.geometry.polytope import AuditPolytope


def slacks(polytope: AuditPolytope, point: Vector) -> list[int]:
    where = (1, *point)
    return [dot(row, where) for row in polytope.rows.values()]


def depth(polytope: AuditPolytope, point: Vector) -> mpq:
    """Return the greatest λ at which point + λ·(P - P) lies in P. It is negative outside P."""
    return min(slack / reach for slack, reach in zip(slacks(polytope, point), polytope.reaches))


def gauge(polytope: AuditPolytope, point: Vector) -> mpq:
    """Return the least λ at which P, scaled by λ about its centroid, holds the point."""
    centre = homogeneous(polytope.centroid)
    return 1 - centre[0] * min(
        mpq(s, dot(row, centre)) for s, row in zip(slacks(polytope, point), polytope.rows.values())
    )


def milp_1(polytope: AuditPolytope, point: Vector | None, scale: mpq, searcher: Searcher) -> Check:
    """Check that the point and λ solve MILP-1, in which each row needs 1 - λ times its slack at the centroid."""
    if point is None:
        return holds("milp-1", "MILP-1 has an optimum", False, polytope)
    centre, rest = homogeneous(polytope.centroid), 1 - scale
    bottom = rest.denominator * centre[0]
    levels = [(rest.numerator * dot(row, centre), bottom) for row in polytope.rows.values()]
    return _optimal(
        "milp-1", polytope, point, scale, levels, lambda rows: searcher.point_near(polytope, centre, scale, rows)
    )


def milp_2(polytope: AuditPolytope, point: Vector | None, scale: mpq, searcher: Searcher) -> Check:
    """Check that the point and λ solve MILP-2, in which each row needs a slack of λ times P's width along it."""
    if point is None:
        found = searcher.integer_point(polytope)
        note = "MILP-2 is infeasible only where there is no integer point"
        return holds("milp-2", note, found is None and scale == 0, polytope, better=found, scale=scale)
    levels = [(scale.numerator * w.numerator, scale.denominator * w.denominator) for w in polytope.reaches]

    def search(rows: list[Vector]) -> Vector | None:
        """The rows that are tightest at x* go first, since they nearly enclose the better points on their own."""
        reaches = [math.ceil(reach) for reach in polytope.reaches]
        order = sorted(range(len(rows)), key=lambda i: (dot(rows[i], (1, *point)) << 64) // reaches[i])
        return searcher.integer_point(
            AuditPolytope.enclosed(polytope.n, [rows[i] for i in order], [reaches[i] for i in order])
        )

    return _optimal("milp-2", polytope, point, scale, levels, search)


def _optimal(
    claim: str,
    polytope: AuditPolytope,
    point: Vector,
    scale: mpq,
    levels: list[tuple[int, int]],
    search: Callable[[list[Vector]], Vector | None],
) -> Check:
    """Check that the point's slacks reach their `levels`, and that no integer point exceeds them all.

    A level is a numerator and a denominator. Slacks are integers, so a better point exceeds each level's floor by 1.
    """
    if scale < 0 or any(slack * bottom < top for slack, (top, bottom) in zip(slacks(polytope, point), levels)):
        return holds(claim, "x* is feasible at λ*", False, polytope, point=point, scale=scale)
    better = search(
        [(row[0] - top // bottom - 1, *row[1:]) for row, (top, bottom) in zip(polytope.rows.values(), levels)]
    )
    note = "x* is feasible at λ*, and no integer point does better"
    return holds(claim, note, better is None, polytope, point=point, scale=scale, better=better)
