"""The exact solution of HiGHS's basis agrees with the tableau, and closes ties without one."""

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic.vectors import rational_dot
from exacticm.auto.steered import basis, exact_rows, rule, start
from exacticm.auto.steered.boxes import Start
from exacticm.auto.steered.float_lp import FloatLP
from exacticm.linear.tree.nodes import SparseRow
from exacticm.model.problem import model_of
from exacticm.run.incumbent import incumbent_for
from tests.auto.models import knapsacks, lot_sizing
from tests.auto.steering import steered

CASES = [*map(lot_sizing, range(4)), *(knapsacks(seed, continuous=3) for seed in range(4))]


@pytest.mark.parametrize("case", CASES)
def test_the_bound_and_the_vertex_have_the_value_that_a_cold_tableau_finds(case):
    model = model_of(icm.Problem(**case))
    exact = start.exact_rows(model, incumbent_for(model), mpq(1, 10**9), False)
    steering = rule.Steering(exact)
    steering.node_bounds.enter(exact.root)
    steering.lp.solve()
    found, ends = steering.lp.basis(), steering.node_bounds.ends
    optimum = exact.relaxed(ends, Start(), []).value(steering.cost)
    assert found.proof(exact, steering.cost, ends).bound == optimum
    assert rational_dot(steering.cost[1:], found.vertex(exact, ends)) == optimum


@pytest.mark.parametrize("case", CASES[:4])
def test_a_mixed_linear_model_needs_no_tableau(monkeypatch, case):
    problem = icm.Problem(**case)
    expected = icm.solve(problem).fun
    monkeypatch.delattr(exact_rows.ExactRows, "tableau")
    assert steered(problem)[0].fun == expected


def test_a_basis_whose_bound_is_overstated_is_caught_by_the_checker(monkeypatch):
    def boastful(rows, *rest):
        return honest(rows, *rest)._replace(rows=rows[1:])

    honest = basis.prove
    monkeypatch.setattr(basis, "prove", boastful)
    with pytest.raises(RuntimeError, match="failed its check"):
        steered(icm.Problem(**CASES[0]))


def test_a_bookmark_brings_back_its_basis_after_the_rows_have_changed():
    rows = [SparseRow.of(row) for row in [(-4, 1, 2), (-4, 2, 1), (-3, 1, 1), (9, -1, -1)]]
    lp = FloatLP((0, 2, 3), rows[:1], [[None, 0, 0], [None, 9, 9]])
    lp.add(rows[1:3])
    before, held, bookmark = lp.solve(), lp.basis(), lp.bookmark()
    lp.drop(rows[2:3])
    lp.add(rows[3:])
    assert lp.solve().value < before.value
    lp.resume(bookmark)
    assert (set(lp.basis().tight), lp.basis().resting) == (set(held.tight), held.resting)
    assert lp.solve().point == pytest.approx(before.point)
