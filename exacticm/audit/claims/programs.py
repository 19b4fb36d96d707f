"""The claims about a rule's point: that it has the λ reported, and that no integer point has a better one."""

from gmpy2 import gcd, mpq

from exacticm.arithmetic.vectors import Vector, dot, dots, primitive
from exacticm.arithmetic.witness import Witness
from exacticm.audit.checks import Check, holds
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.audit.geometry.witnesses import Flaw, is_lattice_vector, rule_out


def slacks(polytope: AuditPolytope, point: Vector) -> list[int]:
    return dots((1, *point), polytope.rows.values())


def depth(polytope: AuditPolytope, point: Vector) -> mpq:
    """Return the greatest λ at which point + λ·(P - P) lies in P. It is negative outside P."""
    return min(slack / reach for slack, reach in zip(slacks(polytope, point), polytope.reaches))


def gauge(polytope: AuditPolytope, point: Vector) -> mpq:
    """Return the least λ at which P, scaled by λ about its centroid, holds the point."""
    centre = polytope.homogeneous_centroid
    return 1 - centre[0] * min(
        mpq(s, dot(row, centre)) for s, row in zip(slacks(polytope, point), polytope.rows.values())
    )


def milp_1(polytope: AuditPolytope, point: Vector | None, scale: mpq, witness: Witness | None) -> Check:
    """Check that the point and λ solve MILP-1, in which each row needs 1 - λ times its slack at the centroid."""
    if point is None:
        return holds("milp-1", "MILP-1 has an optimum", False, polytope)
    centre, rest = polytope.homogeneous_centroid, 1 - scale
    bottom = rest.denominator * centre[0]
    levels = [(rest.numerator * dot(row, centre), bottom) for row in polytope.rows.values()]
    return _optimal("milp-1", polytope, point, scale, levels, witness)


def milp_2(polytope: AuditPolytope, point: Vector | None, scale: mpq, witness: Witness | None) -> Check:
    """Check that the point and λ solve MILP-2, in which each row needs a slack of λ times P's width along it."""
    if point is None:
        flaw = _flaw(polytope, [0] * len(polytope.rows), witness)
        note = "MILP-2 is infeasible only where there is no integer point"
        return holds("milp-2", note, flaw is None and scale == 0, polytope, scale=scale, flaw=flaw)
    levels = [(scale.numerator * w.numerator, scale.denominator * w.denominator) for w in polytope.reaches]
    return _optimal("milp-2", polytope, point, scale, levels, witness)


def _optimal(
    claim: str,
    polytope: AuditPolytope,
    point: Vector,
    scale: mpq,
    levels: list[tuple[int, int]],
    witness: Witness | None,
) -> Check:
    """Check that the point's slacks reach their `levels`, and that no integer point exceeds them all.

    A level is a numerator and a denominator. Slacks are integers, so a better point exceeds each level's floor by 1.
    """
    if scale < 0 or any(slack * bottom < top for slack, (top, bottom) in zip(slacks(polytope, point), levels)):
        return holds(claim, "x* attains λ*", False, polytope, point=point, scale=scale)
    flaw = _flaw(polytope, [top // bottom + 1 for top, bottom in levels], witness)
    note = "x* attains λ*, and no integer point does better"
    return holds(claim, note, flaw is None, polytope, point=point, scale=scale, flaw=flaw)


def _flaw(polytope: AuditPolytope, least: list[int], witness: Witness | None) -> str | None:
    """Return None if the witness shows that no integer point has these `least` slacks, or else what is wrong with it.

    Each of its rows must be a positive multiple of one of the polytope's own.
    """
    if witness is None:
        return "there is no witness"
    own, rows = dict(zip(polytope.rows.values(), least)), []
    for row in witness.rows:
        if not is_lattice_vector(row, polytope.n + 1) or (level := own.get(primitive(row))) is None:
            return "a row is not one of the polytope's"
        rows.append((row[0] - gcd(*row) * level, *row[1:]))
    try:
        rule_out(witness.tree, rows, polytope.n)
    except Flaw as flaw:
        return str(flaw)
    return None
