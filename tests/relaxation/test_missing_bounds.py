from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from tests import drawn, naive

FREE = (None, None)
pytestmark = pytest.mark.parametrize("method", ["auto", "centroid", "milp"])


def solved(method, objective, *constraints, integer="xy", continuous=""):
    variables = {"integer": dict.fromkeys(integer, FREE), "continuous": dict.fromkeys(continuous, FREE)}
    problem = icm.Problem(minimize=objective, subject_to=constraints, **variables)
    result = icm.solve(problem, method=method, verify=method != "auto", certificate=True)
    assert result.status == "unbounded" or icm.check(problem, result.certificate).status == result.status
    return result


@pytest.mark.parametrize(
    ("objective", "constraints", "fun"),
    [
        ("(x - 9)^2 + y", ["x >= 0", "y >= 0", "2*x + 3*y <= 12"], 9),
        ("x + y", ["(x - 10^9)^2 + (x - y)^2 <= 5"], 2 * 10**9 - 5),
        ("(x - 1/3)^2 + (x - y + 10^20)^2", [], Fraction(1, 9)),
        ("x^2 + y", ["y >= 3*x + 1/2"], -1),
        ("y - 7*x", ["x^2 <= y"], -12),
        ("x^4 + abs(y - 1000)", ["x^2 <= y - 2000"], 1000),
        ("norm(x - 3, y + 4)", [], 0),
        ("x^2 + y^2", ["2*x - 2*y == 1"], None),
        ("x", ["x^2 + y^2 <= -1"], None),
    ],
)
def test_the_box_is_derived(method, objective, constraints, fun):
    result = solved(method, objective, *constraints)
    assert (result.status, result.fun) == ("infeasible" if fun is None else "optimal", fun)


@given(drawn.problems((1, 2)), st.sampled_from(["{0} <= {2} <= {1}", "({2} - {0})*({2} - {1}) <= 0"]))
def test_bounds_written_as_constraints_give_the_same_optimum(method, case, spelling):
    box = [spelling.format(f"({low})", f"({high})", name) for name, (low, high) in case["integer"].items()]
    free = case | {"subject_to": case["subject_to"] + box, "integer": dict.fromkeys(case["integer"], FREE)}
    assert icm.solve(icm.Problem(**free), method=method).fun == naive.optimum(case)


@pytest.mark.parametrize("variables", [{}, {"integer": "x", "continuous": "y"}, {"integer": "", "continuous": "xy"}])
def test_an_unbounded_quadratic_program_is_detected(method, variables):
    assert solved(method, "(x - 2*y)^2 - x", **variables).status == "unbounded"
    assert solved(method, "-y", "x^2 <= y", **variables).status == "unbounded"
    assert solved(method, "(x - 2*y)^2 - x", "1 <= y <= 0", **variables).status == "infeasible"


def test_a_ray_may_run_through_terms_that_it_does_not_worsen(method):
    assert solved(method, "-x - log(x) + exp(-y) + 1/sqrt(x + y)").status == "unbounded"


def test_continuous_variables_of_a_quadratic_program_need_no_box(method):
    result = solved(method, "(u - v)^2 + (x - 1/4)^2 + u - v", integer="x", continuous="uv")
    assert (result.status, result.fun) == ("optimal", Fraction(-3, 16))


@pytest.mark.parametrize(
    ("objective", "constraints", "message"),
    [
        ("x^2 + exp(-y)", [], "'y' needs an upper bound"),
        ("x^2 - log(y)", [], "'y' needs an upper bound"),
        ("x", ["x^2 <= y"], "'y' needs an upper bound"),
    ],
)
def test_where_no_box_follows_the_variable_is_named(method, objective, constraints, message):
    with pytest.raises(icm.InputError, match=message):
        solved(method, objective, *constraints)


@pytest.mark.parametrize(
    ("objective", "constraint", "fun"),
    [
        *(("y", f"2*x + y >= {level}", -4) for level in range(2, 6)),
        ("(y + 4)^2", "2*x + y >= 5", 0),
        ("(y + 4)^2", "3*x + y >= 10^12", 0),
        ("y", "(4 - y)/x <= 3", -4),
    ],
)
def test_a_free_direction_is_followed_until_no_inequality_binds(method, objective, constraint, fun):
    problem = icm.Problem(minimize=objective, subject_to=[constraint], integer={"x": (0, None), "y": (-4, 4)})
    result = icm.solve(problem, method=method, certificate=True)
    assert (result.status, result.fun) == ("optimal", fun)
    assert icm.check(problem, result.certificate).status == "optimal"
