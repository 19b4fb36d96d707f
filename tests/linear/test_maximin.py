"""The solver of MILP-1 and MILP-2 against the general branch-and-bound."""

import pytest

from exacticm.arithmetic.packing import Packing
from exacticm.arithmetic.vectors import dot, identity, integral
from exacticm.geometry.lattice.programs import deepest_point, nearest_to_centroid
from exacticm.geometry.measure.triangulation import Triangulation
from exacticm.linear.maximin import dictionary, search
from exacticm.linear.tree.milp import solve_milp
from tests.chipped import chipped_box

SEEDS = pytest.mark.parametrize("seed", range(36))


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
    assert (near.scale, deep.scale, deep.point is None) == (scale, max(depth, 0), depth < 0)


def test_packed_vectors_combine_linearly_through_an_overflow():
    packing, left, right = Packing(3, 4), (15, -15, 0), (-14, 15, 1)
    packed = dot((1000, 1000), map(packing.pack, (left, right))) // 500
    assert (
        [packing.entry(packed, i) for i in range(3)] == [x - packing.half for x in packing.raised(packed)] == [2, 0, 2]
    )
