"""The claims about what function values alone rule out. The values are those in the audit's own ledger."""

import math

from gmpy2 import mpq

from exacticm.arithmetic.matrices import inverse, rank
from exacticm.arithmetic.vectors import Vector, affine, at_most, dot, integral, negated, primitive, rational_dot
from exacticm.audit.checks import Check, bounded_by, holds, not_applicable
from exacticm.audit.claims.cuts import removed
from exacticm.audit.claims.programs import depth
from exacticm.audit.constants import flatness
from exacticm.audit.geometry.polytope import AuditPolytope, Open
from exacticm.audit.geometry.witnesses import is_lattice_vector
from exacticm.audit.ledger import Functions
from exacticm.audit.subproblem import Subproblem
from exacticm.run.steps import Shadow, Stencil, ValueCone


def value_cut(ledger: Functions, here: Subproblem, centre: Vector, grounds: Stencil | ValueCone, row: Vector) -> Check:
    """Check that a cut keeps every integer point that the values do not rule out, and that it removes its share."""
    polytope, n = here.polytope, here.n
    if isinstance(grounds, Stencil):
        sound, share = _stencil_allows(ledger, here, grounds.point, grounds.axes, row), mpq(1, 8)
    else:
        sound, share = _cone_allows(ledger, here, grounds, row), (depth(polytope, centre) / n) ** n / 2
    if not sound:
        note = "a cut from values keeps every integer point that they do not rule out"
        return holds("value-cut", note, False, polytope, point=centre, row=row, grounds=tuple(grounds))
    note = "a cut from values is sound, and removes its share of the volume"
    return bounded_by("value-cut", note, share, removed(polytope, polytope.cut(row)), polytope, point=centre, row=row)


def _stencil_allows(ledger: Functions, here: Subproblem, centre: Vector, axes: tuple[Vector, ...], row: Vector) -> bool:
    """Return whether the values on either side of `centre` along the axes justify the row.

    The differences bracket a subgradient's slopes by α ± e, so φ(centre + y) >= φ(centre) + Σ α·y - Σ e·|y|.
    """
    name, noise = ledger.speaker(here.place(centre)), 2 * ledger.errors.epsilon
    if name is None or ledger.errors.quasiconvex or len(axes) != here.n or rank(axes) != here.n:
        return False
    if not is_lattice_vector(centre, here.n) or not ledger.is_in_box(here.place(centre)):
        return False
    middles, radii = [], []
    for axis in axes:
        points = [here.place(tuple(c + sign * a for c, a in zip(centre, axis))) for sign in (-1, 0, 1)]
        before, middle, after = (ledger.value(name, point) for point in points)
        if before is None or middle is None or after is None:
            return False
        least, most = middle - before - noise, after - middle + noise
        middles.append((most + least) / 2)
        radii.append(abs(most - least) / 2)
    duals = list(zip(*inverse(axes)))
    offsets = ([x - c for x, c in zip(affine(vertex), centre)] for vertex in here.polytope.vertices)
    room = max(rational_dot(radii, [abs(rational_dot(dual, offset)) for dual in duals]) for offset in offsets)
    slope = [rational_dot(middles, column) for column in zip(*duals)]
    errors, value = ledger.errors, ledger.readings[name][here.place(centre)].value
    # A point that is worth keeping has g <= 0, or f below the best by more than the errors.
    room -= value - errors.epsilon if name == "g" or ledger.best is None else value - ledger.best + errors.slack
    if not any(slope):
        return room < 0 or (room == 0 and name == "f")
    normal = integral(slope)
    most = room / next(entry / whole for entry, whole in zip(slope, normal) if whole)
    bound = dot(normal, centre) + (math.floor(most) if name == "g" else math.ceil(most) - 1)
    return row[1:] == negated(normal) and row[0] >= bound


def _cone_allows(ledger: Functions, here: Subproblem, cone: ValueCone, row: Vector) -> bool:
    """Return whether the row removes only integer points of apex + cone(apex - others), where none beats the apex.

    An integer point outside the cone violates one of its integer normals by at least 1.
    """
    errors, apex, n = ledger.errors, cone.apex, here.n
    if not all(is_lattice_vector(vector, n) for vector in (apex, *cone.others, *cone.normals)):
        return False
    name = ledger.speaker(place := here.place(apex))
    if name is None or not ledger.is_in_box(place) or (top := ledger.value(name, place)) is None:
        return False
    for other in cone.others:
        value = ledger.value(name, here.place(other))
        if value is None or (lead := top - value - 2 * errors.epsilon) < 0 or (lead == 0 and errors.quasiconvex):
            return False
    rows = [(0, *normal) for normal in cone.normals]
    try:
        tip = AuditPolytope.enclosed(
            n, [*rows, (1, *(-sum(column) for column in zip(*cone.normals)))], [1] * (len(rows) + 1)
        )
    except Open:
        return False
    rays = {primitive([a - b for a, b in zip(apex, other)]) for other in cone.others}
    if not all(primitive(vertex[1:]) in rays for vertex in tip.vertices if any(vertex[1:])):
        return False
    outside = (here.polytope.cut(at_most(normal, dot(normal, apex) - 1)) for normal in cone.normals)
    return all(math.floor(part.highest(negated(row[1:]))) <= row[0] for part in outside if part.corners)


def thin(polytope: AuditPolytope, centre: Vector, width: mpq) -> Check:
    """Check that the polytope is flat where the values gave no cone cut, which is Theorem B."""
    if (scale := depth(polytope, centre)) <= 0:
        return not_applicable("value-cut", "the point lies on the boundary")
    note = "where values give no cut, the width is at most 16n·Flt(n)/λ"
    return bounded_by(
        "value-cut", note, width, lambda: 16 * polytope.n * flatness(polytope.n) / scale, polytope, scale=scale
    )


def shadow(ledger: Functions, here: Subproblem, step: Shadow) -> Check:
    """Check that two values on a line rule out the interval beyond them that the search has dropped.

    There a convex function lies above their chord. That is linear, so it suffices to test both ends of the interval.
    """
    errors, sound = ledger.errors, False
    run = mpq(step.last - step.point, step.point - step.anchor or 1)
    note = "the chord through two values rules out all that the search drops beyond them"
    if run < 0 or step.point == step.anchor:
        return holds("value-cut", note, False, here.polytope, **vars(step))
    for name in ("f", "g"):
        near, far = (ledger.value(name, here.place((y,))) for y in (step.point, step.anchor))
        if near is None or far is None or (errors.quasiconvex and near - far <= 2 * errors.epsilon):
            continue
        least = min(near - errors.epsilon, (1 + run) * (near - errors.epsilon) - run * (far + errors.epsilon))
        if name == "g":
            sound |= least > 0
        else:
            sound |= ledger.best is not None and least >= ledger.best - errors.epsilon - errors.slack
    return holds("value-cut", note, sound, here.polytope, **vars(step))
