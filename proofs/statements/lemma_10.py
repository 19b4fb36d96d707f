"""Lemma 10: if for some λ < 1/(2n) no integer point satisfies MILP-2's rows strictly, the lattice width is at most
c·n^(5/2)/(1 - 2nλ).

The audit asserts it with n·Flt(n) for c·n^(5/2), at the least such λ, which is MILP-2's optimum. It is tight on a
line. The factor n comes from John's ellipsoid, and at λ = 0 it is pure loss: Hurkens' triangle reaches one half.
"""

from collections.abc import Iterator

from gmpy2 import mpq

from exacticm.arithmetic.numbers import public
from exacticm.audit.checks import Check
from exacticm.audit.claims.branches import lemma_10
from exacticm.geometry.lattice.programs import deepest_point
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import NEARLY, hurkens_triangle
from proofs.harness.search import Extreme, on_bodies
from proofs.harness.verdicts import Effort, Finding, statement


def _checks(body: VertexPolytope) -> Iterator[Check]:
    yield lemma_10(region_of(body), lattice_width(body)[0], deepest_point(body).scale)


@statement(
    "lemma-10",
    "A polytope with no deep integer point is flat",
    "ω(P) ≤ n·Flt(n)/(1 - 2nλ), if no integer point is deeper than λ < 1/(2n)",
    "John's ellipsoid, and the flatness theorem with our explicit bound on Flt(n)",
)
def shallow_is_flat(effort: Effort) -> Finding:
    extremes = [
        Extreme("the interval [-1/4, 5/4]", _checks(VertexPolytope.box([(mpq(-1, 4), mpq(5, 4))]))),
        Extreme("Hurkens' triangle", _checks(hurkens_triangle()), public(NEARLY / 2)),
    ]
    return on_bodies(_checks, effort, extremes, "By `lemma-10-sharp`, no ratio can exceed 1/n.")


STATEMENTS = (shallow_is_flat,)
