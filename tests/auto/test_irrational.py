import math
import re
from fractions import Fraction

import pytest
from hypothesis import assume, given

import exacticm as icm
from tests import drawn, naive

METHODS = ["auto", "centroid", "milp"]
TINY = Fraction(1, 10**40)


@pytest.mark.parametrize("method", METHODS)
@given(drawn.problems((1, 3), drawn.IRRATIONAL))
def test_the_bounds_enclose_what_mpmath_finds_by_enumeration(method, case):
    try:
        problem = icm.Problem(**case)
    except icm.InputError as error:
        assume("undefined" not in str(error))
        raise
    result = icm.solve(problem, method=method, verify=method != "auto", certificate=method == "auto")
    expected = naive.optimum(case, naive.real_function)
    if result.certificate:
        assert icm.check(problem, result.certificate).status == result.status
    if expected is None:
        assert result.status == "infeasible"
        return
    assert result.lower_bound - TINY <= expected <= result.upper_bound + TINY
    assert result.upper_bound - result.lower_bound <= max(1, abs(expected)) / 10**9
    if result.status == "optimal":
        assert abs(naive.feasible_values(case, naive.real_function)[tuple(result.x.values())] - expected) <= TINY


def solved(method, objective, *constraints, B=10**9):
    problem = icm.Problem(minimize=objective, subject_to=constraints, integer=dict.fromkeys("xy", (0, B)))
    result = icm.solve(problem, method=method, verify=method != "auto", certificate=method == "auto")
    assert result.certificate is None or icm.check(problem, result.certificate).lower_bound == result.lower_bound
    return result


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("objective", "constraint", "x"),
    [
        ("exp(x) + exp(y) - 1000*x - 50*y", "x >= 0", (7, 4)),
        ("x + y - 1000*log(x - 5) - 2000*sqrt(y - 7)", "x >= 0", (1005, 1000007)),
        ("sqrt((x - 3)^2 + (y - 123456)^2 + 2)", "x >= 0", (3, 123456)),
        ("10^6/x + x + y^1.5", "y >= sqrt(50)", (1000, 8)),
        ("10^30*exp(x + 1) + (y - 37)^2", "x >= 0", (0, 37)),
        ("-x - y/2", "norm(x, y) <= 5", (4, 3)),
    ],
)
def test_a_unique_optimum_is_proven_in_a_large_box(method, objective, constraint, x):
    result = solved(method, objective, constraint)
    assert result.status == "optimal"
    assert result.fun == solved("auto", objective, constraint, f"x == {x[0]}", f"y == {x[1]}").fun
    assert result.stats.oracle_calls < 300


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("objective", ["norm(x - 1/2, y - 1/2)", "exp((x + y - 10^9)^2 + 1)", "exp(x + 1)"])
def test_ties_are_decided_or_else_the_run_ends_and_says_why(method, objective):
    result = solved(method, objective)
    value = naive.real_function(objective)(result.x)
    assert result.lower_bound <= value <= result.upper_bound <= result.lower_bound + Fraction(3, 10**9)
    assert result.status == "optimal" or re.search("no precision|every precision|within the tolerance", result.message)
    assert (result.status == "approximate") == ("10^9" in objective) or objective == "exp(x + 1)"


@pytest.mark.parametrize("method", METHODS)
def test_a_tie_that_no_identity_shows_is_not_taken_as_proven(method):
    result = solved(method, "3*x + 2*y", "log(x) + log(y) >= log(6) + sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)")
    assert (result.status, result.x, result.lower_bound) == ("approximate", {"x": 2, "y": 3}, 12)
    assert result.upper_bound is None or result.upper_bound > 12
    assert "decides whether a point satisfies" in result.message


@pytest.mark.parametrize("method", METHODS)
def test_the_domain_of_a_term_that_cancels_still_counts(method):
    assert solved(method, "x + y + 0*log(x - 4)").x == {"x": 5, "y": 0}
    assert solved(method, "-log(x - y) - log(y - x + 1)").status == "infeasible"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("constraint", ["exp(y - x) <= 0", "9/sqrt(x - 1000) + abs(x - 1000) + abs(y - 7) <= 0"])
def test_a_positive_function_never_reaches_zero(method, constraint):
    assert solved(method, "x + y", constraint).status == "infeasible"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("objective", "constraint", "B", "x"),
    [
        ("x + y - 8*sqrt(x + sqrt(10^100 + 1) - 10^50)", "x >= 0", 100, 16),
        ("x + y", "sqrt(x + sqrt(10^100 + 1) - 10^50) >= x/10 + 1", 10**6, 2),
        ("x + y + 100*(x + 1 + sqrt(10^100 + 1) - 10^50)^(-1/2)", "x >= 0", 10**6, 13),
        ("y - x", "x <= sqrt(2*10^100)", 10**51, math.isqrt(2 * 10**100)),
        ("x + y", "2*log(x) >= log(2*10^100)", 10**51, math.isqrt(2 * 10**100) + 1),
        ("x + y", "sqrt(2) <= x <= 10^700", 9, 2),
        ("x + y - log(log(x) - log(2))", "x >= 0", 4, 3),
    ],
    ids=lambda value: str(value)[:24],
)
def test_cancellation_and_large_constants_call_for_more_precision(method, objective, constraint, B, x):
    result = solved(method, objective, constraint, B=B)
    assert (result.status, result.x) == ("optimal", {"x": x, "y": 0})


def test_a_vertical_tangent_does_not_stall_the_relaxation():
    result = solved("auto", "-sqrt(x) - sqrt(y)", "x + y <= 1")
    assert (result.status, result.fun) == ("optimal", -1)
    assert result.stats.cuts < 500
    assert solved("auto", "-sqrt(x)", "x <= 0").fun == 0


@pytest.mark.parametrize("method", METHODS)
def test_values_too_small_to_write_still_get_bounds(method):
    result = solved(method, "exp(-x) + y")
    assert result.success
    assert result.lower_bound <= TINY
    assert 0 < result.upper_bound < Fraction(1, 10**9)


@pytest.mark.parametrize("method", METHODS)
def test_an_optimum_too_large_to_write_is_refused(method):
    with pytest.raises(icm.InputError, match="limit"):
        solved(method, "exp(x) + y", "x >= 10^8")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("objective", "B", "best"),
    [
        ("1 + exp(-x) + y", 1000, {"x": 1000}),
        ("x - y - sqrt(x - y)", 100, 0),
        ("2*x + y - sqrt(2*x + y - 3)", 5, 3),
        ("10*x - x^(1/1000) + (y - 3)^2", 100, 0),
    ],
)
def test_values_that_crowd_or_tie_exactly_are_still_told_apart(method, objective, B, best):
    result = icm.solve(icm.Problem(minimize=objective, integer=dict.fromkeys("xy", (0, B))), method=method)
    assert result.status == "optimal"
    assert best in (result.fun, {"x": result.x["x"]})


def test_many_separable_terms_do_not_stall_the_root():
    names = [f"q{i}" for i in range(15)]
    problem = icm.Problem(
        maximize=" + ".join(f"{1 + i % 7}*log(1 + {name})" for i, name in enumerate(names)),
        subject_to=[" + ".join(f"{1 + i % 5}*{name}" for i, name in enumerate(names)) + " <= 750"],
        integer=dict.fromkeys(names, (0, None)),
    )

    def stop(event):
        if any(event.x.values()):
            raise KeyboardInterrupt

    result = icm.solve(problem, callback=stop)
    assert result.stats.cuts < 3000
    assert result.upper_bound < result.lower_bound * Fraction(101, 100)
