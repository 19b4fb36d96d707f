"""Checks the paper's claims on one polytope, outside any run. `geometry` computes, and the audit judges."""

from collections.abc import Callable, Iterable, Iterator

from gmpy2 import mpq

from exacticm.arithmetic.numbers import rational_vector
from exacticm.arithmetic.vectors import Point, Vector, dot
from exacticm.audit.checks import Check, Tally, holds, not_applicable
from exacticm.audit.claims import branches, cuts, programs
from exacticm.audit.constants import centroid_share
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.audit.log import CheckLog
from exacticm.errors import InputError
from exacticm.geometry.lattice.programs import deepest_point, nearest_to_centroid
from exacticm.geometry.lattice.slices import Slice, slices
from exacticm.geometry.lattice.width import lattice_width, reduced_basis
from exacticm.geometry.polytope import Polytope, body_of
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.text.polytope_claims import PolytopeClaims
from exacticm.routes.options import nonnegative
from exacticm.routes.user_hooks import public_hull

_MOST_SLICES = 100
_NEED_VOLUME = ("lemma-6", "observation-7", "observation-8", "lemma-9", "lemma-10", "lemma-10-sharp")
_ON_SHIFTS = ("lemma-5", "lemma-5-sharp", "shifted-cut")


def verify_polytope(polytope: Polytope, normal: object = None, *, correction: object = 0) -> PolytopeClaims:
    """Assert the paper's claims on one nonempty `polytope`, and raise ClaimViolated if one fails.

    The cuts have the given `normal`, or else each facet's. A positive `correction` moves them to normal·(y - x*) <=
    correction, which brings in Lemma 5. Returns a dict with a Claim for each claim reached. It prints as a table, and
    has `checks` as a Result does.
    """
    examination = Examination()
    examination.run(polytope, normal, correction)
    return examination.claims()


class Examination:
    """The checks on one polytope, which are counted one by one, so that a stop or a violation keeps those made."""

    def __init__(self) -> None:
        self._tally, self._log = Tally(public_hull), CheckLog()
        self._tally.observers.append(self._log.observe)

    def run(self, polytope: Polytope, normal: object, correction: object) -> None:
        body = body_of(polytope)
        if body.is_empty or body.n == 0:
            empty = "is empty: in a file of inequalities, the row 'b a1 ... an' means b + a·x ≥ 0"
            fault = empty if body.is_empty else "has no coordinates"
            raise InputError(f"the claims need a nonempty polytope in dimension 1 or more, and this one {fault}")
        normals = [tuple(map(mpq, row[1:])) for row in body.rows]
        if normal is not None:
            normals = [rational_vector(normal, "normal", body.n)]
            if not any(normals[0]):
                raise InputError("normal must not be zero")
        for check in checks_on(body, normals, nonnegative(correction, "correction")):
            self._tally.add(check)

    def claims(self) -> PolytopeClaims:
        return PolytopeClaims.of(self._tally.claims, self._log.entries())


def region_of(body: VertexPolytope) -> AuditPolytope:
    """Return the audit's own copy of a nonempty polytope, built from its inequalities."""
    rows = body.inequalities
    return AuditPolytope.enclosed(body.n, rows, [max(dot(row, c) // c[0] for c in body.corners) + 1 for row in rows])


def covered(audited: AuditPolytope, direction: Vector, parts: Iterable[Slice]) -> Check:
    """Return the check that the slices hold every integer point of the polytope."""
    cover = branches.Cover(audited, direction)
    sections = (cover.section(part.height, part.chart.origin, part.chart.axes, part.body.corners) for part in parts)
    return next((found for found in sections if isinstance(found, Check)), None) or cover.complete()


def checks_on(body: VertexPolytope, normals: list[Point], correction: mpq) -> Iterator[Check]:
    """Yield the checks for one step of each rule on a nonempty polytope: a branch, and a cut along each normal."""
    audited, basis = region_of(body), reduced_basis(body)
    if audited.vertices != set(body.corners):
        yield holds("subproblem", "the vertices are those of the inequalities", False, audited)
    width, direction = lattice_width(body, basis)
    yield branches.observation_2(audited, width, direction)
    yield branches.lemma_3(audited, width)
    if branches.Cover(audited, direction).needed > _MOST_SLICES:
        yield not_applicable("slice-cover", f"there are more than {_MOST_SLICES} slices")
    else:
        yield covered(audited, direction, slices(body, direction, basis))
    if not audited.volume:
        unreached = (*_NEED_VOLUME, *_ON_SHIFTS * bool(correction))
        yield from (not_applicable(claim, "the polytope has no volume") for claim in unreached)
        return
    near, deep = nearest_to_centroid(body), deepest_point(body)
    yield programs.milp_1(audited, *near)
    yield programs.milp_2(audited, *deep)
    yield branches.observation_7(audited, width, near.scale)
    yield branches.lemma_10(audited, width, deep.scale)
    yield branches.lemma_10_sharp(audited, width, deep.scale)
    if deep.point is None:
        yield from (not_applicable(claim, "there is no integer point") for claim in ("observation-8", "lemma-9"))
    else:
        yield cuts.observation_8(audited, deep.point, deep.scale)
        for normal in normals:
            yield cuts.lemma_9(audited, deep.point, normal, deep.scale)
            if correction:
                yield cuts.shifted_cut(audited, deep.point, normal, correction, deep.scale, central=False)
    for normal in normals:
        yield cuts.lemma_6(audited, near.point or (), normal, near.scale)
        if correction and near.scale < 1:
            share = centroid_share(body.n, near.scale)
            yield from cuts.shifts(audited, near.point or (), normal, correction, near.scale, share, central=True)
        elif correction:
            yield from (not_applicable(claim, "λ* is not below 1") for claim in _ON_SHIFTS)


def _balance(
    body: VertexPolytope, lemma: Callable[[AuditPolytope, Vector, Point, mpq], Check], central: bool
) -> list[Check]:
    """Check a lemma on cuts through the point of MILP-1 if `central`, or else of MILP-2, along each facet's normal."""
    query, audited = (nearest_to_centroid if central else deepest_point)(body), region_of(body)
    return [lemma(audited, query.point, tuple(map(mpq, row[1:])), query.scale) for row in body.rows if query.point]


def _flatness(body: VertexPolytope, lemma: Callable[[AuditPolytope, mpq, mpq], Check], central: bool) -> list[Check]:
    """Check a bound on the lattice width at the scale of MILP-1 if `central`, or else of MILP-2."""
    query = (nearest_to_centroid if central else deepest_point)(body)
    return [lemma(region_of(body), lattice_width(body)[0], query.scale)]


SCORED: dict[str, Callable[[VertexPolytope], list[Check]]] = {
    "lemma-3": lambda body: [branches.lemma_3(region_of(body), lattice_width(body)[0])],
    "lemma-6": lambda body: _balance(body, cuts.lemma_6, central=True),
    "lemma-9": lambda body: _balance(body, cuts.lemma_9, central=False),
    "observation-7": lambda body: _flatness(body, branches.observation_7, central=True),
    "lemma-10": lambda body: _flatness(body, branches.lemma_10, central=False),
    "lemma-10-sharp": lambda body: _flatness(body, branches.lemma_10_sharp, central=False),
}
"""The inequalities that depend on a full-dimensional body alone, with their checks. Cuts run along its facets."""


def closeness(claim: str, body: VertexPolytope) -> mpq | None:
    """Return a claim's ratio to its bound, rounded down if it is irrational, or None if the claim does not apply.

    Raises ClaimViolated on a counterexample.
    """
    Tally(public_hull).add(*(checks := SCORED[claim](body)))
    return max((ratio for check in checks if (ratio := check.ratio) is not None), default=None)
