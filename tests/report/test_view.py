import itertools
import math

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exacticm import Polytope
from exacticm.arithmetic.vectors import rational_dot
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.drawing.view import View, ViewAxis, in_cyclic_order, log10
from exacticm.report.page.trace import Thinned

points = st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=1, max_size=8)


def share_of_the_view(body):
    view = View.around(body)
    limits = [axis.limits for axis in view.axes]
    spots = [[(t - low) / (high - low) for t, (low, high) in zip(spot, limits)] for spot in view.outline(body.vertices)]
    assert all(0 < t < 1 for spot in spots for t in spot)
    return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(spots, spots[1:] + spots[:1]))) / 2


@given(
    points, st.sampled_from([0, 7, 10**15]), st.sampled_from([0, 10**30, -(10**400)]), st.sampled_from([-40, 0, 400])
)
def test_any_polygon_is_in_view_and_visible(corners, skew, shift, exponent):
    moved = [(x + skew * y, y + skew * (x + skew * y)) for x, y in corners]
    body = VertexPolytope.from_points(2, [[shift + mpq(10) ** exponent * t for t in point] for point in moved])
    assert share_of_the_view(body) > 0.005 or not body.is_full


@given(points, st.sampled_from([0, 10**15]))
def test_the_integer_points_drawn_are_those_of_the_polygon(corners, skew):
    plain = Polytope.from_vertices(corners)
    grid = itertools.product(range(-9, 10), repeat=2)
    expected = [point for point in grid if point in plain]
    body = VertexPolytope.from_points(2, [(10**30 + x + skew * y, y) for x, y in corners])
    view = View.around(body)
    inside, _ = view.lattice(body, 200)
    assert sorted(inside) == sorted(view.spot((10**30 + x + skew * y, y)) for x, y in expected)


def test_an_axis_says_what_it_shows():
    axis = ViewAxis((3, -1), mpq(10**30 + 10**6), mpq(10**30 + 4 * 10**6))
    assert axis.text("xy") == f"(3·x − y − {10**30}) / 10⁶"
    assert axis.limits == (1, 4)
    assert ViewAxis((0, 1), mpq(580), mpq(600)).text("xy") == "y"


def test_a_needle_is_drawn_in_a_reduced_basis_and_a_square_is_not():
    assert View.around(VertexPolytope.from_points(2, [(0, 0), (10**9, 10**9), (1, 0)])).reduced
    assert not View.around(VertexPolytope.box([(0, 10**30), (0, 5)])).reduced


def test_a_face_in_space_is_put_in_order():
    ring = [(0, x, y) for x, y in [(0, 1), (0, 2), (1, 3), (3, 2), (3, 1), (1, 0)]]
    for face in (ring, [(x - y, y, 2 * x) for _, x, y in ring]):
        order = [face.index(point) for point in in_cyclic_order(face)]
        assert {(b - a) % 6 for a, b in itertools.pairwise(order)} in ({1}, {5})


def test_a_move_across_the_view_raises_a_form_by_its_slopes():
    view = View.around(VertexPolytope.from_points(2, [(0, 0), (10**9, 10**9), (1, 0)]))
    fractions = (mpq(1, 3), mpq(-1, 5))
    assert rational_dot((2, 7), view.moved((0, 0), fractions)) == rational_dot(view.slopes((2, 7)), fractions)


def test_logarithms_go_beyond_floats():
    assert log10(mpq(2 * 10**5000)) == pytest.approx(5000 + math.log10(2))
    assert log10(mpq(1, 10**5000)) == pytest.approx(-5000)


def test_a_long_stream_is_thinned_evenly():
    thinned = Thinned(50)
    for item in range(10_000):
        thinned.add(item)
    assert thinned.items == list(range(0, 10_000, 256))
