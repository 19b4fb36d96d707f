"""Strategies for polytopes and for the maps that preserve the integer lattice."""

import math
from fractions import Fraction

from hypothesis import strategies as st

from exacticm.errors import InputError
from exacticm.geometry.polytope import Polytope
from exacticm.strategies.sizes import HUGE, dimensions, magnitudes, read_bound, read_dimension, vectors

Integers = tuple[int, ...]


def unimodular_maps(*, n: int, bound: int = HUGE) -> st.SearchStrategy[tuple[tuple[Integers, ...], Integers]]:
    """Pairs (U, t) for the map x -> U·x + t of n-space, with integer entries up to `bound` and det U = ±1.

    They shrink to the identity.
    """
    size = read_dimension(n, "n")
    return magnitudes(read_bound(bound)).flatmap(lambda most: st.tuples(matrices(size, most), vectors(size, most)))


@st.composite
def matrices(draw: st.DrawFn, n: int, bound: int) -> tuple[Integers, ...]:
    """Unimodular matrices, each a signed permutation followed by shears that keep its entries within the bound."""
    signs = draw(st.tuples(*[st.sampled_from((1, -1))] * n))
    rows = [tuple(sign * (i == j) for j in range(n)) for sign, i in zip(signs, draw(st.permutations(range(n))))]
    for _ in range(draw(st.integers(0, 2 * n)) if n > 1 else 0):
        target = draw(st.integers(0, n - 1))
        pairs = list(zip(rows[target], rows[(target + draw(st.integers(1, n - 1))) % n]))
        # The row's own entry may add to the other's or cancel it, so the room differs by sign.
        down, up = (min((bound - way * (a if b > 0 else -a)) // abs(b) for a, b in pairs if b) for way in (-1, 1))
        multiple = draw(st.integers(-down, up))
        rows[target] = tuple(a + multiple * b for a, b in pairs)
    return tuple(rows)


def polytopes(
    *, min_dimension: int = 1, max_dimension: int | None = None, bound: int = HUGE, full_dimensional: bool = False
) -> st.SearchStrategy[Polytope]:
    """Nonempty rational polytopes inside [-bound, bound]^n. They shrink to the standard simplex.

    The dimensions are those of the surrounding space, by default up to 3. Some are flat, unless `full_dimensional`.
    """
    if not isinstance(full_dimensional, bool):
        raise InputError(f"full_dimensional must be True or False, not {type(full_dimensional).__name__}")
    return _polytopes(*dimensions(min_dimension, max_dimension), read_bound(bound), full_dimensional)


@st.composite
def _polytopes(draw: st.DrawFn, least: int, most: int, bound: int, full: bool) -> Polytope:
    n = draw(st.integers(least, most))
    lost = 0 if full else draw(st.sampled_from([0] * 4 * n + list(range(1, n + 1))))
    # A flat one is a projection too. If it took fewer draws, Hypothesis would shrink everything to a point.
    points = [(*point[: n - lost], *[0] * lost) for point in draw(_spanning_points(most, draw(magnitudes(bound))))]
    divisors = [draw(st.sampled_from((1, 1, 1, 2, 3, 7)))] * n
    if draw(st.booleans()):
        divisors[-1] *= draw(magnitudes(bound))
    offset = draw(vectors(most, 3))
    vertices = [[Fraction(x + t, d) for x, t, d in zip(point, offset, divisors)] for point in points]
    if draw(st.booleans()):
        matrix, shift = draw(unimodular_maps(n=n, bound=bound))
        vertices = [
            [sum(a * x for a, x in zip(row, v)) + Fraction(t) for row, t in zip(matrix, shift)] for v in vertices
        ]
    excess = max(1, math.ceil(max(abs(x) for vertex in vertices for x in vertex) / bound))
    return Polytope.from_vertices([[x / excess for x in vertex] for vertex in vertices])


@st.composite
def _spanning_points(draw: st.DrawFn, n: int, size: int) -> list[Integers]:
    """Integer points whose convex hull is full-dimensional.

    The origin and the rows of a triangular matrix with a positive diagonal span n-space, whatever is added.

    Or the first point lies opposite the others, which gives the simplices around the origin. Most inequalities between
    a polytope's measures are tight on simplices, so half the time nothing is added.
    """
    around = draw(st.booleans())
    points = [draw(st.tuples(*[st.integers(-size, 0)] * n)) if around else (0,) * n]
    for i in range(n):
        before = (0,) * i if around else draw(vectors(i, size))
        points.append((*before, draw(st.integers(1, size)), *[0] * (n - i - 1)))
    return points + (draw(st.lists(vectors(n, size), max_size=n + 4)) if draw(st.booleans()) else [])
