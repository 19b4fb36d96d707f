"""Draws the maps that preserve the integer lattice, as products of shears."""

from collections.abc import Sequence
from typing import Any

from hypothesis import strategies as st

from exacticm.strategies.options import HUGE, public_strategy, read_bound, read_dimension
from exacticm.strategies.sizes import Rational, between, magnitude, vector

Integers = tuple[int, ...]
Matrix = tuple[Integers, ...]


@public_strategy
def unimodular_maps(*, n: int, bound: int = HUGE) -> st.SearchStrategy[tuple[Matrix, Integers]]:
    """Return a strategy for pairs (U, t) that give maps x -> U·x + t in dimension `n`, with det U = ±1.

    The entries are integers of size up to `bound`, and the map shrinks to the identity.
    """
    return _maps(read_dimension(n, "n"), read_bound(bound))


@st.composite
def _maps(draw: st.DrawFn, n: int, bound: int) -> tuple[Matrix, Integers]:
    size = magnitude(draw, bound)
    signs = [draw(st.sampled_from((1, -1))) for _ in range(n)]
    rows = skewed_basis(draw, n, size)
    order = draw(st.permutations(range(n)))
    return tuple(tuple(sign * x for x in rows[i]) for sign, i in zip(signs, order)), vector(draw, n, size)


def skewed_basis(draw: st.DrawFn, n: int, bound: int) -> Matrix:
    """Draw a matrix of determinant 1 with entries up to the bound."""
    return sheared(draw, [tuple(int(i == j) for j in range(n)) for i in range(n)], bound, bound)


def sheared(draw: st.DrawFn, rows: Sequence[Sequence[Rational]], size: int, bound: int) -> tuple[Any, ...]:
    """Add integer multiples, up to `size`, of rows to other rows. Every entry stays within the bound."""
    result, n = list(rows), len(rows)
    for _ in range(draw(st.integers(0, 2 * n)) if n > 1 else 0):
        target, step = divmod(draw(st.integers(0, n * (n - 1) - 1)), n - 1)
        result[target] = plus_multiple(draw, result[target], result[(target + step + 1) % n], size, bound)
    return tuple(result)


def plus_multiple(
    draw: st.DrawFn, row: Sequence[Rational], other: Sequence[Rational], size: int, bound: int
) -> tuple[Rational, ...]:
    """Return the row plus a drawn integer multiple, up to `size`, of the other. Every entry stays within the bound."""
    pairs = list(zip(row, other))
    # The row's own entry may add to the other's or cancel it, so the room differs by sign.
    down, up = (
        min([size, *((bound - way * (a if b > 0 else -a)) // max(b, -b) for a, b in pairs if b)]) for way in (-1, 1)
    )
    multiple = between(draw, -down, up)
    return tuple(a + multiple * b for a, b in pairs)
