from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from exacticm.auto.bounding import level_sets, unbounded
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


DISTANT = ("(x - y - 0.3)^2 + (z - 5)^2", "x + y + 7*z >= 10^400", "z^2 <= 10^6 + x - y")
"""No trial box holds a feasible point, so the first one is found without the linear inequality, and then moved."""


def test_a_point_that_is_found_before_the_shift_moves_with_it(method):
    result = solved(method, *DISTANT, integer="xyz")
    assert (result.status, result.fun) == ("optimal", Fraction(9, 100))
    assert result.x["x"] + result.x["y"] + 35 >= 10**400


def test_a_point_that_is_moved_too_short_a_way_is_not_recorded(method, monkeypatch):
    monkeypatch.setattr(unbounded, "steps_to_safety", lambda *_: 0)
    with pytest.raises(RuntimeError, match="breaks a constraint"):
        solved(method, *DISTANT, integer="xyz")


def test_a_free_direction_does_not_excuse_another_that_has_no_bound(method):
    with pytest.raises(icm.InputError, match="needs an upper bound"):
        solved(method, "exp(-x)", "y >= x")


@pytest.mark.parametrize(
    ("objective", "constraints", "x"),
    [
        ("(sqrt(2)*x - 10^5)^2 + y^2", [], 70711),
        ("(sqrt(2)*x)^2 + y^2", ["x >= y^2 + 1000"], 1000),
        ("abs(sqrt(2)*x - y) + y^2", ["(y - 1000)^2 <= 1/4"], 707),
    ],
)
def test_a_fence_grows_until_it_holds_the_optimum(method, objective, constraints, x):
    result = solved(method, objective, *constraints)
    assert (result.status, result.x["x"]) == ("optimal", x)


def test_a_ray_is_found_where_an_irrational_factor_has_no_bound(method):
    assert solved(method, "sqrt(2)*x + y^2").status == "unbounded"


def test_a_ray_in_a_narrow_cone_keeps_all_its_digits(method):
    result = solved(method, "-x", "1000003*y == 700001*x", "abs(sqrt(2)*y) <= 2*x")
    assert (result.status, result.ray) == ("unbounded", {"x": 1000003, "y": 700001})


def test_no_fence_is_put_around_a_cone_that_is_not_quite_convex(method):
    with pytest.raises(icm.InputError, match="'x' needs a bound"):
        solved(method, "(sqrt(2)*x - 9)^2 + y", "w^2 + z^2 <= y^2 + 10^-13", "y >= 1", integer="wxyz")


def boxes_tried(monkeypatch, module):
    """A dict that receives the radius of each trial box, in bits, and whether its search came to an end."""
    tried, search = {}, module.search_trial_box
    monkeypatch.setattr(module, "search_trial_box", lambda *given: tried.setdefault(given[1], search(*given)))
    return tried


def test_no_larger_fence_is_tried_once_a_level_set_holds_a_ray(method, monkeypatch):
    tried = boxes_tried(monkeypatch, unbounded)
    with pytest.raises(icm.InputError, match="needs a bound"):
        solved(method, "0.6^x + (sqrt(2)*y - 1)^2")
    assert tried == {4: True}


def test_the_chase_of_an_asymptote_ends_with_the_work_that_it_is_allowed(method, monkeypatch):
    monkeypatch.setattr(level_sets, "_PORTION", 100)
    tried = boxes_tried(monkeypatch, level_sets)
    with pytest.raises(icm.InputError, match="needs an upper bound"):
        solved(method, "y", "log(y) >= x", "x >= 100")
    assert tried == {4: True, 16: True, 64: True, 256: False}


def test_a_feasible_point_is_found_far_beyond_the_near_boxes(method):
    assert solved(method, "y", "x^2 <= y", "x >= 10^30").fun == 10**60


def test_a_free_direction_is_not_used_where_no_distance_is_shown_to_be_enough(method):
    integer, continuous = {"x": (0, None), "y": (0, 3)}, {"u": (0, None)}
    problem = icm.Problem(minimize="(y - 0.3)^2 + u", subject_to=["x >= u + y"], integer=integer, continuous=continuous)
    with pytest.raises(icm.InputError, match="'x' needs an upper bound"):
        icm.solve(problem, method=method)
