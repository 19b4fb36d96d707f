"""The audit's own geometry, against the naive twins."""

from fractions import Fraction

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exacticm.arithmetic.numbers import public, public_vector
from exacticm.arithmetic.vectors import affine, at_most
from exacticm.audit.claims import programs
from exacticm.audit.geometry import lattice, polytope
from exacticm.audit.geometry.lattice import Searcher, thinner_direction
from exacticm.audit.geometry.polytope import AuditPolytope
from tests import drawn, naive


def built(system):
    """Cut by cut, and measured each time, as in a run."""
    A, b, bounds = system
    found = AuditPolytope.box(bounds)
    for a, c in zip(A, b):
        if found.volume:
            assert len(found.centroid) == found.n
        found = found.cut(at_most(a, mpq(Fraction(c).numerator, Fraction(c).denominator)))
    return found


def is_inside(system, point):
    return all(naive.dot(a, map(int, point)) <= c for a, c in zip(*system[:2]))


@given(drawn.systems((1, 3)))
def test_vertices_volume_and_centroid_on_degenerate_systems(system):
    A, b, _ = system
    found = built(system)
    assert sorted(public_vector(affine(vertex)) for vertex in found.vertices) == naive.vertices(A, b)
    assert public(found.volume) == naive.volume(A, b)
    if found.volume and found.n < 3:
        assert public_vector(found.centroid) == naive.centroid(A, b)


def test_a_tilt_that_is_level_on_an_edge_is_replaced():
    a, b = polytope._tilt(2, 0)
    triangle = AuditPolytope.box([(0, b), (0, a)])
    assert triangle.volume == a * b
    triangle = triangle.cut(at_most((a, b), a * b))
    assert (2 * triangle.volume, triangle.centroid) == (a * b, (mpq(b, 3), mpq(a, 3)))


@given(drawn.systems(), st.sampled_from([0, 400]))
def test_an_integer_point_is_found_if_there_is_one(system, lines):
    before, lattice._LINES = lattice._LINES, lines or 1
    try:
        point = Searcher(len(system[2])).integer_point(built(system))
    finally:
        lattice._LINES = before
    if point is None:
        assert not any(is_inside(system, x) for x in naive.lattice_points(system[2]))
    else:
        assert is_inside(system, point)


def test_a_huge_slab_between_lattice_planes_is_not_enumerated():
    cube, normal = AuditPolytope.box([(0, 10**30)] * 3), (1009, -997, 5)
    slab = cube.cut(at_most(normal, mpq(3, 4))).cut(at_most([-a for a in normal], mpq(-1, 4)))
    assert Searcher(3).integer_point(slab) is None
    slab = cube.cut(at_most(normal, 1)).cut(at_most([-a for a in normal], mpq(-1, 4)))
    assert naive.dot(normal, Searcher(3).integer_point(slab)) == 1


@given(drawn.systems((2, 3)))
def test_a_thinner_direction_is_found_if_there_is_one(system):
    if points := naive.vertices(*system[:2]):
        least = Fraction(naive.least_width(points, 2))
        direction = thinner_direction(built(system), mpq(least.numerator, least.denominator) + mpq(1, 1000))
        assert naive.width(points, list(map(int, direction))) <= least + Fraction(1, 1000)


@given(drawn.systems((1, 3)), st.data())
def test_each_program_holds_at_the_best_points_alone(system, data):
    found = built(system)
    if not found.volume:
        return
    points = list(naive.lattice_points([(low - 1, high + 1) for low, high in system[2]]))
    for program, measure, sign in ((programs.milp_1, programs.gauge, 1), (programs.milp_2, programs.depth, -1)):
        ranked = sorted((sign * measure(found, point), point) for point in points)
        for score, point in (ranked[0], data.draw(st.sampled_from(ranked[:6]))):
            if 0 <= sign * score <= 1:
                verdict = program(found, point, sign * score, Searcher(found.n)).verdict
                assert verdict == ("held" if score == ranked[0][0] else "violated")
