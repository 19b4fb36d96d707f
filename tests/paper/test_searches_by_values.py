"""Searches by function values: exact ones alone, and inexact ones under each guarantee."""

from fractions import Fraction

import hypothesis
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from tests import drawn, naive

FEWER = hypothesis.settings(max_examples=hypothesis.settings().max_examples // 2)
SHAPES = {
    "smooth": lambda u: (naive.dot(u, u), [2 * x for x in u]),
    "kinked": lambda u: (sum(map(abs, u)), [(x > 0) - (x < 0) for x in u]),
    "plateau": lambda u: (sum(max(abs(x) - 9, 0) for x in u), [(x > 9) - (x < -9) for x in u]),
}


@st.composite
def functions(draw, n, side, level=0, scale=1):
    """A shape of a few affine forms, with its true subgradient."""
    shape = SHAPES[draw(st.sampled_from(sorted(SHAPES)))]
    centre = draw(drawn.vectors(n, st.fractions(-3, side + 3, max_denominator=3)))
    rows = draw(st.lists(drawn.vectors(n), min_size=1, max_size=n))

    def function(x):
        value, slopes = shape([naive.dot(row, x) - naive.dot(row, centre) for row in rows])
        return scale * (value - level), [scale * naive.dot(slopes, column) for column in zip(*rows)]

    return function


@st.composite
def settings(draw, sizes, scales=(1,)):
    n, side = draw(st.sampled_from(sizes))
    f = draw(functions(n, side, scale=draw(st.sampled_from(scales))))
    g = draw(st.none() | functions(n, side, draw(st.integers(-1, 60)), draw(st.sampled_from(scales))))
    return f, g, n, side


def least(f, g, n, side):
    return min((f(x)[0] for x in naive.lattice_points([(0, side)] * n) if g is None or g(x)[0] <= 0), default=None)


def value_of(function):
    return function and (lambda x: function(x)[0])


@FEWER
@given(settings([(1, 200), (2, 30), (2, 4), (3, 6)]), drawn.paper_methods)
def test_values_alone_give_the_exact_optimum(setting, method):
    f, g, n, side = setting

    def guarded(x):
        assert g is None or g(x)[0] <= 0
        assert all(0 <= entry <= side for entry in x)
        return f(x)[0]

    result = icm.minimize(guarded, value_of(g), n=n, B=side, method=method, verify=True)
    assert result.fun == least(*setting)
    assert result.claims["answer"].held == 1
    assert "enumerate" not in result.message


@FEWER
@given(settings([(2, 10**6), (2, 10**3)]), drawn.paper_methods)
def test_in_a_large_box_values_agree_with_gradients(setting, method):
    f, g, n, side = setting
    result = icm.minimize(value_of(f), value_of(g), n=n, B=side, method=method, verify=True)
    assert result.fun == icm.minimize(f, g, n=n, B=side).fun
    assert result.stats.oracle_calls < 1500


@pytest.mark.parametrize("method", ["centroid", "milp"])
def test_a_forced_plane_takes_few_calls(method):
    side = 10**9

    def f(x):
        return 10**40 * x[0] + (3 * x[1] - side) ** 2 + (7 * x[2] - side) ** 2, (1, 0, 0)

    result = icm.minimize(f, n=3, B=side, delta="max", method=method, verify=True)
    assert (result.status, result.x) == ("optimal", (0, 333333333, 142857143))
    assert result.stats.oracle_calls < 1500
    assert result.claims["value-cut"].held


@pytest.mark.parametrize("method", ["centroid", "milp"])
def test_cone_cuts_alone_suffice(monkeypatch, method):
    monkeypatch.setattr("exacticm.paper.value_cuts.ValueCutter._quick", lambda *_: None)
    result = icm.minimize(
        lambda x: (3 * x[0] - 1000) ** 2 + abs(7 * x[1] - 1000), n=2, B=1000, method=method, verify=True
    )
    assert (result.x, result.claims["value-cut"].held > 10) == ((333, 143), True)


@FEWER
@given(
    settings([(1, 300), (2, 25), (3, 4)], (1, Fraction(1, 50), Fraction(1, 10**4))),
    drawn.paper_methods,
    st.sampled_from(
        [{}, {"accuracy": 3}, {"accuracy": "2.1"}, {"lipschitz": True}, {"lipschitz": True, "accuracy": 4}]
    ),
    st.sampled_from(["max", "1/1000", 1, None]),
    st.integers(0, 99),
)
def test_each_guarantee_holds_for_inexact_values(setting, method, options, delta, seed):
    f, g, n, side = setting
    if "lipschitz" in options:
        corners = list(naive.lattice_points([(0, side)] * n))
        options = {**options, "lipschitz": max(abs(a) for h in filter(None, (f, g)) for x in corners for a in h(x)[1])}
    if delta is None:
        oracles, delta = (value_of(f), value_of(g)), 0
    else:
        oracles, delta = (f, g), icm.max_delta(n, side, method) if delta == "max" else delta
    noisy = [oracle and icm.Noise(1, delta, seed).wrap(oracle) for oracle in oracles]
    result = icm.minimize(*noisy, n=n, B=side, epsilon=1, delta=delta, method=method, verify=True, **options)
    best = least(*setting)
    if result.x is None:
        assert (best, result.status) == (None, "infeasible")
        return
    accuracy = result.fun + 1 - result.lower_bound
    if "accuracy" in options or not options:
        assert accuracy == Fraction(options.get("accuracy", 2))
    assert g is None or g(result.x)[0] <= accuracy
    assert best is None or result.lower_bound <= best >= f(result.x)[0] - accuracy
    if list(options) == ["lipschitz"] and oracles[0] is f:
        assert "enumerate" not in result.message


def two_flat_lines(x):
    return max(0, 12 * (x[0] - 1)), (1 if x[0] else -1, 0)


@pytest.mark.parametrize("option", [{"accuracy": 3}, {"lipschitz": 12}])
def test_a_flat_line_costs_few_calls_once_some_accuracy_is_given_up(option):
    result = icm.minimize(two_flat_lines, n=2, B=10**12, epsilon=1, delta="max", verify=True, **option)
    assert result.stats.oracle_calls < 200
    assert "which is 2ε + " in result.message
    assert result.lower_bound < -1


def test_to_keep_two_epsilon_every_point_of_a_flat_line_is_asked_for():
    asked = []
    result = icm.minimize(lambda x: asked.append(x) or two_flat_lines(x), n=2, B=99, epsilon=1, delta="max")
    assert {y for _, y in asked} == set(range(100))
    assert "`accuracy` above 2ε avoids that" in result.message


def test_a_stopped_run_says_that_it_was_enumerating():
    asked = []

    def impatient(event):
        asked.append(event)
        if len(asked) > 500:
            raise KeyboardInterrupt

    result = icm.minimize(two_flat_lines, n=2, B=10**9, epsilon=1, delta="max", callback=impatient)
    assert (result.status, "had to enumerate" in result.message) == ("interrupted", True)


@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        (lambda x: x[0], {"quasiconvex": True}, "needs a direction too"),
        (lambda x: -((x[0] - 40) ** 2), {}, "is not convex"),
        (lambda x: x[0], {"epsilon": 1, "accuracy": 1}, "less than 2ε = 2"),
        (lambda x: x[0], {"epsilon": 1, "accuracy": 3, "quasiconvex": True}, "rest on convexity"),
        (lambda x: (50 * x[0], (1, 0)), {"epsilon": 1, "delta": "max", "lipschitz": 2}, "steeper than lipschitz = 2"),
    ],
)
def test_a_false_declaration_is_named(f, options, message):
    with pytest.raises(icm.InputError, match=message):
        icm.minimize(f, n=2, B=100, **options)
