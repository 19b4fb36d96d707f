"""Observation 7: if a body shrunk by λ about its centroid has no integer point inside, its lattice width is at most
c·n^(3/2)/λ.

The audit asserts it with Flt(n) for c·n^(3/2), at the largest such λ, which is MILP-1's optimum. It is tight in the
plane. In space, the best known bound on Flt(3) is above the widest known hollow body.
"""

from collections.abc import Iterator
from fractions import Fraction

from exacticm.arithmetic.numbers import public
from exacticm.audit.checks import Check
from exacticm.audit.claims.branches import observation_7
from exacticm.geometry.lattice.programs import nearest_to_centroid
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import FLATNESS, NEARLY, codenotti_santos_tetrahedron, hurkens_triangle
from proofs.harness.search import Extreme, on_bodies
from proofs.harness.verdicts import Effort, Finding, statement


def _checks(body: VertexPolytope) -> Iterator[Check]:
    yield observation_7(region_of(body), lattice_width(body)[0], nearest_to_centroid(body).scale)


@statement(
    "observation-7", "A body whose shrunken copy is hollow is flat", "ω(K) ≤ Flt(n)/λ, if K_λ is hollow", FLATNESS
)
def hollow_is_flat(effort: Effort) -> Finding:
    extremes = [
        Extreme("Hurkens' triangle", _checks(hurkens_triangle()), public(NEARLY)),
        Extreme("Codenotti and Santos' tetrahedron", _checks(codenotti_santos_tetrahedron()), Fraction(859, 1000)),
    ]
    return on_bodies(_checks, effort, extremes)


STATEMENTS = (hollow_is_flat,)
