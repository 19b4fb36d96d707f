"""Draws polytopes: a small shape, which may then be enlarged or flattened, and is moved by a unimodular map.

None of these steps lengthens the normals that a solid has in its best lattice basis. Its integer points therefore stay
quick to count and to enclose, however large its coordinates are.
"""

import math
from fractions import Fraction
from random import Random

from hypothesis import strategies as st

from exacticm.geometry.polytope import Polytope
from exacticm.strategies.hollow import Points, contracted, hollow_points
from exacticm.strategies.maps import plus_multiple, sheared
from exacticm.strategies.options import HUGE, dimensions, public_strategy, read_bound, read_flag
from exacticm.strategies.sizes import magnitude, small_vectors

_SHAPE = 5
"""The largest coordinate of a shape, before it is divided or enlarged."""


@public_strategy
def polytopes(
    *,
    min_dimension: int = 1,
    max_dimension: int | None = None,
    bound: int = HUGE,
    full_dimensional: bool = False,
    lattice: bool = False,
    hollow: bool = False,
) -> st.SearchStrategy[Polytope]:
    """Return a strategy for nonempty rational polytopes, which shrink to the standard simplex.

    The surrounding space has a dimension from `min_dimension` to `max_dimension`, by default up to 3. No coordinate
    exceeds `bound` in size, which may be up to 10¹⁰⁰⁰. With `full_dimensional` none is flat, with `lattice` all
    vertices are integer, and with `hollow` no integer point is interior.
    """
    flags = read_flag(full_dimensional, "full_dimensional"), read_flag(lattice, "lattice"), read_flag(hollow, "hollow")
    return _polytopes(*dimensions(min_dimension, max_dimension), read_bound(bound), *flags)


@st.composite
def _polytopes(draw: st.DrawFn, least: int, most: int, bound: int, full: bool, lattice: bool, hollow: bool) -> Polytope:
    n = draw(st.integers(least, most))
    lost = 0 if full else draw(st.sampled_from([0] * 4 * n + list(range(1, n + 1))))
    points = None
    if not hollow:
        points = _resized(draw, _shape(draw, n, most, bound, lattice), bound, lattice)
    elif not lattice and draw(st.integers(0, 3)) == 3:
        points = contracted(_shape(draw, n, most, bound, lattice))
    points = points or hollow_points(draw, n, min(bound, _SHAPE), lattice)
    # A flat one is a projection too. If it took fewer draws, Hypothesis would shrink everything to a point.
    rows = list(zip(*((*point[: n - lost], *[0] * lost) for point in points)))
    if draw(st.booleans()):
        size = magnitude(draw, bound)
        rows = [plus_multiple(draw, row, [1] * len(row), size, bound) for row in sheared(draw, rows, size, bound)]
    return Polytope.from_vertices(list(zip(*rows)))


def _shape(draw: st.DrawFn, n: int, most: int, bound: int, lattice: bool) -> Points:
    """Draw small points within the bound that span n-space. They are drawn in `most` dimensions and projected."""
    points: Points = [point[:n] for point in draw(_spanning_points(most, min(bound, _SHAPE)))]
    if lattice or not draw(st.booleans()):
        return points
    divisor, offset = draw(st.sampled_from((2, 3, 7))), [draw(st.integers(-1, 1)) for _ in range(most)]
    return [tuple(Fraction(x + t, divisor) for x, t in zip(point, offset)) for point in points]


@st.composite
def _spanning_points(draw: st.DrawFn, n: int, size: int) -> Points:
    """Draw integer points whose convex hull is full-dimensional.

    The origin and the rows of a triangular matrix with a positive diagonal span n-space, whatever is added.

    Or the first point lies opposite the others, which gives the simplices around the origin. Most inequalities between
    a polytope's measures are tight on simplices, so half the time nothing is added.
    """
    around, entries = draw(st.booleans()), st.integers(-size, size)
    points: Points = [tuple(draw(st.integers(-size, 0)) if around else 0 for _ in range(n))]
    for i in range(n):
        before = [0 if around else draw(entries) for _ in range(i)]
        points.append((*before, draw(st.integers(1, size)), *[0] * (n - i - 1)))
    if draw(st.booleans()):
        points += draw(st.lists(small_vectors(n, -size, size), max_size=n + 4))
    return points


def _resized(draw: st.DrawFn, points: Points, bound: int, lattice: bool) -> Points:
    """Return the shape as it is, or enlarged, or with its last coordinate squeezed, or with irregular vertices."""
    way = draw(st.sampled_from(("kept", "kept", "kept", "enlarged", "irregular", "squeezed")))
    room = bound // (1 + max(abs(int(x)) for point in points for x in point))
    if way == "kept" or room < 2:
        return points
    factor = magnitude(draw, room)
    if way == "squeezed" and not lattice:
        return [(*point[:-1], Fraction(point[-1], factor)) for point in points]
    if len(points[0]) > 2:
        # A large solid gets integer vertices, since its integer hull would take hundreds of programs otherwise.
        denominator = math.lcm(*(x.denominator for point in points for x in point))
        factor = max(1, factor // denominator * denominator)
    elif way == "irregular":
        random = Random(factor)
        moved: Points = [tuple(factor * x + random.randrange(factor) for x in point) for point in points]
        if Polytope.from_vertices(moved).volume:
            return moved
    return [tuple(factor * x for x in point) for point in points]
