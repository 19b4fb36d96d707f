"""The claims about a cut: Lemmas 5, 6 and 9, and Observations 4 and 8. Each measures the polytopes itself."""

from collections.abc import Iterator
from functools import lru_cache

from gmpy2 import mpq

from exacticm.arithmetic.numbers import HALF, ZERO
from exacticm.arithmetic.vectors import Point, Vector, at_most, homogeneous, identity, max_norm, rational_dot
from exacticm.audit.checks import Check, bounded_by, holds, not_applicable
from exacticm.audit.claims.programs import depth
from exacticm.audit.constants import centroid_share, difference_share, is_small_shift
from exacticm.audit.geometry.polytope import AuditPolytope


def below(polytope: AuditPolytope, point: Vector | Point, normal: Point, shift: mpq = ZERO) -> AuditPolytope:
    """Return the part of the polytope where normal·(y - point) <= shift."""
    return polytope.cut(at_most(normal, rational_dot(normal, point) + shift))


def spread(polytope: AuditPolytope, point: Vector | Point, normal: Point) -> tuple[mpq, mpq]:
    """Return the least and the greatest value of normal·(y - point) on the polytope."""
    scale, *whole = homogeneous(normal)
    low, high = polytope.extent(whole)
    return low / scale - rational_dot(normal, point), high / scale - rational_dot(normal, point)


def removed(polytope: AuditPolytope, after: AuditPolytope) -> mpq:
    """Return the share of the volume that a cut has removed."""
    return _lost_share(polytope.volume, after.volume)


@lru_cache(maxsize=1)
def _lost_share(before: mpq, after: mpq) -> mpq:
    """Two claims in a row ask for the same share, and its gcd is a long one."""
    return 1 - after / before


def _balanced(
    claim: str, polytope: AuditPolytope, point: Vector | Point, normal: Point, scale: mpq, share: mpq
) -> Check:
    side = removed(polytope, below(polytope, point, normal))
    note = "each side of the hyperplane through x* holds its share of the volume"
    smaller = side if side <= HALF else 1 - side
    return bounded_by(claim, note, share, smaller, polytope, point=point, normal=normal, scale=scale)


def lemma_6(polytope: AuditPolytope, point: Vector | Point, normal: Point, scale: mpq) -> Check:
    """Check that each side of a hyperplane through the point holds ((1 - λ)·n/(n + 1))^n of the volume.

    The point must lie in the polytope scaled by λ about its centroid.
    """
    if scale > 1:
        return not_applicable("lemma-6", "λ* is above 1")
    return _balanced("lemma-6", polytope, point, normal, scale, centroid_share(polytope.n, scale))


def lemma_9(polytope: AuditPolytope, point: Vector | Point, normal: Point, scale: mpq) -> Check:
    """Check that each side of a hyperplane through a point of depth λ holds 2^(n-1)·λ^n of the volume."""
    return _balanced("lemma-9", polytope, point, normal, scale, difference_share(polytope.n, scale))


def observation_8(polytope: AuditPolytope, point: Vector, scale: mpq) -> Check:
    """Check that point + λ·(P - P) lies in P, which needs a slack of λ times P's width along each facet normal."""
    return bounded_by("observation-8", "x* has the depth λ*", scale, depth(polytope, point), polytope, point=point)


def observation_4(
    polytope: AuditPolytope, point: Vector, true_normal: Point | None, normal: Point, correction: mpq
) -> Check:
    """Check that the corrected cut along an inexact normal keeps all that the cut along the true normal keeps."""
    if true_normal is None:
        return not_applicable("observation-4", "the cut's direction has no known error")
    needed = spread(below(polytope, point, true_normal), point, normal)[1]
    note = "the corrected cut keeps all that the true cut keeps"
    numbers = {"point": point, "true_normal": true_normal, "normal": normal, "correction": correction}
    if correction == 0:
        return holds("observation-4", note, needed <= 0, polytope, **numbers)
    return bounded_by("observation-4", note, needed, correction, polytope, **numbers)


def _side(polytope: AuditPolytope) -> mpq:
    return max(map(polytope.width, identity(polytope.n)))


def lemma_5(polytope: AuditPolytope, point: Vector | Point, normal: Point, correction: mpq, share: mpq) -> Check:
    """Check that a cut which would remove the share C still removes C/2 after a small enough shift κ."""
    shift = correction / max_norm(normal)
    if polytope.volume < 1:
        return not_applicable("lemma-5", "the volume is below 1")
    if not is_small_shift(shift, polytope.n, _side(polytope), share):
        return not_applicable("lemma-5", "κ is above the lemma's bound")
    if removed(polytope, below(polytope, point, normal)) < share:
        return not_applicable("lemma-5", "the half-space holds less than the share C")
    part = removed(polytope, below(polytope, point, normal, correction))
    note = "the shifted half-space holds half the share C"
    return bounded_by("lemma-5", note, share / 2, part, polytope, point=point, normal=normal, kappa=shift)


def lemma_5_sharp(polytope: AuditPolytope, point: Vector | Point, normal: Point, correction: mpq) -> Check:
    """Check that the slab which a shift by κ loses has a volume of at most κ·B^(n-1), which is Theorem F."""
    shift, side = correction / max_norm(normal), _side(polytope)
    slab = below(polytope, point, normal, correction).volume - below(polytope, point, normal).volume
    note = "the slab that a shift by κ loses has a volume of at most κ·B^(n-1)"
    most = shift * side ** (polytope.n - 1)
    return bounded_by("lemma-5-sharp", note, slab, most, polytope, point=point, normal=normal, kappa=shift)


def shifted_cut(
    polytope: AuditPolytope, point: Vector | Point, normal: Point, correction: mpq, scale: mpq, *, central: bool
) -> Check:
    """Check that a shifted cut removes as much as a cut through a less deep point would, which is Theorem G.

    The point has depth λ, or, if it is `central`, lies in the polytope scaled by λ about its centroid.
    """
    n, (low, high) = polytope.n, spread(polytope, point, normal)
    shift = correction / (high - low)
    base = (1 - scale) * n / (n + 1) - n * shift if central else 2 * (scale - shift)
    if base <= 0:
        return not_applicable("shifted-cut", "the cut is moved so far that the bound promises nothing")
    note = "a cut that is shifted by κ removes the share of a point that is κ/w less deep"
    share, part = base**n / (1 if central else 2), removed(polytope, below(polytope, point, normal, correction))
    return bounded_by("shifted-cut", note, share, part, polytope, point=point, normal=normal, kappa=correction)


def shifts(
    polytope: AuditPolytope, point: Vector, normal: Point, correction: mpq, scale: mpq, share: mpq, *, central: bool
) -> Iterator[Check]:
    """Yield the checks of the three claims about a cut with a positive correction."""
    yield lemma_5(polytope, point, normal, correction, share)
    yield lemma_5_sharp(polytope, point, normal, correction)
    yield shifted_cut(polytope, point, normal, correction, scale, central=central)


def volume_drop(polytope: AuditPolytope, after: AuditPolytope, share: mpq, called: str = "half the share C") -> Check:
    """Check that a cut leaves at most 1 - C/2 of the volume, as inequality (2) and Section 4 say."""
    note = f"a cut removes {called} of the volume"
    return bounded_by("volume-drop", note, share / 2, removed(polytope, after), polytope, volume_after=after.volume)
