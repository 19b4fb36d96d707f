from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from tests import drawn, naive


def squares(rows, level=0, factor=1):
    """The exact oracle of Σ (a·x - c)² - level, whose subgradient is off by a positive factor."""

    def oracle(x):
        assert {type(entry) for entry in x} == {int}
        residuals = [naive.dot(a, x) - c for a, c in rows]
        return naive.dot(residuals, residuals) - level, [
            factor * naive.dot(residuals, column) for column in zip(*(a for a, _ in rows))
        ]

    return oracle


@st.composite
def settings(draw, most=4, scales=(1,)):
    n = draw(st.integers(1, most))
    B = draw(st.sampled_from([(30, 0), (9, 14, 0), (4, 5, 0), (3, 2, 0)][n - 1]))
    entries = st.builds(lambda a, b: a * b, drawn.small, st.sampled_from(scales))

    def rows():
        centre = draw(drawn.vectors(n, st.fractions(-1, B + 1, max_denominator=3)))
        return [(a, naive.dot(a, centre)) for a in draw(st.lists(drawn.vectors(n, entries), min_size=1, max_size=n))]

    f = squares(rows(), factor=draw(st.sampled_from([1, Fraction(1, 999), 10**9])))
    g = squares(rows(), draw(st.integers(-1, 40))) if draw(st.booleans()) else None
    return f, g, n, B


def least(f, g, n, B):
    return min((f(x)[0] for x in naive.lattice_points([(0, B)] * n) if g is None or g(x)[0] <= 0), default=None)


@given(settings(), drawn.paper_methods)
def test_exact_oracles_give_the_exact_optimum(setting, method):
    f, g, n, B = setting
    result = icm.minimize(f, g, n=n, B=B, method=method, verify=True)
    assert result.fun == least(f, g, n, B)
    assert result.status == ("infeasible" if result.fun is None else "optimal")


@pytest.mark.parametrize("method", ["centroid", "milp"])
@given(
    settings(3, (1, 10**6, Fraction(1, 10**6))),
    st.sampled_from([0, Fraction(1, 10), 5]),
    st.sampled_from(["max", 0, Fraction(1, 100), 1, 3]),
    st.integers(0, 99),
)
def test_the_two_epsilon_promise_holds_for_hostile_oracles(method, setting, epsilon, delta, seed):
    f, g, n, B = setting
    delta = icm.max_delta(n, max(B, 1), method) if delta == "max" else delta
    noise, best = icm.Noise(epsilon, delta, seed), least(f, g, n, B)
    result = icm.minimize(
        noise.wrap(f), g and noise.wrap(g), n=n, B=B, epsilon=epsilon, delta=delta, method=method, verify=True
    )
    if result.status == "infeasible":
        assert best is None
        return
    assert result.status == ("approximate" if epsilon else "optimal")
    assert g is None or g(result.x)[0] <= 2 * epsilon
    assert best is None or result.lower_bound <= best >= f(result.x)[0] - 2 * epsilon
    assert result.upper_bound is None or best <= result.upper_bound


@given(drawn.problems((1, 3)), drawn.paper_methods, st.sampled_from(["max", "0.1"]))
def test_a_hostile_direction_alone_leaves_a_problem_exact(case, method, delta):
    result = icm.solve(icm.Problem(**case), method=method, verify=True, noise=icm.Noise(0, delta))
    assert result.fun == naive.optimum(case)
    assert result.claims["answer"].held == 1


def steep(B):
    """10^21·x + (y - 37)², with the direction (1, 0) everywhere, which is legal for δ = 10^-9."""
    return lambda x: (10**12 * B * x[0] + (x[1] - 37) ** 2, (1, 0))


@pytest.mark.parametrize("method", ["centroid", "milp"])
def test_a_line_where_the_cut_vanishes_is_bisected(method):
    result = icm.minimize(steep(10**9), n=2, B=10**9, delta="1e-11", method=method, verify=True)
    assert (result.status, result.x) == ("optimal", (0, 37))
    assert result.stats.oracle_calls < 400
    assert "enumerate" not in result.message
    assert result.claims["iteration-count"].not_applicable


def test_with_inexact_values_a_plateau_is_enumerated_and_the_run_says_why():
    result = icm.minimize(steep(100), n=2, B=100, epsilon="1/4", delta="1e-9", verify=True)
    assert result.x == (0, 37) and result.message.startswith("Within 2ε = 1/2 of the optimum. The objective shown")
    result = icm.minimize(steep(100), n=2, B=100, epsilon=10**4, delta="1e-9", verify=True)
    assert "had to enumerate" in result.message
    assert "`accuracy`" in result.message
    stopped = icm.minimize(lambda x: (x[0], (1, 0)), n=2, B=10**9, epsilon=1, delta="1e-11", time_limit="0.3")
    assert stopped.status == "time_limit"


@pytest.mark.parametrize("method", ["centroid", "milp"])
def test_the_largest_delta_meets_lemma_5_and_a_larger_one_does_not(method):
    problem = icm.Problem(minimize="(x - 321.5)^2 + (3*y - x)^2", integer=dict.fromkeys("xy", (0, 1000)))
    within, beyond = (icm.solve(problem, method=method, verify=True, noise=icm.Noise(0, d)) for d in ("max", "1e-4"))
    assert within.fun == beyond.fun == Fraction(1, 4)
    assert within.claims["lemma-5"].held > 10
    assert "κ is above the lemma's bound" in beyond.claims["lemma-5"].reasons


@given(st.integers(1, 5), st.integers(1, 10**9))
def test_max_delta_is_just_below_the_printed_formulas(n, B):
    sigma = "(8 * 3.14159265358979323846264^2 / 15)"
    formulas = {
        "centroid": f"(2*n*(1/2) / ((n + 1)*sqrt(n)))^n / (4*{sigma}*sqrt(n))",
        "milp": f"(4*(1/(4*n)) / sqrt(n))^n / (8*{sigma}*sqrt(n))",
    }
    for method, formula in formulas.items():
        assert 0.99999 < icm.max_delta(n, B, method) * B**n / naive.real_function(formula)({"n": n}) <= 1


def ratio(centre):
    """(|x - centre|² + 5) / (x0 + 2·x1 + 1). The gradient of the numerator minus f times the denominator separates."""

    def oracle(x):
        value = Fraction(sum((a - b) ** 2 for a, b in zip(x, centre)) + 5, x[0] + 2 * x[1] + 1)
        return value, [2 * (a - b) - value * weight for a, b, weight in zip(x, centre, (1, 2))]

    return oracle


@given(drawn.vectors(2, st.integers(-5, 20)), drawn.paper_methods)
def test_a_quasi_convex_ratio_under_a_quasi_convex_constraint(centre, method):
    def g(x):
        value, direction = ratio((9, 2))(x)
        return value - 2, direction

    result = icm.minimize(ratio(centre), g, n=2, B=15, quasiconvex=True, method=method, verify=True)
    assert result.fun == least(ratio(centre), g, 2, 15)


def test_a_terrace_of_a_quasi_convex_function_is_not_taken_for_its_minimum():
    def f(x):
        return min(abs(x[0] - 3), 2), [1 if x[0] > 3 else -1]

    assert icm.minimize(f, n=1, B=60, delta=1, quasiconvex=True).x == (3,)


@pytest.mark.parametrize("verify", [False, True])
def test_an_oracle_that_contradicts_itself_is_the_users_error(verify):
    with pytest.raises(icm.InputError, match="the oracle f contradicts itself"):
        icm.minimize(squares([([1], 30)], factor=-1), n=1, B=100, verify=verify)


def test_a_better_point_that_only_enumeration_finds_is_the_users_error_too():
    with pytest.raises(icm.InputError, match=r"rules out \(97\)"):
        icm.minimize(lambda x: (-5, [0]) if x == (97,) else (x[0], [1]), n=1, B=100, verify=True)


@pytest.mark.parametrize("declared", [{"epsilon": 1}, {"delta": "0.1"}])
def test_noise_that_is_not_declared_is_the_users_error(declared):
    hostile = icm.Noise(1, "0.1").wrap(squares([([1, 0], 30), ([0, 1], 20)]))
    with pytest.raises(icm.InputError, match="larger than the epsilon and delta"):
        icm.minimize(hostile, n=2, B=100, verify=True, **declared)


def test_a_zero_subgradient_ends_the_run_at_once():
    assert icm.minimize(lambda x: (7, [0, 0]), n=2, B=10**9).stats.oracle_calls == 1
    assert icm.minimize(lambda x: (7, [1, 0]), lambda x: (1, [0, 0]), n=2, B=10**9).status == "infeasible"


def test_floats_are_welcome_once_their_error_is_declared():
    def f(x):
        return np.float64((x[0] - 6.2) ** 2), np.array([x[0] - 6.2])

    assert icm.minimize(f, n=1, B=100, epsilon=1e-9).x == (6,)
    with pytest.raises(icm.InputError, match="claims to be exact"):
        icm.minimize(f, n=1, B=100)


@pytest.mark.parametrize(
    ("answer", "options", "message"),
    [
        (None, {}, r"the oracle f at \(\d, \d\): expected a pair"),
        ((3, [1]), {}, "length 2"),
        ((3, 1), {}, "length 2"),
        ((None, [1, 1]), {}, "the value"),
        ((float("nan"), [1, 1]), {"epsilon": 1}, "not a number"),
        ((0, [0, 0]), {"B": -1}, "B at least 0"),
        ((0, [0, 0]), {"delta": -1}, "delta must be at least 0"),
        ((0, [0, 0]), {"certificate": True}, "black-box oracles has no certificate"),
    ],
)
def test_bad_oracles_and_arguments_are_named(answer, options, message):
    with pytest.raises(icm.InputError, match=message):
        icm.minimize(lambda x: answer, **{"n": 2, "B": 9, **options})


def test_a_function_of_two_arguments_is_told_of_the_tuple_and_keeps_its_own_type_errors():
    with pytest.raises(icm.InputError, match="the point as a tuple"):
        icm.minimize(lambda x, y: x + y, n=2, B=3)
    with pytest.raises(TypeError, match="concatenate"):
        icm.minimize(lambda point: point + 1, n=2, B=3)


@pytest.mark.parametrize("least", [0, -9])
def test_the_problem_is_said_to_be_possibly_infeasible_only_without_a_feasible_point(least):
    result = icm.minimize(lambda x: (-x[0], (-1,)), lambda x: (x[0] + least, (1,)), n=1, B=20, epsilon="1/4")
    assert "may violate a constraint" in result.message
    assert ("may be infeasible" in result.message) == (result.upper_bound is None) == (least == 0)
