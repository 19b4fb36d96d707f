"""The mutation tool can fail: it sees each kind of wrong result, and the faults that a blind audit lets through."""

import os
from dataclasses import replace

import pytest

import exacticm as icm
from exacticm.audit.checks import Tally
from tests.audit.planting import wrap
from tests.mutants import sites, texts
from tests.mutants.problems import black_boxes, formulas
from tests.mutants.targets import missed_targets

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="each mutant runs in a fork")


def case_named(name):
    return next(case for kind in (formulas, black_boxes) for case in kind() if case.name == name)


def verdicts(file, function, cases, workers=1):
    from tests.mutants.trial import Bench

    chosen = [site for site in sites.all_sites((file,)) if site.function.name == function]
    return {verdict.name for verdict, _ in Bench(cases, chosen).try_all(chosen, 1, workers)}


@pytest.mark.parametrize(
    ("file", "function", "name"),
    [
        ("run/incumbent.py", "_order", "hidden line, milp"),
        ("geometry/lattice/slices.py", "heights", "nested slices, plain milp"),
    ],
)
def test_the_faults_that_the_judges_stop_are_silent_without_them(monkeypatch, file, function, name):
    trial = file, function, [case_named(name)]
    found = verdicts(*trial, workers=2)
    assert {"VIOLATION", "HARMLESS"} <= found
    assert "SILENT" not in found
    wrap(
        monkeypatch, Tally, "add", lambda add, tally, *checks: add(tally, *(c._replace(verdict="held") for c in checks))
    )
    assert "SILENT" in verdicts(*trial)
    wrap(monkeypatch, Tally, "add", lambda add, tally, *checks: None)
    with pytest.raises(RuntimeError, match="with no fault planted"):
        verdicts(*trial)


@pytest.mark.parametrize(
    ("kind", "folder"), [(texts.steered, "auto/steered/"), (texts.enumerated, "auto/enumeration/")]
)
def test_the_problems_reach_every_file_of_the_ways_that_they_force(kind, folder):
    from tests.mutants.trial import Bench

    found = list(sites.all_sites((folder,)))
    bench = Bench(list(kind()), found)
    assert {site.path for site in found if bench.problems(site, 1)} == set(sites.files((folder,)))


def test_a_pattern_that_matches_no_file_is_an_error(monkeypatch):
    with pytest.raises(LookupError, match="'audit/' matches no file"):
        sites.files(("model/", "audit/"))
    monkeypatch.setattr(sites, "UNTRUSTED", (*sites.UNTRUSTED, "moved/**/*.py"))
    with pytest.raises(LookupError, match=r"'moved/.+ matches no file"):
        sites.files()


@pytest.mark.parametrize(
    ("outside", "inside", "reached", "is_whole", "misses"),
    [
        (0, 10, 2000, True, 0),
        (0, 11, 2000, True, 1),
        (1, 0, 20, False, 1),
        (0, 2, 20, False, 0),
        (1, 3, 20, False, 2),
    ],
)
def test_each_group_has_its_own_target(outside, inside, reached, is_whole, misses):
    assert len(missed_targets(outside, inside, reached, is_whole=is_whole)) == misses


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, ""),
        ({"lower_bound": 39}, "bounds"),
        ({"upper_bound": 39}, "lower bound"),
        ({"lower_bound": 41}, "upper bound"),
        ({"status": icm.Status.INFEASIBLE}, "status"),
        ({"x": {"x": 8, "y": 0}}, "feasibility"),
        ({"fun": 39}, "value"),
        ({"x": {"x": 3, "y": 3}, "fun": 39}, "optimality"),
        ({"status": icm.Status.APPROXIMATE, "upper_bound": 41}, "tolerance"),
    ],
)
def test_each_broken_promise_of_a_maximum_is_seen(change, fault):
    case = case_named("knapsack, plain milp")
    assert case.truth.fault(replace(case.run(), **change)) == fault
