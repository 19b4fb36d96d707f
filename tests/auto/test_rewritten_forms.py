"""The rewritten forms under every method, each answer with a certificate."""

import math
from fractions import Fraction

import pytest

import exacticm as icm
from tests import naive

FREE, PLUS = (None, None), (0, None)
every_method = pytest.mark.parametrize("method", ["auto", "centroid", "milp"])


def solved(method, objective, *constraints, integer=None, continuous=None):
    problem = icm.Problem(minimize=objective, subject_to=constraints, integer=integer, continuous=continuous)
    result = icm.solve(problem, method=method, verify=method != "auto", certificate=True)
    assert icm.check(problem, result.certificate).status == result.status
    return result


@every_method
@pytest.mark.parametrize(
    ("objective", "constraint"),
    [
        ("0.3^x*0.2^y", "3*x + 4*y <= 17"),
        ("abs(sqrt(2)*x - y) - log2(x)", "x >= 1"),
        ("x*log(x/y) + y*log(y) - 2*x", "x + y <= 9"),
        ("log(exp(x - 2.5) + exp(y - x) + 3^(-y)) + huber(y - 3.3)", "x >= 0"),
        ("(x - 7.3)^2/y + y - 9*x/(1 + x) + y*exp(x/y - 3)", "x^2 <= 3*y^2"),
        ("-x^0.3*y^0.6", "2*x + 3*y <= 17"),
        ("3*x + 2*y + 5/(x*y)", "x*y >= 6.5"),
    ],
)
def test_the_optimum_is_that_of_enumeration(method, objective, constraint):
    case = {"minimize": objective, "subject_to": [constraint], "integer": dict.fromkeys("xy", (0, 8))}
    result = solved(method, objective, constraint, integer=case["integer"])
    assert result.status == "optimal"
    assert abs(result.fun - naive.optimum(case, naive.real_function)) < Fraction(1, 10**25)


@pytest.mark.parametrize(
    ("objective", "constraint", "value"),
    [
        ("u - 3*log2(u) + v", "v >= 0", 3 / math.log(2) - 3 * math.log2(3 / math.log(2))),
        ("-entr(u) - entr(v) + 5*v", "u + v == 1", -math.log(1 + math.exp(-5))),
        ("log(1 + exp(-u)) + u/10 + v", "v >= 0", math.log(10 / 9) + math.log(9) / 10),
        ("u^2/v + v", "u >= 3", 6),
        ("-sqrt(u*v)", "2*u + 3*v <= 12", -math.sqrt(6)),
        ("u + 4*v", "u*v >= 1", 4),
    ],
)
def test_continuous_variables_meet_the_closed_form(objective, constraint, value):
    result = solved("auto", objective, constraint, continuous=dict.fromkeys("uv", PLUS))
    assert result.lower_bound - 1e-14 <= value <= result.upper_bound + 1e-14
    assert result.upper_bound - result.lower_bound < 1e-8


@every_method
@pytest.mark.parametrize(
    ("objective", "constraint", "high", "fun"),
    [
        ("-x", "exp(exp(x)) <= 10^100", 10**9, -5),
        ("-x", "exp(x) <= exp(5)", 100, -5),
        ("3*x + 2*y", "log(x) + log(y) >= log(6)", 9, 12),
        ("3*x + 2*y", "log10(x*y) >= 1", 9, 16),
        ("x", "x/(1 + sqrt(2)) >= 3*(sqrt(2) - 1)", 9, 3),
        ("x", "log2(3*x) >= log2(12)", 2000, 4),
        ("2*x + y", "sqrt(x) + sqrt(y) >= sqrt(18)", 9, 12),
        ("0.3^x*0.2^y", "x + y <= 3", 9, Fraction(1, 125)),
        ("-log2(x) - log10(y)", "100*x + y <= 450", 10, -3),
        ("x", "exp(-y)^2 <= x", 10**9, 1),
    ],
)
def test_ties_and_overflows_are_decided(method, objective, constraint, high, fun):
    bounds = {"x": (0, high), "y": (0, high) if "y" in constraint else (0, 0)}
    result = solved(method, objective, constraint, integer=bounds)
    assert (result.status, result.fun, result.lower_bound) == ("optimal", fun, fun)
    assert result.stats.oracle_calls < 200


@every_method
@pytest.mark.parametrize("high", [10**3, 5714, 10**4, 10**5, 10**9])
def test_a_value_too_large_to_compute_is_no_tie(method, high):
    for objective, rows, x in [("exp(exp(x)) - 10^6*x", [], 2), ("-x", ["exp(exp(x)) <= 10^100"], 5)]:
        result = icm.solve(icm.Problem(minimize=objective, subject_to=rows, integer={"x": (0, high)}), method=method)
        assert (result.status, result.x) == ("optimal", {"x": x})


def test_values_too_large_on_both_sides_are_refused():
    problem = icm.Problem(maximize="x", subject_to=["exp(exp(x)) <= exp(exp(9000))"], integer={"x": (0, 10**4)})
    with pytest.raises(icm.InputError, match="overflows"):
        icm.solve(problem, method="milp")


def test_sums_of_exponentials_tie_up_to_a_common_factor():
    result = solved("auto", "log(exp(x) + exp(-2*y)) + y - x/4", integer=dict.fromkeys("xy", (-3, 5)))
    assert (result.status, result.x["x"]) == ("optimal", -3)


@pytest.mark.parametrize("objective", ["-x^0.9999999999", "x^1.0000000001 - 2*x"])
def test_a_nearly_linear_power_has_tangents(objective):
    assert solved("auto", objective, integer={"x": (0, 100)}).x == {"x": 100}


@every_method
def test_a_defined_variable_satisfies_its_equation(method):
    variables = {"integer": dict.fromkeys("xy", (-9, 9)), "continuous": {"t": PLUS, "cost": FREE}}
    result = solved(method, "cost", "t == (x - 2.4)^2 + y^2", "cost == 2*t + 3*y", **variables)
    assert (result.status, result.x) == ("optimal", {"x": 2, "y": -1, "t": Fraction(29, 25), "cost": Fraction(-17, 25)})
    result = solved(method, "t - 3*x", "t == exp(x)", integer={"x": (-9, 9)}, continuous={"t": PLUS})
    assert (result.status, result.x) == ("approximate", {"x": 1, "t": pytest.approx(math.e)})
    assert "'t'" in result.message


@pytest.mark.parametrize(("objective", "bounds"), [("-t", FREE), ("t", (1, None))])
def test_an_equation_that_cannot_be_relaxed_is_refused(objective, bounds):
    with pytest.raises(icm.InputError, match=r"not provably convex.*'t'"):
        icm.Problem(minimize=objective, subject_to=["t == x^2"], integer={"x": (-3, 3)}, continuous={"t": bounds})


@every_method
@pytest.mark.parametrize(
    ("objective", "constraint", "bounds", "fun"),
    [
        ("(a - b - 0.3)^2", "0 <= 0", FREE, Fraction(9, 100)),
        ("(a - b - 0.3)^2", "a + b >= 1000", PLUS, Fraction(9, 100)),
        ("(0.37*a + 0.59*b - 0.123)^2", "0 <= 0", FREE, Fraction(9, 10**6)),
        ("(a - 2.5)^4", "a^2 <= 3", PLUS, Fraction(81, 16)),
    ],
)
def test_a_valley_needs_no_bounds(method, objective, constraint, bounds, fun):
    result = solved(method, objective, constraint, integer=dict.fromkeys("ab", bounds))
    assert (result.status, result.fun) == ("optimal", fun)
    assert naive.exact_function(objective)(result.x) == fun
    assert naive.exact_function(constraint)(result.x)


@every_method
def test_an_irrational_factor_needs_no_bounds(method):
    assert solved(method, "(sqrt(2)*x - 3000)^2", integer={"x": FREE}).x == {"x": 2121}
    valley = solved(method, "sqrt(2)*(x - y - 0.3)^2", integer=dict.fromkeys("xy", FREE))
    assert (valley.status, valley.x["x"]) == ("optimal", valley.x["y"])


@every_method
@pytest.mark.parametrize(
    ("objective", "constraint"),
    [("-x", "norm(x, y) <= 2*x"), ("-x - y", "y^2 <= x*(x - y)"), ("-sqrt(2)*x + huber(y - x)/4", "exp(y) <= 3")],
)
def test_a_ray_inside_a_cone_is_found(method, objective, constraint):
    assert solved(method, objective, constraint, "y <= x", integer={"x": PLUS, "y": FREE}).status == "unbounded"


def test_a_cone_with_a_rounded_constant_keeps_its_own_points():
    rows = ["(a - 3)^2 + b^2 <= r^2 + 10^-13", "(a + 3)^2 + (b - 8)^2 <= r^2 - 10^-13"]
    result = solved("auto", "r", *rows, continuous={"a": FREE, "b": FREE, "r": PLUS})
    assert result.lower_bound <= 5 <= result.upper_bound + Fraction(1, 10**13) < result.lower_bound + Fraction(1, 10**8)
    assert all(naive.exact_function(row)(result.x) for row in rows)


def test_many_symmetric_reciprocals_take_few_nodes():
    names = [f"q{i}" for i in range(12)]
    objective, budget = " + ".join(f"1/{name}" for name in names), " + ".join(names) + " <= 42"
    result = solved("auto", objective, budget, integer=dict.fromkeys(names, (1, 100)))
    assert (result.status, result.fun) == ("optimal", Fraction(7, 2))
    assert result.stats.milp_nodes < 500
