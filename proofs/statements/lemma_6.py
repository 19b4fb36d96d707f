"""Lemma 6: a half-space that meets a body shrunk by λ about its centroid holds at least the share
((1 - λ)·n/(n + 1))^n of the body.

A simplex meets the bound for every λ, with the cut parallel to a facet, through the shrunken opposite vertex.
"""

from collections.abc import Iterator

from gmpy2 import mpq

from exacticm.audit.checks import Check
from exacticm.audit.claims.cuts import lemma_6
from exacticm.geometry.lattice.programs import centroid
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import between, ends, simplex, with_facets
from proofs.harness.search import Extreme, on_cuts
from proofs.harness.verdicts import Effort, Finding, statement


def _checks(body: VertexPolytope, direction: tuple[int, ...], scale: mpq) -> Iterator[Check]:
    """The checks of Lemma 6 on the smallest half-space with a given normal, which only touches the shrunken body."""
    centre, region = centroid(body), region_of(body)
    for normal in with_facets(body, direction):
        yield lemma_6(region, between(centre, ends(body, normal)[1], scale), normal, scale)


@statement(
    "lemma-6",
    "A cut near the centroid leaves a fixed share on each side",
    "vol(K ∩ H) ≥ ((1 - λ)·n/(n + 1))^n·vol(K), if H meets K_λ",
    "Grünbaum's inequality",
)
def balanced(effort: Effort) -> Finding:
    extremes = [
        Extreme(f"a simplex, n = {n}, λ = {scale}", _checks(simplex(n), (1,) * n, scale))
        for n, scale in ((2, mpq(0)), (3, mpq(1, 2)), (5, mpq(1, 3)))
    ]
    return on_cuts(_checks, effort, extremes)


STATEMENTS = (balanced,)
