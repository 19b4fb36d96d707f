"""Completes a quadratic's squares along a lattice basis that is reduced for it.

Then the last square depends on the first branching direction alone, the one before on the first two, and so on.
Fixing a direction fixes one more square, which one tangent bounds exactly, as in Schnorr and Euchner's enumeration.
"""

from typing import NamedTuple

from gmpy2 import lcm, mpq

from exacticm.arithmetic.matrices import (
    Matrix,
    in_basis,
    product,
    reduced_basis,
    transpose,
    triangular,
    unimodular_inverse,
)
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Vector
from exacticm.model.convexity.squares import Squares, complete_squares
from exacticm.model.expression import Expression, Term
from exacticm.model.model import Model


class ReducedSquares(NamedTuple):
    """This writes `expression` as the sum of `squares` and `rest`, with the branching `directions` in their order."""

    expression: Expression
    squares: Squares
    rest: Expression
    directions: list[Vector]


def reduced_squares_of(model: Model) -> ReducedSquares | None:
    """Return the reduced squares of the first expression whose quadratic part is definite in the integer variables.

    The objective is tried before the constraints. The result is None if there is no such expression.
    """
    integers = model.names[: model.integers]
    for expression in (model.objective, *(constraint.expression for constraint in model.constraints)):
        if not 1 < len(integers) <= len(expression.terms) or expression.is_affine:
            continue
        squares, rest = complete_squares(expression, last=integers) or ([], expression)
        if sum(base.variables.issubset(integers) for _, base in squares) == len(integers):
            mixed = squares[: -len(integers)]
            pure = expression - rest
            for weight, base in mixed:
                pure -= base.times(base).scaled(weight)
            reduced, directions = _reduce(pure, integers)
            return ReducedSquares(expression, mixed + reduced, rest, directions)
    return None


def gram_of(quadratic: Expression, names: tuple[str, ...]) -> tuple[list[Vector], int]:
    """Return a symmetric integer matrix H and a denominator d, such that the quadratic is (x, 1)·H·(x, 1) / d."""
    places = {name: i for i, name in enumerate(names)}
    entries = [[ZERO] * (len(names) + 1) for _ in range(len(names) + 1)]
    for term, value in quadratic.monomials():
        i, j = [*map(places.__getitem__, term), -1, -1][:2]
        entries[i][j] = entries[j][i] = value if i == j else value / 2
    scale = lcm(*(entry.denominator for row in entries for entry in row))
    return [tuple((entry * scale).numerator for entry in row) for row in entries], scale


def along(gram: Matrix, basis: Matrix) -> list[Vector]:
    """Return the `triangular` rows of a matrix from `gram_of`, in the coordinates of a basis."""
    return triangular(in_basis(gram, [*((*step, 0) for step in basis), (*[0] * len(basis), 1)]))


def _reduce(quadratic: Expression, names: tuple[str, ...]) -> tuple[Squares, list[Vector]]:
    """Return the squares and the branching directions of a definite quadratic whose least value is 0."""
    gram, scale = gram_of(quadratic, names)
    basis = reduced_basis([row[:-1] for row in gram[:-1]])
    rows, coordinates = along(gram, basis)[:-1], transpose(unimodular_inverse(basis))
    keys: list[Term] = [*((name,) for name in names), ()]
    squares: Squares = []
    previous = 1
    for k, (row, form) in enumerate(zip(rows, product([row[:-1] for row in rows], coordinates))):
        base = Expression.of(zip(keys, (mpq(entry, row[k]) for entry in (*form, row[-1]))))
        squares.append((mpq(row[k], previous * scale), base))
        previous = row[k]
    return squares, coordinates[::-1]
