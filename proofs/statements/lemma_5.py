"""Lemma 5: let a body in [0, B]^n have volume at least 1, and a half-space hold the share C of it. Moved inward by
κ <= C/(2σ)·(2/(√n·B))^(n-1), the half-space still holds the share C/2.

The proof bounds the lost slab by a section of the ball around the cube, and every unit ball's volume by σ. That
gives much away, so the lemma is not tight. On the unit square the ratio is 1/(2 - √2/σ).
"""

from collections.abc import Iterator
from fractions import Fraction

import sympy
from gmpy2 import mpq
from sympy import Expr, Integer, Symbol

from exacticm.arithmetic import balls
from exacticm.arithmetic.vectors import at_least, at_most, max_norm, rational_dot
from exacticm.audit.checks import Check
from exacticm.audit.claims.cuts import lemma_5
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.paper.rules import largest_shift
from exacticm.studies.polytope_claims import region_of
from proofs.harness.algebra import SIGMA, B, are_equal_products, is_positive, is_zero, lemma_5_shift, n, t
from proofs.harness.bodies import NEARLY, between, ends, of_unit_volume
from proofs.harness.search import Extreme, on_cuts
from proofs.harness.verdicts import Effort, Finding, corrected, proved, sampled, statement


def _checks(body: VertexPolytope, direction: tuple[int, ...], part: mpq) -> Iterator[Check]:
    """The checks of Lemma 5 in the hardest case for a half-space.

    The volume is the least admitted, C is the whole share that the half-space holds, and κ is the largest admitted.
    """
    body, normal = of_unit_volume(body, above=True), tuple(map(mpq, direction))
    point = between(*ends(body, normal), part)
    share = body.cut(at_least(normal, rational_dot(normal, point))).volume / body.volume
    # κ is rounded at a size near 1, since the bounds of a very small ball are coarse.
    size = share / body.longest_side ** (body.n - 1)
    shift = balls.ends(largest_shift(body.n, body.longest_side, share) / size)[0] * size * NEARLY
    yield lemma_5(region_of(body), point, normal, shift * max_norm(normal), share)


@statement(
    "lemma-5",
    "A small shift of a half-space loses at most half of its share",
    "vol(K ∩ H') ≥ C/2·vol(K), if vol(K) ≥ 1 and κ ≤ C/(2σ)·(2/(√n·B))^(n-1)",
)
def half_remains(effort: Effort) -> Finding:
    square = Extreme(
        "the unit square", _checks(VertexPolytope.box([(0, 1)] * 2), (1, 0), mpq(1, 2)), Fraction(577, 1000)
    )
    return on_cuts(_checks, effort, [square], "By `lemma-5-sharp`, no body comes closer than the unit square.")


def swept(sign: int, level: mpq, shift: mpq) -> mpq:
    """The proof's integral for n = B = α = 1: over -κ <= y <= 0, of 1 where β + sign·y lies in [0, 1]."""
    inside = VertexPolytope.box([(-shift, 0)]).cut(at_least((sign,), -level)).cut(at_most((sign,), 1 - level))
    return _length(inside)


def _lost(level: mpq, shift: mpq) -> mpq:
    unit = VertexPolytope.box([(0, 1)])
    return _length(unit.cut(at_most((1,), level))) - _length(unit.cut(at_most((1,), level - shift)))


def _length(interval: VertexPolytope) -> mpq:
    return mpq(0) if interval.is_empty else interval.width((1,))


@statement(
    "lemma-5-integral",
    "The proof's integral is the volume of the lost slab",
    "the slab β - κ ≤ α·x ≤ β is swept by the sections at β - y, for -κ ≤ y ≤ 0",
)
def wrong_side(effort: Effort) -> Finding:
    level, shift = mpq(1), mpq(1, 20)
    cases = [(mpq(i, 10), mpq(j, 20)) for i in range(-2, 14) for j in (1, 5, 30)]
    return corrected(
        {"the printed integral is not the slab": swept(-1, level, shift) != _lost(level, shift)},
        f"For n = B = α = β = 1 and κ = {shift}, the slab has length {_lost(level, shift)} and the integral is "
        f"{swept(-1, level, shift)}.",
        sampled(
            len(cases),
            {"the repaired integral is the slab": all(swept(1, *case) == _lost(*case) for case in cases)},
            "Repair: write β + y, as tested on a line. The next step bounds every section, so nothing else changes.",
        ),
    )


def ball(dimension: Expr) -> Expr:
    return sympy.pi ** (dimension / 2) / sympy.gamma(dimension / 2 + 1)


@statement(
    "lemma-5-ball",
    "Of all unit balls, that of dimension 5 has the largest volume, σ = 8π²/15",
    "π^(m/2)/Γ(m/2 + 1) ≤ σ, for all m",
)
def largest_ball(effort: Effort) -> Finding:
    m = 5 + Symbol("k", integer=True, nonnegative=True)
    step = 2 * sympy.pi / (m + 2)
    return proved(
        {
            "V(5) = σ": is_zero(ball(Integer(5)) - SIGMA),
            "V(m) < σ for m = 0 to 4 and 6": all(is_positive(SIGMA - ball(Integer(d))) for d in (0, 1, 2, 3, 4, 6)),
            "V(m + 2)/V(m) = 2π/(m + 2)": is_zero(sympy.expand_func(ball(m + 2) / ball(m)) - step),
            "that is below 1 for all m >= 5": is_positive(1 - step),
        }
    )


@statement(
    "lemma-5-slab",
    "At the largest κ, the proof's bound on the lost slab is at most C/2 of a volume from 1 up",
    "κ·(√n·B/2)^(n-1)·σ ≤ C/2·vol(K)",
)
def slab_is_thin(effort: Effort) -> Finding:
    share, size = t, 1 + Symbol("v", nonnegative=True)
    slab = lemma_5_shift(share) * (sympy.sqrt(n) * B / 2) ** (n - 1) * SIGMA
    return proved(
        {
            "κ·(√n·B/2)^(n-1)·σ = C/2": are_equal_products(slab, share / 2),
            "C/2 <= C/2·vol": sympy.expand(share / 2 * size - share / 2).is_nonnegative is True,
        }
    )


STATEMENTS = (half_remains, wrong_side, largest_ball, slab_is_thin)
