"""The audit's own geometry, against the naive twins."""

from fractions import Fraction

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exacticm.arithmetic.numbers import public, public_vector
from exacticm.arithmetic.vectors import affine, at_most
from exacticm.audit.claims import programs
from exacticm.audit.geometry import measures
from exacticm.audit.geometry.lattice import thinner_direction
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.geometry.lattice.programs import deepest_point, nearest_to_centroid
from exacticm.geometry.vertex_polytope import VertexPolytope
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


@given(drawn.systems((1, 3)))
def test_vertices_volume_and_centroid_on_degenerate_systems(system):
    A, b, _ = system
    found = built(system)
    assert sorted(public_vector(affine(vertex)) for vertex in found.vertices) == naive.vertices(A, b)
    assert public(found.volume) == naive.volume(A, b)
    if found.volume and found.n < 3:
        assert public_vector(found.centroid) == naive.centroid(A, b)


@given(drawn.systems((1, 3)), st.data())
def test_walking_up_edges_finds_the_width_of_a_degenerate_system(system, data):
    if points := naive.vertices(*system[:2]):
        direction = data.draw(st.tuples(*[st.integers(-3, 3)] * len(system[2])))
        assert public(built(system).width(direction)) == naive.width(points, direction)


def test_a_tilt_that_is_level_on_an_edge_is_replaced():
    a, b = measures.tilt(2, 0)
    triangle = AuditPolytope.box([(0, b), (0, a)])
    assert triangle.volume == a * b
    triangle = triangle.cut(at_most((a, b), a * b))
    assert (2 * triangle.volume, triangle.centroid) == (a * b, (mpq(b, 3), mpq(a, 3)))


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
    body = VertexPolytope.from_rows(found.n, found.rows.values())
    for program, measure, sign, witness in (
        (programs.milp_1, programs.gauge, 1, nearest_to_centroid(body).witness),
        (programs.milp_2, programs.depth, -1, deepest_point(body).witness),
    ):
        ranked = sorted((sign * measure(found, point), point) for point in points)
        for score, point in (ranked[0], data.draw(st.sampled_from(ranked[:6]))):
            if 0 <= sign * score <= 1:
                verdict = program(found, point, sign * score, witness).verdict
                assert verdict == ("held" if score == ranked[0][0] else "violated")
