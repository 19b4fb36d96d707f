"""Volumes, centroids and widths: each fast path gives what the plain method gives."""

import itertools
import math
from random import Random

import pytest
from gmpy2 import mpq
from hypothesis import given

import exacticm as icm
from exacticm.arithmetic.matrices import determinant
from exacticm.arithmetic.numbers import public
from exacticm.arithmetic.vectors import affine, at_most, dot
from exacticm.geometry.measure import triangulation
from exacticm.geometry.measure.lawrence import SignedSimplices
from exacticm.geometry.measure.triangulation import Triangulation, inner_volume
from exacticm.geometry.polytope import body_of
from exacticm.geometry.vertex_polytope import VertexPolytope, box_rows
from exacticm.sweep.instances import instance
from tests import drawn, naive
from tests.chipped import chipped_box

SEEDS = pytest.mark.parametrize("seed", range(36))


@SEEDS
def test_signed_simplices_agree_with_the_triangulation(seed):
    body = chipped_box(seed)
    signed, plain = SignedSimplices(body), Triangulation(body)
    assert (signed.volume, signed.centroid) == (plain.volume, plain.centroid)
    assert body.is_small() == (plain.volume < 1)


@SEEDS
def test_the_bound_from_chords_is_below_the_volume_and_within_a_factorial(seed):
    body = chipped_box(seed)
    assert body.volume / (2 * math.factorial(body.n)) <= inner_volume(body.corners) <= body.volume


@pytest.mark.parametrize(("side", "expected"), [(1, True), (1 - mpq(1, 10**40), False)])
def test_a_volume_next_to_one(side, expected):
    box = icm.Polytope.from_vertices(list(itertools.product((0, side), (0, 3), (0, "1/3"), (0, 1))))
    assert body_of(box).is_small() != expected


@SEEDS
def test_what_is_carried_from_cut_to_cut_stays_true(seed):
    body, random = chipped_box(seed), Random(seed)
    for _ in range(4):
        size = Triangulation(body).volume
        assert body.is_small() == (size < 1)
        assert body.known.least_volume <= size
        assert body.facet_widths == [naive.width(body.vertices, row[1:]) for row in body.rows]
        normal = [x + y for x, y in zip(*random.sample(body.rows, 2))][1:]
        low, high = body.extent(normal)
        body = body.cut(at_most(normal, low + (high - low) * mpq(random.randint(3, 9), 10)))


@pytest.mark.parametrize("seed", range(8))
def test_the_lattice_width_of_many_vertices(seed):
    random = Random(seed)
    points = [(x, y, x * x + y * y + 9 * x) for x, y in random.sample(list(naive.lattice_points([(-4, 4)] * 2)), 30)]
    points = [(5 * x + z // 3, 4 * y - x, z) for x, y, z in points]
    assert icm.Polytope.from_vertices(points).lattice_width()[0] == naive.least_width(points, 3)


@SEEDS
def test_a_triangulation_that_keeps_faces_agrees_with_a_fresh_one_and_with_its_simplices(seed):
    """Every other cut goes through a vertex, so that other rows come to define the faces that are kept."""
    body, random = chipped_box(seed), Random(seed)
    for step in range(5):
        kept, fresh = body.triangulation, Triangulation(body)
        assert (kept.volume, kept.centroid) == (fresh.volume, fresh.centroid)
        assert sorted(kept.simplices()) == sorted(fresh.simplices())
        simplices = [[body.corners[i] for i in simplex] for simplex in kept.simplices()]
        sizes = [mpq(abs(determinant(simplex)), math.prod(corner[0] for corner in simplex)) for simplex in simplices]
        centres = [[sum(column) / (body.n + 1) for column in zip(*map(affine, simplex))] for simplex in simplices]
        assert kept.volume == sum(sizes) / math.factorial(body.n)
        assert kept.centroid == tuple(dot(sizes, column) / sum(sizes) for column in zip(*centres))
        normal = [random.randint(-2, 2) for _ in range(body.n - 1)] + [1]
        heights = sorted(dot(normal, vertex) for vertex in body.vertices)
        body = body.cut(at_most(normal, (heights[-1] + heights[0]) / 2 if step % 2 else heights[-2]))


@given(drawn.systems((1, 3), 3))
def test_the_volume_after_each_cut_agrees_with_the_naive_twin(system):
    A, b, bounds = system
    body, rows = VertexPolytope.box(bounds), box_rows(bounds)
    for a, bound in zip(A, b):
        rows.append(at_most(a, mpq(bound.numerator, bound.denominator)))
        body = body.cut(rows[-1])
        assert public(body.volume) == naive.volume([[-int(x) for x in r[1:]] for r in rows], [int(r[0]) for r in rows])


def test_a_face_that_a_cut_leaves_alone_is_not_measured_again(monkeypatch):
    cube, minors = VertexPolytope.box([(0, 4)] * 3), []
    assert cube.volume == 64
    monkeypatch.setattr(triangulation, "determinant", lambda rows: minors.append(rows) or determinant(rows))
    part = cube.cut(at_most((1, -1, -1), 3))
    assert part.volume == 64 - mpq(1, 6)
    kept = len(minors)
    assert Triangulation(part).volume == part.volume
    assert kept < len(minors) - kept


@pytest.mark.parametrize("noise", [None, icm.Noise("0.1", "max")])
@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_section_3_takes_nothing_from_lawrences_formula(monkeypatch, n, noise):
    problem = icm.Problem(**instance(0, 0, [n], [30])["problem"])
    least = icm.solve(problem).fun
    monkeypatch.setattr(SignedSimplices, "__init__", lambda *_: pytest.fail("the loop used Lawrence's formula"))
    result = icm.solve(problem, method="centroid", noise=noise, check=False)
    assert result.stats.cuts > 0
    assert noise or result.fun == least
