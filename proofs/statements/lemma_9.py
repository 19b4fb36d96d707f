"""Lemma 9: if x + λ·(P - P) lies in P, every half-space that holds x holds the share 2^(n-1)·λ^n of P.

A body that is symmetric about an integer point meets the bound, with λ = 1/2.
"""

from collections.abc import Iterator

from exacticm.audit.checks import Check
from exacticm.audit.claims.cuts import lemma_9
from exacticm.geometry.lattice.programs import deepest_point
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import with_facets
from proofs.harness.search import Extreme, on_cuts
from proofs.harness.verdicts import Effort, Finding, statement


def _checks(body: VertexPolytope, direction: tuple[int, ...]) -> Iterator[Check]:
    deep, region = deepest_point(body), region_of(body)
    if deep.point is not None and deep.scale:
        yield from (lemma_9(region, deep.point, normal, deep.scale) for normal in with_facets(body, direction))


@statement(
    "lemma-9",
    "A cut through a deep point leaves a fixed share on each side",
    "vol(P ∩ H) ≥ 2^(n-1)·λ^n·vol(P), if H holds a point of depth λ",
    "the Brunn–Minkowski inequality",
)
def balanced(effort: Effort) -> Finding:
    extremes = [Extreme(f"[0, 2]^{n}", _checks(VertexPolytope.box([(0, 2)] * n), (1,) * n)) for n in (2, 4)]
    return on_cuts(lambda body, direction, _: _checks(body, direction), effort, extremes)


STATEMENTS = (balanced,)
