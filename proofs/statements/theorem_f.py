"""Theorem F, the sharp form of Lemma 5: in [0, B]^n, a half-space that is moved in by κ loses at most κ·B^(n-1).

A box [0, t] × [0, B]^(n-1) attains it, cut across its first axis.
"""

from collections.abc import Iterator

from gmpy2 import mpq

from exacticm.arithmetic.vectors import rational_dot
from exacticm.audit.checks import Check
from exacticm.audit.claims.cuts import lemma_5_sharp
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import between, ends
from proofs.harness.search import Extreme, on_cuts
from proofs.harness.verdicts import Effort, Finding, statement


def _checks(body: VertexPolytope, direction: tuple[int, ...], part: mpq) -> Iterator[Check]:
    """The checks of Theorem F on a thin slab, which comes closest to the bound, and on a thick one."""
    normal, region = tuple(map(mpq, direction)), region_of(body)
    low, high = ends(body, normal)
    width = rational_dot(normal, high) - rational_dot(normal, low)
    yield from (lemma_5_sharp(region, between(low, high, part), normal, width / parts) for parts in (1000, 3))


@statement(
    "lemma-5-sharp",
    "Theorem F: Lemma 5 without its ball",
    "vol(K ∩ H) - vol(K ∩ H') ≤ κ·B^(n-1), for K in [0, B]^n and ‖α‖∞ = 1",
)
def slab_is_thin(effort: Effort) -> Finding:
    boxes = {"[0, 3] × [0, 7]": [(0, 3), (0, 7)], "[0, 3] × [0, 7]³": [(0, 3), *[(0, 7)] * 3]}
    extremes = [
        Extreme(name, _checks(VertexPolytope.box(box), (1, *[0] * (len(box) - 1)), mpq(1, 3)))
        for name, box in boxes.items()
    ]
    return on_cuts(_checks, effort, extremes)


STATEMENTS = (slab_is_thin,)
