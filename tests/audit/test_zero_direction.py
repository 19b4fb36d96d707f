"""An error of 1 can cancel any direction, so with δ >= 1 a zero direction proves nothing."""

import itertools

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.oracles.black_box import BlackBox
from tests.audit.planting import violated, wrap


def distance(point):
    return sum((x - 3 - 4 * i) ** 2 for i, x in enumerate(point))


def excess(point):
    return sum(point) - 4


def mute(function):
    return lambda point: (function(point), (0,) * len(point))


def sloped(point):
    return distance(point), tuple(2 * (x - 3 - 4 * i) for i, x in enumerate(point))


@pytest.mark.parametrize("method", ["centroid", "milp"])
@pytest.mark.parametrize("n", [1, 2])
@pytest.mark.parametrize(
    "options",
    [
        {"delta": 1},
        {"delta": 1, "verify": True},
        {"delta": 2, "verify": True, "quasiconvex": True},
        {"delta": 1, "verify": True, "epsilon": "1/4"},
        {"delta": 1, "verify": True, "epsilon": "1/4", "lipschitz": 60, "accuracy": "3/4"},
    ],
)
def test_the_answer_is_right(method, n, options):
    points = list(itertools.product(range(21), repeat=n))
    free = icm.minimize(mute(distance), n=n, B=20, method=method, **options)
    assert free.x == min(points, key=distance)
    fenced = icm.minimize(sloped, mute(excess), n=n, B=20, method=method, **options)
    assert fenced.x == min((point for point in points if excess(point) <= 0), key=distance)


@pytest.mark.parametrize("oracles", [[mute(distance)], [sloped, mute(excess)]], ids=["f", "g"])
def test_the_audit_stops_a_search_that_believes_it(monkeypatch, oracles):
    wrap(monkeypatch, BlackBox, "_delta", lambda sound, self, reading: mpq(any(reading.direction)))
    assert violated(*oracles, n=2, B=20, delta=1).claim == "subproblem"


def test_below_1_it_is_exact():
    assert icm.minimize(lambda point: (5, (0, 0)), n=2, B=1000, delta="0.99", verify=True).stats.oracle_calls == 1
    with pytest.raises(icm.InputError, match="contradicts itself"):
        icm.minimize(mute(distance), n=2, B=20, delta="0.99", verify=True)
