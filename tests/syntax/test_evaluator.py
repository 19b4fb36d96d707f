"""The twin is the evaluation of the same text by Python's parser, Fractions and mpmath."""

import pickle
from fractions import Fraction
from random import Random

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm import limits
from exacticm.arithmetic import balls
from exacticm.model.problem import typed_of
from exacticm.syntax.degrees import HIGH, Degrees
from exacticm.syntax.evaluator import Evaluator, Undecided, Undefined, sign
from exacticm.syntax.parser import parse_expression
from exacticm.syntax.tree import Declaration, Negation, Number, Polynomial, Relation, Sum, TypedProblem, Variable
from tests.random_problems import arithmetic
from tests.random_problems.drawing import draw


def value(text, **point):
    with balls.precision(128):
        return Evaluator({name: mpq(x) for name, x in point.items()}).value(parse_expression(text, point))


def test_values_and_domains_agree_with_the_twin():
    random, defined, undefined = Random(0), 0, 0
    for index in range(400):
        arguments = draw(7, index).arguments
        text = arguments.get("minimize") or arguments["maximize"]
        point = {name: Fraction(random.randint(-4, 8), random.choice([1, 1, 2])) for name in "xyzst"}
        try:
            expected = mpq(arithmetic.function_of(text)(point))
            low, high = balls.ends(value(text, **point))
        except arithmetic.Undefined:
            with pytest.raises((Undefined, Undecided)):
                value(text, **point)
            undefined += 1
        except (arithmetic.OutOfReach, Undecided):
            continue
        else:
            assert max(abs(low - expected), abs(high - expected)) <= (1 + abs(expected)) / 10**12, text
            defined += 1
    assert defined > 200
    assert undefined > 40


@pytest.mark.parametrize(
    ("text", "x", "expected"),
    [
        ("x^0", 0, 1),
        ("x^-3", -2, mpq(-1, 8)),
        ("x^1.5", 0, 0),
        ("-x^2", 3, -9),
        ("entr(x) + rel_entr(x, 2)", 0, 0),
        ("huber(x) + huber(x, 4)", -3, 14),
        ("norm(x, 4) + min(x, 1) + max(x, 1)", -3, 3),
        ("12/x/2*3", 2, 9),
    ],
)
def test_rational_values_are_exact(text, x, expected):
    assert value(text, x=x) == expected


@pytest.mark.parametrize(
    ("text", "x"),
    [
        *[(text, 0) for text in ("0*log(x)", "x/x", "x^-2", "x^-0.5", "x*log(x)", "rel_entr(0, x)", "log(x)^0")],
        *[(text, -1) for text in ("sqrt(x)^2", "x^(1/3)", "entr(x)", "rel_entr(x, x)", "log2(x)")],
        ("1/(log(x^2) - 2*log(x))", 3),
    ],
)
def test_a_domain_holds_even_where_its_term_cancels(text, x):
    with pytest.raises(Undefined):
        value(text, x=x)


def test_vast_values_are_enclosed_or_left_undecided():
    assert sign(value("x^1000 - 3^x", x=10**400)) in (-1, None)
    assert sign(value("exp(exp(x)) - exp(exp(x))", x=10**6)) in (0, None)


@pytest.mark.parametrize(
    ("text", "degree"),
    [("2^3/7", 0), ("-(x + 1)/2", 1), ("x*x - x^2", 2), ("x*x/x", HIGH), ("sqrt(4)*x", HIGH), ("x + t", HIGH)],
)
def test_degrees_go_by_form(text, degree):
    node = parse_expression(text, "xt")
    assert Degrees(TypedProblem((), 1, node, ()), opaque={"t"}).of(node) == degree


def test_a_problem_keeps_what_was_typed():
    typed = typed_of(icm.Problem(maximize="x - x", subject_to="x >= x", integer={"x": (0.5, None)}))
    x = Variable("x")
    assert typed.variables == (Declaration("x", True, mpq(1, 2), None),)
    assert (typed.sense, typed.objective) == (-1, Sum((x, Negation(x)), 0))
    assert typed.constraints == (Relation(x, ">=", x),)


def test_a_file_keeps_its_rows(tmp_path):
    (path := tmp_path / "row.lp").write_text("Minimize\n x\nSubject To\n c: 2 x - y >= 3\nEnd\n")
    row = Polynomial(((("x",), 2), (("y",), -1)))
    assert typed_of(icm.read(path)).constraints == (Relation(row, ">=", Number(3)),)


@pytest.mark.parametrize("opening", ["abs(1 + ", "max(x, 1 + 2*", "2*(1 - "])
def test_a_deep_problem_can_be_pickled_and_checked(opening):
    depth = limits.NESTING
    problem = icm.Problem(minimize=opening * depth + "x" + ")" * depth, integer={"x": (0, 1)})
    copy = pickle.loads(pickle.dumps(problem))
    assert icm.check(copy, icm.solve(problem, certificate=True).certificate).status == "optimal"
