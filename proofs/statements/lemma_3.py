"""Lemma 3: a convex body of volume below 1 has lattice width at most c·n^(3/2).

The paper gives c no value, so the audit asserts it with its explicit bound on Flt(n). That bound grows like n², and
says nothing of the exponent 3/2. Each body is scaled to a volume just below 1, where the lemma is hardest.
"""

from collections.abc import Iterator
from fractions import Fraction

from exacticm.audit.checks import Check
from exacticm.audit.claims import branches
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import FLATNESS, of_unit_volume, terminal_simplex
from proofs.harness.search import Extreme, on_bodies
from proofs.harness.verdicts import Effort, Finding, statement


def _when_small(body: VertexPolytope) -> Iterator[Check]:
    body = of_unit_volume(body, above=False)
    yield branches.small_is_flat(region_of(body), lattice_width(body)[0])


def _at_any_size(body: VertexPolytope) -> Iterator[Check]:
    yield branches.volume_by_width(region_of(body), lattice_width(body)[0])


@statement("lemma-3", "A body of small volume has small lattice width", "ω(K) ≤ Flt(n), if vol(K) < 1", FLATNESS)
def small_is_flat(effort: Effort) -> Finding:
    extremes = [
        Extreme(f"conv{{e_i, -Σe_i}} scaled, n = {n}", _when_small(terminal_simplex(n)), Fraction(ratio, 1000))
        for n, ratio in ((2, 757), (3, 576))
    ]
    detail = "Our bound on Flt(n) grows like n², so no row tests the paper's exponents 3/2 and 5/2."
    return on_bodies(_when_small, effort, extremes, detail)


@statement(
    "lemma-3-volume",
    "Not in the paper: the volume is at least a constant times ω^n",
    "vol(K) ≥ 3ω²/8 for n = 2, ω³/12 for n = 3, and π³ω⁴/6,720 for n = 4",
    "known bounds for n ≤ 3; beyond, those of Minkowski, Kuperberg and Rogers–Shephard",
)
def volume_by_width(effort: Effort) -> Finding:
    extremes = [Extreme(f"conv{{e_i, -Σe_i}}, n = {n}", _at_any_size(terminal_simplex(n))) for n in (2, 3)]
    return on_bodies(_at_any_size, effort, extremes)


STATEMENTS = (small_is_flat, volume_by_width)
