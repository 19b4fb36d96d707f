"""A search whose proof is checked as it grows goes the same way as one without, and its faults are caught."""

import gc
from dataclasses import astuple

import pytest
from hypothesis import given, settings

import exacticm as icm
from exacticm.auto import solver, tree
from exacticm.auto.steered import exact_rows, node_bounds
from exacticm.linear.tree import nodes
from tests import drawn, naive
from tests.auto.models import MODELS, knapsacks, lot_sizing
from tests.auto.steering import steer

CASES = {
    **MODELS,
    "pure": lambda: icm.Problem(**knapsacks(1, n=16)),
    "cuts": lambda: icm.Problem(**lot_sizing(0)),
}


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    """Each step is checked as soon as it is made."""
    monkeypatch.setattr(nodes, "_BATCH", 0)


def effort(result):
    return [count for count in astuple(result.stats) if not isinstance(count, float)]


@pytest.mark.parametrize("name", CASES)
def test_the_search_is_the_same_with_and_without_a_proof(name, monkeypatch):
    if name not in ("lattice", "listed"):
        steer(monkeypatch, cuts=name == "cuts")
    problem = CASES[name]()
    plain, checked, saved = (icm.solve(problem, **how) for how in ({"check": False}, {}, {"certificate": True}))
    assert (plain.x, effort(plain)) == (checked.x, effort(checked)) == (saved.x, effort(saved))
    assert (plain.checked, checked.checked, checked.certificate) == (False, True, None)
    assert icm.check(problem, saved.certificate).x == plain.x


@settings(max_examples=settings().max_examples // 2)
@given(drawn.problems())
def test_answers_that_are_checked_step_by_step_agree_with_enumeration(case):
    result = icm.solve(icm.Problem(**case))
    assert (result.fun, result.checked) == (naive.optimum(case), True)


def test_a_first_search_for_any_point_is_no_part_of_the_proof():
    free = dict.fromkeys("xy", (0, 9)) | {"z": (None, None)}
    problem = icm.Problem(minimize="x + abs(z)^1.5 + y", subject_to=["3*x + 5*y == 22"], integer=free)
    assert icm.solve(problem).fun == 6


def test_closed_regions_are_forgotten_while_the_search_runs(monkeypatch):
    search, alive = solver.explore, []

    def counted(root):
        finished = search(root)
        alive.append(sum(type(each) is nodes.Node and each.log is root.node.log for each in gc.get_objects()))
        return finished

    monkeypatch.setattr(solver, "explore", counted)
    made, split = [], nodes.Node.split
    monkeypatch.setattr(nodes.Node, "split", lambda *given: made.append(2) or split(*given))
    assert icm.solve(MODELS["lattice"]()).checked
    assert alive[-1] < sum(made) // 3


def test_a_region_that_the_search_drops_is_caught(monkeypatch):
    close, closed = nodes.Node.close, []
    monkeypatch.setattr(nodes.Node, "close", lambda *given: closed.append(1) or len(closed) == 2 or close(*given))
    with pytest.raises(RuntimeError, match="left open"):
        icm.solve(MODELS["lattice"]())


def test_a_search_that_aims_too_low_is_caught(monkeypatch):
    aim = tree.RelaxationTree.aim_below
    monkeypatch.setattr(tree.RelaxationTree, "aim_below", lambda self, level: aim(self, level - 5))
    with pytest.raises(RuntimeError, match="weaker bound"):
        icm.solve(icm.Problem(**knapsacks(1, n=12)))


def test_a_region_that_is_pruned_by_too_low_a_bound_is_caught(monkeypatch):
    steer(monkeypatch)
    excludes = exact_rows.ExactRows.excludes
    monkeypatch.setattr(exact_rows.ExactRows, "excludes", lambda self, bound: bound and excludes(self, bound + 3))
    with pytest.raises(RuntimeError, match="no contradiction"):
        icm.solve(CASES["pure"]())


def test_a_bound_that_is_narrowed_too_far_is_caught(monkeypatch):
    steer(monkeypatch)
    monkeypatch.setattr(node_bounds, "floor", lambda value: int(value // 2))
    with pytest.raises(RuntimeError, match="no contradiction"):
        icm.solve(CASES["pure"]())


def test_a_point_of_a_polyhedral_model_is_evaluated(monkeypatch):
    problem = icm.Problem(
        minimize="x + y", subject_to=["2*x + y >= 3"], integer={"x": (0, 5)}, continuous={"y": (0, 5)}
    )
    monkeypatch.setattr(tree.RelaxationTree, "variables", lambda self, tableau: (tree.ZERO, tree.ZERO))
    with pytest.raises(RuntimeError, match="but not the model"):
        icm.solve(problem, check=False)


def test_a_point_is_certified_where_the_splits_above_it_contradict_each_other():
    objective = "(2*(x - y + 1))^0.25/abs(2*(x - y + 1))^0.25 - 2*y + 0*log(y)"
    problem = icm.Problem(maximize=objective, integer={"x": (0, 4), "y": (-3, 3)})
    assert icm.check(problem, icm.solve(problem, certificate=True).certificate).lower_bound == -1
