"""Changes of basis in a lattice of integer directions."""

from collections.abc import Sequence

from gmpy2 import mpq

from exacticm.arithmetic.matrices import Matrix, hermite_form, kernel, lll, product
from exacticm.arithmetic.vectors import Vector, dot, identity

Axis = tuple[Vector, int]
"""A rational vector, as its numerators and one positive denominator."""


def chord(start: Vector, end: Vector) -> Axis:
    """Return end - start for two homogeneous points."""
    return tuple([y * start[0] - x * end[0] for x, y in zip(start[1:], end[1:])]), start[0] * end[0]


def reach(direction: Vector, axes: Sequence[Axis]) -> mpq:
    """Return the largest absolute value of the direction's dot product with an axis."""
    return max((mpq(abs(dot(direction, top)), bottom) for top, bottom in axes), default=mpq(0))


def split_lattice(basis: Matrix, vectors: Matrix) -> tuple[list[Vector], list[Vector]]:
    """Return a basis of the sublattice orthogonal to `vectors`, and rows that complete it to a basis of the lattice."""
    count = len(vectors)
    rows = [[*(dot(row, vector) for vector in vectors), *own] for row, own in zip(basis, identity(len(basis)))]
    echelon = hermite_form(rows)
    rebased = product([row[count:] for row in echelon], basis)
    oblique = sum(any(row[:count]) for row in echelon)
    return rebased[oblique:], rebased[:oblique]


def thin_basis(basis: Sequence[Vector], axes: Sequence[Axis], *, spanning: bool = False) -> list[Vector]:
    """Return an LLL-reduced basis of the same lattice, where a vector is measured by its products with the axes.

    Vectors orthogonal to every axis come first. `spanning` promises that there are none, and saves the test.
    """
    if len(basis) <= 1:
        return list(basis)
    pairings = [[dot(row, top) for row in basis] for top, _ in axes]
    if not spanning and (orthogonal := kernel(pairings, len(basis))):
        flat, rest = split_lattice(identity(len(basis)), kernel(orthogonal, len(basis)))
        return lll(product(flat, basis)) + thin_basis(product(rest, basis), axes, spanning=True)
    sizes = [
        max(map(abs, row)).bit_length() - bottom.bit_length() for row, (_, bottom) in zip(pairings, axes) if any(row)
    ]
    bits = 40
    while True:
        # LLL sees rounded products. The appended identity keeps its input independent and records the change.
        shift = bits - min(sizes)
        up, down = max(shift, 0), max(-shift, 0)
        columns = [[(x << up) // (bottom << down) for x in row] for row, (_, bottom) in zip(pairings, axes)]
        reduced = lll([(*row, *own) for row, own in zip(zip(*columns), identity(len(basis)))])
        lengths = [(max(map(abs, row[: len(axes)])), sum(map(abs, row[len(axes) :]))) for row in reduced]
        if all(length >= rounding_error << 6 for length, rounding_error in lengths):
            return product([row[len(axes) :] for row in reduced], basis)
        bits *= 2
