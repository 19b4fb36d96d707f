from random import Random

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic import elimination, lattice, matrices
from exacticm.arithmetic.matrices import rank
from exacticm.arithmetic.semidefinite import is_shown_semidefinite
from exacticm.arithmetic.vectors import identity, negated
from exacticm.model.convexity.squares import complete_squares, is_semidefinite
from exacticm.model.expression import Expression
from exacticm.model.problem import model_of


@pytest.mark.parametrize("core", [1, 250])
def test_a_solution_is_found_exactly_when_the_ranks_agree(core, monkeypatch):
    monkeypatch.setattr(elimination, "AT_ONCE", core)
    draw, seen = Random(1), set()
    for _ in range(150):
        n, share = draw.randint(1, 9), draw.random()
        rows = [
            [draw.randint(-2, 2) * (draw.random() < share) for _ in range(n + 1)] for _ in range(draw.randint(1, 9))
        ]
        values = elimination.any_solution([dict(enumerate(row)) for row in rows])
        seen.add(values is None)
        assert (values is not None) == (rank(rows) == rank([row[1:] for row in rows]))
        if values is not None:
            assert values[0] == 1
            assert not any(sum(row[j] * value for j, value in values.items()) for row in rows)
    assert seen == {True, False}


def test_wide_matrices_get_the_same_rank_kernel_and_lattices_without_flint(monkeypatch):
    draw = Random(3)
    cases = [[[draw.choice([0, 0, 1, -2, 3]) for _ in range(6)] for _ in range(draw.randint(1, 7))] for _ in range(40)]

    def findings(rows):
        flat, rest = lattice.split_lattice(identity(6), rows)
        thin = lattice.thin_basis(identity(6), [(row, 1) for row in rows])
        sizes = [abs(matrices.determinant(basis)) for basis in (flat + rest, thin)]
        kernel = [max(vector, negated(vector)) for vector in matrices.kernel(rows, 6)]
        return rank(rows), kernel, flat and matrices.hermite_form(flat), sizes

    expected = list(map(findings, cases))
    monkeypatch.setattr(matrices, "AT_ONCE", 0)
    monkeypatch.setattr(lattice, "_BLOCK", 2)
    assert list(map(findings, cases)) == expected


def gram(draw, n, m, bits):
    columns = [[draw.randint(-(2**bits), 2**bits) << shift for _ in range(m)] for shift in draw.choices(range(40), k=n)]
    return [[sum(a * b for a, b in zip(u, v)) for v in columns] for u in columns]


def test_long_squares_are_multiplied_out_as_products_are():
    draw = Random(5)
    forms = [
        " + ".join(f"{draw.randint(-9, 9)}/{draw.randint(1, 4)}*x{j}" for j in range(k, 22)) + " - 1" for k in range(9)
    ]
    squares, products = (
        icm.Problem(
            minimize=" + ".join(f"{k}.5*" * (k % 2) + shape.format(u) for k, u in enumerate(forms)),
            integer={f"x{j}": (0, 1) for j in range(22)},
        )
        for shape in ("({0})^2", "({0})*({0})")
    )
    assert model_of(squares).objective == model_of(products).objective


def test_long_forms_are_reduced_and_solved_in_stages(monkeypatch):
    matrix, right = gram(Random(4), 5, 5, 60), [3, -1, 4, 1, -5]
    solved = matrices.solution(matrix, right)
    monkeypatch.setattr(matrices, "_BITS_AT_ONCE", 0)
    assert matrices.solution(matrix, right) == solved
    basis = matrices.reduced_basis(matrix)
    assert abs(matrices.determinant(basis)) == 1
    minors = [1, *(row[k] for k, row in enumerate(matrices.triangular(matrices.in_basis(matrix, basis))))]
    assert all(2 * a * c >= b * b for a, b, c in zip(minors, minors[1:], minors[2:]))


@pytest.mark.parametrize("bits", [2, 50, 400])
@pytest.mark.parametrize("m", [3, 14, 20])
def test_a_gram_matrix_is_shown_semidefinite_and_one_unit_short_of_it_is_not(m, bits):
    matrix = gram(Random(bits), 15, m, bits)
    assert is_shown_semidefinite(matrix)
    matrix[7][7] -= 1 if m < 15 else matrix[7][7] - 1
    assert not is_shown_semidefinite(matrix)
    assert not is_semidefinite(
        Expression.of(((f"{min(i, j):02}", f"{max(i, j):02}"), mpq(matrix[i][j])) for i in range(15) for j in range(15))
    )


@pytest.mark.parametrize("partly", [False, True])
def test_completed_squares_add_up_to_the_quadratic(partly):
    draw, names = Random(2), "abcde"
    for _ in range(60):
        forms = [
            Expression.of(
                (term, mpq(draw.randint(-2, 2), draw.randint(1, 3))) for term in [(), *zip(draw.sample(names, 3))]
            )
            for _ in range(4)
        ]
        quadratic = Expression.sum(
            [forms[0], *(u.times(u).scaled(mpq(draw.choice([1, 2, 1 - 2 * partly]))) for u in forms)]
        )
        squares, rest = complete_squares(quadratic, draw.sample(names, 2), partly=partly)
        assert all(weight > 0 for weight, _ in squares)
        assert partly or rest.is_affine
        assert Expression.sum([rest, *(u.scaled(weight).times(u) for weight, u in squares)]) == quadratic
