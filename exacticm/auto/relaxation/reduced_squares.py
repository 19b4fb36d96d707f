"""Completes a quadratic's squares along a lattice basis that is reduced for it.

Then the last square depends on the first branching direction alone, the one before on the first two, and so on.
Fixing a direction fixes one more square, which one tangent bounds exactly, as in Schnorr and Euchner's enumeration.
"""

from itertools import repeat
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
from exacticm.meter import tick
from exacticm.model.convexity.squares import Squares, complete_squares, coupled_groups
from exacticm.model.expression import Expression, Term
from exacticm.model.model import Model

_REDUCED_DIMENSION = 80
"""In more dimensions no search of a lattice ends, and a reduction would only keep the clock from being read."""


class ReducedSquares(NamedTuple):
    """This writes `expression` as the sum of `squares` and `rest`, with the branching `directions` in their order."""

    expression: Expression
    squares: Squares
    rest: Expression
    directions: list[Vector]


class _Level(NamedTuple):
    """A weighted square, with the integer direction that fixes it once those of all later squares are fixed."""

    weight: mpq
    base: Expression
    direction: dict[str, int]


def reduced_squares_of(model: Model) -> ReducedSquares | None:
    """Return the reduced squares of the first expression whose quadratic part is definite in the integer variables.

    The objective is tried before the constraints. The result is None if there is no such expression.
    """
    integers = model.names[: model.integers]
    places = {name: j for j, name in enumerate(integers)}
    for expression in (model.objective, *(constraint.expression for constraint in model.constraints)):
        if not 1 < len(integers) <= len(expression.terms) or expression.is_affine:
            continue
        squares, rest = complete_squares(expression, last=places) or ([], expression)
        if sum(all(name in places for name in base.variables) for _, base in squares) == len(integers):
            mixed, pure = squares[: -len(integers)], dict(zip(sorted(integers), squares[-len(integers) :]))
            # Variables that no product joins are reduced apart, so that a sparse quadratic takes sparse work.
            groups = [sorted(filter(places.__contains__, group)) for group in coupled_groups(expression)]
            whole = None if mixed or len(groups) > 1 else expression - rest
            parts = [_reduce({name: pure[name] for name in group}, places, whole) for group in groups if group]
            levels = [level for part in sorted(parts, key=lambda part: part[-1].weight) for level in part]
            directions = [tuple(map(level.direction.get, integers, repeat(0))) for level in reversed(levels)]
            return ReducedSquares(expression, mixed + [level[:2] for level in levels], rest, directions)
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


def _reduce(
    squares: dict[str, tuple[mpq, Expression]], places: dict[str, int], total: Expression | None
) -> list[_Level]:
    """Return the levels of a definite quadratic, given its completed squares by their pivots, and perhaps their sum."""
    tick()
    if not 1 < len(squares) <= _REDUCED_DIMENSION:
        return [_Level(weight, base, {name: 1}) for name, (weight, base) in squares.items()]
    names = tuple(sorted(squares, key=places.__getitem__))
    gram, scale = gram_of(total or Expression.sum(u.times(u).scaled(w) for w, u in squares.values()), names)
    basis = reduced_basis([row[:-1] for row in gram[:-1]])
    rows, coordinates = along(gram, basis)[:-1], transpose(unimodular_inverse(basis))
    keys: list[Term] = [*((name,) for name in names), ()]
    levels, previous = [], 1
    for k, (row, form) in enumerate(zip(rows, product([row[:-1] for row in rows], coordinates))):
        tick()
        base = Expression.of(zip(keys, (mpq(entry, row[k]) for entry in (*form, row[-1]))))
        levels.append(_Level(mpq(row[k], previous * scale), base, dict(zip(names, coordinates[k]))))
        previous = row[k]
    return levels
