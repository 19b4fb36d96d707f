"""Exact linear algebra on lists of integer rows, mostly by FLINT.

A parameter named `gram` is the symmetric matrix of a quadratic form.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq_mat, fmpz_mat, nmod_mat
from gmpy2 import divexact, mpq, mpz

from exacticm.arithmetic.vectors import Point, Vector, affine, dot, dots, identity, integral, primitive, support
from exacticm.meter import tick, ticking

Matrix = Sequence[Sequence[int]]

AT_ONCE = 250
"""A call of FLINT cannot be interrupted, and on a matrix with more columns it may take over a second."""
_BITS_AT_ONCE = 400_000
"""The same holds for a form whose entries have more bits in all."""
_PRIME = 2**62 - 57


def _to_flint(rows: Matrix) -> fmpz_mat:
    return fmpz_mat([list(map(int, row)) for row in ticking(rows)])


def _from_flint(matrix: fmpz_mat) -> list[Vector]:
    return [tuple(map(mpz, map(int, row))) for row in matrix.tolist()]


def transpose(rows: Matrix) -> list[Vector]:
    return list(zip(*rows))


def product(left: Matrix, right: Matrix) -> list[Vector]:
    columns = transpose(right)
    return [tuple(dots(row, columns)) for row in ticking(left)]


def determinant(rows: Matrix) -> int:
    return mpz(int(_to_flint(rows).det())) if rows else mpz(1)


def rank(rows: Matrix) -> int:
    if rows and len(rows[0]) > AT_ONCE:
        return len(_echelon(rows))
    return int(_to_flint(rows).rank()) if rows else 0


def _echelon(rows: Matrix) -> dict[int, dict[int, mpq]]:
    """Return an echelon form as sparse rows, each under the place of its first entry, which is 1 and is left out."""
    echelon: dict[int, dict[int, mpq]] = {}
    for row in sorted(({j: mpq(row[j]) for j in support(row)} for row in ticking(rows)), key=len):
        while row:
            tick()
            factor = row.pop(first := min(row))
            if first not in echelon:
                echelon[first] = {j: entry / factor for j, entry in row.items()}
                break
            for j, entry in echelon[first].items():
                row[j] = row.get(j, 0) - factor * entry
                if not row[j]:
                    del row[j]
    return echelon


def _sparse_kernel(rows: Matrix, columns: int) -> Iterator[Vector]:
    echelon = sorted(_echelon(rows).items(), reverse=True)
    for free in ticking(sorted(set(range(columns)) - {first for first, _ in echelon})):
        vector = [mpq(0)] * columns
        vector[free] = mpq(1)
        for first, row in echelon:
            if row and first < free:
                vector[first] = -mpq(sum([entry * vector[j] for j, entry in row.items()]))
        yield integral(vector)


def kernel(rows: Matrix, columns: int) -> list[Vector]:
    """Return primitive integer vectors that are a basis of the null space over the rationals, not of its lattice."""
    if not rows or not columns:
        return identity(columns)
    if columns > AT_ONCE:
        return list(_sparse_kernel(rows, columns))
    basis, nullity = _to_flint(rows).nullspace()
    return [primitive([mpz(int(basis[i, j])) for i in range(columns)]) for j in range(nullity)]


def inverse(rows: Matrix) -> list[Point]:
    # Not inv(integer=True), which has the wrong sign when the determinant is -1.
    table = _to_flint(rows).inv().tolist()
    return [tuple(mpq(int(entry.p), int(entry.q)) for entry in row) for row in table]


def adjugate(rows: Matrix) -> tuple[int, list[Vector]]:
    """Return the determinant and the adjugate (the inverse times the determinant) of an invertible matrix."""
    matrix = _to_flint(rows)
    size = matrix.det()
    return mpz(int(size)), _from_flint((fmpq_mat(matrix).inv() * size).numer_denom()[0])


def unimodular_inverse(rows: Matrix) -> list[Vector]:
    return [tuple(entry.numerator for entry in row) for row in inverse(rows)]


def hermite_form(rows: Matrix) -> list[Vector]:
    return _from_flint(_to_flint(rows).hnf())


def lll(rows: Matrix) -> list[Vector]:
    """Return an LLL-reduced basis of the lattice that the rows span. They must be linearly independent."""
    return _from_flint(_to_flint(rows).lll())


def lll_transform(rows: Matrix) -> list[Vector]:
    """Return the unimodular matrix U for which U·rows is LLL-reduced. The rows must be linearly independent."""
    return _from_flint(_to_flint(rows).lll(True)[1])


def _python_rows(matrix: fmpz_mat) -> list[Vector]:
    return [tuple(map(int, row)) for row in matrix.tolist()]


def minor(gram: Matrix, places: Sequence[int]) -> list[Vector]:
    return [tuple(gram[i][j] for j in places) for i in places]


def is_definite(gram: Matrix) -> bool:
    """Return whether a positive semidefinite form is shown to be definite, by its determinant modulo a large prime."""
    return int(nmod_mat([[int(entry % _PRIME) for entry in row] for row in gram], _PRIME).det()) != 0


def _bits(gram: Matrix) -> int:
    return max([row[i].bit_length() for i, row in enumerate(gram)], default=0)


def reduced_basis(gram: Matrix) -> list[Vector]:
    """Return a basis of Z^n that is LLL-reduced in the norm of the form. FLINT aborts unless the form is definite.

    A form with long entries is approached through gram + 2^k·I for falling k, so that each call of FLINT is short.
    """
    if not (n := len(gram)):
        return []
    form, step = _to_flint(gram), max(_BITS_AT_ONCE // n**2, 16)
    if _bits(gram) <= step:
        return _python_rows(_reducing(form))
    basis = unit = _to_flint(identity(n))
    for extra in ticking([*(1 << k for k in range(_bits(gram) - step, 0, -step)), 0]):
        basis = _reducing(basis * (form + unit * extra) * basis.transpose()) * basis
    return _python_rows(basis)


def _reducing(gram: fmpz_mat) -> fmpz_mat:
    change: fmpz_mat = gram.lll(True, 0.99, 0.51, "gram")[1]
    return change


def in_basis(gram: Matrix, basis: Matrix) -> list[Vector]:
    """Return basis·gram·basisᵀ, the matrix of the same form in the coordinates of the basis."""
    change = _to_flint(basis)
    return _python_rows(change * _to_flint(gram) * change.transpose())


def weighted_gram(rows: Matrix, weights: Sequence[int]) -> list[Vector]:
    """Return the matrix of the form Σ weight·(row·x)². There must be a row."""
    total = fmpz_mat(len(rows[0]), len(rows[0]))
    for start in range(0, len(rows), AT_ONCE):
        part = rows[start : start + AT_ONCE]
        scaled = [[weight * entry for entry in row] for row, weight in zip(part, weights[start:])]
        total += _to_flint(part).transpose() * _to_flint(scaled)
    return _python_rows(total)


def solution(gram: Matrix, right: Sequence[int]) -> Point:
    """Return the x with gram·x = right, for a definite form."""
    if _bits(gram) * len(gram) ** 2 > 8 * _BITS_AT_ONCE:
        rows = triangular([*((*row, -entry) for row, entry in zip(gram, right)), [0] * (len(gram) + 1)])
        # Times the determinant, the solution is a vector of integers.
        x = [rows[-2][-2]]
        for row in ticking(rows[-2::-1]):
            x.insert(0, divexact(-dot(row[-len(x) :], x), row[-len(x) - 1]))
        return affine((x[-1], *x[:-1]))
    column = _to_flint(gram).solve(_to_flint([[entry] for entry in right])).tolist() if gram else []
    return tuple(mpq(int(entry.p), int(entry.q)) for [entry] in column)


def triangular(gram: Matrix) -> list[Vector]:
    """Return rows r with form(y) = Σ (r[k]·y)² / (r[k][k]·r[k-1][k-1]), where r[k] starts with k zeros.

    This is Bareiss's elimination. All leading minors but the last must be positive. That last one, r[-1][-1], may
    be anything, and its term is y[-1]²·r[-1][-1]/r[-2][-2].
    """
    rest, previous = [list(map(mpz, row[i:])) for i, row in enumerate(gram)], mpz(1)
    for k, row in enumerate(rest):
        pivot = row[0]
        for i in range(1, len(row)):
            tick()
            factor = row[i]
            rest[k + i] = [divexact(pivot * a - factor * b, previous) for a, b in zip(rest[k + i], row[i:])]
        previous = pivot
    return [(*[0] * k, *row) for k, row in enumerate(rest)]
