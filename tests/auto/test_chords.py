"""Chords between the values of an integer form, against logarithms and exponentials in decimal arithmetic."""

import math
from decimal import Decimal, localcontext

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.auto.relaxation.tangents import chord
from exacticm.model.functions import Exp, Log


def decimal(value):
    return Decimal(int(value.numerator)) / int(value.denominator)


@pytest.mark.parametrize(
    ("function", "twin", "start", "spacing"),
    [
        (Log(), Decimal.ln, mpq(1), mpq(1)),
        (Log(), Decimal.ln, mpq(10**18), mpq(1)),
        (Log(), Decimal.ln, mpq(7, 3), mpq(10**9)),
        (Exp(), Decimal.exp, mpq(-20), mpq(1, 1000)),
        (Exp(), Decimal.exp, mpq(200), mpq(3)),
    ],
)
def test_a_chord_touches_at_two_values_and_crosses_at_none(function, twin, start, spacing):
    slope, intercept = chord(function, start, spacing, 150)
    with localcontext(prec=250):
        for k in range(-3, 5):
            if function.is_defined_at(u := start + k * spacing):
                gap = function.curvature * (twin(decimal(u)) - decimal(slope * u + intercept))
                assert gap >= 0
                assert (gap <= Decimal(2) ** -150) == (k in (0, 1))


def test_tied_allocations_take_few_cuts():
    names = [f"q{i}" for i in range(12)]
    problem = icm.Problem(
        minimize=" ".join(f"- log({q})" for q in names),
        subject_to=" + ".join(names) + " <= 100",
        integer=dict.fromkeys(names, (1, 100)),
    )
    result = icm.solve(problem, certificate=True)
    assert math.prod(result.x.values()) == 8**8 * 9**4
    assert result.stats.cuts < 5000
    assert icm.check(problem, result.certificate).lower_bound == result.lower_bound
