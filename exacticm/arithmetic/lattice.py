"""Changes of basis in a lattice of integer directions."""

from collections.abc import Sequence

from gmpy2 import mpq

from exacticm.arithmetic.matrices import Matrix, hermite_form, kernel, lll, product
from exacticm.arithmetic.vectors import Vector, dot, dots, identity
from exacticm.meter import ticking

_BLOCK = 100
"""FLINT gets no more rows at once, because it cannot be interrupted."""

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
    rows = [(*(dot(row, vector) for vector in vectors), *own) for row, own in zip(ticking(basis), identity(len(basis)))]
    echelon = hermite_form(rows) if len(rows) <= _BLOCK else _by_euclid(rows, count)
    rebased = product([row[count:] for row in echelon], basis)
    oblique = sum(any(row[:count]) for row in echelon)
    return rebased[oblique:], rebased[:oblique]


def _by_euclid(rows: list[Vector], count: int) -> list[Vector]:
    """Return a basis of the same lattice that is in echelon form in its first `count` columns."""
    done: list[Vector] = []
    for j in range(count):
        active, rows = [row for row in rows if row[j]], [row for row in rows if not row[j]]
        while len(active) > 1:
            least, *others = sorted(active, key=lambda row: abs(row[j]))
            active = [least]
            for row in ticking(others):
                quotient = (2 * row[j] + least[j]) // (2 * least[j])
                rest = tuple([x - quotient * y for x, y in zip(row, least)])
                (active if rest[j] else rows).append(rest)
        done += active
    return done + rows


def _in_blocks(rows: Sequence[Vector]) -> list[Vector]:
    """Return the rows LLL-reduced, a block at a time if they are many."""
    return [row for start in range(0, len(rows), _BLOCK) for row in lll(rows[start : start + _BLOCK])]


def thin_basis(basis: Sequence[Vector], axes: Sequence[Axis], *, spanning: bool = False) -> list[Vector]:
    """Return an LLL-reduced basis of the same lattice, where a vector is measured by its products with the axes.

    Vectors orthogonal to every axis come first. `spanning` promises that there are none, and saves the test.
    """
    if len(basis) <= 1:
        return list(basis)
    pairings = [dots(top, basis) for top, _ in ticking(axes)]
    if not spanning and (orthogonal := kernel(pairings, len(basis))):
        flat, rest = split_lattice(identity(len(basis)), kernel(orthogonal, len(basis)))
        return _in_blocks(product(flat, basis)) + thin_basis(product(rest, basis), axes, spanning=True)
    sizes = [
        max(map(abs, row)).bit_length() - bottom.bit_length() for row, (_, bottom) in zip(pairings, axes) if any(row)
    ]
    bits = 40
    while True:
        # LLL sees rounded products. The appended identity keeps its input independent and records the change.
        shift = bits - min(sizes)
        up, down = max(shift, 0), max(-shift, 0)
        columns = [[(x << up) // (bottom << down) for x in row] for row, (_, bottom) in zip(pairings, axes)]
        reduced = _in_blocks([(*row, *own) for row, own in zip(zip(*columns), identity(len(basis)))])
        lengths = [(max(map(abs, row[: len(axes)])), sum(map(abs, row[len(axes) :]))) for row in reduced]
        if all(length >= rounding_error << 6 for length, rounding_error in lengths):
            return product([row[len(axes) :] for row in reduced], basis)
        bits *= 2
