"""Each fast path gives what the plain method gives, on bodies that are large enough to take it."""

import itertools
from random import Random

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic.packing import Packing
from exacticm.arithmetic.vectors import affine, at_most, dot, identity, integral
from exacticm.geometry.lattice.programs import deepest_point, nearest_to_centroid
from exacticm.geometry.measure.lawrence import SignedSimplices
from exacticm.geometry.measure.triangulation import Triangulation, has_unit_volume, normal_cones
from exacticm.geometry.polytope import body_of
from exacticm.linear.maximin import dictionary, search
from exacticm.linear.maximin.weights import Undecided, Weights, bars
from exacticm.linear.tree.milp import solve_milp
from tests import naive

SEEDS = pytest.mark.parametrize("seed", range(36))


def chipped_box(seed):
    """Small entries give crowded vertices and ties. It is tiny, small or huge, and every other one is skewed."""
    random, n = Random(seed), 2 + seed % 3
    side, entry = random.choice((2, 6, 10**15)), random.choice((1, 2, 1000))
    A = [[sign * (i == j) for j in range(n)] for i in range(n) for sign in (1, -1)]
    A += [[random.randint(-entry, entry) for _ in range(n)] for _ in range(n + 1)]
    b = [max(map(abs, a)) * random.randint(side // 2, side) for a in A]
    for _ in range(n * (seed % 2)):
        (i, j), factor = random.sample(range(n), 2), random.randint(-999, 999)
        for a in A:
            a[i] += factor * a[j]
    shift = [mpq(random.randint(0, 10**12), 3) for _ in range(n)]
    return body_of(icm.Polytope(A, b) / random.choice((1, 1, 7)) + shift)


@SEEDS
def test_signed_simplices_agree_with_the_triangulation(seed):
    body = chipped_box(seed)
    signed, plain = SignedSimplices(body, normal_cones), Triangulation(body)
    assert (signed.volume, signed.centroid) == (plain.volume, plain.centroid)
    assert signed.volume_bounds[0] <= plain.volume <= signed.volume_bounds[1]
    assert has_unit_volume(body) == (plain.volume >= 1)
    assert max(abs(x - y) for x, y in zip(affine(signed.rough_centroid(30)), plain.centroid)) <= mpq(1, 2**30)


@pytest.mark.parametrize(("side", "expected"), [(1, True), (1 - mpq(1, 10**40), False)])
def test_a_volume_next_to_one(side, expected):
    box = icm.Polytope.from_vertices(list(itertools.product((0, side), (0, 3), (0, "1/3"), (0, 1))))
    assert has_unit_volume(body_of(box)) == expected


@SEEDS
def test_what_is_carried_from_cut_to_cut_stays_true(seed):
    body, random = chipped_box(seed), Random(seed)
    for _ in range(4):
        size = Triangulation(body).volume
        assert has_unit_volume(body) == (size >= 1)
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


def best_ratio(body, weights):
    rows = [integral((*row, -weight)) for row, weight in zip(body.rows, weights)]
    return solve_milp((0,) * (body.n + 1) + (-1,), rows, body.n, identity(body.n))[-1]


@SEEDS
@pytest.mark.parametrize("hurried", [False, True])
def test_both_programs_agree_with_the_general_tree(seed, hurried, monkeypatch):
    if hurried:
        # Every node with a second hyperplane starts anew, and every pivot is Bland's.
        monkeypatch.setattr(search, "_PATIENCE", 1)
        monkeypatch.setattr(dictionary, "_PIVOTS_PER_ROW", 0)
    body = chipped_box(seed)
    near, deep = nearest_to_centroid(body), deepest_point(body)
    centre = (1, *Triangulation(body).centroid)
    scale = 1 - best_ratio(body, [dot(row, centre) for row in body.rows])
    depth = best_ratio(body, [body.width(row[1:]) for row in body.rows])
    tiny = mpq(1, 10**200)
    assert [near.exceeds(scale + step) for step in (-1, -tiny, 0, 1)] == [True, True, False, False]
    assert (near.scale, deep.scale, deep.point is None) == (scale, max(depth, 0), depth < 0)


def test_bounds_on_the_weights_decide_only_what_all_weights_between_them_agree_on():
    bounds = Weights([mpq(10), mpq(100)], [mpq(10) + mpq(1, 1000), mpq(101)])
    assert bars([-1, 50], Weights([mpq(10), mpq(100)], [mpq(10), mpq(100)])) == [-1, -10]
    assert bars([0, 50], bounds) == [0, 0]
    with pytest.raises(Undecided):
        bars([5, 80], bounds)


def test_packed_vectors_combine_linearly_through_an_overflow():
    packing, left, right = Packing(3, 4), (15, -15, 0), (-14, 15, 1)
    packed = dot((1000, 1000), map(packing.pack, (left, right))) // 500
    assert (
        [packing.entry(packed, i) for i in range(3)] == [x - packing.half for x in packing.raised(packed)] == [2, 0, 2]
    )
