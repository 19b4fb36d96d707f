"""The audit's own geometry, against the naive twins."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exacticm.arithmetic.numbers import public, public_vector
from exacticm.arithmetic.vectors import add_fractions, affine, at_most, dot, identity
from exacticm.audit.claims import programs
from exacticm.audit.geometry import measures, polytope
from exacticm.audit.geometry.lattice import thinner_direction
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.geometry.lattice.programs import deepest_point, nearest_to_centroid
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import Meter, TimeUp, metered
from tests import drawn, naive
from tests.audit.planting import alter, only, violated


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


def through_the_middle(n, bits, seed):
    """Yield a cube's parts, each with all its rows. The normals grow longer, and every third is level on some edge."""
    chance, side = random.Random(seed), 2**bits
    found = AuditPolytope.box([(-side, side)] * n)
    rows = list(found.rows.values())
    for step in range(1, 5):
        size = 2 ** (bits * step // 4) - 1
        normal = [chance.choice((-1, 1)) * (size - chance.randrange(3)) for _ in range(n)]
        normal[0] *= step % 3 != 1
        rows.append(at_most(normal, chance.randint(1, side)))
        assert found.volume > 0 < min(found.reaches)
        yield (found := found.cut(rows[-1])), rows


@pytest.mark.parametrize(("n", "bits"), [(2, 8), (2, 300), (3, 22), (3, 90)])
def test_the_part_that_a_long_row_cuts_off_is_measured(n, bits):
    for found, rows in through_the_middle(n, bits, 0):
        A, b = [[-int(a) for a in row[1:]] for row in rows], [int(row[0]) for row in rows]
        points = naive.vertices(A, b)
        assert sorted(public_vector(affine(vertex)) for vertex in found.vertices) == points
        assert public(found.volume) == naive.volume(A, b)
        widths = [naive.width(points, list(map(int, row[1:]))) for row in found.rows.values()]
        assert list(map(public, found.reaches)) == widths


@pytest.mark.parametrize(("n", "bits"), [(4, 21), (4, 29), (5, 84), (6, 20)])
def test_packed_edges_keep_their_meaning_in_higher_dimensions(n, bits):
    for found, _ in through_the_middle(n, bits, 1):
        for each in found.corners:
            rates = [[dot(found.rows[key][1:], edge) for edge in each.edges] for key in each.held[:2]]
            assert rates == [[each.point[0] * entry for entry in axis] for axis in identity(n)[:2]]
    body = VertexPolytope.from_rows(n, found.rows.values())
    assert (found.vertices, found.volume) == (set(body.corners), body.volume)


@pytest.mark.parametrize("long", [2**23 - 2, 2**63 - 2])
def test_the_packing_holds_the_minors_of_long_orthogonal_normals(long):
    square = AuditPolytope.box([(-2, 2)] * 2)
    for normal in ((long, 1), (-1, long), (-long, -1), (1, -long)):
        square = square.cut(at_most(normal, long))
    assert (square.volume, square.reaches) == (mpq(4 * long**2, long**2 + 1), [2 * long] * 4)


def test_a_crossing_edge_that_is_overlooked_is_caught(monkeypatch):
    alter(monkeypatch, polytope, "Counter", lambda ends: ends + Counter([max(ends)]))
    assert violated(method="milp").claim == "subproblem"


@pytest.mark.parametrize("factor", [0, 2])
def test_a_wrong_volume_of_the_part_cut_off_is_caught(factor, monkeypatch):
    alter(monkeypatch, polytope, "volume_term", lambda term: factor * term)
    only(monkeypatch, "lemma-9")
    assert violated(method="milp").claim == "lemma-9"


@pytest.mark.parametrize("add", [measures.total, add_fractions])
def test_the_long_sums_of_a_centroid_heed_the_time_limit(add):
    terms = [(2, [1]), (3, [1])]
    assert add(terms) == (6, [5])
    with pytest.raises(TimeUp), metered(Meter(-1)):
        add(terms)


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
