import itertools
import math
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from exacticm.geometry.lattice.barvinok import count_by_cones
from exacticm.geometry.lattice.points import floor_sum, plane_counts
from exacticm.geometry.polytope import body_of
from exacticm.meter import Meter, TimeUp, metered
from tests import drawn, naive

hull = icm.Polytope.from_vertices
EMPTY = icm.Polytope([[1, 0], [-1, 0]], [0, -1])


def by_cones(polytope, *bits):
    steps = count_by_cones(body_of(polytope), *bits)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def simplex(n, side):
    return hull([[side * (i == j) for j in range(n)] for i in range(-1, n)])


@given(drawn.systems(), st.data())
def test_points_count_hull_and_hollowness_agree_with_enumeration_under_any_skew(system, data):
    A, b, bounds = system
    plain, matrix = icm.Polytope(A, b), data.draw(drawn.unimodular(len(bounds)))

    def moved(points):
        return [tuple(naive.dot(row, x) + 10**20 for row in matrix) for x in points]

    inside = [x for x in naive.lattice_points(bounds) if all(naive.dot(a, x) <= c for a, c in zip(A, b))]
    interior = [x for x in inside if all(naive.dot(a, x) < c for a, c in zip(A, b) if any(a))]
    polytope = hull(moved(plain.vertices)) if plain.vertices else plain
    assert sorted(polytope.integer_points()) == sorted(moved(inside))
    assert polytope.count_integer_points() == sum(plane_counts(body_of(polytope))) == len(inside)
    assert not polytope.volume or by_cones(polytope) == len(inside)
    assert polytope.integer_hull().vertices == (hull(moved(inside)).vertices if inside else ())
    assert polytope.is_hollow == (not interior)
    assert (polytope.deepest_point() is None) == (not inside)


@given(st.integers(2, 3).flatmap(lambda n: st.lists(drawn.vectors(n, drawn.small), min_size=n + 2, max_size=6)))
def test_cones_agree_with_slices_at_degenerate_vertices_and_along_a_poor_direction(points):
    polytope = hull(points) * Fraction(7, 5)
    assert not polytope.volume or by_cones(polytope, 1) == sum(plane_counts(body_of(polytope)))


@given(st.integers(0, 30), st.integers(-99, 99), st.integers(-99, 99), st.integers(1, 40))
def test_floor_sums(terms, slope, offset, divisor):
    assert floor_sum(terms, slope, offset, divisor) == sum((slope * i + offset) // divisor for i in range(terms))


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_a_huge_simplex(n):
    polytope = simplex(n, 10**30 + Fraction(1, 2))
    assert polytope.count_integer_points() == math.comb(10**30 + n, n)
    assert polytope.integer_hull() == simplex(n, 10**30)
    first = set(itertools.islice(polytope.integer_points(), 5))
    assert len(first) == 5
    assert all(x in polytope and type(x[0]) is int for x in first)
    assert not polytope.is_hollow


def test_a_huge_triangle_obeys_picks_theorem_in_the_plane_and_in_space():
    corners = [(0, 0), (10**30 + 7, 3**50), (-(7**30), 10**29)]
    triangle = hull(corners)
    boundary = sum(math.gcd(a - c, b - d) for (a, b), (c, d) in itertools.combinations(corners, 2))
    expected = triangle.volume + Fraction(boundary, 2) + 1
    assert triangle.count_integer_points() == expected
    assert hull([(x, y, 5 * x - 9 * y) for x, y in corners]).count_integer_points() == expected
    assert hull([(x, y, x + Fraction(1, 2)) for x, y in corners]).count_integer_points() == 0


def test_long_work_counts_its_steps_and_stops():
    polytope = icm.Polytope([[-1, 0, 0], [0, -1, 0], [0, 0, -1], [10**9 + 7, 3**19, 2**30]], [0, 0, 0, 10**20])
    with metered(Meter()) as meter:
        polytope.count_integer_points()
    assert meter.counts["slices"] and meter.counts["cones"]
    for work in (polytope.count_integer_points, polytope.integer_hull, lambda: list(polytope.integer_points())):
        with pytest.raises(TimeUp), metered(Meter(0)):
            work()


@given(st.integers(1, 3), drawn.fractions, st.data())
def test_arithmetic_agrees_with_that_of_the_points(n, factor, data):
    left, right = (data.draw(st.lists(drawn.vectors(n, drawn.fractions), min_size=1, max_size=5)) for _ in range(2))
    p, q, shift = hull(left), hull(right), right[0]
    for found, points in [
        (p + q, [[x + y for x, y in zip(a, b)] for a in left for b in right]),
        (p - q, [[x - y for x, y in zip(a, b)] for a in left for b in right]),
        (factor * p + shift, [[factor * x + t for x, t in zip(a, shift)] for a in left]),
        (shift - p / 3, [[t - x / 3 for x, t in zip(a, shift)] for a in left]),
        (-p - shift, [[-x - t for x, t in zip(a, shift)] for a in left]),
    ]:
        expected = hull(points)
        assert (found, found.dimension, len(found.facets)) == (expected, expected.dimension, len(expected.facets))
        assert found.cut([1] * n, 1) == expected.cut([1] * n, 1)
        assert all(point in found for point in points)
        assert not found.volume or found.facets == expected.facets


def test_arithmetic_on_the_empty_polytope_and_with_numpy():
    p = simplex(2, 1)
    assert EMPTY + p == p - EMPTY == 0 * EMPTY == -EMPTY + (1, 2) == EMPTY.integer_hull() == EMPTY
    assert np.array([1, 0]) + np.int64(2) * p == hull([(1, 0), (3, 0), (1, 2)])


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda p: p + simplex(3, 1), "dimensions 2 and 3"),
        (lambda p: p + 1, "not int"),
        (lambda p: p - (1, 2, 3), "shift has length 3"),
        (lambda p: p * p, "factor: expected a rational"),
        (lambda p: p / 0, "division by zero"),
        (lambda _: EMPTY.nearest_to_centroid(), "empty"),
    ],
)
def test_refusals(work, message):
    with pytest.raises(icm.InputError, match=message):
        work(simplex(2, 1))


def test_the_two_programs_work_within_the_affine_hull():
    corners = [(0, 0), (7, 1), (2, 5)]
    plane, tilted = hull(corners), hull([(x, y, 3 * x - y + 4) for x, y in corners])
    for program in (icm.Polytope.nearest_to_centroid, icm.Polytope.deepest_point):
        (x, y), scale = program(plane)
        assert program(tilted) == ((x, y, 3 * x - y + 4), scale)
        assert program(tilted + [0, 0, "1/2"]) is None  # noqa: RUF005
    assert hull([("1/4", 0), ("1/2", 0)]).nearest_to_centroid() == ((0, 0), 3)
    point = hull([(2, 3)])
    assert (point.nearest_to_centroid(), point.deepest_point()) == (((2, 3), 0), ((2, 3), Fraction(1, 2)))


def test_the_notebook_display():
    def shown(polytope):
        root = ElementTree.fromstring(polytope._repr_html_())
        return {row[0].text: row[1].text for row in root.iter("tr")}, [
            dot for path in root.findall(".//path[@class='dot inner']") for dot in path.get("d").split("M")[1:]
        ]

    facts, marked = shown(simplex(2, 3))
    assert (facts["volume"], facts["integer points"], len(marked)) == ("9/2", "10", 10)
    assert shown(simplex(2, 10**5000))[0]["volume"] == "5e+9999"
    assert shown(simplex(3, 2))[0]["lattice width"].startswith("2, ")
    assert shown(EMPTY) == ({"Polytope": "empty, in 2-space"}, [])
