"""Draws the vertices of polytopes that have no integer point inside.

A part of a hollow simplex is hollow, and so is any polytope that projects into one. The simplex decides the lattice
width that can be reached: 1 for a segment, a little over 2 for a triangle, and k for k times the standard k-simplex.
"""

import math
from fractions import Fraction

from hypothesis import strategies as st

from exacticm.geometry.polytope import Polytope
from exacticm.strategies.sizes import Rational, small_vectors

Points = list[tuple[Rational, ...]]

_SLOPES = st.sampled_from([Fraction(*pair) for pair in ((1, 1), (1, 2), (2, 3), (3, 4), (5, 7), (4, 5), (1, 3))])


def hollow_points(draw: st.DrawFn, n: int, size: int, lattice: bool) -> Points:
    """Draw points in [-size, size]^n whose hull is full-dimensional and hollow."""
    k = draw(st.integers(1, min(n, 2 * size)))
    if k == 2 and size >= 3 and not lattice and draw(st.booleans()):
        simplex = _circumscribed_triangle(draw)
    else:
        simplex = _axis_simplex(draw, k, size)
    base = _truncated(draw, simplex, lattice)
    if k == n:
        return base
    heights = small_vectors(n - k, -size, size)
    points = [(*base[0], *[0] * (n - k)), *((*point, *draw(heights)) for point in base[1:])]
    points += [(*base[0], *(draw(st.integers(1, size)) if i == j else 0 for j in range(k, n))) for i in range(k, n)]
    return points + draw(st.lists(_above(base, heights), max_size=n + 1))


@st.composite
def _above(draw: st.DrawFn, base: Points, heights: st.SearchStrategy[tuple[int, ...]]) -> tuple[Rational, ...]:
    return (*base[draw(st.integers(0, len(base) - 1))], *draw(heights))


def _axis_simplex(draw: st.DrawFn, k: int, size: int) -> Points:
    """Draw a lattice translate of the simplex x >= 0, Σ x_i/a_i <= 1 where Σ 1/a_i = 1, which no x >= 1 is inside."""
    sides = [k] * k
    if k > 2 and draw(st.booleans()):
        split = [2, 2]
        while len(split) < k:
            side = split.pop(draw(st.integers(0, len(split) - 1)))
            split += [side + 1, side * (side + 1)] if draw(st.booleans()) else [2 * side] * 2
        sides = split if max(split) <= 2 * size else sides
    return [tuple(side * (i == j) - max(0, side - size) for j, side in enumerate(sides)) for i in range(-1, k)]


def _circumscribed_triangle(draw: st.DrawFn) -> Points:
    """Draw a triangle with one of (0, 0), (1, 0) and (0, 1) on each side. Hurkens' widest triangle is of this kind.

    In the barycentric coordinates of those points its sides are λ_i + t_i·λ_(i+1) >= 0, with 0 < t_i <= 1. An integer
    point has two coordinates that are at most 0, or one that is at most minus each other one, so it is not inside.
    """
    r, s, t = (draw(_SLOPES) for _ in range(3))
    return list(Polytope([[1 - r, 1], [-1, -s], [t, t - 1]], [1, 0, t]).vertices)


def _truncated(draw: st.DrawFn, simplex: Points, lattice: bool) -> Points:
    """Cut off some corners of a simplex, each at most halfway along its edges, which keeps the dimension."""
    points: Points = []
    for corner in simplex:
        if draw(st.integers(0, 3)) < 3:
            points.append(corner)
            continue
        for edge in ([b - a for a, b in zip(corner, other)] for other in simplex if other != corner):
            parts = math.gcd(*map(int, edge)) if lattice else 5
            share = Fraction(draw(st.integers(0, parts // 2)), parts)
            points.append(tuple(a + share * step for a, step in zip(corner, edge)))
    return points


def contracted(points: Points) -> Points | None:
    """Contract a full-dimensional hull about its centroid until it is hollow. Return None if that point is integer."""
    polytope = Polytope.from_vertices(points)
    _, scale = polytope.nearest_to_centroid() or (None, 0)
    factor = min(scale, 1)
    return [tuple(c + factor * (x - c) for x, c in zip(p, polytope.centroid)) for p in points] if factor else None
