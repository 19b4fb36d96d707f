"""A start is a hint: it may speed a run up or rescue a stopped one, and it never changes the optimal value."""

from fractions import Fraction
from random import Random

import pytest

import exacticm as icm
from exacticm.model.problem import model_of
from exacticm.routes.start import first_point, read_start

FREE = (None, None)
BOX = {"x": (-5, 5), "y": (-5, 5)}
PROBLEMS = {
    "pure": {"minimize": "(x - 7/3)^2 + (x + y - 1/5)^2", "subject_to": ["x + 2*y >= 3"], "integer": BOX},
    "maximize": {"maximize": "3*x + 2*y", "subject_to": ["x^2 + y^2 <= 30"], "integer": BOX},
    "domain": {"minimize": "x + y - log(x + y - 2)", "subject_to": ["sqrt(x) >= 1"], "integer": BOX},
    "defined": {
        "minimize": "z + y^2",
        "subject_to": ["z == (x - 2/3)^2", "x + y >= 4"],
        "integer": BOX,
        "continuous": {"z": FREE},
    },
    "mixed": {
        "minimize": "(z - x/3)^2 + (y - z)^2 + x",
        "subject_to": ["z >= 1/2"],
        "integer": BOX,
        "continuous": {"z": FREE},
    },
    "no bounds": {"minimize": "(x - y - 1/3)^2", "integer": dict.fromkeys("xy", FREE)},
    "infeasible": {"minimize": "x", "subject_to": ["2*x - 2*y == 1"], "integer": BOX},
    "unbounded": {"minimize": "x", "subject_to": ["x <= y"], "integer": dict.fromkeys("xy", FREE)},
}


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("options", [{}, {"certificate": True}, {"method": "centroid"}, {"verify": True}], ids=str)
def test_no_start_changes_the_answer(kind, options):
    problem, random = icm.Problem(**PROBLEMS[kind]), Random(kind)
    plain = icm.solve(problem, **options)
    names = ["x", "y", *PROBLEMS[kind].get("continuous", [])]
    guesses = [{name: Fraction(random.randint(-40, 40), 3) for name in names[:k]} for k in (1, 3)]
    for start in [plain.x, *guesses]:
        result = icm.solve(problem, start=start, callback=lambda event: None, **options)
        assert (result.status, result.checked) == (plain.status, True)
        assert plain.status == "unbounded" or result.fun == plain.fun


@pytest.mark.parametrize("method", ["auto", "milp", "centroid"])
def test_a_run_that_is_stopped_at_once_returns_a_feasible_start(method):
    problem = icm.Problem(**PROBLEMS["maximize"])
    result = icm.solve(problem, method=method, start={"x": 1.9999999, "y": 1}, time_limit=0)
    assert (result.status, result.x, result.fun) == ("time_limit", {"x": 2, "y": 1}, 8)


@pytest.mark.parametrize(
    ("start", "point"),
    [
        ({"x": 2}, (2, 5, 0, Fraction(2, 3))),
        ({"x": 99, "y": 0, "w": 3, "z": 0.33}, (9, 0, 3, 3)),
        ({"x": 0, "y": 0, "w": 3}, (0, 7, 3, 0)),
    ],
    ids=["completed", "clamped and its equation mended", "repaired"],
)
def test_a_hint_keeps_the_integers_that_are_not_at_fault(start, point):
    integer = dict.fromkeys("xyw", (0, 9))
    problem = icm.Problem(
        minimize="2*x + y + w", subject_to=["x + y >= 7", "3*z == x"], integer=integer, continuous={"z": FREE}
    )
    model = model_of(problem)
    found = first_point(model, read_start(start, model), Fraction(1, 10**9))
    assert model.named(found.point) == dict(zip("xywz", point))


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({"X": 1}, "'X', which is not a variable of the problem; did you mean 'x'"),
        ({0: 1}, "start names 0, which is not a variable"),
        ({"x": "many"}, r"start\['x'\]"),
        ({"x": None}, r"start\['x'\]: expected a rational number"),
        ({"x": float("nan")}, r"start\['x'\]"),
        ([1, 2], "start must be a dict"),
    ],
)
def test_a_start_that_makes_no_sense_is_refused(start, message):
    with pytest.raises(icm.InputError, match=message):
        icm.solve(icm.Problem(**PROBLEMS["pure"]), start=start)


@pytest.mark.parametrize(
    ("statement", "x", "value"),
    [
        ({"minimize": "2^x + 2^(-x) + y^2", "integer": {"x": FREE, "y": FREE}}, 10**5, 2),
        (
            {
                "minimize": "x + y",
                "subject_to": "2*x + 2*y >= 1",
                "integer": {"x": (0, None)},
                "continuous": {"y": (0, None)},
            },
            10**5000,
            Fraction(1, 2),
        ),
    ],
    ids=["a power", "a linear form"],
)
def test_a_start_with_an_enormous_value_does_no_harm(statement, x, value):
    result = icm.solve(icm.Problem(**statement), method="milp" if value < 1 else "auto", start={"x": x, "y": 1})
    assert (result.status, result.fun) == ("optimal", value)


def test_a_start_names_its_variables_as_a_problem_does():
    from sympy import Symbol

    problem = icm.Problem(minimize="x + \u00e9", integer={"x": (0, 9), "\u00e9": (0, 9)})
    assert read_start({Symbol("x"): 1, "e\u0301": 2}, model_of(problem)) == {"x": 1, "\u00e9": 2}
