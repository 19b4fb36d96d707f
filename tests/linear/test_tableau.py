from fractions import Fraction

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exacticm.arithmetic.numbers import public, public_vector
from exacticm.arithmetic.vectors import affine, at_most, integral
from exacticm.linear.simplex.quadratic import minimize_quadratic
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.nodes import multipliers
from tests import drawn, naive


def tableau_of(A, b):
    return Tableau(len(A[0]), [at_most(map(mpq, a), mpq(c)) for a, c in zip(A, b)])


@given(drawn.systems(), st.data())
def test_the_optimum_is_the_best_vertex_or_farkas_multipliers_refute_the_rows(system, data):
    A, b, _ = system
    c = data.draw(drawn.vectors(len(A[0])))
    tableau, corners = tableau_of(A, b), naive.vertices(A, b)
    if refutation := tableau.start():
        weighted = multipliers(refutation, None)
        total = [sum(weight * row[j] for row, weight in weighted) for j in range(len(c) + 1)]
        assert not corners
        assert total[0] < 0
        assert not any(total[1:])
        assert all(row in tableau.rows for row, _ in weighted)
    else:
        assert tableau.optimize((0, *c)) is None
        assert public(tableau.value((0, *c))) == min(naive.dot(c, corner) for corner in corners)


@given(drawn.systems(), st.data())
def test_a_warm_start_agrees_with_a_cold_one(system, data):
    A, b, _ = system
    n = len(A[0])
    cost, tableau = (0, *data.draw(drawn.vectors(n))), tableau_of(A[: 2 * n], b[: 2 * n])
    tableau.start()
    tableau.optimize(cost)
    warm = tableau.copy(*tableau_of(A, b).rows)
    found = None if warm.restore(cost) else public(warm.value(cost))
    assert found == min((naive.dot(cost[1:], corner) for corner in naive.vertices(A, b)), default=None)


def test_beales_cycling_example_ends():
    A = [[Fraction(1, 4), -8, -1, 9], [Fraction(1, 2), -12, Fraction(-1, 2), 3], [0, 0, 1, 0]]
    tableau = tableau_of([[-(i == j) for j in range(4)] for i in range(4)] + A, [0] * 6 + [1])
    tableau.start()
    tableau.optimize(integral([0, mpq(-3, 4), 20, mpq(-1, 2), 6]))
    assert public_vector(affine(tableau.point)) == (1, 0, 1, 0)


def test_a_ray_is_feasible_and_improves():
    tableau = tableau_of([[1, -1], [-1, 0]], [1, 0])
    tableau.start()
    zero, x, y = tableau.optimize((0, -1, 0))
    assert zero == 0
    assert 0 < x <= y


@given(drawn.systems((1, 3), 2), st.data())
def test_quadratic_programs_agree_with_a_search_of_all_faces(system, data):
    A, b, _ = system
    n = len(A[0])
    c, forms = data.draw(drawn.vectors(n)), data.draw(st.lists(drawn.vectors(n), max_size=3))
    Q = [[sum(form[i] * form[j] for form in forms) for j in range(n)] for i in range(n)]
    tableau, found = tableau_of(A, b), None
    if not tableau.start():
        entries = {(i + 1, j + 1): mpq(Q[i][j]) for i in range(n) for j in range(n)}
        assert minimize_quadratic(tableau, entries | {(0, j + 1): mpq(c[j]) for j in range(n)}) is None
        x = public_vector(affine(tableau.point))
        found = naive.dot(c, x) + sum(naive.dot(form, x) ** 2 for form in forms)
    assert found == naive.quadratic_minimum(Q, c, A, b)


def test_a_cut_that_replaces_another_is_met_like_any_new_row():
    tableau = Tableau(1, [(0, 1), (9, -1)])
    assert tableau.start() is None
    for least in (2, 1, 5):
        before, tableau.cuts = tableau.value((0, 1)), [(-least, 1)]
        assert tableau.restore((0, 1)) is None
        assert tableau.value((0, 1)) == max(before, least)
    assert tableau.copy((4, -1)).restore((0, 1))
