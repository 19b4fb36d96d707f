"""Whatever is accepted means what was typed and is convex, and its near misses are refused."""

import itertools
import random
from fractions import Fraction

import pytest
import sympy
from gmpy2 import mpq
from hypothesis import settings

import exacticm as icm
from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import public
from exacticm.model.evaluation import enclose, first_failure, subgradient_at
from exacticm.model.problem import model_of
from tests import drawn, naive

TINY = Fraction(1, 10**25)
BOUNDS = {"x": (-2, 2), "u": (0, 4), "v": (0, 4)}


def assert_faithful(case):
    """The same points and values as the text has, midpoint convexity, and subgradients that support the graph."""
    model = model_of(icm.Problem(**case))
    relaxed = [f"{row} + 10^-40" if "<=" in row else f"{row} - 10^-40" for row in case.get("subject_to", [])]
    values = naive.feasible_values(case | {"subject_to": relaxed}, naive.real_function)
    for x in naive.lattice_points(case["integer"].values()):
        point = dict(zip(model.names, map(mpq, x)))
        assert first_failure((*model.domains, *model.constraints), point)[1] == (x not in values), x
        if x in values:
            assert abs(public(enclose(model.objective, point)[0]) - values[x]) <= TINY * max(1, abs(values[x])), x
    for a, b in itertools.combinations(values, 2):
        if not any((i + j) % 2 for i, j in zip(a, b)):
            assert 2 * values[tuple((i + j) // 2 for i, j in zip(a, b))] <= values[a] + values[b] + TINY
    for a in list(values)[::16]:
        with balls.precision(200):
            gradient, slack = subgradient_at(model.objective, dict(zip(model.names, map(mpq, a))))
            for b in list(values)[::3]:
                rise = sum((gradient[name] * mpq(j - i) for name, i, j in zip(model.names, a, b)), -slack)
                assert values[a] + public(balls.ends(rise)[0]) <= values[b] + TINY


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2)*x^2 + sqrt(2)*u^2 - sqrt(2)*x*u + x^2/(v + 1) - 6*x/(v + 1) + 9/(v + 1)",
        "u*log(u + v) + v*log(u + v)",
        "2^x + 0.3^u*0.2^v + exp(x*log(0.3)) + 1/3^x",
        "sqrt(2)*x + u*log(0.3) + v/log(2) + sqrt(3)*(x - u)^2",
        "-log2(1 + u) - log10(v) - log(u + v)/log(3)",
        "u*log(u) + (2*v + 2)*log(v + 1) + u*log(u + 1)",
        "u*log(u/v) + v*(log(v) - log(u + 1)) - u*log(2*v/u)",
        "rel_entr(u, v) - entr(u) + huber(x - u) + huber(3*x, 2)",
        "log(1 + exp(x)) + log(exp(u) + 2*exp(-x) + 2^v) + logsumexp(x, u, v)",
        "(x - 0.3)^2/v + (x^2 + u^2 + 1)/(v + 1) + x^4/v^3 + x^2/sqrt(v)",
        "-u/(3 + u) + (v + 3)/(2*v + 1) + (v^2 + 3*v + 1)/v + (x^2 - u*v - u^2)/(u + v)",
        "v*exp(x/v) - v*log(1 + u/v) + v*(x/v - 1)^2 + v*norm(x/v, 1)",
        "v*log(1 + exp(x/v)) + (x/v - log(1 + u/v) + (u/v)^2)*v",
        "-sqrt(u*v) - u^0.2*v^0.3*(x + 2)^0.4 - sqrt((u + 1)*(4 - v))",
        "1/(u*v) + u^-0.5*v^-2 + u^3/(v*(x + 3)) - log(u*v)",
    ],
)
def test_objectives_are_read_as_written(text):
    assert_faithful({"minimize": text, "integer": BOUNDS})


@pytest.mark.parametrize(
    "rows",
    [
        ["x^2 + u^2 <= v^2"],
        ["(x + 3*v)^2 + 1 <= 9*v^2"],
        ["x^2 + (u - 1)^2 <= (v - 5)^2"],
        ["x^2 <= u*v"],
        ["x^2 <= v*(u + v)"],
        ["u*v >= 3"],
        ["u*x >= 2"],
        ["u*v*(x + 2) >= 8"],
        ["x/(u + 1) <= 1/2"],
        ["u^2 <= x^2", "x <= 0"],
        ["x^3 <= u", "x >= 0"],
        ["1/(x - v) <= u", "x >= u", "u >= v + 1"],
        ["log(u) + log(v) >= log(6)"],
        ["sqrt(u) + sqrt(2*v) <= sqrt(200)"],
        ["(-max(x - 2, 0))^2 <= u"],
    ],
    ids=" and ".join,
)
def test_constraints_keep_their_points(rows):
    assert_faithful({"minimize": "x", "subject_to": rows, "integer": BOUNDS})


@pytest.mark.parametrize(
    "text",
    [
        *("-2^x", "(-2)^u", "log2(u)", "-sqrt(2)*x^2", "log(0.3)*exp(x)", "-log(u)/log(0.5)", "sqrt(2)*x*u"),
        *("-u*log(u)", "u*log(v)", "-u*log(v)", "u*log(v/u)", "x*log(u)", "-huber(x)", "huber(x^2 - 1)"),
        *("-log(1 + exp(x))", "log(exp(x) - 1)", "log(u + exp(x))", "log(1 + exp(-x^2))"),
        *("u^2/x", "-x^2/v", "u/v", "u/(3 + u)", "x^2/v^2", "x^3/v^2", "u^1.5/v", "x^2/(v^2 + 1)"),
        *("sqrt(u*v)", "-sqrt(u*x)", "-u^0.6*v^0.5", "-u*v", "-1/(u*v)", "1/(x*u)", "-log(x*(x + u))"),
        *("sqrt(2)*x^2 + sqrt(2)*u^2 - 3*sqrt(2)*x*u", "x^2/v - 6*x/v + 8/v", "u*log(u + v) - v*log(u + v)"),
        *("-v*exp(x/v)", "v*log(1 + u/v)", "x*exp(u/x)", "v*exp(x/u)", "v*(x/v)^3"),
    ],
)
def test_near_misses_among_objectives_are_refused(text):
    with pytest.raises(icm.InputError, match=r"not provably|must be positive"):
        icm.Problem(minimize=text, integer=BOUNDS)


@pytest.mark.parametrize(
    "rows",
    [
        *(["u^2 + v^2 <= x^2"], ["u^2 <= x^2", "x >= -1"], ["x^2 + u^2 >= v^2"], ["x^2 <= v^2 + 1"]),
        *(["x^2 <= u^2 + v^2"], ["v^2 <= u*x"], ["u*x >= 0"], ["x^2 <= u*v + 1"], ["u*v <= 3"], ["x^2 + u <= v^2"]),
        *(["u*v*x >= 1"], ["u/x <= 1"], ["x^3 <= u", "x + v >= 0"], ["u*v == 2"], ["x^2 <= v^2 + 10^-13"]),
    ],
    ids=" and ".join,
)
def test_near_misses_among_constraints_are_refused(rows):
    with pytest.raises(icm.InputError, match=r"not provably|equality"):
        icm.Problem(minimize="x", subject_to=rows, integer=BOUNDS)


def test_a_factor_and_its_negative_both_count():
    logarithm = "log(-((x^2 - 10)*sqrt(10 - x^2)))"
    assert icm.solve(icm.Problem(minimize="x", subject_to=[f"{logarithm} >= 2"], integer={"x": (-4, 4)})).fun == -2
    for text in (logarithm, "log(-((exp(x) - 20)*sqrt(20 - exp(x))))"):
        assert_faithful({"minimize": f"-{text}", "integer": {"x": (-4, 4)}})


def test_exponents_that_cancel_leave_their_domain_behind():
    with pytest.raises(icm.InputError, match="not provably"):
        icm.Problem(minimize="y^3*x^2/abs(x)^2", integer={"x": (-4, 4), "y": (1, 4)})
    assert_faithful({"minimize": "y^3*x^2/abs(x)^2", "integer": {"x": (0, 4), "y": (1, 4)}})


@pytest.mark.parametrize(
    "text", ["x*sqrt(t - x^2 - 4)", "x*log(t - x^2)", "x/(t - x^2)", "x*(t - x^2 - 1)^1.5", "x*log(sqrt(t - x^2 - 4))"]
)
def test_a_definition_that_leaves_a_constant_outside_its_domain_is_refused(text):
    with pytest.raises(icm.InputError, match=r"definition of 't'.* is undefined"):
        icm.Problem(minimize=text, subject_to=["t == x^2"], integer={"x": (-4, 4)}, continuous={"t": (None, None)})


def test_a_divisor_with_a_factor_that_is_zero_is_refused():
    with pytest.raises(icm.InputError, match="undefined"):
        icm.Problem(minimize="0/((log(2) + log(3) - log(6))*x)", integer={"x": (1, 4)})


@pytest.mark.parametrize(
    ("text", "rows", "least"),
    [
        ("sqrt(x^4) + x", [], 0),
        ("sqrt(x^4) + x^2 + 3*x", [], -1),
        ("exp(sqrt(x^4))", [], 1),
        ("x", ["sqrt(x^4) <= 5"], -2),
        ("x + 0*log(5 - sqrt(x^4))", [], -2),
        ("(t - x^2 + x - 1)^2", ["t == x^2"], 0),
        ("(t - x^2 + 3)^2 + x", ["t == x^2"], 5),
    ],
)
def test_a_square_has_one_form_so_that_its_certificate_is_accepted(text, rows, least):
    continuous = {"t": (None, None)} if "t == x^2" in rows else {}
    problem = icm.Problem(minimize=text, subject_to=rows, integer={"x": (-4, 4)}, continuous=continuous)
    result = icm.solve(problem, certificate=True)
    assert result.fun == least
    icm.check(problem, result.certificate)


def test_whatever_is_accepted_of_random_text_is_faithful():
    accepted, count = 0, 3 * settings().max_examples
    for chance in map(random.Random, range(count)):
        text = chance.choice(["", "-"]) + drawn.typed(chance, chance.choice([1, 1, 2, 3]))
        rows = chance.sample(["x >= 0", "y >= 1", "x >= y", "z <= 0", "z >= x"], chance.choice([0, 0, 1, 2]))
        case = {"integer": {name: chance.choice([(0, 2), (1, 3), (-1, 2), (-2, 0)]) for name in "xyz"}}
        case |= {"minimize": text, "subject_to": rows}
        if chance.randrange(2):
            case |= {"minimize": "x", "subject_to": [*rows, f"{text} <= {chance.randint(-2, 2)}"]}
        try:
            icm.Problem(**case)
        except icm.InputError:
            continue
        accepted += 1
        assert_faithful(case)
    assert count / 3 < accepted < 2 * count / 3


@pytest.mark.parametrize(
    "text",
    [
        "2**x + (3/10)**u*(1/5)**v + sqrt(2)*x + u*log(3/10)",
        "u*log(u/v) - log(u + 1)/log(2) + log(1 + exp(x)) + huber(x - u, 2)",
        "(x - 1)**2/v - u/(3 + u) + v*exp(x/v) - sqrt(u*v) + 2/(u*v)",
    ],
)
def test_sympy_gives_the_same_values(text):
    result = icm.solve(icm.Problem(minimize=sympy.sympify(text), integer=BOUNDS))
    assert abs(result.fun - naive.optimum({"minimize": text, "integer": BOUNDS}, naive.real_function)) < TINY


def test_a_square_expanded_in_floats_is_refused_with_advice_that_works():
    expanded = f"{0.1 * 0.1}*x^2 + {2 * 0.1 * 3 * 0.1}*x*u + 0.09*u^2"
    with pytest.raises(icm.InputError, match=r"1e-1[56] of itself.*rounding.*\(0.1\*x \+ 0.3\*y\)\^2"):
        icm.Problem(minimize=expanded, integer=BOUNDS)
    square = icm.Problem(minimize="(0.1*x + 0.3*u)^2 - u", integer=BOUNDS)
    split = icm.Problem(
        minimize="r^2 - u", subject_to=["r = 0.1 x + 0.3 u"], integer=BOUNDS, continuous={"r": (None, None)}
    )
    expected = naive.optimum({"minimize": f"{expanded} - u", "integer": BOUNDS})
    assert icm.solve(square).fun == icm.solve(split).fun == pytest.approx(expected)
    with pytest.raises(icm.InputError) as error:
        icm.Problem(minimize="x^2 + 3*x*u + u^2", integer=BOUNDS)
    assert "rounding" not in str(error.value)


@pytest.mark.parametrize(("text", "names"), [("2e1x + e1x", ["x", "e1x"]), ("2e1", ["e1"]), ("2e+1", ["e"])])
def test_an_exponent_that_could_begin_a_name_is_refused(text, names):
    with pytest.raises(icm.InputError, match="ambiguous"):
        icm.Problem(minimize=text, integer=dict.fromkeys(names, (1, 5)))
    assert icm.solve(icm.Problem(minimize="2e1x", integer={"x": (1, 5)})).fun == 20
