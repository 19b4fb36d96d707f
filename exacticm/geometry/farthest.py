"""The farthest of some homogeneous points in a direction. Rounded heights preselect, and exact ones decide."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, repeat

from gmpy2 import mpq

from exacticm.arithmetic.packing import Packing
from exacticm.arithmetic.vectors import Vector, dot

_FEW_POINTS = 10
_FRACTION_BITS = 32


def rounded(points: Sequence[Vector]) -> list[list[int]]:
    """Return the points rounded down to fixed point, with one list for each coordinate."""
    scales, *columns = zip(*points)
    return [[(x << _FRACTION_BITS) // scale for x, scale in zip(column, scales)] for column in columns]


def farthest(points: Sequence[Vector], directions: Sequence[Sequence[int]]) -> list[tuple[mpq, Vector]]:
    """Return for each direction the maximum of direction·x and a point that attains it."""
    rivals = _nearly_farthest(points, directions) if len(points) > _FEW_POINTS else repeat(points)
    return list(map(_best, directions, rivals))


def rounded_values(points: Sequence[Vector], values: Sequence[int]) -> list[int]:
    """Return a row's values at the points rounded down to fixed point, given its dot products with them."""
    return [(value << _FRACTION_BITS) // point[0] for point, value in zip(points, values)]


def _best(direction: Sequence[int], points: Iterable[Vector]) -> tuple[mpq, Vector]:
    form = (0, *direction)
    return max([(mpq(dot(form, point), point[0]), point) for point in points])


def _nearly_farthest(points: Sequence[Vector], directions: Sequence[Sequence[int]]) -> Iterator[Iterable[Vector]]:
    """Yield for each direction a few points among which all maximizers are.

    Rounding the points down changes a difference of two heights by less than the direction's 1-norm.
    """
    lengths, columns = [sum(map(abs, direction)) for direction in directions], rounded(points)
    size = max(max(max(column), -min(column)) for column in columns) * max(*lengths, 1)
    packing = Packing(len(points), size.bit_length())
    packed = list(map(packing.pack, columns))
    for direction, length in zip(directions, lengths):
        heights = packing.raised(dot(direction, packed))
        least = max(heights) - length
        yield compress(points, [height >= least for height in heights])
