"""Observation 8: MILP-2's rows hold at (λ, x) exactly when x + λ·(P - P) lies in P.

The audit finds, from the vertices, the largest λ whose copy fits at x. MILP-2's optimum must not exceed it, which
is one inclusion, and must reach it, which is the other.
"""

from collections.abc import Iterator

import sympy

from exacticm import Polytope
from exacticm.audit.checks import Check, holds
from exacticm.audit.claims.programs import depth
from exacticm.geometry.lattice.programs import deepest_point
from exacticm.geometry.polytope import body_of
from exacticm.studies.polytope_claims import region_of
from proofs.harness.algebra import is_nonnegative, is_zero, slacks
from proofs.harness.bodies import solids
from proofs.harness.search import search
from proofs.harness.verdicts import Effort, Finding, proved, statement


def _checks(solid: Polytope) -> Iterator[Check]:
    body = body_of(solid)
    deep = deepest_point(body)
    if deep.point is not None:
        room = depth(region := region_of(body), deep.point)
        yield holds("observation-8", "λ* is the largest λ that fits", room == deep.scale, region, room=room)


@statement("observation-8", "MILP-2's rows say that x + λ(P - P) lies in P", "at x*, the largest such λ is λ*")
def rows_mean_a_copy_fits(effort: Effort) -> Finding:
    return search(solids(), _checks, effort, effort.pick(10, 300))


@statement(
    "observation-8-rows",
    "The same, for every P, row by row",
    "a·x + (b - l)λ ≤ b exactly if a·(x + λ(p - q)) ≤ b for all p and q in P",
    "a·p takes the values l and b on P, as it does for an irredundant row",
)
def row_by_row(effort: Effort) -> Finding:
    (scale, below, above, spare), (low, high, height) = slacks("λ s t r"), sympy.symbols("l b ax", real=True)
    row = high - height - (high - low) * scale
    moved = high - height - scale * ((high - below) - (low + above))
    return proved(
        {
            "if the row holds, so does a·(x + λ(p - q)) ≤ b": is_nonnegative(
                moved.subs(height, sympy.solve(row - spare, height)[0])
            ),
            "at a·p = b and a·q = l, that is the row": is_zero(moved.subs({below: 0, above: 0}) - row),
        }
    )


STATEMENTS = (rows_mean_a_copy_fits, row_by_row)
