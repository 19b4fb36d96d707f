"""Intersection, containment, images, polars, files and plots agree with naive twins, and refuse clearly."""

import gzip
import os
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exacticm as icm
from exacticm.geometry.lattice import barvinok, hulls
from exacticm.geometry.lattice.points import plane_counts
from exacticm.geometry.polytope import body_of, polytope_of
from tests import naive
from tests.geometry.test_lattice_tools import by_cones

hull = icm.Polytope.from_vertices
EMPTY = icm.Polytope([[0, 0]], [-1])
TRIANGLE = hull([(-1, -1), (1, 0), (0, 1)])
SOLID = hull([(-1, -1, -1), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
NUMBERS = st.sampled_from([0, 1, -1, 2, -2, Fraction(1, 2), Fraction(-4, 3)])


def vectors(n, least=1, most=5):
    return st.lists(st.tuples(*[NUMBERS] * n), min_size=least, max_size=most)


def bodies(n):
    """Few points from a coarse grid, so that empty and flat hulls are common."""
    return vectors(n, 0).map(lambda points: hull(points) if points else icm.Polytope([[0] * n], [-1]))


def system(*polytopes):
    rows = [row for p in polytopes for row in (*p.facets, *p.equations)]
    rows += [([-x for x in a], -b) for p in polytopes for a, b in p.equations]
    return zip(*rows)


@given(st.integers(1, 3).flatmap(lambda n: st.tuples(bodies(n), bodies(n))))
def test_intersection_and_containment_agree_with_trying_every_corner(pair):
    p, q = pair
    common = naive.vertices(*system(p, q))
    assert list((p & q).vertices) == common
    assert (p <= q) == (q >= p) == (common == list(p.vertices))
    assert p & q <= q
    assert {p & q, q & p} == {hull(common) if common else icm.Polytope([[0] * p.ambient_dimension], [-1])}
    assert not (p & q).volume or (p & q).facets == hull(common).facets


@given(st.integers(1, 3).flatmap(lambda n: st.tuples(bodies(n), vectors(n, 1, 3))), st.data())
def test_an_image_has_the_extents_that_the_transposed_map_gives(pair, data):
    p, matrix = pair
    shift, *directions = data.draw(vectors(len(matrix), 4, 4))
    image = p.image(matrix, shift)
    assert image == p.image(matrix) + shift
    assert image.ambient_dimension == len(matrix)
    assert set(image.vertices) <= {tuple(naive.dot(a, v) + t for a, t in zip(matrix, shift)) for v in p.vertices}
    for u in directions + [a for a, _ in image.facets]:
        pulled = [naive.dot(u, column) for column in zip(*matrix)]
        expected = max((naive.dot(pulled, v) + naive.dot(u, shift) for v in p.vertices), default=None)
        assert max((naive.dot(u, v) for v in image.vertices), default=None) == expected
    if len(matrix) == p.ambient_dimension:
        assert image.volume == abs(naive.determinant(matrix)) * p.volume


@given(st.sampled_from([hull([[-1], [1]]), TRIANGLE, SOLID]), st.data())
def test_the_polar_agrees_with_its_definition_and_undoes_itself(core, data):
    p = hull([*(core / 3).vertices, *data.draw(vectors(core.ambient_dimension))])
    assert list(p.polar().vertices) == naive.vertices(p.vertices, [1] * len(p.vertices))
    assert p.polar().polar() == p


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (EMPTY.polar, "is empty"),
        (hull([(-1, 0), (1, 0)]).polar, "is flat"),
        ((TRIANGLE - [1, 0]).polar, "boundary"),
        ((TRIANGLE - [9, 9]).polar, "outside"),
        (lambda: TRIANGLE & SOLID, "intersect .* dimensions 2 and 3"),
        (lambda: EMPTY <= SOLID, "compare .* dimensions 2 and 3"),
        (lambda: TRIANGLE.image([[1, 2, 3]]), "length 3, expected 2"),
        (lambda: TRIANGLE.image([[1, 2]], [1, 2]), "shift has length 2"),
        (lambda: TRIANGLE.image([]), "no rows"),
        (lambda: TRIANGLE.write("body.txt"), r"end in \.ine"),
        (lambda: TRIANGLE.write(3), "path"),
        (EMPTY.plot, "empty"),
        (hull([[1]]).plot, "lies in 1"),
        (lambda: TRIANGLE.plot(ax=3), "ax must be"),
    ],
)
def test_a_refusal_names_its_cause(work, cause):
    with pytest.raises(icm.InputError, match=cause):
        work()


@given(polytope=st.integers(1, 3).flatmap(bodies), name=st.sampled_from(["a.ine", "a.ext", "A.EXT", "a.ine.gz"]))
def test_a_written_file_reads_back(tmp_path_factory, polytope, name):
    path, large = tmp_path_factory.getbasetemp() / name, polytope * Fraction(10**5000, 7)
    large.write(path)
    assert icm.read_polytope(path) == large


def test_a_file_has_the_text_that_cdd_expects_and_survives_a_failed_write(tmp_path, monkeypatch):
    hull([(0, 1), (Fraction(1, 2), 1)]).write(path := tmp_path / "a.ext.gz")
    assert gzip.decompress(path.read_bytes()) == b"V-representation\nbegin\n2 3 rational\n1 0 1\n1 1/2 1\nend\n"
    before = path.read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(icm.InputError, match="No space"):
        TRIANGLE.write(path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]


def test_plots_on_ones_own_axes_share_the_true_coordinates():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure, axes = pyplot.subplots()
    shapes = [TRIANGLE - [-50000, 0], TRIANGLE.image([[90, 1], [89, 1]])]
    assert all(shape.plot(ax=axes) is figure for shape in shapes)
    drawn = [set(map(tuple, patch.get_xy())) for patch in axes.patches]
    assert drawn == [set(shape.vertices) for shape in shapes]
    assert axes.get_xlim()[0] < -91 < 50001 < axes.get_xlim()[1]
    with pytest.raises(icm.InputError, match="3d"):
        SOLID.plot(ax=axes)
    with pytest.raises(icm.InputError, match="floats cannot show"):
        (TRIANGLE - [10**20, 0]).plot(ax=axes)
    assert [shape.plot().axes[0].name for shape in (TRIANGLE, SOLID)] == ["rectilinear", "3d"]
    pyplot.close("all")


@given(st.integers(3, 4).flatmap(lambda n: vectors(n, n + 1, n + 2)), st.sampled_from([1, 2, 3]), st.booleans())
@settings(max_examples=20)
def test_split_vertex_cones_count_as_slices_do(points, factor, poor):
    polytope = hull(points) * factor
    assert not polytope.volume or by_cones(polytope, 1 if poor else 48) == sum(plane_counts(body_of(polytope)))


def test_a_wide_reeve_tetrahedron_is_counted_in_its_own_cones(monkeypatch):
    """Its Ehrhart polynomial is r·t³/6 + t² + (2 - r/6)·t + 1."""
    r, t, chosen, original = 10**6 + 3, 10**9, [], barvinok._cones_at
    monkeypatch.setattr(barvinok, "_cones_at", lambda *given: chosen.append(original(*given)) or chosen[-1])
    reeve = t * hull([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, r)])
    assert reeve.count_integer_points() == r * (t**3 - t) // 6 + t**2 + 2 * t + 1
    assert all(inward for _, inward in chosen)


def test_only_a_hull_that_promises_no_end_is_refused(monkeypatch):
    monkeypatch.setattr(hulls, "_MANY_PROGRAMS", 3)
    wide = hull([(0, 0, 0), (3**40, 5**25, 1), (7**20, -(2**60), 11**17), (1, 13**16, 6**23)]) / 2
    with pytest.raises(icm.InputError, match="thousands of facets"):
        wide.integer_hull()
    plain = SOLID * (10**20 + Fraction(1, 2))
    assert plain.integer_hull() == polytope_of(hulls.integer_hull(body_of(plain)))


def test_a_hull_with_one_long_corner_is_carried_on(monkeypatch):
    """The real search takes seconds, so a stand-in that finds no further point ends it early."""
    monkeypatch.setattr(hulls, "_MANY_PROGRAMS", 1)
    monkeypatch.setattr(hulls, "solve_milp", lambda *_: None)
    whole = [(3**20, 5**12, 1), (7**10, -(2**30), 11**9), (1, 13**8, 6**12)]
    assert hull([(Fraction(1, 2), 0, 0), *whole]).integer_hull() == hull(whole)


def test_a_float_that_nearly_is_a_fraction_warns_once(recwarn):
    hull([(Fraction(1, 3), 0.8414709848078965)]).image([[0.5, 2.0]])
    assert not recwarn
    hull([(1 / 3, 0), (2 / 3, 1)])
    assert [(warning.category, warning.filename) for warning in recwarn] == [(icm.InputWarning, __file__)]
