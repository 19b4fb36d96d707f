"""A correction to both proofs: the slices v·x = ⌊min⌋ + 1, ..., ⌊max⌋ miss the first one when min is an integer.

The repair takes every integer from ⌈min⌉ to ⌊max⌋. The bounds ψ and φ on their number still hold.
"""

import math
from collections.abc import Iterator

from exacticm import Polytope
from exacticm.audit.checks import Check
from exacticm.geometry.lattice.slices import slices
from exacticm.geometry.lattice.width import lattice_width, reduced_basis
from exacticm.geometry.polytope import body_of
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.strategies import polytopes
from exacticm.studies.polytope_claims import covered, region_of
from proofs.harness.search import search
from proofs.harness.verdicts import Effort, Finding, corrected, statement

STRIP = ((0, 1), (0, 100))


def _repaired(polytope: Polytope) -> Iterator[Check]:
    body = body_of(polytope)
    direction = lattice_width(body)[1]
    yield covered(region_of(body), direction, slices(body, direction, reduced_basis(body)))


@statement("slices", "The slices of a branch hold every integer point", "P ∩ Z^n lies on v·x = ⌊min⌋ + 1, ..., ⌊max⌋")
def slices_cover(effort: Effort) -> Finding:
    strip = VertexPolytope.box(STRIP)
    direction = lattice_width(strip)[1]
    start = math.floor(strip.extent(direction)[0])
    every = list(slices(strip, direction, reduced_basis(strip)))
    printed = [part for part in every if part.height > start]
    lost = sorted(int(part.height) for part in every if part not in printed)
    return corrected(
        {
            "the printed slices miss one": covered(region_of(strip), direction, printed).verdict == "violated",
            "the repaired slices miss none": covered(region_of(strip), direction, every).verdict == "held",
        },
        f"On {' × '.join(str(list(side)) for side in STRIP)}, with v = {tuple(map(int, direction))}, "
        f"the printed slices miss v·x = {', '.join(map(str, lost))}.",
        search(polytopes(bound=20), _repaired, effort, effort.pick(12, 500), detail="Repair: from ⌈min⌉ to ⌊max⌋."),
    )


STATEMENTS = (slices_cover,)
