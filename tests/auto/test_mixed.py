import itertools
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import exacticm as icm
from tests import drawn, naive

METHODS = ["auto", "centroid", "milp"]


def solved(problem, method, **options):
    result = icm.solve(problem, method=method, verify=method != "auto", certificate=method == "auto", **options)
    assert result.certificate is None or icm.check(problem, result.certificate).lower_bound == result.lower_bound
    return result


@given(drawn.systems((1, 3), 2), st.sampled_from(METHODS), st.data())
def test_quadratic_programs_are_exact(system, method, data):
    A, b, bounds = system
    n, names = len(bounds), "xyz"
    c, forms = data.draw(drawn.vectors(n)), data.draw(st.lists(drawn.vectors(n), min_size=1, max_size=2))
    integers = data.draw(st.integers(0, n - 1))

    def text(row):
        return " + ".join(f"{entry}*{name}" for entry, name in zip(row, names))

    problem = icm.Problem(
        minimize=" + ".join([text(c), *(f"({text(form)})^2" for form in forms)]),
        subject_to=[f"{text(a)} <= {bound}" for a, bound in zip(A, b)],
        integer=dict.fromkeys(names[:integers], (None, None)),
        continuous=dict.fromkeys(names[integers:n], (None, None)),
    )
    Q = [[sum(form[i] * form[j] for form in forms) for j in range(n)] for i in range(n)]
    values = []
    for x in naive.lattice_points(bounds[:integers]):
        pinned = [end for value in x for end in (-value, value)]
        values.append(naive.quadratic_minimum(Q, c, A, pinned + b[len(pinned) :]))
    expected = min((value for value in values if value is not None), default=None)
    result = solved(problem, method)
    assert (result.status, result.fun) == ("infeasible" if expected is None else "optimal", expected)


@given(st.sampled_from([drawn.RATIONAL, drawn.IRRATIONAL]).flatmap(drawn.mixed_problems), st.sampled_from(METHODS))
def test_no_grid_point_is_below_the_lower_bound_and_the_point_attains_the_upper(case, method):
    try:
        result = solved(icm.Problem(**case), method)
    except icm.InputError as error:
        assume("undefined" not in str(error))
        raise
    objective, slack = naive.real_function(case["minimize"]), Fraction(1, 10**40)
    excesses = [naive.real_function(row.replace("<=", "-")) for row in case["subject_to"]]
    axes = [range(-2, 3)] * len(case["integer"]) + [[Fraction(k, 2) for k in (-6, -3, 0, 1, 6)]] * len(
        case["continuous"]
    )
    for x in itertools.product(*axes):
        point = dict(zip([*case["integer"], *case["continuous"]], x))
        try:
            if all(excess(point) <= 0 for excess in excesses):
                assert objective(point) + slack >= result.lower_bound
        except ArithmeticError:
            continue
    if result.upper_bound is None:
        assert result.status == "infeasible" or "no provably feasible point" in result.message
    else:
        assert objective(result.x) <= result.upper_bound + slack
        assert all(excess(result.x) <= slack for excess in excesses)
        assert result.upper_bound - result.lower_bound <= max(1, abs(result.fun)) / 10**9


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tolerance", [Fraction(1, 100), Fraction(1, 10**30)])
def test_the_tolerance_is_met_with_an_equality_among_continuous_variables(method, tolerance):
    problem = icm.Problem(
        maximize="u + v - (k - 2)^2",
        subject_to=["u^2 + v^2 + w^2 <= k", "u == v + w", "w == 0"],
        integer={"k": (0, 9)},
        continuous=dict.fromkeys("uvw", (None, None)),
    )
    result = solved(
        icm.Problem(maximize="u", subject_to=["u^2 <= 2"], continuous={"u": (0, 9)}), method, tolerance=tolerance
    )
    assert result.lower_bound**2 <= 2 <= result.upper_bound**2
    assert result.upper_bound - result.lower_bound <= 2 * tolerance
    result = solved(problem, method, tolerance=tolerance)
    assert (result.x["k"], result.x["u"]) == (2, result.x["v"])
    assert result.lower_bound <= 2 <= result.upper_bound <= result.lower_bound + 2 * tolerance


@pytest.mark.parametrize("method", METHODS)
def test_a_feasible_set_with_no_interior(method):
    def point_on(first, second):
        circles = [f"{first}^2 + v^2 <= 1", f"{second}^2 + v^2 <= 1"]
        return solved(
            icm.Problem(minimize="u + v", subject_to=circles, continuous=dict.fromkeys("uv", (-9, 9))), method
        )

    assert point_on("(u - 4/3)", "(u + 2/3)").x == {"u": Fraction(1, 3), "v": 0}
    irrational = solved(
        icm.Problem(minimize="u", subject_to=["u^2 <= 2", "2/u <= u"], continuous={"u": (1, 2)}), method
    )
    assert (irrational.status, irrational.upper_bound) == ("approximate", None)
    assert "no provably feasible point" in irrational.message
    assert 2 - Fraction(1, 10**9) < irrational.lower_bound**2 < 2


@pytest.mark.parametrize("method", METHODS)
def test_an_open_domain_is_not_closed(method):
    def under(limit):
        problem = icm.Problem(
            minimize="3*k - log(u)", subject_to=[f"u <= {limit}"], integer={"k": (0, 3)}, continuous={"u": (0, 9)}
        )
        return solved(problem, method)

    assert under("k").x == {"k": 1, "u": 1}
    assert under("0").status == "infeasible"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("objective", "value"),
    [
        ("max(10^100*(u - 1/3)^2, -1)", 0),
        ("exp(10^45*(u - 1/3)^2)", 1),
        ("u + sqrt(10^100 + 1) - sqrt(10^100 + 1 + k)", -1),
        ("exp(u + 1) + 10^2000", 10**2000 + 1),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_large_numbers_inside_a_term_do_not_widen_the_bounds(method, objective, value):
    result = solved(icm.Problem(minimize=objective, integer={"k": (0, 0)}, continuous={"u": (-1, 1)}), method)
    assert result.lower_bound <= value <= result.upper_bound <= result.lower_bound + Fraction(max(1, value), 10**9)


def test_a_missed_tolerance_is_reported():
    problem = icm.Problem(minimize="10*x - x^(1/1000)", integer={"x": (0, 1), "y": (0, 10**6)})
    result = icm.solve(problem, method="milp", check=False)
    assert (result.x["x"], result.upper_bound) == (0, 0)
    assert result.lower_bound < 0
    assert "do not meet the tolerance" in result.message
