"""Faults in what the search does where a direction says too little. Each is caught with all checks switched on."""

from dataclasses import replace
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.audit import auditor
from exacticm.paper import inexact, loop
from exacticm.paper.sieve import Sieve
from exacticm.paper.value_cuts import ValueCutter
from exacticm.run.steps import Why
from tests.audit.planting import alter, bowl, violated, wrap

SQUARE, LINE = {"n": 2, "B": 1000}, {"n": 1, "B": 10**6}


def values(point):
    return bowl(point)[0]


def parabola(point):
    return (3 * point[0] - 71_300) ** 2


@pytest.fixture(params=["stencil", "cone"])
def grounds(request, monkeypatch):
    if request.param == "cone":
        monkeypatch.setattr(ValueCutter, "_quick", lambda *arguments: None)


@pytest.mark.usefixtures("grounds")
def test_a_cut_from_values_that_is_one_too_deep(monkeypatch):
    assert icm.minimize(values, verify=True, **SQUARE).claims["value-cut"].held
    wrap(monkeypatch, ValueCutter, "_made", lambda sound, self, normal, bound, why: sound(self, normal, bound - 1, why))
    assert violated(values, **SQUARE).claim == "value-cut"


@pytest.mark.usefixtures("grounds")
def test_a_cut_from_values_that_forgets_epsilon(monkeypatch):
    alter(monkeypatch, inexact, "ValueCutter", lambda it: replace(it, errors=replace(it.errors, epsilon=mpq(0))))
    assert violated(values, epsilon=10**5, **SQUARE).claim == "value-cut"


def test_a_cone_at_the_lowest_vertex(monkeypatch):
    def cone(sound, self, hull):
        return sound(replace(self, ask=lambda y: (reply := self.ask(y)) and replace(reply, value=-reply.value)), hull)

    monkeypatch.setattr(ValueCutter, "_quick", lambda *arguments: None)
    wrap(monkeypatch, ValueCutter, "_cone", cone)
    assert violated(values, **SQUARE).claim == "value-cut"


@pytest.mark.parametrize(("why", "claim"), [(Why.THIN, "value-cut"), (Why.FORCED, "subproblem")])
def test_giving_up_on_values_too_soon(monkeypatch, why, claim):
    monkeypatch.setattr(ValueCutter, "cut", lambda self: why)
    assert violated(values, **SQUARE).claim == claim


def test_a_shadow_that_is_too_long(monkeypatch):
    alter(monkeypatch, Sieve, "_reach", lambda reach: reach + 1)
    assert violated(parabola, **LINE).claim == "value-cut"


def test_a_shadow_that_forgets_epsilon(monkeypatch):
    def sieve(sound, ask, errors, *rest):
        return sound(ask, replace(errors, epsilon=mpq(0)), *rest)

    wrap(monkeypatch, inexact, "Sieve", sieve)
    assert violated(parabola, epsilon=100, **LINE).claim == "value-cut"


def test_a_gap_that_is_dropped_without_a_shadow(monkeypatch):
    alter(monkeypatch, Sieve, "_shaded", lambda gaps: gaps[:1])
    assert violated(parabola, **LINE).claim == "subproblem"


def test_a_lipschitz_ending_that_comes_too_soon(monkeypatch):
    def start(sound, self, *arguments):
        sound(self, *arguments)
        self.oracle.errors = replace(self.oracle.errors, lipschitz=mpq(1, 1000))

    def cone(point):
        x, y = point[0] - Fraction(1427, 2), point[1] - Fraction(581, 2)
        return abs(x) + abs(y), ((x > 0) - (x < 0), (y > 0) - (y < 0))

    options = {"epsilon": 1, "delta": "0.001", "lipschitz": 1, "accuracy": 3, **SQUARE}
    assert icm.minimize(cone, verify=True, **options).fun <= 1 + 3
    wrap(monkeypatch, loop.Loop, "__init__", start)
    assert "much lower" in violated(cone, **options).statement


DIAGONAL = {"n": 2, "B": 100, "epsilon": 1, "delta": "0.42", "accuracy": 277, "method": "milp"}
"""The first cut of x + y takes a corner of 2·(1/2 - δ)² off the square. With C = 1/32, that is between C/4 and C/2."""


def diagonal(point):
    return sum(point), (1, 1)


def test_a_lipschitz_bound_lets_a_cut_remove_less_and_excuses_the_counts():
    events = []
    result = icm.minimize(diagonal, lipschitz=1, verify=True, callback=events.append, **DIAGONAL)
    [cut] = [event for event in events if event.kind == "cut"]
    assert cut.polytope.volume == (1 - Fraction(128, 10_000)) * cut.before.volume
    assert result.claims["volume-drop"].held == result.claims["answer"].held == 1
    assert result.claims["iteration-count"].reasons == result.claims["theorem-1"].reasons == (auditor.LIPSCHITZ,)


def test_a_cut_that_removes_less_with_no_lipschitz_bound(monkeypatch):
    def start(sound, self, *arguments):
        sound(self, *arguments)
        self.oracle.errors = replace(self.oracle.errors, lipschitz=mpq(1))

    wrap(monkeypatch, loop.Loop, "__init__", start)
    assert "half the share C" in violated(diagonal, **DIAGONAL).statement


def test_a_cut_that_removes_even_less_than_a_lipschitz_bound_allows(monkeypatch):
    alter(monkeypatch, inexact.InexactCuts, "_sure_share", lambda share: 2 * share)
    assert "C/2^n" in violated(diagonal, lipschitz=1, **DIAGONAL | {"delta": "0.44"}).statement
