"""Every claim can fail. Each test breaks one thing, and the claim that guards it must say so.

A lemma is true of the audit's own polytopes, so to see it fail an earlier check is ignored, or its hypothesis is.
"""

import itertools
import pickle
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic.vectors import negated
from exacticm.audit import checks
from exacticm.audit.claims import cuts
from exacticm.audit.claims.branches import observation_2
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.polytope import polytope_of
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.oracles import black_box, hostile
from exacticm.paper import loop, rules
from exacticm.paper.inexact import InexactCuts
from tests import naive
from tests.audit.planting import STRIP, alter, bowl, only, violated, wrap

NOISE = icm.Noise(0, "max")


def test_each_claim_has_a_planted_fault():
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    assert set(checks.CLAIMS) <= set(re.findall(r'"([a-z0-9-]+)"', sources))


def test_a_gradient_that_omits_a_term_fails_the_probes():
    def careless(point):
        value, (dx, dy) = bowl(point)
        return value + 900 * point[0], (dx, dy)

    assert icm.minimize(bowl, n=2, B=1000, verify=True).claims["oracle"].held == 1
    with pytest.raises(icm.InputError, match="contradicts itself"):
        icm.minimize(careless, n=2, B=1000, verify=True)


def test_a_point_that_is_not_as_central_as_reported(monkeypatch):
    alter(monkeypatch, rules, "nearest_to_centroid", lambda query: Query((900, 900), query.scale))
    assert violated(method="centroid").claim == "milp-1"
    only(monkeypatch, "lemma-6")
    error = violated(method="centroid")
    point, normal = error.numbers["point"], error.numbers["normal"]
    side = Fraction(error.polytope.cut(normal, naive.dot(normal, point)).volume, error.polytope.volume)
    assert min(side, 1 - side) == error.numbers["right"] < error.numbers["left"]
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


@pytest.mark.parametrize("claim", ["milp-2", "observation-8", "lemma-9", "volume-drop", "shifted-cut"])
def test_a_point_that_is_not_as_deep_as_reported(monkeypatch, claim):
    alter(monkeypatch, rules, "deepest_point", lambda query: Query((990, 990), query.scale))
    only(monkeypatch, claim)
    assert violated(noise=NOISE).claim == claim


@pytest.mark.parametrize("claim", ["milp-1", "observation-7", "milp-2", "lemma-10", "lemma-10-sharp"])
def test_a_rule_that_overlooks_deep_points(monkeypatch, claim):
    alter(monkeypatch, rules, "nearest_to_centroid", lambda query: Query((0, 0), mpq(1)))
    alter(monkeypatch, rules, "deepest_point", lambda query: Query(None, mpq(0)))
    only(monkeypatch, claim)
    assert violated(method="centroid" if claim in ("milp-1", "observation-7") else "milp").claim == claim


def printed_width(body, basis=None):
    """(F^i) as printed: the least 1-norm of λ with v = Aᵀλ, where each row of A has width 1 on the polytope."""
    polytope, n = polytope_of(body), body.n
    rows = [[Fraction(x) / polytope.width(a) for x in a] for a, _ in polytope.facets]
    equations = [[-(i == j) for i in range(n)] + [sign * row[j] for row in rows for sign in (1, -1)] for j in range(n)]
    cost, kinds = [0] * n + [1] * 2 * len(rows), [1] * n + [0] * 2 * len(rows)

    def least(i):
        bounds = [(1 if i == j else None, None) for j in range(n)] + [(0, None)] * 2 * len(rows)
        return icm.milp(cost, None, None, equations, [0] * n, bounds, integrality=kinds)

    best = min(map(least, range(n)), key=lambda result: result.fun)
    return mpq(best.fun), best.x[:n]


def test_the_milp_as_printed_violates_observation_2():
    corners = [(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, 1)]
    body = VertexPolytope.from_points(3, corners)
    check = observation_2(AuditPolytope.enclosed(3, body.rows, [2] * 4), *printed_width(body))
    assert (check.verdict, check.numbers["value"]) == ("violated", 2)


def widest(body, basis=None):
    direction = tuple(50**j for j in range(body.n))
    return body.width(direction), direction


def test_a_true_width_that_is_not_the_least_violates_observation_2(monkeypatch):
    monkeypatch.setattr(loop, "lattice_width", widest)
    error = violated()
    assert error.claim == "observation-2"
    assert error.polytope.width(error.numbers["thinner"]) < error.numbers["width"]


@pytest.mark.parametrize("claim", ["lemma-3", "slice-count"])
def test_a_wide_direction_violates_the_flatness_bounds(monkeypatch, claim):
    monkeypatch.setattr(loop, "lattice_width", widest)
    only(monkeypatch, claim)
    assert violated().claim == claim


def test_a_lenient_bound_on_kappa_violates_lemma_5(monkeypatch):
    monkeypatch.setattr(InexactCuts, "_sure_share", lambda *arguments: mpq(1))
    assert violated(noise=icm.Noise(0, "0.01")).claim == "volume-drop"
    monkeypatch.setattr(cuts, "is_small_shift", lambda *arguments: True)
    assert violated(noise=icm.Noise(0, "0.01")).claim == "lemma-5"


def test_a_cube_that_is_too_small_violates_the_sharp_lemma_5(monkeypatch):
    alter(monkeypatch, cuts, "_side", lambda side: side / 4)
    assert violated(noise=NOISE).claim == "lemma-5-sharp"


def test_dropping_the_correction_loses_the_optimum_and_the_audit_says_so(monkeypatch):
    problem = icm.Problem(minimize="(x - 21)^2 + (y - 2)^2/1000", integer=dict.fromkeys("xy", (0, 40)))
    noises = [icm.Noise(0, "0.5", seed) for seed in range(8)]
    assert all(icm.solve(problem, noise=noise, verify=True).fun == 0 for noise in noises)
    wrap(monkeypatch, loop, "corrected_cut", lambda sound, normal, point, correction: sound(normal, point, mpq(0)))
    noise = next(noise for noise in noises if icm.solve(problem, noise=noise, check=False).fun > 0)
    assert violated(problem, noise=noise).claim == "subproblem"


def test_an_error_beyond_delta_violates_observation_4(monkeypatch):
    wrap(
        monkeypatch, hostile, "distort", lambda sound, exact, at, eps, delta, seed: sound(exact, at, eps, mpq(1), seed)
    )
    monkeypatch.setattr(black_box._Watched, "_is_within_errors", lambda *arguments: True)
    assert violated(noise=NOISE).claim == "observation-4"


def in_charts(change):
    return lambda parts: (replace(part, chart=replace(part.chart, **change(part.chart))) for part in parts)


@pytest.mark.parametrize(
    ("slip", "statement"),
    [
        (lambda parts: itertools.islice(parts, 1, None), "every integer height of the polytope gets a slice"),
        (lambda parts: [next(iter(parts))] * 2, "own height"),
        (in_charts(lambda chart: {"axes": tuple(map(negated, chart.axes))}), "mapped back"),
        (in_charts(lambda chart: {"axes": tuple(tuple(2 * x for x in axis) for axis in chart.axes)}), "unimodular"),
        (in_charts(lambda chart: {"origin": tuple(x + 1 for x in chart.origin)}), "within its hyperplane"),
    ],
)
def test_a_slip_in_the_slices_violates_the_cover(monkeypatch, slip, statement):
    wrap(monkeypatch, loop, "slices", lambda sound, body, *rest: (slip if body.n == 2 else iter)(sound(body, *rest)))
    error = violated(STRIP)
    assert error.claim == "slice-cover"
    assert statement in error.statement


@pytest.mark.parametrize("claim", ["iteration-count", "theorem-1"])
def test_a_rule_that_nibbles_violates_the_counts(monkeypatch, claim):
    def nibble(body, basis=None):
        low, high = body.extent((1,))
        return Query((int(high) - 1,), mpq(1, 2)) if high - low > 1 else Query(None, mpq(0))

    monkeypatch.setattr(rules, "deepest_point", nibble)
    only(monkeypatch, claim)
    assert violated(icm.Problem(minimize="x", integer={"x": (0, 500)})).claim == claim


def test_the_claims_on_a_users_polytope_are_tight_on_a_simplex():
    triangle = icm.Polytope.from_vertices([(1, 0), (0, 1), (-1, -1)])
    claims = icm.verify_polytope(triangle)
    assert claims["lemma-3"].tightest == claims["lemma-6"].tightest == 1
    assert icm.verify_polytope(triangle, (1, 2), correction="0.001")["lemma-5"].held == 1
