import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from exacticm.geometry.polytope import body_of
from tests import drawn, naive


@given(drawn.systems())
def test_vertices_and_volume_agree_with_the_naive_twins(system):
    A, b, _ = system
    polytope = icm.Polytope(A, b)
    assert list(polytope.vertices) == naive.vertices(A, b)
    assert polytope.volume == naive.volume(A, b)
    assert body_of(polytope).is_small() == (polytope.volume < 1)


@given(drawn.systems((1, 3), 3))
def test_the_centroid_agrees_with_the_moments(system):
    A, b, _ = system
    polytope = icm.Polytope(A, b)
    if polytope.volume:
        assert polytope.centroid == naive.centroid(A, b)
    elif polytope.vertices:
        assert polytope.centroid in polytope


@given(drawn.systems((1, 3)))
def test_facets_describe_the_polytope_and_none_is_redundant(system):
    polytope = icm.Polytope(*system[:2])
    hull = [row for a, c in polytope.equations for row in ((a, c), ([-x for x in a], -c))]
    assert icm.Polytope(*zip(*polytope.facets, *hull)) == polytope
    frame = [(a, c + 1) for a, c in zip(*system[:2])]
    for facet in polytope.facets:
        others = [row for row in polytope.facets if row != facet]
        assert icm.Polytope(*zip(*others, *hull, *frame)) != polytope


@given(drawn.systems(), st.data())
def test_a_hull_forgets_inner_and_repeated_points(system, data):
    polytope = icm.Polytope(*system[:2])
    if corners := polytope.vertices:
        pairs = data.draw(st.lists(drawn.vectors(2, st.sampled_from(corners)), max_size=6))
        hull = icm.Polytope.from_vertices([*([Fraction(x + y, 2) for x, y in zip(*pair)] for pair in pairs), *corners])
        assert (hull, hull.volume, hull.centroid) == (polytope, polytope.volume, polytope.centroid)
        assert len(hull.facets) == len(polytope.facets)


@given(drawn.systems(), st.data())
def test_cutting_is_adding_a_row_and_the_sides_add_up(system, data):
    A, b, bounds = system
    a, c = data.draw(drawn.vectors(len(bounds))), data.draw(drawn.small)
    whole = icm.Polytope(A, b)
    below, above, direct = whole.cut(a, c), whole.cut([-x for x in a], -c), icm.Polytope([*A, a], [*b, c])
    assert (below, below.dimension, len(below.facets)) == (direct, direct.dimension, len(direct.facets))
    assert not any(a) or below.volume + above.volume == whole.volume


@given(drawn.systems((1, 3)))
def test_the_simplices_tile_it(system):
    polytope = icm.Polytope(*system[:2])
    assert all(len(simplex) == polytope.dimension + 1 for simplex in polytope.triangulation)
    if polytope.volume:
        sizes = [abs(naive.determinant([(1, *v) for v in simplex])) for simplex in polytope.triangulation]
        assert all(sizes)
        assert sum(sizes) == polytope.volume * math.factorial(polytope.dimension)


@given(drawn.systems((1, 3)), st.data())
def test_slices_hold_each_integer_point_once(system, data):
    A, b, bounds = system
    direction, found = data.draw(drawn.unimodular(len(bounds), 2))[0], []
    for part, origin, axes in icm.Polytope(A, b).slices(direction):
        box = [(math.ceil(min(column)), math.floor(max(column))) for column in zip(*part.vertices)]
        inside = [y for y in naive.lattice_points(box) if part.vertices and y in part]
        found += [tuple(x + naive.dot(y, [axis[j] for axis in axes]) for j, x in enumerate(origin)) for y in inside]
    assert sorted(found) == [x for x in naive.lattice_points(bounds) if all(naive.dot(a, x) <= c for a, c in zip(A, b))]


def test_a_flat_polytope_has_its_centroid_within_its_hull():
    trapezium = icm.Polytope.from_vertices([(0, 0, 0), (3, 0, 3), (1, 1, 2), (0, 1, 1)])
    assert (trapezium.dimension, trapezium.volume, trapezium.lattice_width()) == (2, 0, (0, (1, 1, -1)))
    assert trapezium.centroid == (Fraction(13, 12), Fraction(5, 12), Fraction(3, 2))


def test_a_point_and_the_empty_polytope():
    point, empty = icm.Polytope.from_vertices([("1/2", 3)]), icm.Polytope([[1, 0], [-1, 0]], [0, -1])
    assert (point.dimension, point.facets, point.centroid) == (0, (), (Fraction(1, 2), 3))
    assert (empty.dimension, empty.vertices, empty.volume, empty.triangulation) == (-1, (), 0, ())
    assert (0, 0) not in empty
    assert eval(repr(empty), vars(icm)) == empty
    with pytest.raises(icm.InputError, match="empty"):
        empty.lattice_width()


@pytest.mark.parametrize(
    ("A", "b", "message"),
    [
        ([[-1, 0], [0, -1], [0, 1]], [0, 0, 1], r"unbounded in the direction \(1, 0\)"),
        ([[1, 0], [-1, 0]], [1, 1], "unbounded"),
        ([[1, 0], [1]], [1, 1], r"A\[1\] has length 1"),
        ([[1]], [1, 1], "b has length 2"),
        ([[1] * 13], [1], "limit"),
    ],
)
def test_refusals(A, b, message):
    with pytest.raises(icm.InputError, match=message):
        icm.Polytope(A, b)
