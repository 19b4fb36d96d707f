import itertools
from dataclasses import replace
from fractions import Fraction

import pytest

from exacticm.audit.checks import holds
from exacticm.audit.claims import cuts
from exacticm.sweep import trial
from exacticm.sweep.instances import instance
from exacticm.sweep.trial import examine
from tests.naive import exact_function

PLAIN = instance(0, 0, (2,), (100,))


@pytest.mark.parametrize("index", [0, 2, 6, 8, 10])
def test_a_line_has_the_optimum_of_enumeration(index):
    case = instance(1, index, (2,), (9,))
    f = exact_function(case["problem"]["minimize"])
    best = min(f({"x1": x, "x2": y}) for x, y in itertools.product(range(10), repeat=2))
    assert [Fraction(run["fun"]) for run in examine(case, 60)["runs"].values()] == [best, best]


def test_a_line_at_the_time_limit_does_not_say_how_far_it_got():
    assert examine(PLAIN, 0) == {**PLAIN, "outcome": "slow", "runs": {}, "message": "stopped at the time limit"}


def test_forced_enumeration_is_slow_by_count_and_not_by_the_clock():
    box = {name: ["0", "10^9"] for name in ("x1", "x2", "x3")}
    problem = {"minimize": "x1", "subject_to": [], "integer": box}
    case = {**PLAIN, "problem": problem, "noise": {"epsilon": "1", "delta": "max", "seed": 0}}
    line = examine(case, 10**6)
    assert (line["outcome"], "forces more than" in line["message"]) == ("slow", True)
    assert line == examine(case, 10**6)


def test_a_violation_is_recorded(monkeypatch):
    monkeypatch.setattr(cuts, "lemma_9", lambda body, *_: holds("lemma-9", "pigs fly", False, body))
    line = examine(PLAIN, 60)
    assert line["outcome"] == "violated"
    assert line["message"].startswith("milp: lemma-9 is violated")
    assert line["runs"]["milp"]["claims"]["lemma-9"] == [0, 1, 0, None]


def test_an_exception_is_recorded(monkeypatch):
    monkeypatch.setattr(cuts, "lemma_6", lambda *_: 1 // 0)
    line = examine(PLAIN, 60)
    assert (line["outcome"], line["runs"]["milp"]["status"]) == ("error", "optimal")
    assert line["message"].startswith("centroid: ZeroDivisionError")


def test_methods_that_disagree_are_a_violation(monkeypatch):
    solve = trial.solve_model

    def off_by_one(run, *arguments):
        result = solve(run, *arguments)
        return replace(result, lower_bound=result.lower_bound + (run.method == "milp"))

    monkeypatch.setattr(trial, "solve_model", off_by_one)
    line = examine(PLAIN, 60)
    assert (line["outcome"], line["message"]) == ("violated", "the two methods contradict each other")
