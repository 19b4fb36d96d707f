"""Theorem G: a cut that is moved out by κ, in a body of width w along its normal, costs its point κ/w of its depth.

It needs no box and no bound on the volume, so it is the test that the loop makes inside a slice. A cross-polytope
attains the first form, cut across an axis.
"""

from collections.abc import Iterator
from typing import cast

from gmpy2 import mpq

from exacticm.audit.checks import Check
from exacticm.audit.claims.cuts import shifted_cut, spread
from exacticm.audit.claims.programs import depth
from exacticm.geometry.lattice.programs import centroid
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import between, cross_polytope, ends, simplex, with_facets
from proofs.harness.search import Extreme, on_cuts
from proofs.harness.verdicts import Effort, Finding, statement


def _checks(body: VertexPolytope, direction: tuple[int, ...], part: mpq, *, central: bool) -> Iterator[Check]:
    """The checks of Theorem G at the point that lies `part` of the way from the centroid to a highest vertex.

    The shift of the cut uses up a third of that point's λ.
    """
    region, centre = region_of(body), centroid(body)
    for normal in with_facets(body, direction):
        point = between(centre, ends(body, normal)[1], part)
        # `depth` is declared for integer points, but its formula is exact for rational ones too.
        scale = part if central else depth(region, cast("tuple[int, ...]", point))
        low, high = spread(region, point, normal)
        room = (1 - scale) / (body.n + 1) if central else scale
        yield shifted_cut(region, point, normal, room * (high - low) / 3, scale, central=central)


@statement(
    "shifted-cut",
    "Theorem G: a cut moved out by κ still removes its share, in any slice",
    "it removes 2^(n-1)·(λ - κ/w)^n of P, if its point has depth λ and P has width w along it",
    "Lemma 9",
)
def deep(effort: Effort) -> Finding:
    extremes = [
        Extreme(f"‖x‖₁ ≤ 10, n = {n}", _checks(cross_polytope(n, 10), (1, *[0] * (n - 1)), mpq(2, 5), central=False))
        for n in (2, 3, 4)
    ]
    return on_cuts(lambda *case: _checks(*case, central=False), effort, extremes)


@statement(
    "shifted-cut-centroid",
    "Theorem G, for Section 3's points",
    "it removes ((1 - λ)·n/(n + 1) - nκ/w)^n of P, if its point lies in P_λ",
    "Lemma 6, and the Minkowski–Radon inequality",
)
def central(effort: Effort) -> Finding:
    extremes = [Extreme("an interval", _checks(simplex(1), (1,), mpq(1, 3), central=True))]
    detail = "Here κ/w = (1 - λ)/(3n + 3). For n ≥ 2 we know equality only at κ = 0, which is Lemma 6."
    return on_cuts(lambda *case: _checks(*case, central=True), effort, extremes, detail)


STATEMENTS = (deep, central)
