"""A user's own rule, claims and box, and the probes of a user's functions."""

import pickle
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from tests import drawn, naive


def bowl(x):
    a, b = 3 * x[0] - 100, x[0] - 2 * x[1] + 5
    return a * a + b * b, (3 * a + b, -2 * b)


def seeded_rule(kind, seed):
    chance = random.Random(seed)

    def rule(polytope):
        points = sorted(polytope.integer_points())
        if not points or kind == "never" or (kind == "moody" and chance.randrange(2)):
            return None
        return points[0] if kind == "corner" else chance.choice(points)

    return rule


@given(
    drawn.problems((1, 3)),
    st.sampled_from(["never", "corner", "random", "moody"]),
    st.sampled_from([None, icm.Noise(0, "0.05"), icm.Noise(0, "max")]),
    st.integers(0, 99),
)
def test_whatever_a_rule_returns_the_answer_is_right_and_proved(case, kind, noise, seed):
    result = icm.solve(icm.Problem(**case), method=seeded_rule(kind, seed), verify=True, noise=noise)
    assert (result.fun, result.method, result.claims["answer"].held) == (naive.optimum(case), "custom", 1)
    assert noise or result.claims["lemma-6"].held == result.claims["lemma-9"].held == result.stats.cuts


def test_a_rule_that_copies_section_4_takes_its_steps():
    def deepest(polytope):
        found = polytope.deepest_point()
        return found[0] if found and found[1] > Fraction(1, 8) else None

    own, paper = (icm.minimize(bowl, n=2, B=10**6, method=method, verify=True) for method in (deepest, "milp"))
    assert own.x == paper.x == (33, 19)
    assert own.stats.oracle_calls < 2 * paper.stats.oracle_calls
    assert own.claims["volume-drop"].reasons == ("the rule is not one of the paper's",)


@pytest.mark.parametrize(
    ("point", "message"),
    [((Fraction(1, 2), 3), "not an integer point"), ((101, 0), "lies outside"), ((1,), "length 1"), (7, "a list")],
)
def test_a_rules_bad_point_is_named(point, message):
    with pytest.raises(icm.InputError, match=message):
        icm.minimize(bowl, n=2, B=100, method=lambda polytope: point)


@pytest.mark.parametrize("oracle", [bowl, lambda x: bowl(x)[0]])
def test_an_event_holds_the_whole_step(oracle):
    events = []
    result = icm.minimize(oracle, bounds=[(-70, 90), (-3, 400)], callback=events.append)
    cuts = [event for event in events if event.kind == "cut"]
    assert len(cuts) == result.stats.cuts > 0
    for cut in cuts:
        assert cut.polytope == cut.before.cut(cut.normal, naive.dot(cut.normal, cut.local_point) + cut.correction)
        assert cut.point == tuple(x + naive.dot(cut.local_point, row) for x, row in zip(cut.origin, zip(*cut.axes)))
        assert cut.scale == cut.before.deepest_point()[1]
    for branch in (event for event in events if event.kind == "branch"):
        assert branch.width == branch.polytope.width(branch.direction) == branch.polytope.lattice_width()[0]


def halves(step):
    return (2 * step.polytope.volume, step.before.volume) if step.kind == "cut" else None


def test_own_claims_are_tallied_and_a_violation_replays():
    shrinks = {"shrinks": lambda step: (step.polytope.volume, step.before.volume) if step.kind == "cut" else None}
    result = icm.minimize(bowl, n=2, B=1000, claims=shrinks | {"known": lambda step: step.kind != "odd"})
    assert result.claims["shrinks"].held == result.stats.cuts < result.claims["known"].held
    assert 0 < result.claims["shrinks"].closest < 1
    assert (result.claims["known"].closest, result.claims["answer"].held) == (None, 1)
    with pytest.raises(icm.ClaimViolated) as caught:
        icm.minimize(bowl, n=2, B=1000, claims={"halves": halves})
    error = pickle.loads(pickle.dumps(caught.value))
    assert halves(error.step) == (error.numbers["left"], error.numbers["right"])
    assert (error.claim, error.claims["halves"].violated, error.polytope) == ("halves", 1, error.step.before)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"claims": [halves]}, "must map names"),
        ({"claims": {"lemma-6": halves}}, "built-in"),
        ({"claims": {"mine": 3}}, "must be a function"),
        ({"claims": {"mine": lambda step: 1}}, "must return None, a bool"),
        ({"claims": {"mine": lambda step: (0.5, 1)}}, "the float 0.5"),
        ({"claims": {"mine": lambda step: (2 <= 1, 4 <= 3)}}, "two truth values"),
        ({"bounds": [(0, 9), (0, 9)]}, "instead of n and B"),
        ({"B": None}, "give n and B"),
        ({"n": None, "B": None, "bounds": [(0, 9), (0, None)]}, r"bounds\[1\]: both must be finite"),
        ({"n": None, "B": None, "bounds": [(9, 0), (0, 9)]}, "reversed"),
        ({"method": lambda polytope: None, "threshold": "1/9"}, "needs method"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(icm.InputError, match=message):
        icm.minimize(bowl, **{"n": 2, "B": 9, **options})


@given(st.lists(st.tuples(st.integers(-50, 50), st.integers(0, 12)), min_size=2, max_size=2), drawn.paper_methods)
def test_any_box_will_do(sides, method):
    bounds = [(low, low + length) for low, length in sides]
    result = icm.minimize(bowl, bounds=bounds, delta="max", method=method, verify=True)
    assert result.fun == min(bowl(x)[0] for x in naive.lattice_points(bounds))


def test_bounds_without_an_integer_between_them_are_infeasible():
    assert icm.minimize(bowl, bounds=[("1/3", "2/3"), (0, 5)], verify=True).status == "infeasible"


@given(
    drawn.vectors(2, st.integers(0, 10**4)),
    drawn.vectors(2, st.integers(-3000, 3000)),
    drawn.vectors(2, st.integers(-9, 9)),
    drawn.paper_methods,
)
def test_a_gradient_that_omits_a_linear_term_never_proves_a_wrong_answer(centre, tilt, row, method):
    def f(x, tilted=True):
        offset = [a - c for a, c in zip(x, centre)]
        slope = [2 * d + 2 * naive.dot(row, offset) * a + tilted * t for d, a, t in zip(offset, row, tilt)]
        return naive.dot(offset, offset) + naive.dot(row, offset) ** 2 + naive.dot(tilt, x), slope

    try:
        result = icm.minimize(lambda x: f(x, False), n=2, B=10**4, method=method, verify=True)
    except icm.InputError as error:
        assert "rules out" in str(error)
    else:
        assert result.fun == icm.minimize(f, n=2, B=10**4).fun


def test_probes_are_not_counted_as_calls():
    asked = []
    result = icm.minimize(lambda x: asked.append(x) or bowl(x), n=2, B=10**6, verify=True)
    assert len(asked) > result.stats.oracle_calls == icm.minimize(bowl, n=2, B=10**6).stats.oracle_calls
    assert result.claims["oracle"].held == 1
    assert result.stats.milp_calls > result.stats.cuts
