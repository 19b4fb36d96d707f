"""Restarts between the branching rules, the bound of a tree that is broken off, and the limit on its proof."""

import json
import tracemalloc
from itertools import count
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import exacticm as icm
from exacticm import limits
from exacticm.auto import plan
from exacticm.auto.steered import rule
from exacticm.cli import commands
from exacticm.linear.tree import search as tree
from exacticm.meter import TimeUp
from tests import drawn, naive
from tests.auto.models import MODELS, knapsacks
from tests.auto.steering import steer

DEPOT = str(Path(__file__).parents[2] / "examples" / "depot.toml")


@pytest.fixture(params=MODELS)
def problem(request, monkeypatch):
    if request.param == "steered":
        steer(monkeypatch)
    return MODELS[request.param]()


@settings(max_examples=settings().max_examples // 2)
@given(drawn.problems(), st.sampled_from([1, 30, 1000]))
def test_restarts_at_any_moment_agree_with_enumeration(case, unit):
    problem = icm.Problem(**case)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "UNIT", unit)
        result = icm.solve(problem, certificate=True)
    assert result.fun == naive.optimum(case)
    assert icm.check(problem, result.certificate).status == result.status


def test_both_rules_run_in_the_same_loop_and_one_tree_is_open_at_a_time(monkeypatch):
    problem, search, rules, depths = icm.Problem(**knapsacks(3, n=12)), tree.Tree.search, [], [0]
    expected = icm.solve(problem).fun

    def watched(self, root, visit, report=None):
        rules.extend([type(visit.__self__).__name__] if report else [])
        depths.append(depths[-1] + bool(report))
        try:
            search(self, root, visit, report)
        finally:
            depths.append(depths[-1] - bool(report))

    monkeypatch.setattr(tree.Tree, "search", watched)
    monkeypatch.setattr(plan, "UNIT", 100)
    assert icm.solve(problem).fun == expected
    assert (set(rules), max(depths)) == ({"Lattice", "Steering"}, 1)
    assert len(rules) > 2


def test_a_crowded_agenda_goes_depth_first_to_the_same_answer(monkeypatch):
    problem = MODELS["steered"]()
    expected, ended = icm.solve(problem).fun, steer(monkeypatch)
    monkeypatch.setattr(rule, "_CROWD", 2)
    assert icm.check(problem, icm.solve(problem, certificate=True).certificate).upper_bound == expected
    assert ended


def test_a_lattice_tree_that_is_broken_off_has_true_and_rising_bounds(monkeypatch):
    problem = MODELS["lattice"]()
    optimum, bounds = icm.solve(problem).fun, []
    for moment in count(1, 3):
        left = iter(range(moment))

        def tick(left=left):
            if next(left, None) is None:
                raise TimeUp

        monkeypatch.setattr(tree, "tick", tick)
        bounds.append((result := icm.solve(problem)).lower_bound)
        if result.success:
            break
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-2] <= bounds[-1] == optimum


def test_a_proof_that_outgrows_its_room_costs_the_certificate_and_not_the_answer(problem, monkeypatch):
    expected, outcomes = icm.solve(problem, certificate=True), set()
    for room in (1000, 20_000, 80_000, 10**7):
        monkeypatch.setattr(limits, "PROOF_BYTES", room)
        result = icm.solve(problem, certificate=True)
        assert (result.status, result.fun, result.checked) == (expected.status, expected.fun, True)
        assert (result.certificate is None) == ("There is no certificate" in result.message)
        outcomes.add(result.certificate is None)
    assert outcomes == {True, False}


def test_the_room_that_a_certificate_counts_for_covers_its_memory_and_its_text(problem, monkeypatch):
    text = json.dumps(icm.solve(problem, certificate=True).certificate["steps"])
    tracemalloc.start()
    try:
        steps = json.loads(text)
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    monkeypatch.setattr(limits, "PROOF_BYTES", held + 3 * len(text))
    assert steps
    assert icm.solve(problem, certificate=True).certificate is None


def test_the_papers_methods_and_the_command_say_when_the_proof_is_too_large(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "PROOF_BYTES", 1000)
    result = icm.solve(icm.read(DEPOT), method="milp", verify=True, certificate=True)
    assert (result.fun, result.certificate, result.claims["answer"].held) == (581934, None, 1)
    assert "There is no certificate" in result.message
    assert result.checked
    shown = CliRunner().invoke(commands, ["solve", DEPOT, "--certificate", str(tmp_path / "proof.json")])
    assert shown.exit_code == 3
    assert not list(tmp_path.iterdir())
    assert "objective = 581934" in shown.stdout
    assert "no certificate was written, since the proof would hold more than" in shown.stderr
