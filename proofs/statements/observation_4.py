"""Observation 4: in [0, B]^n, a cut along a direction that is wrong by δ, moved out by n·B·δ, keeps all that the
true cut keeps.

For n = 3 no smaller correction will do: across the cube's diagonal, every coordinate of the error can count in full.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import sympy
from hypothesis import strategies as st

from exacticm.arithmetic.numbers import Number, rational_vector
from exacticm.arithmetic.vectors import max_norm
from exacticm.audit.checks import Check
from exacticm.audit.claims.cuts import observation_4
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.run.oracle import unit_direction
from proofs.harness.algebra import is_nonnegative, is_zero, n, slacks
from proofs.harness.bodies import normals
from proofs.harness.search import Extreme, search
from proofs.harness.verdicts import Effort, Finding, proved, statement


class Query(NamedTuple):
    side: int
    point: tuple[int, ...]
    true: tuple[Number, ...]
    reported: tuple[Number, ...]


@st.composite
def _queries(draw: st.DrawFn) -> Query:
    size, side = draw(st.integers(2, 4)), draw(st.sampled_from((1, 10, 1000, 10**18)))
    point = draw(st.tuples(*[st.sampled_from((0, side)) | st.integers(0, side)] * size))
    true, errors, scale = draw(normals(size)), draw(normals(size)), draw(st.sampled_from((101, 10**4, 10**20)))
    return Query(side, point, true, tuple(h + Fraction(error, scale) for h, error in zip(true, errors)))


def _checks(query: Query) -> Iterator[Check]:
    """The checks of Observation 4, with the least δ for which the reported direction is legal."""
    true, reported = (unit_direction(rational_vector(vector, "direction")) for vector in (query.true, query.reported))
    correction = len(true) * query.side * max_norm(a - b for a, b in zip(true, reported))
    if correction:
        cube = AuditPolytope.box([(0, query.side)] * len(true))
        yield observation_4(cube, query.point, true, reported, correction)


@statement(
    "observation-4",
    "The corrected cut keeps all that the true cut keeps",
    "h·(y - x) ≤ 0 implies h'·(y - x) ≤ nBδ, for x and y in [0, B]^n and ‖h - h'‖∞ ≤ δ",
)
def nothing_is_lost(effort: Effort) -> Finding:
    delta = Fraction(1, 1000)
    diagonal = Query(10, (0, 0, 0), (-1, 1 - delta, delta), (-1 + delta, 1, 2 * delta))
    extremes = [Extreme("a cut along the diagonal of a cube", _checks(diagonal))]
    return search(_queries(), _checks, effort, effort.pick(25, 1500), extremes)


@statement(
    "observation-4-algebra", "The same, for all n, B and δ", "h'·d ≤ h·d + nBδ, if every |d_i| ≤ B and |h'_i - h_i| ≤ δ"
)
def coordinate_by_coordinate(effort: Effort) -> Finding:
    """The finding of the symbolic proof, which writes a number within ±B as the difference of two slacks of sum B."""
    a, b, c, d = slacks("a b c d")
    side, step, delta, error, true = a + b, a - b, c + d, c - d, sympy.Symbol("h", real=True)
    total = sympy.summation(side * delta, (sympy.Dummy(integer=True), 1, n))
    return proved(
        {
            "h'_i·d_i ≤ h_i·d_i + Bδ": is_nonnegative(true * step + side * delta - (true + error) * step),
            "the n bounds add up to nBδ": is_zero(total - n * side * delta),
        }
    )


STATEMENTS = (nothing_is_lost, coordinate_by_coordinate)
