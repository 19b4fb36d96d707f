import pickle
from fractions import Fraction

import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import public
from exacticm.model.evaluation import first_failure, subgradient_at, value_at
from exacticm.model.problem import model_of
from tests import drawn, naive

BOUNDS = {"x": (-5, 5), "y": (-5, 5), "p": (0, 9), "q": (-9, -1)}


def problem(text):
    return icm.Problem(minimize=text, integer=BOUNDS)


@pytest.mark.parametrize(
    "text",
    [
        "(x + y)^2 - 2*x*y",
        "x*(4*x + 3*y) + y*(3*x + 6*y)",
        "x^2 - (x - 1)^2",
        "p^3 - q^3 + p*p*p",
        "1/p - 1/q + q^-2",
        "(x^2 + y^2)^2",
        "sqrt(x^2 + 2*x*y + 3*y^2 + 1)",
        "exp(abs(x) + y^2)",
        "-log(min(x, y))",
        "5/sqrt(x)",
        "(x - sqrt(2))^2 + log(3)",
        "max(x, 0)^2 + x^1.5",
        "p*sqrt(p)",
        "1/p^2 + 3/(2*q)^2 - 1/q^3",
    ],
)
def test_what_is_accepted_is_convex_on_the_grid(text):
    problem(text)
    values = {}
    for x in naive.lattice_points([(0, 4), (-2, 2), (0, 4), (-3, -1)]):
        try:
            values[x] = naive.real_function(text)(dict(zip(BOUNDS, x)))
        except ArithmeticError:
            continue
    for x in values:
        for step in ((1, 0, 1, 1), (1, 1, 0, 0), (1, -1, -1, 0), (0, 1, 2, -1)):
            ends = [tuple(a + sign * b for a, b in zip(x, step)) for sign in (-1, 1)]
            if all(end in values for end in ends):
                assert 2 * values[x] <= sum(map(values.get, ends)) + Fraction(1, 10**30)


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("p^2 + x*y", "x*y"),
        ("x^2 + y^2 + 3*x*y + p^2", "x^2 + y^2 + 3*x*y"),
        ("y^2 - x^2", "-x^2"),
        ("y^2 + x^3", "x^3"),
        ("abs(x) - abs(y + 1)", "abs(y + 1)"),
        ("exp(x) + sqrt(p)", "sqrt(p)"),
        ("max(y, abs(x^2 - 1))", "abs(x^2 - 1)"),
        ("1/x", "1/x"),
        ("x/p", "x/p"),
        ("(x^2 - 1)^1.5", "(x^2 - 1)^1.5"),
        ("x^y", "x^y"),
        ("y^2 - 2^x", "2^x"),
        ("x + log(0)", "log(0)"),
    ],
)
def test_a_refusal_names_the_smallest_offending_part(text, part):
    with pytest.raises(icm.InputError) as error:
        problem(text)
    assert f"'{part}'" in str(error.value)
    assert str(error.value).startswith("minimize")


@given(st.integers(1, 4).flatmap(lambda n: drawn.vectors(n, drawn.vectors(n, st.integers(-1, 3)))))
def test_a_quadratic_is_accepted_exactly_when_it_is_semidefinite(rows):
    text = " + ".join(f"{c}*{a}*{b}" for a, row in zip(BOUNDS, rows) for b, c in zip(BOUNDS, row))
    try:
        accepted = bool(problem(text))
    except icm.InputError:
        accepted = False
    assert accepted == (sympy.Matrix(rows) + sympy.Matrix(rows).T).is_positive_semidefinite


@given(st.sampled_from([drawn.RATIONAL, drawn.IRRATIONAL]), st.data())
def test_values_agree_with_python_and_subgradients_support_the_graph(shapes, data):
    text = data.draw(drawn.convex("xy", shapes))
    here, there = (dict(zip("xy", map(Fraction, data.draw(drawn.vectors(2))))) for _ in range(2))
    try:
        model = model_of(problem(text))
        values = [naive.real_function(text)(point) for point in (here, there)]
    except (ArithmeticError, icm.InputError):
        return
    point, margin = {name: mpq(x) for name, x in here.items()}, Fraction(1, 10**25)
    assert first_failure(model.domains, point) == (None, False)
    with balls.precision(200):
        low, high = map(public, balls.ends(value_at(model.objective, point)))
        gradient, slack = subgradient_at(model.objective, point)
        rise = sum((gradient[name] * mpq(there[name] - here[name]) for name in "xy"), -slack)
        assert low - margin <= values[0] <= high + margin
        assert values[0] + public(balls.ends(rise)[0]) <= values[1] + margin


def test_sympy_and_text_give_the_same_problem():
    x, y = sympy.symbols("x y")
    objective = (x - 0.1) ** 2 + abs(y) / 3 + sympy.Max(x, y) - sympy.log(x) + sympy.sqrt(x**2 + y**2) + 2 / x
    given = icm.Problem(
        minimize=objective, subject_to=[x <= y, sympy.Eq(x + y, 4)], integer={x: (0, sympy.oo), y: (0, 9)}
    )
    text = "(x - 0.1)^2 + abs(y)/3 + max(x, y) - log(x) + sqrt(x^2 + y^2) + 2/x"
    typed = icm.Problem(minimize=text, subject_to=["x <= y", "x + y == 4"], integer={"x": (0, None), "y": (0, 9)})
    assert given == typed
    assert icm.solve(given).x == {"x": 2, "y": 2}


@given(drawn.problems())
def test_a_problem_survives_repr_and_pickle(case):
    original = icm.Problem(**case)
    assert eval(repr(original), vars(icm)) == original == pickle.loads(pickle.dumps(original))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"integer": {"x": (3, 1)}}, r"integer\['x'\]: the bounds are reversed"),
        ({"integer": {"x": ("inf", 1)}}, "reversed"),
        ({"integer": {"x": 5}}, "two bounds"),
        ({"integer": {"x": (0, 1e18)}}, "above 2\\^53"),
        ({"integer": {"x": (0, "y")}}, "not a constant"),
        ({"integer": ["x"]}, "name with its bounds"),
        ({"continuous": {"x": (0, 1)}}, "declared twice"),
        ({"maximize": "x"}, "exactly one"),
        ({"subject_to": ["x <= 1", "x^2 >= x"]}, r"subject_to\[1\]: .*not provably convex"),
        ({"subject_to": ["x^2 == 1"]}, "affine"),
        ({"subject_to": ["x + 1"]}, "not a constraint"),
        ({"subject_to": [False]}, "sympy.Eq"),
        ({"subject_to": [sympy.Ne(sympy.Symbol("x"), 1)]}, "not a convex"),
        ({"minimize": sympy.sin(sympy.Symbol("x"))}, "'sin\\(x\\)' is not supported"),
        ({"minimize": abs}, "exacticm.minimize"),
    ],
)
def test_bad_input_is_named_with_its_place(arguments, message):
    with pytest.raises(icm.InputError, match=message):
        icm.Problem(**{"minimize": "x", "integer": {"x": (0, 1)}, **arguments})


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (lambda p: -sympy.sqrt(2 * p), "-sqrt(2*p)"),
        (lambda p: -sympy.sqrt(p / 3), "-sqrt(3*p)/3"),
        (lambda p: 1 / sympy.sqrt(2 * p), "(2*p)^(-1/2)"),
        (lambda p: (2 * p) ** sympy.Rational(3, 2), "(2*p)^1.5"),
        (lambda p: 1 / (2 * p + 2) ** 2, "(2*p + 2)^-2"),
        (lambda p: sympy.Matrix([p, 1]).T * sympy.Matrix([p, 1]), "p^2 + 1"),
    ],
)
def test_what_sympy_rewrites_by_itself_is_still_read(expression, text):
    assert model_of(problem(expression(sympy.Symbol("p")))).objective == model_of(problem(text)).objective


@pytest.mark.parametrize("text", ["1/p^2", "3/(2*q - 1)^2", "-1/(2*q^3)", "-sqrt(8)*sqrt(p)", "p^(-1/2)*sqrt(2)"])
def test_merged_powers_keep_their_value(text):
    with balls.precision(200):
        low, high = balls.ends(value_at(model_of(problem(text)).objective, {"p": mpq(3), "q": mpq(-2)}))
    assert abs(public(low + high) / 2 - naive.real_function(text)({"p": 3, "q": -2})) < Fraction(1, 10**40)


def test_short_text_that_expands_without_bound_is_refused():
    with pytest.raises(icm.InputError, match="multiplied out"):
        icm.Problem(minimize="x", subject_to=["x <= 10^99999"] * 5000, integer={"x": (0, 1)})


@given(st.sampled_from(drawn.IRRATIONAL + drawn.RATIONAL[:-1]), st.integers(2, 40), drawn.vectors(2))
def test_subgradients_hold_when_cancellation_leaves_the_balls_wide(shape, bits, ends):
    text = shape.format("(x + sqrt(10^12 + 1) - 10^6)", "(1 - x)")
    here, there = (naive.real_function(text)({"x": x}) for x in ends)
    with balls.precision(bits):
        gradient, slack = subgradient_at(model_of(problem(text)).objective, {"x": mpq(ends[0])})
        rise = balls.lower(gradient["x"] * (ends[1] - ends[0]) - slack)
    assert rise is None or here + public(rise) <= there + Fraction(1, 10**30)


def test_wrongly_rounded_bounds_of_a_black_box_are_noticed(monkeypatch):
    monkeypatch.setattr("exacticm.model.problem.range_of", lambda variable: (variable.high, variable.high))
    with pytest.raises(RuntimeError, match="rounded wrongly"):
        icm.minimize(lambda x: (x[0], [1]), bounds=[(0, 5)])
