"""A fault in a rewriting is planted by judging one problem's text against the model of another."""

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.audit.as_typed.cross_check import cross_check
from exacticm.model.algebra import Algebra
from exacticm.model.expression import Constraint
from exacticm.model.functions import AbsPower, Exp, Huber, Log, Norm, RoundedCone
from exacticm.model.problem import model_of, typed_of
from exacticm.run.outcome import Answer
from tests.random_problems.drawing import draw

NO_ANSWER = Answer("approximate", None, None, None, None)


def stated(objective, *constraints, x=(-4, 4), y=(1, 6), **continuous):
    return icm.Problem(minimize=objective, subject_to=constraints, integer={"x": x, "y": y}, continuous=continuous)


def fault(text, model=None, answer=NO_ANSWER, ray=None, thorough=False):
    ray = ray and tuple(tuple(map(mpq, point)) for point in ray)
    return cross_check(typed_of(text), model_of(model or text), answer, ray, thorough=thorough) or ""


def optimum(point, value):
    return Answer("optimal", tuple(map(mpq, point)), mpq(value), mpq(value), mpq(value))


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (optimum((5, 1), 26), "bounds or the integrality of 'x'"),
        (optimum((mpq(3, 2), 2), 1), "integrality of 'x'"),
        (optimum((1, 1), 2), "violates constraint 1"),
        (optimum((-1, 5), 6), "violates a domain"),
        (optimum((0, 3), 2), "worse than the returned value"),
        (optimum((0, 4), 4), "better than the answer's bound"),
        (Answer("infeasible", None, None, None, None), "as typed it is feasible"),
    ],
)
def test_a_wrong_answer_is_named(answer, words):
    problem = stated("x^2 + y + 0*sqrt(x)", "x + y >= 3")
    assert not fault(problem, answer=optimum((0, 3), 3))
    assert words in fault(problem, answer=answer)


def test_a_point_that_is_not_called_feasible_may_be_infeasible():
    answer = Answer("approximate", (mpq(1), mpq(1)), mpq(2), mpq(2), None)
    assert not fault(stated("x^2 + y", "x + y >= 3"), answer=answer)


def test_a_lone_feasible_point_in_a_large_box_is_found():
    problem = stated("x", "x + y == 30", "x - y == 6", x=(-1000, 1000), y=(-1000, 1000))
    assert "x = 18, y = 12" in fault(problem, answer=Answer("infeasible", None, None, None, None), thorough=True)


@pytest.mark.parametrize(
    ("direction", "words"),
    [((1, 1), ""), ((2, 1), "violates constraint 1"), ((0, 1), "does not improve"), ((0.5, 1), "integrality")],
)
def test_a_ray_is_followed(direction, words):
    problem = stated("-x", "x <= y + 1000", x=(0, None), y=(0, None))
    found = fault(problem, answer=Answer("unbounded", None, None, None, None), ray=((0, 0), direction))
    assert words in found
    assert bool(words) == bool(found)


WIDE = {"x": (-(10**6), 10**6), "y": (1, 10**6)}


@pytest.mark.parametrize(
    ("text", "model", "words"),
    [
        (stated("x"), stated("x", x=(-4, 3)), "bounds"),
        (stated("x"), icm.Problem(maximize="x", integer={"x": (-4, 4), "y": (1, 6)}), "maximizes"),
        (stated("x", "x + 2*y <= 10^9"), stated("x", "x + 2*y <= 10^9 + 1"), "constraint 1"),
        (stated("x", "x + y <= 4"), stated("x", "x + y == 4"), "constraint 1"),
        (stated("x", "x + y <= 4"), stated("x", "x + y <= 4", "x >= y"), "model is infeasible"),
        (stated("x^2 + x*y + y^2", "x == 7*y"), stated("x^2 - x*y + y^2", "x == 7*y"), "objective differs"),
        (stated("exp(t)", "7*t == x", t=(None, 9)), stated("exp(-t)", "7*t == x", t=(None, 9)), "objective differs"),
        (stated("exp(x) + y"), stated("exp(-x) + y"), "objective differs"),
        (stated("x + 0*log(x)"), stated("x + 0*sqrt(x)"), "undefined at x = 0"),
        (stated("x + 0*sqrt(x)"), stated("x + 0*log(x)"), "model is infeasible at x = 0"),
        (stated("y", "x^2 + y^2 <= 10^4", **WIDE), stated("y", "x^2 + y^2 <= 11000", **WIDE), "disagree"),
        (stated("t", "t == exp(x)", t=(None, 9)), stated("t", "t == exp(x) + 1", t=(None, 9)), "disagree"),
    ],
)
def test_a_model_that_is_not_the_text_is_noticed(text, model, words):
    assert not fault(text, thorough=True)
    assert words in fault(text, model)


def test_the_whole_of_a_small_box_is_compared():
    box = {"x": (-9, 9), "y": (1, 19)}
    text = stated("max(abs(x - 7) + abs(y - 13), 0)", **box)
    assert "x = 7, y = 13" in fault(text, stated("max(abs(x - 7) + abs(y - 13), 1/2)", **box), thorough=True)


def test_a_lost_factor_has_its_certificate_rejected():
    text = stated("x", "log(-((x^2 - 10)*sqrt(10 - x^2))) >= 2")
    lost = stated("x", "log(sqrt(10 - x^2)) >= 2")
    certificate = icm.solve(lost, certificate=True).certificate
    assert icm.check(lost, certificate).status == "infeasible"
    text._model = model_of(lost)
    with pytest.raises(icm.CertificateRejected, match="called infeasible"):
        icm.check(text, certificate)


def test_a_fault_in_the_algebra_does_not_reach_the_evaluator(monkeypatch):
    call = Algebra.call
    monkeypatch.setattr(Algebra, "call", lambda self, name, *rest: call(self, name.replace("max", "min"), *rest))
    assert "objective differs" in fault(stated("x - min(y, 3) + max(1, 2)"))
    with pytest.raises(RuntimeError, match="was read as 2"):
        stated("x", x=(0, "max(2, 3)"))


@pytest.mark.parametrize(
    ("function", "objective"),
    [(Exp, "exp(x)"), (Log, "-log(y)"), (Norm, "norm(x, y)"), (Huber, "huber(x + y)"), (AbsPower, "x^2")],
)
@pytest.mark.parametrize("part", ["intercept", "slopes"])
def test_a_wrong_tangent_is_noticed(function, objective, part, monkeypatch):
    problem, right = stated(objective), getattr(function, part)
    assert not fault(problem)
    wrong = {
        "intercept": lambda self, slopes: right(self, slopes) + mpq(self.curvature, 10**9),
        "slopes": lambda self, arguments: ([slope / 2 for slope in right(self, arguments)[0]], mpq(0)),
    }
    monkeypatch.setattr(function, part, wrong[part])
    assert "crosses its graph" in fault(problem)


@pytest.mark.parametrize("accepts", [lambda slope: slope == 0, lambda slope: slope != 1, lambda slope: slope <= 1])
def test_a_line_at_a_slope_that_has_none_is_noticed(accepts, monkeypatch):
    problem = stated("t", "x^2 + y^2 <= t^2 + 1e-13", t=(1, None))
    monkeypatch.setattr(RoundedCone, "intercept", lambda self, slopes: self.width if accepts(slopes[0]) else None)
    assert "crosses its graph" in fault(problem)


@pytest.mark.parametrize(
    "problem",
    [
        stated("exp(exp(x)) + 2^y", "exp(x^2) <= y", x=(None, None), y=(1, "1e5000")),
        stated("x^1000 + y^-999", x=("-1e100", "-1e99")),
        stated("t", "x^2 + y^2 <= t^2 + 1e-13", t=(1, None)),
        stated("x", "log(x) + log(y) >= log(6)", "t == sqrt(x)", "t >= sqrt(3)", t=(0, None)),
        stated("x", x=(0.2, 0.8)),
        icm.Problem(minimize="sqrt(2)"),
    ],
)
def test_extremes_raise_no_alarm(problem):
    assert not fault(problem)
    assert not fault(problem, thorough=True)


def test_random_problems_raise_no_alarm():
    judged = 0
    for index in range(120):
        try:
            problem = icm.Problem(**draw(19, index).arguments)
        except icm.InputError:
            continue
        assert not fault(problem)
        judged += 1
    assert judged > 60


def test_wrong_rows_for_the_bounds_are_caught():
    problem = icm.Problem(minimize="x", integer={"x": (2, 10**6)})
    shifted = icm.Problem(minimize="x", integer={"x": (3, 10**6)})
    vars(model_of(problem))["box"] = model_of(shifted).box
    with pytest.raises(RuntimeError, match="are not those bounds"):
        icm.solve(problem)


@pytest.mark.parametrize("relation", ["==", "<"])
def test_a_bound_with_another_relation_is_caught(relation):
    problem = stated("x^2 + y^2")
    first, *others = model_of(problem).box
    vars(model_of(problem))["box"] = (Constraint(first.expression, relation), *others)
    assert "are not those bounds" in fault(problem)


def test_a_better_point_on_a_diagonal_is_found():
    problem = stated("-2*x - 3*y", "x*y >= 7", x=(-700, -1), y=(-700, -1))
    assert "better than the answer" in fault(problem, answer=optimum((-3, -3), 15))


def test_an_answer_without_bounds_is_sampled_although_the_polynomials_agree():
    problem = stated("(x - y - 1)^2", "x + y >= 7", x=(0, None), y=(0, None))
    assert "better than the answer" in fault(problem, answer=optimum((7, 0), 36))


def test_a_lost_branch_far_from_the_answer_is_found():
    sides = {"x": (-400, 400), "y": (-400, 400)}
    text, model = (stated("abs(y - 300) + abs(x)", row, **sides) for row in ("abs(x) <= y + 9", "abs(x) <= y + 7"))
    assert fault(text, model, optimum((0, 300), 0))
