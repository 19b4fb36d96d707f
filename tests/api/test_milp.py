import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from tests import drawn, naive

FREE = (None, None)


def best_by_enumeration(c, A, b, bounds, integers):
    """Fix the integer variables in every way, and take the best vertex of what is left."""
    values = []
    for x in naive.lattice_points(bounds[:integers]):
        rest = [c - naive.dot(a, x) for a, c in zip(A, b)]
        if integers == len(c):
            corners = [()] if min(rest) >= 0 else []
        else:
            corners = naive.vertices([a[integers:] for a in A], rest)
        values += [naive.dot(c, x + corner) for corner in corners]
    return min(values, default=None)


@given(drawn.systems(), st.data())
def test_agrees_with_enumeration(system, data):
    A, b, bounds = system
    n = len(bounds)
    c, integers = data.draw(drawn.vectors(n)), n - data.draw(st.integers(0, min(n, 2)))
    result = icm.milp(c, A, b, bounds=FREE, integrality=[j < integers for j in range(n)])
    assert result.fun == best_by_enumeration(c, A, b, bounds, integers)
    assert result.status == ("infeasible" if result.fun is None else "optimal")
    if result.success:
        assert naive.dot(c, result.x) == result.fun == result.lower_bound == result.upper_bound
        assert all(naive.dot(a, result.x) <= bound for a, bound in zip(A, b))
        assert all(type(x) is int for x in result.x[:integers])


@given(drawn.systems((1, 3)), st.integers(0, 2), st.data())
def test_skew_shift_and_unbounded_directions_change_nothing(system, extra, data):
    """The polytope becomes a prism over `extra` lines or half-lines, seen in a skewed basis far from the origin."""
    A, b, bounds = system
    n = len(bounds) + extra
    c = data.draw(drawn.vectors(len(bounds)))
    expected = best_by_enumeration(c, A, b, bounds, len(bounds))
    if extra and data.draw(st.booleans()):
        A, b = [*A, [*data.draw(drawn.vectors(n - 1)), -3]], [*b, Fraction(1, 2)]
    matrix, shift = data.draw(drawn.unimodular(n)), data.draw(drawn.vectors(n, st.integers(-(10**12), 10**12)))
    *rows, cost = ([naive.dot(a, column) for column in zip(*matrix)] for a in [*A, c])
    result = icm.milp(cost, rows, [bound + naive.dot(row, shift) for row, bound in zip(rows, b)], bounds=FREE)
    assert result.fun == (None if expected is None else expected + naive.dot(cost, shift))


@given(st.integers(1, 3).flatmap(lambda n: st.lists(drawn.vectors(n + 1), min_size=2, max_size=5)))
def test_open_regions_get_the_status_that_a_large_box_suggests(rows):
    (*c, _), *others = rows
    A, b = [row[:-1] for row in others], [Fraction(row[-1], 3) for row in others]
    result, near, far = (icm.milp(c, A, b, bounds=ends) for ends in (FREE, (-(10**5), 10**5), (-(10**9), 10**9)))
    assert result.status == ("unbounded" if near.fun != far.fun else near.status)
    assert result.status == "unbounded" or result.fun == near.fun


@pytest.mark.parametrize(("right", "status"), [(89643481, "infeasible"), (89643482, "optimal")])
def test_a_knapsack_at_its_frobenius_number(right, status):
    assert icm.milp([0] * 5, A_eq=[[12223, 12224, 36674, 61119, 85569]], b_eq=[right]).status == status


def test_a_subset_sum_is_searched_in_a_reduced_basis():
    weights = [random.Random(i).randint(10**5, 10**6) for i in range(18)]
    result = icm.milp([0] * 18, A_eq=[weights], b_eq=[sum(weights[::2])], bounds=(0, 1))
    assert naive.dot(weights, result.x) == sum(weights[::2])
    assert result.stats.milp_nodes < 5000


def test_an_unbounded_relaxation_with_no_integer_point_is_infeasible():
    assert icm.milp([1, 0], A_eq=[[2, 2]], b_eq=[1], bounds=FREE).status == "infeasible"
    assert icm.milp([1, 0], A_eq=[[2, 2]], b_eq=[2], bounds=FREE).status == "unbounded"


@pytest.mark.parametrize("kind", [list, np.array, sympy.Matrix])
def test_arrays_and_matrices_are_read_as_lists_are(kind):
    bounds, integrality = kind([[0, 9], [0, 9]]), kind([0, 1])
    result = icm.milp(kind([-1, -2]), kind([[2, 3]]), kind([8]), bounds=bounds, integrality=integrality)
    assert result.x == (1, 2)


def test_a_boolean_matrix_counts_as_zeros_and_ones():
    assert icm.milp([2, 1], A_eq=np.array([[True, True]]), b_eq=[3], integrality=np.array([True, False])).x == (0, 3)


def test_the_default_bounds_are_those_of_linprog():
    assert icm.milp([1, 1]).x == icm.milp([1, 1], bounds=None).x == (0, 0)
    assert icm.milp([-1], bounds=(-np.inf, 2.5)).x == (2,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A_ub": [[1, 2, 3]], "b_ub": [1]}, r"A_ub\[0\] has length 3, expected 2"),
        ({"A_ub": [[1, 2]], "b_ub": [1, 2]}, "b_ub has length 2, expected 1"),
        ({"A_eq": [[1, 2]]}, "together"),
        ({"bounds": [(0, 1), (3, 2)]}, r"bounds\[1\]: the bounds are reversed"),
        ({"bounds": [(0, 1)] * 3}, "3 pairs"),
        ({"integrality": 2}, "semi-continuous"),
        ({"time_limit": -1}, "time_limit must be at least 0"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(icm.InputError, match=message):
        icm.milp([1, 1], **arguments)


@pytest.mark.parametrize("entry", [[1, 2], "one", object()])
def test_an_entry_of_x0_that_is_no_number_is_named(entry):
    with pytest.raises(icm.InputError, match=r"x0\[1\]"):
        icm.milp([1, 1], x0=[float("nan"), entry])
