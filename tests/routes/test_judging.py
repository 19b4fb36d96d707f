"""Only a judge says "Proven", and a wrong answer is an error rather than a result."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner
from gmpy2 import mpq

import exacticm as icm
from exacticm.auto import plan
from exacticm.cli import commands
from exacticm.meter import TimeUp
from exacticm.routes import judging
from exacticm.run.incumbent import Incumbent

METHODS = ["auto", "centroid", "milp"]
BOX = {"x": (0, 40), "y": (0, 40)}
PROBLEMS = {
    "optimal": icm.Problem(minimize="(x - 7.3)^2 + (y - x)^2", subject_to=["x + y >= 17"], integer=BOX),
    "infeasible": icm.Problem(minimize="x", subject_to=["2*x - 2*y == 1"], integer=BOX),
    "unbounded": icm.Problem(minimize="-x", subject_to=["y <= x"], integer={"x": (0, None), "y": (0, 3)}),
}
PIECES = icm.Problem(minimize=" + ".join(f"abs(x + {k % 7}*y - {k})" for k in range(120)), integer=BOX)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("status", PROBLEMS)
def test_an_answer_is_proven_exactly_when_it_is_checked(status, method):
    checked = icm.solve(PROBLEMS[status], method=method)
    assert checked.checked and checked.message.startswith(f"Proven {status}") and checked.certificate is None
    quick = icm.solve(PROBLEMS[status], method=method, check=False)
    assert (quick.status, quick.x, quick.checked) == (status, checked.x, False)
    assert "Proven" not in quick.message and "not checked" in quick.message
    assert replace(quick.stats, seconds=0) == replace(checked.stats, seconds=0)


def test_milp_checks_its_answer():
    assert icm.milp([-1, -2], A_ub=[[2, 3]], b_ub=[10]).checked
    assert not icm.milp([-1, -2], A_ub=[[2, 3]], b_ub=[10], check=False).checked


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("status", PROBLEMS)
def test_a_certificate_can_be_had_without_a_check_and_auto_searches_once_for_it(monkeypatch, status, method):
    if method == "auto":
        monkeypatch.delattr(judging, "_proof_by_auto")
    result = icm.solve(PROBLEMS[status], method=method, certificate=True, check=False)
    assert not result.checked and icm.check(PROBLEMS[status], result.certificate).status == status


def test_verify_checks_whatever_check_says():
    assert icm.solve(PROBLEMS["optimal"], verify=True, check=False).checked


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", [PROBLEMS["optimal"], PIECES])
def test_a_search_that_misreports_its_value_is_an_internal_error(monkeypatch, problem, method):
    offer = Incumbent.offer
    monkeypatch.setattr(
        Incumbent, "offer", lambda self, new: offer(self, replace(new, low=new.low - 1, high=new.high - 1))
    )
    with pytest.raises((RuntimeError, icm.ClaimViolated)) as error:
        icm.solve(problem, method=method)
    assert error.type is RuntimeError and "failed its check" in str(error.value)


def test_many_rational_pieces_are_checked_without_a_certificate(monkeypatch):
    monkeypatch.delattr(judging, "by_relaxation")
    best = min(sum(abs(x + k % 7 * y - k) for k in range(120)) for x in range(41) for y in range(41))
    result = icm.solve(PIECES)
    assert result.checked and result.fun == best


def test_a_time_limit_during_the_check_keeps_the_answer(monkeypatch):
    def late(*arguments, **options):
        raise TimeUp

    monkeypatch.setattr(judging, "by_relaxation", late)
    result = icm.solve(PROBLEMS["optimal"], method="milp", time_limit=5)
    assert (result.status, result.checked) == ("optimal", False)
    assert "time limit" in result.message and "Proven" not in result.message


def test_a_stopped_run_is_not_checked():
    result = icm.solve(PROBLEMS["optimal"], time_limit=0)
    assert (result.status, result.checked) == ("time_limit", False) and "not checked" in result.message


@pytest.mark.parametrize("options", [{}, {"verify": True}, {"time_limit": 0}, {"epsilon": 1}])
def test_every_message_of_minimize_names_its_hypothesis(options):
    result = icm.minimize(lambda x: ((x[0] - 5) ** 2, (x[0] - 5,)), n=1, B=20, **options)
    assert "if f and g are convex as declared" in result.message
    assert result.checked == ("verify" in options) == ("Proven" in result.message)


def test_the_command_line_says_whether_it_checked():
    for flags, checked in (([], True), (["--no-check"], False)):
        done = CliRunner().invoke(commands, ["solve", "examples/depot.toml", "--json", *flags])
        assert json.loads(done.stdout)["checked"] is checked


def test_check_must_be_a_truth_value():
    with pytest.raises(icm.InputError, match="check must be True or False"):
        icm.solve(PROBLEMS["optimal"], check="no")


@pytest.mark.parametrize(
    ("objective", "continuous", "made"), [("(x - 7.3)^2", "", 1), ("(x - 7.3)^2 + exp(z) - 2*z", "z = [0, 3]", 2)]
)
def test_both_verified_methods_share_a_proof_if_it_is_exact(monkeypatch, tmp_path, objective, continuous, made):
    path, proofs, prove = tmp_path / "problem.toml", [], judging.by_relaxation
    path.write_text(f'minimize = "{objective}"\n[integer]\nx = [0, 40]\n[continuous]\n{continuous}')
    monkeypatch.setattr(judging, "by_relaxation", lambda *given, **more: proofs.append(1) or prove(*given, **more))
    runs = json.loads(CliRunner().invoke(commands, ["verify", str(path), "--json"]).stdout)["runs"]
    assert ([run["checked"] for run in runs], len(proofs)) == ([True, True], made)


def test_a_loose_lower_bound_on_an_irrational_optimum_fails_its_check(monkeypatch):
    offer = Incumbent.offer
    monkeypatch.setattr(Incumbent, "offer", lambda self, new: offer(self, replace(new, low=new.low - mpq(1, 99))))
    with pytest.raises(RuntimeError, match="the lower bound is the point's value too"):
        icm.solve(icm.Problem(minimize="exp(x) - 3*x", integer={"x": (0, 9)}), method="milp")


def test_a_proof_that_is_out_of_reach_does_not_hold_up_the_answer(monkeypatch):
    monkeypatch.setattr(plan, "patience_for_proof", lambda elapsed: elapsed + 10**8)
    problem = icm.Problem(minimize="10*x - x^(1/1000)", integer={"x": (0, 1), "y": (0, 10**6)})
    result = icm.solve(problem, method="milp")
    assert (result.x["x"], result.upper_bound, result.checked) == (0, 0, False)
    assert "takes far longer than the answer" in result.message
