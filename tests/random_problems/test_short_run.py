import os
from collections import Counter
from fractions import Fraction
from types import SimpleNamespace

import pytest

from tests.random_problems.comparison import compare, runs
from tests.random_problems.drawing import Case, draw
from tests.random_problems.truth import Truth

COUNT = 160 * int(os.environ.get("EXACTICM_EFFORT", "1"))


def test_every_method_agrees_with_brute_force_on_random_text():
    counts = Counter()
    for index in range(COUNT):
        case = draw(0, index)
        verdict, faults = compare(case, runs(index), seconds=5)
        assert verdict != "wrong", (index, case.arguments, faults)
        counts[verdict] += 1
    # A refusal is never wrong, so a package that refused everything would pass without this.
    assert counts["solved"] > 0.55 * COUNT, counts


def answer(status, x=None, fun=None, **fields):
    point = None if x is None else {"x": x, "t": x * x}
    defaults = {"x": point, "fun": fun, "lower_bound": fun, "upper_bound": fun, "message": ""}
    return SimpleNamespace(status=status, **defaults | fields)


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (answer("optimal", 2, 4), None),
        (answer("optimal", 3, 9), "beats the proven bound"),
        (answer("optimal", 3, 9, lower_bound=4), "is better"),
        (answer("optimal", 1, 1), "infeasible"),
        (answer("optimal", 0, 0), "infeasible"),
        (answer("optimal", Fraction(3, 2), Fraction(9, 4)), "infeasible"),
        (answer("optimal", 2, 3), "outside the bounds"),
        (answer("optimal", 2, 5, lower_bound=4, upper_bound=4), "is not 5"),
        (answer("approximate", 3, 9, lower_bound=4), "tolerance"),
        (answer("infeasible"), "x = 2 is feasible"),
        (answer("unbounded", ray={"x": 1}), "no better"),
    ],
)
def test_the_brute_force_tells_wrong_answers_from_the_right_one(result, fault):
    arguments = {
        "minimize": "t + 0*log(x)",
        "subject_to": ["t == x^2", "log(3*x) >= log(2) + log(2.25)"],
        "integer": {"x": (0, None)},
        "continuous": {"t": (None, None)},
    }
    found = Truth(Case(arguments, {"t": "x^2"})).fault(result)
    assert found is None if fault is None else fault in found
