"""The integer points of a polytope: listed, counted, and looked for in its interior."""

import math
from collections.abc import Iterator

from exacticm.arithmetic.vectors import Vector
from exacticm.geometry.double_description import members
from exacticm.geometry.lattice.barvinok import count_by_cones
from exacticm.geometry.lattice.slices import Chart, Slice, heights, slices
from exacticm.geometry.lattice.width import reduced_basis
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.linear.tree.milp import solve_milp
from exacticm.meter import count, tick

_CONES_PER_PLANE = 2
"""So many of Barvinok's cones take about as long as the count in one plane."""
_MANY_PLANES, _CONES_PER_PLANE_OF_MANY = 10**6, 100
"""So many planes take several minutes, so the cones then get nearly all the time."""


def _thin_slices(body: VertexPolytope) -> Iterator[Slice]:
    """Yield the slices across a nearly thinnest direction. They are few unless there are many integer points."""
    basis = reduced_basis(body)
    for part in slices(body, basis[0], basis):
        tick()
        count("slices")
        yield part


def in_own_lattice(body: VertexPolytope) -> tuple[VertexPolytope, Chart] | None:
    """Return the polytope in lattice coordinates of its affine hull, or None if that hull has no integer point."""
    chart = Chart.whole(body.n)
    while not body.is_full:
        if body.is_empty or (part := next(_thin_slices(body), None)) is None:
            return None
        body, chart = part.body, chart.then(part.chart)
    return body, chart


def integer_points(body: VertexPolytope, chart: Chart) -> Iterator[Vector]:
    """Yield the image under the chart of each integer point, once."""
    if body.is_empty:
        return
    if body.n == 0:
        yield chart.origin
    elif body.n == 1:
        first, last = heights(body, (1,))
        for step in range(first, last + 1):
            tick()
            yield tuple([start + step * entry for start, entry in zip(chart.origin, chart.axes[0])])
    else:
        for part in _thin_slices(body):
            yield from integer_points(part.body, chart.then(part.chart))


def count_points(body: VertexPolytope) -> int:
    """Count the integer points, by slices or by Barvinok's cones, whichever ends first.

    The time for slices grows with the polytope's widths, and that for cones with its vertices and the digits of its
    facets. Neither is known beforehand, so the two sums advance in turn.
    """
    if (own := in_own_lattice(body)) is None:
        return 0
    full, total = own[0], 0
    cones = count_by_cones(full)
    turn = 0 if full.n <= 2 else _CONES_PER_PLANE_OF_MANY if has_many_planes(full) else _CONES_PER_PLANE
    for number in plane_counts(full):
        total += number
        try:
            for _ in range(turn):
                next(cones)
        except StopIteration as end:
            return int(end.value)
    return total


def has_many_planes(body: VertexPolytope) -> bool:
    """Whether a full-dimensional polytope is so wide in every lattice direction that its planes cannot be listed."""
    return math.prod(body.width(direction) for direction in reduced_basis(body)[:-2]) > _MANY_PLANES


def plane_counts(body: VertexPolytope) -> Iterator[int]:
    """Yield the number of integer points in each slice of dimension 2 or less."""
    if body.is_empty or body.n == 0:
        yield len(body.corners)
    elif body.n == 2 and body.is_full:
        yield _count_in_polygon(body)
    elif body.n == 1:
        first, last = heights(body, (1,))
        yield last - first + 1
    else:
        for part in _thin_slices(body):
            yield from plane_counts(part.body)


def _count_in_polygon(body: VertexPolytope) -> int:
    """Count a polygon's integer points edge by edge, since a column holds floor(top) + floor(-bottom) + 1 of them."""
    first, last = heights(body, (1, 0))
    total = last - first + 1
    leftmost = min(x for x, _ in body.vertices)
    for (constant, slope, rise), edge in zip(body.rows, body.facets):
        if rise:
            left, right = sorted(body.vertices[i][0] for i in members(edge))
            start = first if left == leftmost else math.floor(left) + 1
            total += floor_sum(math.floor(right) - start + 1, slope, constant + slope * start, abs(rise))
    return total


def floor_sum(terms: int, slope: int, offset: int, divisor: int) -> int:
    """Return the sum of (slope·i + offset) // divisor over 0 <= i < terms, in as many steps as Euclid's algorithm.

    With slope and offset reduced, it counts the points under a line, which is a like sum with the axes exchanged.
    """
    total = 0
    while terms > 0:
        tick()
        (steps, slope), (lift, offset) = divmod(slope, divisor), divmod(offset, divisor)
        total += steps * (terms * (terms - 1) // 2) + lift * terms
        terms, offset = divmod(slope * terms + offset, divisor)
        slope, divisor = divisor, slope
    return total


def is_hollow(body: VertexPolytope) -> bool:
    """Whether no integer point is interior. At one that is, each row's slack is a positive integer."""
    if not body.is_full or body.n == 0:
        return not body.is_full
    inner = [(row[0] - 1, *row[1:]) for row in body.rows]
    return solve_milp((0,) * (body.n + 1), inner, body.n, reduced_basis(body)) is None
