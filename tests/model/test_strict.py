"""The twin is Python's own comparison of fractions, at every integer point of a box."""

from fractions import Fraction
from itertools import product

import pytest
import sympy
from gmpy2 import mpq

import exacticm as icm
from exacticm.model import normal, strict
from exacticm.model.expression import Constraint, Expression

BOX = {"x": (0, 7), "y": (0, 7)}


@pytest.mark.parametrize(
    "row",
    [
        "x/2 + y/3 < 3",
        "4*x + 6*y < 25",
        "0 < x < y < 4",
        "7 > 2*x + 2*y - 1/3",
        "x**2 + y**2 < 25",
        "(x/2)**3 + y < 8",
        "x*y > 0",
        "abs(x - y/2) + max(x, y/3) < 3",
        "x - x < 0",
        "x - x > -1",
    ],
)
@pytest.mark.parametrize("sense", [1, -1])
def test_the_optimum_is_that_of_enumeration(row, sense):
    points = product(map(Fraction, range(8)), repeat=2)
    values = [
        sense * (9 * x + 8 * y)
        for x, y in points
        if eval(row.replace("1/3", "F"), {"x": x, "y": y, "F": Fraction(1, 3)})
    ]
    result = icm.solve(icm.Problem(minimize=f"{sense}*(9x + 8y)", subject_to=row, integer=BOX))
    assert (result.fun, result.checked) == (min(values, default=None), True)


def test_sympy_is_read_alike():
    x = sympy.Symbol("x")
    assert icm.solve(icm.Problem(maximize=x, subject_to=[x / 2 < 3, x > 1], integer={x: (0, 9)})).fun == 5


@pytest.mark.parametrize(("row", "cause"), [("x + t < 3", "'t' is continuous"), ("sqrt(x) > 1", "'sqrt.x.' is not")])
def test_it_is_refused_where_values_lie_no_fixed_step_apart(row, cause):
    with pytest.raises(icm.InputError, match=cause):
        icm.Problem(minimize="x", subject_to=row, integer=BOX, continuous={"t": (0, 1)})


@pytest.mark.parametrize("row", ["x/2 + y < 3", "x^2 + y^2 < 26"])
@pytest.mark.parametrize("shift", [-1, 1])
def test_the_evaluator_catches_a_wrong_step(monkeypatch, row, shift):
    def wrong(expression, integers):
        right = strict.below_zero(expression, integers).expression
        return Constraint(right + Expression.number(mpq(shift, 2 if "/" in row else 1)))

    monkeypatch.setattr(normal, "below_zero", wrong)
    with pytest.raises(RuntimeError, match="failed its check"):
        icm.solve(icm.Problem(maximize="5x + y", subject_to=row, integer=BOX))
