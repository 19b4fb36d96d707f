"""The steered rule, with true float solutions and with corrupted ones: the answers are those of the lattice rule."""

import math
import sys
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import exacticm as icm
from benchmarks.families import generate
from benchmarks.solvers import ours
from exacticm.auto import solver
from exacticm.auto.steered import float_lp, node_bounds, rule
from exacticm.certificate.document import read_document
from exacticm.certificate.vipr import to_vipr
from exacticm.meter import TimeUp
from exacticm.model.problem import model_of
from tests import drawn, naive
from tests.auto.models import knapsacks
from tests.auto.steering import steer, steered
from tests.certificate.vipr_checker import check_vipr

pytest.importorskip("highspy")
FEW = settings(max_examples=settings().max_examples // 2)


LIARS = st.none() | st.integers(0, 1000)


@FEW
@given(drawn.problems(), LIARS, st.booleans(), st.booleans())
def test_agrees_with_enumeration(case, liar, certificate, cuts):
    assert steered(icm.Problem(**case), liar, certificate, cuts=cuts)[0].fun == naive.optimum(case)


@FEW
@given(st.sampled_from([drawn.RATIONAL, drawn.IRRATIONAL]).flatmap(drawn.mixed_problems), LIARS, st.booleans())
def test_mixed_models_get_the_bounds_of_the_lattice_rule(case, liar, certificate):
    try:
        problem = icm.Problem(**case)
    except icm.InputError:
        assume(False)
    expected, (result, _) = icm.solve(problem), steered(problem, liar, certificate, cuts=True)
    assert (result.status == "infeasible") == (expected.status == "infeasible")
    if result.upper_bound is not None and expected.upper_bound is not None:
        assert max(result.lower_bound, expected.lower_bound) <= min(result.upper_bound, expected.upper_bound)
        assert result.upper_bound - result.lower_bound <= Fraction(max(1, abs(result.fun)), 10**9)


@pytest.mark.parametrize("seed", range(8))
def test_linear_programs_are_exact_whatever_highs_says(seed):
    problem = icm.Problem(**knapsacks(seed, continuous=seed // 4 * 2))
    expected = icm.solve(problem)
    for liar, certificate in ((None, False), (None, True), (seed, seed % 3 == 0)):
        result, ended = steered(problem, liar, certificate)
        assert (result.status, result.fun, ended) == (expected.status, expected.fun, True)
        if certificate:
            check_vipr(to_vipr(model_of(problem), read_document(result.certificate)))


@pytest.mark.parametrize("liar", [None, 1])
@pytest.mark.parametrize(
    ("family", "n", "B"),
    [
        ("fat", 3, 10**18),
        ("skewed", 3, 10**6),
        ("infeasible knapsack", 4, 1),
        ("feasible knapsack", 4, 1),
        ("skewed quadratic", 3, 10**18),
        ("ellipsoid", 2, 10**30),
        ("mixed fat", 4, 10**18),
        ("mixed quadratic", 2, 10**400),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_huge_and_skewed_boxes_keep_their_answers(family, n, B, liar):
    problem = ours.problem(generate(family, n, B, 0).question)
    expected, (result, _) = icm.solve(problem), steered(problem, liar, alone=False, cuts=True)
    assert (result.status, result.fun) == (expected.status, expected.fun)


def test_a_model_of_many_binaries_is_steered_unasked_and_needs_no_highs(monkeypatch):
    problem = icm.Problem(**knapsacks(2, n=34))
    solves, solve = [], float_lp.FloatLP.solve
    monkeypatch.setattr(float_lp.FloatLP, "solve", lambda self: solves.append(1) or solve(self))
    assert icm.check(problem, icm.solve(problem, certificate=True).certificate).status == "optimal"
    assert solves
    small = icm.Problem(**knapsacks(2))
    expected = icm.solve(small).fun
    ended = steer(monkeypatch)
    monkeypatch.setitem(sys.modules, rule.__name__, None)
    assert (icm.solve(small).fun, ended) == (expected, [])


@pytest.mark.parametrize("liar", [None, 3])
def test_a_run_stopped_at_any_moment_has_true_bounds(liar):
    case = knapsacks(5, continuous=2)
    problem = icm.Problem(**case | {"minimize": case["minimize"] + " + 9*(x0 + x1 - x5)^2"})
    optimum, bounded = icm.solve(problem).fun, 0
    for moment in (1, 2, 4, 8, 16, 32):
        with pytest.MonkeyPatch.context() as patch:
            steer(patch, liar)
            left = iter(range(moment))

            def tick(left=left):
                if next(left, None) is None:
                    raise TimeUp

            patch.setattr(float_lp, "tick", tick)
            result = icm.solve(problem)
        assert result.lower_bound is None or result.lower_bound <= optimum
        assert result.upper_bound is None or result.upper_bound >= optimum
        bounded += result.status == "time_limit" and result.lower_bound is not None
    assert bounded


def test_a_long_linear_program_goes_on_in_stints_with_the_clock_read_between(monkeypatch):
    def brief(self, *arguments):
        start(self, *arguments)
        self._stint = 2
        self._set({"simplex_iteration_limit": 2})
        programs.append(self)

    problem, start, programs, ticks = icm.Problem(**knapsacks(2, n=12)), float_lp.FloatLP.__init__, [], []
    expected = icm.solve(problem).fun
    monkeypatch.setattr(float_lp.FloatLP, "__init__", brief)
    monkeypatch.setattr(float_lp, "tick", lambda: ticks.append(1))
    assert steered(problem)[0].fun == expected
    assert len(ticks) > programs[0].solved


def test_a_proof_that_overstates_its_bound_is_caught_by_the_checker(monkeypatch):
    def boastful(*arguments):
        proof = honest(*arguments)
        return proof and proof._replace(least=proof.least + 20 * proof.scale)

    honest = rule.prove
    monkeypatch.setattr(rule, "prove", boastful)
    with pytest.raises(RuntimeError, match="no contradiction"):
        [steered(icm.Problem(**knapsacks(seed, n=14))) for seed in range(4)]


def test_rounding_a_bound_too_far_is_caught_by_the_checker(monkeypatch):
    monkeypatch.setattr(node_bounds, "floor", lambda value: math.floor(value) // 2)
    with pytest.raises(RuntimeError, match="no contradiction"):
        [steered(icm.Problem(**knapsacks(seed, n=14))) for seed in range(4)]


def test_a_large_model_is_steered_from_the_start_and_left_when_it_is_unbounded(monkeypatch):
    names = [f"x{j}" for j in range(110)]
    case = {"maximize": " + ".join(names), "subject_to": [f"{x} + {y} <= 1" for x, y in pairwise(names[:-1])]}
    bounded = icm.Problem(**case, integer=dict.fromkeys(names, (0, 1)))
    assert icm.check(bounded, icm.solve(bounded, certificate=True).certificate).upper_bound == 56
    assert icm.solve(icm.Problem(**case, continuous=dict.fromkeys(names, (0, None)))).status == "unbounded"
    monkeypatch.setattr(solver.limits, "ENTRIES", 10_000)
    with pytest.raises(icm.InputError, match="their product may be at most 10,000"):
        icm.solve(bounded)
