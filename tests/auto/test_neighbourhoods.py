"""The neighbourhood search finds points early, can be stopped, and changes no answer whatever HiGHS proposes."""

import threading
from types import SimpleNamespace

import highspy
import pytest

import exacticm as icm
from exacticm.auto.steered import float_mip, neighbourhoods
from exacticm.meter import TimeUp
from tests.auto.models import knapsacks, lot_sizing
from tests.auto.steering import steered


def curved(case):
    return case | {"minimize": case["minimize"] + " + (x0 - 3*x1)^2/9"}


CASES = [knapsacks(0, 14), knapsacks(3, 14, continuous=2), curved(knapsacks(1, 12)), curved(lot_sizing(2))]


@pytest.fixture(autouse=True)
def without_cuts(monkeypatch):
    """Cuts would finish models this small before any neighbourhood is searched."""
    monkeypatch.setattr("exacticm.auto.steered.rule.add_cuts", lambda *arguments: None)


@pytest.mark.parametrize("case", [*CASES[:2], CASES[3]])
def test_a_good_point_is_known_right_after_the_root(monkeypatch, case):
    def once(self, *arguments):
        honest(self, *arguments)
        raise TimeUp

    problem, honest = icm.Problem(**case), neighbourhoods.Neighbourhoods.search_if_due
    optimum = icm.solve(problem).fun
    monkeypatch.setattr(neighbourhoods.Neighbourhoods, "search_if_due", once)
    result, _ = steered(problem, cuts=True)
    assert result.status == "time_limit"
    assert result.stats.milp_nodes <= 2
    assert optimum <= result.fun <= optimum + abs(optimum) / 50


@pytest.mark.parametrize("case", CASES)
def test_false_proposals_change_no_answer(case):
    problem = icm.Problem(**case)
    assert {steered(problem, liar, cuts=True)[0].fun for liar in (1, 2)} == {icm.solve(problem).fun}


def test_a_run_repeats_exactly_with_a_certificate_and_without():
    problem = icm.Problem(**CASES[1])
    runs = [steered(problem, certificate=flag, cuts=True)[0] for flag in (True, False)]
    assert len({(tuple(run.x.values()), run.stats.milp_nodes, run.stats.oracle_calls) for run in runs}) == 1


@pytest.mark.parametrize(("stop", "status"), [(TimeUp, "time_limit"), (KeyboardInterrupt, "interrupted")])
def test_a_stop_reaches_the_run_while_highs_is_busy_and_is_passed_on(monkeypatch, stop, status):
    released = threading.Event()

    class Busy(highspy.Highs):
        def run(self):
            released.wait(30)
            self.setOptionValue("objective_bound", highspy.kHighsInf)
            for column in range(self.getNumCol()):
                self.changeColBounds(column, 0, 1)
            super().run()
            statuses.append(self.getModelStatus())

    def tick():
        raise stop

    statuses = []
    monkeypatch.setattr(float_mip, "_Highs", Busy)
    monkeypatch.setattr(float_mip, "_GRACE", 0)
    monkeypatch.setattr(float_mip, "_OPTIONS", float_mip._OPTIONS | {"presolve": "off"})
    monkeypatch.setattr(float_mip, "tick", tick)
    assert (steered(icm.Problem(**CASES[0]), cuts=True)[0].status, statuses) == (status, [])
    *_, worker = (thread for thread in threading.enumerate() if thread.name == "exacticm-highs")
    released.set()
    worker.join()
    assert statuses == [highspy.HighsModelStatus.kInterrupt]


def test_the_user_may_choose_the_threads_of_highs_afterwards():
    steered(icm.Problem(**CASES[0]), cuts=True)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk
    highspy.Highs.resetGlobalScheduler(True)


def test_ctrl_c_while_highs_loads_is_no_missing_library(monkeypatch):
    def loading(exact):
        raise ImportError from KeyboardInterrupt()

    monkeypatch.setattr("exacticm.auto.steered.rule.Steering", loading)
    assert steered(icm.Problem(**CASES[0]))[0].status == "interrupted"


def test_windows_hold_the_best_point_and_soon_free_every_variable():
    best = (0, 1) * 10
    search = neighbourhoods.Neighbourhoods(SimpleNamespace(lp=None, exact=None, best_integers=best), None, None)
    whole, *windows = (search._narrowed([(0, 1)] * 20) for _ in range(4))
    assert whole == [(0, 1)] * 20
    assert all(pair in ((0, 1), (x, x)) for window in windows for pair, x in zip(window, best))
    assert all(window.count((0, 1)) in (12, 13) for window in windows)
    assert all((0, 1) in pairs for pairs in zip(*windows))
