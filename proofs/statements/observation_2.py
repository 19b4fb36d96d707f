"""Observation 2: n mixed-integer linear programs find the lattice width of a polytope and a direction that has it.

The printed programs (F^i) scale each row to width 1 and take {-1 <= Ax <= 1} for P - P. From dimension 3 that set
can be larger, as P - P has facets parallel to none of P's. The repair measures a direction on the vertices instead.
"""

from collections.abc import Iterator

from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic.numbers import rational
from exacticm.arithmetic.vectors import Vector
from exacticm.audit.checks import Check
from exacticm.audit.claims.branches import observation_2
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.polytope import body_of
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.strategies import polytopes
from exacticm.studies.polytope_claims import region_of
from proofs.harness.bodies import solids
from proofs.harness.runs import finished
from proofs.harness.search import search
from proofs.harness.verdicts import Effort, Finding, corrected, statement

WRONG_VALUE = [(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, 1)]
WRONG_DIRECTION = [(0, 0, 0), (0, 1, 2), (0, 3, 0), (3, 2, 2)]


def as_printed(body: VertexPolytope) -> tuple[mpq, Vector]:
    """The best of the programs: minimize |λ|₁ subject to x = Aᵀλ, x integer and x_i >= 1."""
    n = body.n
    signed = [[sign * entry / body.width(row[1:]) for entry in row[1:]] for row in body.rows for sign in (1, -1)]
    equations = [[*(-(i == j) for j in range(n)), *(row[i] for row in signed)] for i in range(n)]
    optima = []
    for i in range(n):
        result = icm.milp(
            [0] * n + [1] * len(signed),
            A_eq=equations,
            b_eq=[0] * n,
            bounds=[(1 if j == i else None, None) for j in range(n)] + [(0, None)] * len(signed),
            integrality=[1] * n + [0] * len(signed),
        )
        optima.append((rational(finished(result).fun, "the optimum"), result.x[:n]))
    return min(optima)


def _hull(points: list[tuple[int, int, int]]) -> str:
    return "conv{" + ", ".join(str(point).replace(" ", "") for point in points) + "}"


def _repaired(polytope: icm.Polytope) -> Iterator[Check]:
    body = body_of(polytope)
    yield observation_2(region_of(body), *lattice_width(body))


def _printed(polytope: icm.Polytope) -> Iterator[Check]:
    body = body_of(polytope)
    yield observation_2(region_of(body), *as_printed(body))


@statement(
    "observation-2",
    "MILPs find the lattice width and a flatness direction",
    "the least optimum of (F^1), ..., (F^n) is ω(P)",
)
def width_by_milps(effort: Effort) -> Finding:
    first, second = (VertexPolytope.from_points(3, points) for points in (WRONG_VALUE, WRONG_DIRECTION))
    value, direction = as_printed(first)
    chosen, thinnest = second.width(as_printed(second)[1]), lattice_width(second)[0]
    return corrected(
        {
            "(F^i) has the wrong value": observation_2(region_of(first), value, direction).verdict == "violated",
            "(F^i) picks a direction that is too wide": chosen > thinnest,
        },
        f"On {_hull(WRONG_VALUE)} the printed programs give {value}, and the width is {lattice_width(first)[0]}. "
        f"On {_hull(WRONG_DIRECTION)} they pick a direction of width {chosen}, where {thinnest} is possible.",
        search(solids(), _repaired, effort, effort.pick(10, 300), detail="Repair: measure on the vertices."),
    )


@statement("observation-2-plane", "In the plane the printed programs are right", "the same, for n = 2")
def printed_in_the_plane(effort: Effort) -> Finding:
    polygons = polytopes(min_dimension=2, max_dimension=2, bound=1000, full_dimensional=True)
    return search(polygons, _printed, effort, effort.pick(6, 300))


STATEMENTS = (width_by_milps, printed_in_the_plane)
