"""Theorem E, the sharp form of Lemma 10: if no integer point is deeper than λ < 1/(n + 1), the lattice width is at
most Flt(n)/(1 - (n + 1)λ).

A widest hollow simplex, enlarged by 1/(1 - (n + 1)λ) about its centroid, attains it.
"""

from collections.abc import Iterator

from gmpy2 import mpq

from exacticm.arithmetic.numbers import public
from exacticm.audit.checks import Check
from exacticm.audit.claims.branches import lemma_10_sharp
from exacticm.geometry.lattice.programs import centroid, deepest_point
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import FLATNESS, NEARLY, enlarged, hurkens_triangle, simplex
from proofs.harness.search import Extreme, on_bodies
from proofs.harness.verdicts import Effort, Finding, statement


def _checks(body: VertexPolytope) -> Iterator[Check]:
    yield lemma_10_sharp(region_of(body), lattice_width(body)[0], deepest_point(body).scale)


def _grown(hollow: VertexPolytope, scale: mpq) -> Iterator[Check]:
    return _checks(enlarged(hollow, 1 / (1 - (hollow.n + 1) * scale), centroid(hollow)))


@statement(
    "lemma-10-sharp",
    "Theorem E: Lemma 10 without its factor n, and for larger λ",
    "ω(P) ≤ Flt(n)/(1 - (n + 1)λ), if no integer point is deeper than λ < 1/(n + 1)",
    f"the Minkowski–Radon inequality and {FLATNESS}",
)
def shallow_is_flat(effort: Effort) -> Finding:
    extremes = [Extreme("[0, 1] enlarged, λ = 1/4", _grown(simplex(1), mpq(1, 4)))] + [
        Extreme(f"Hurkens' triangle enlarged, λ = {scale}", _grown(hurkens_triangle(), scale), public(NEARLY))
        for scale in (mpq(1, 8), mpq(3, 10))
    ]
    return on_bodies(_checks, effort, extremes)


STATEMENTS = (shallow_is_flat,)
