"""The twin is scipy.optimize.milp, given the same objects."""

import numpy as np
import pytest

import exacticm as icm

optimize = pytest.importorskip("scipy.optimize")
sparse = pytest.importorskip("scipy.sparse")

COST, A = [-3, -2, 1], np.array([[2.0, 1, 0], [1, 3, -1], [0, 1, 1]])
LOW, HIGH = [-np.inf, 2, 3], [9.5, 1e20, 3]


@pytest.mark.parametrize(
    "constraints",
    [
        optimize.LinearConstraint(A, LOW, HIGH),
        optimize.LinearConstraint(sparse.coo_array(A), ub=7),
        [optimize.LinearConstraint(*row) for row in zip(A, LOW, HIGH)],
        (A, LOW, HIGH),
        ([1, 1, 1], 1, 4),
        [(A[:2], -9, 9), optimize.LinearConstraint(A[2], 2, 2)],
        [],
    ],
)
@pytest.mark.parametrize("bounds", [optimize.Bounds(0, 6), optimize.Bounds([1, 0, -2], [4, 5, np.inf])])
def test_the_optimum_is_scipys(constraints, bounds):
    given = {"constraints": constraints, "bounds": bounds, "integrality": [0, 1, 1]}
    assert float(icm.milp(COST, **given).fun) == pytest.approx(optimize.milp(COST, **given).fun)


def test_three_triples_are_three_constraints():
    assert icm.milp(COST, constraints=list(zip(A, LOW, HIGH))).fun == icm.milp(COST, constraints=(A, LOW, HIGH)).fun


def test_a_start_decides_a_tie_in_the_given_order():
    for start in ((0, 4, 1), (0, 1, 4)):
        given = {"A_eq": sparse.csr_array([[0, 1, 1]]), "b_eq": 5, "bounds": (0, 1e20), "integrality": [0, 1, 1]}
        assert icm.milp([1, 0, 0], x0=(np.nan, *start[1:]), **given).x == start


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"constraints": {"type": "eq"}}, "must be a LinearConstraint"),
        ({"constraints": (A, [1, 2], 3)}, "constraints.lb has length 2, expected 3"),
        ({"constraints": (sparse.eye(2), 0, 1)}, "expected 3 columns"),
        ({"constraints": (A, np.inf, np.inf)}, "must be finite"),
        ({"bounds": optimize.Bounds([0, 0], 1)}, "bounds.lb has length 2"),
        ({"x0": [1]}, "x0 has length 1"),
    ],
)
def test_bad_input_is_named(given, cause):
    with pytest.raises(icm.InputError, match=cause):
        icm.milp(COST, **given)
