"""The claims about a cut along a direction. Each takes the step's inputs and measures the regions itself."""

from collections.abc import Iterator

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector, at_most, homogeneous, identity, max_norm, rational_dot
from exacticm.audit.checks import Check, bounded_by, holds, not_applicable
from exacticm.audit.claims.programs import depth
from exacticm.audit.constants import centroid_share, difference_share, is_small_shift
from exacticm.audit.geometry.polytope import AuditPolytope


def below(region: AuditPolytope, point: Vector | Point, normal: Point, shift: mpq = ZERO) -> AuditPolytope:
    """The part where normal·(y - point) <= shift."""
    return region.cut(at_most(normal, rational_dot(normal, point) + shift))


def spread(region: AuditPolytope, point: Vector | Point, normal: Point) -> tuple[mpq, mpq]:
    """The least and the greatest value of normal·(y - point)."""
    scale, *whole = homogeneous(normal)
    low, high = region.extent(whole)
    return low / scale - rational_dot(normal, point), high / scale - rational_dot(normal, point)


def removed(region: AuditPolytope, after: AuditPolytope) -> mpq:
    return 1 - after.volume / region.volume


def _balanced(claim: str, region: AuditPolytope, point: Vector | Point, normal: Point, scale: mpq, share: mpq) -> Check:
    side = removed(region, below(region, point, normal))
    note = "each side of the hyperplane through x* holds its share of the volume"
    return bounded_by(claim, note, share, min(side, 1 - side), region, point=point, normal=normal, scale=scale)


def lemma_6(region: AuditPolytope, point: Vector | Point, normal: Point, scale: mpq) -> Check:
    """For a point of the region scaled by λ about its centroid."""
    if scale > 1:
        return not_applicable("lemma-6", "λ* is above 1")
    return _balanced("lemma-6", region, point, normal, scale, centroid_share(region.n, scale))


def lemma_9(region: AuditPolytope, point: Vector | Point, normal: Point, scale: mpq) -> Check:
    """For a point of depth λ."""
    return _balanced("lemma-9", region, point, normal, scale, difference_share(region.n, scale))


def observation_8(region: AuditPolytope, point: Vector, scale: mpq) -> Check:
    """On each facet, the worst vertex of x + λ·(P - P) is the highest vertex of P minus the lowest."""
    return bounded_by("observation-8", "x* + λ*(P - P) lies in P", scale, depth(region, point), region, point=point)


def observation_4(
    region: AuditPolytope, point: Vector, true_normal: Point | None, normal: Point, correction: mpq
) -> Check:
    if true_normal is None:
        return not_applicable("observation-4", "no true subgradient is known that could differ from the reported one")
    needed = spread(below(region, point, true_normal), point, normal)[1]
    note = "the corrected cut keeps all that the true cut keeps"
    numbers = {"point": point, "true_normal": true_normal, "normal": normal, "correction": correction}
    if correction == 0:
        return holds("observation-4", note, needed <= 0, region, **numbers)
    return bounded_by("observation-4", note, needed, correction, region, **numbers)


def _side(region: AuditPolytope) -> mpq:
    return max(map(region.width, identity(region.n)))


def lemma_5(region: AuditPolytope, point: Vector | Point, normal: Point, correction: mpq, share: mpq) -> Check:
    """H is the side of the hyperplane through the point that the cut aims to remove, and H' what it does remove."""
    shift = correction / max_norm(normal)
    if region.volume < 1:
        return not_applicable("lemma-5", "the volume is below 1")
    if not is_small_shift(shift, region.n, _side(region), share):
        return not_applicable("lemma-5", "κ is above the lemma's bound")
    if removed(region, below(region, point, normal)) < share:
        return not_applicable("lemma-5", "the half-space holds less than the share C")
    part = removed(region, below(region, point, normal, correction))
    note = "the shifted half-space holds half the share C"
    return bounded_by("lemma-5", note, share / 2, part, region, point=point, normal=normal, kappa=shift)


def lemma_5_sharp(region: AuditPolytope, point: Vector | Point, normal: Point, correction: mpq) -> Check:
    """Theorem F."""
    shift, side = correction / max_norm(normal), _side(region)
    slab = below(region, point, normal, correction).volume - below(region, point, normal).volume
    note = "the slab that a shift by κ loses has a volume of at most κ·B^(n-1)"
    most = shift * side ** (region.n - 1)
    return bounded_by("lemma-5-sharp", note, slab, most, region, point=point, normal=normal, kappa=shift)


def shifted_cut(
    region: AuditPolytope, point: Vector | Point, normal: Point, correction: mpq, scale: mpq, *, central: bool
) -> Check:
    """Theorem G, for a point of depth λ, or if it is `central` for one in the region scaled by λ."""
    n, (low, high) = region.n, spread(region, point, normal)
    shift = correction / (high - low)
    base = (1 - scale) * n / (n + 1) - n * shift if central else 2 * (scale - shift)
    if base <= 0:
        return not_applicable("shifted-cut", "the shift κ/w uses up the point's λ")
    note = "a cut that is shifted by κ removes the share of a point that is κ/w less deep"
    share, part = base**n / (1 if central else 2), removed(region, below(region, point, normal, correction))
    return bounded_by("shifted-cut", note, share, part, region, point=point, normal=normal, kappa=correction)


def shifts(
    region: AuditPolytope, point: Vector, normal: Point, correction: mpq, scale: mpq, share: mpq, *, central: bool
) -> Iterator[Check]:
    """The three claims about a positive correction."""
    yield lemma_5(region, point, normal, correction, share)
    yield lemma_5_sharp(region, point, normal, correction)
    yield shifted_cut(region, point, normal, correction, scale, central=central)


def volume_drop(region: AuditPolytope, after: AuditPolytope, share: mpq, called: str = "half the share C") -> Check:
    """Inequality (2), and Section 4's factor: both leave at most 1 - C/2."""
    note = f"a cut removes {called} of the volume"
    return bounded_by("volume-drop", note, share / 2, removed(region, after), region, volume_after=after.volume)
