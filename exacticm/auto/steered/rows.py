"""The rows of a region's bounds, and a warm start."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from exacticm.arithmetic.vectors import Vector
from exacticm.linear.tree.proof_rows import Exact, SparseRow


class Start(NamedTuple):
    """A warm start for the exact engine: cuts, and a guess at the tight rows, with a bound as its side and column."""

    cuts: Sequence[Vector] = ()
    tight: Sequence[SparseRow | tuple[int, int]] = ()


@lru_cache(maxsize=4096)
def end_vector(column: int, side: int, value: int) -> Vector:
    """The row of a lower bound if `side` is 0 and of an upper one if it is 1, as a split or the model writes it."""
    sign = -1 if side else 1
    return (-sign * value, *[0] * (column - 1), sign)


@lru_cache(maxsize=4096)
def end_row(column: int, side: int, value: int) -> SparseRow:
    return SparseRow.of(end_vector(column, side, value))


def floor(value: Exact) -> int:
    """As Python's own integer, which is quicker than gmpy2's at these sizes."""
    return int(value.numerator // value.denominator)
