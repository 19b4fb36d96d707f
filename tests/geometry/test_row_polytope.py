"""A polytope of rows alone against its twin with vertices, and the runs that use it against enumeration."""

from random import Random

import pytest
from gmpy2 import mpq
from hypothesis import given

import exacticm as icm
from exacticm.arithmetic.vectors import affine, at_most, dot, identity, negated
from exacticm.geometry import row_polytope
from exacticm.geometry.lattice.programs import deepest_point
from exacticm.geometry.lattice.slices import slices
from exacticm.geometry.lattice.width import lattice_width, reduced_basis
from exacticm.geometry.row_polytope import RowPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope, box_rows
from exacticm.linear.maximin import extremes
from exacticm.paper.rules import rule_for
from tests import drawn, naive


@pytest.fixture(autouse=True)
def in_every_dimension(monkeypatch):
    monkeypatch.setattr(row_polytope, "LEAST_DIMENSION", 1)


def compare(rows, body):
    assert (rows.is_empty, rows.is_full) == (body.is_empty, body.is_full)
    assert set(rows.with_vertices.corners) == set(body.corners)
    if body.is_empty:
        return
    assert [rows.extent(axis) for axis in identity(body.n)] == [body.extent(axis) for axis in identity(body.n)]
    assert all(min(dot(row, corner) for corner in body.corners) == 0 for row in rows.rows)
    assert rows.facet_widths == [body.width(row[1:]) for row in rows.rows]
    assert not body.is_full or set(body.rows) <= set(rows.rows)


def compare_in_the_lattice(rows, body):
    basis = reduced_basis(rows)
    width, direction = lattice_width(rows, basis)
    assert width == body.width(direction) == lattice_width(body)[0]
    if body.is_full:
        own, twin = deepest_point(rows), deepest_point(body)
        assert (own.scale, own.point is None) == (twin.scale, twin.point is None)
    for _, own, twin in zip(range(2), slices(rows, direction, basis), slices(body, direction, basis)):
        assert own.chart == twin.chart
        if body.n > 1:
            compare(own.shape, twin.body)
        assert set(own.body.corners) == set(twin.body.corners)


@given(drawn.systems())
def test_degenerate_flat_and_empty_polytopes(system):
    A, b, bounds = system
    rows = [at_most(a, mpq(bound.numerator, bound.denominator)) for a, bound in zip(A, b)]
    own, twin = RowPolytope(rows, bounds), VertexPolytope.from_rows(len(bounds), rows)
    compare(own, twin)
    if not twin.is_empty:
        compare_in_the_lattice(own, twin)


@pytest.mark.parametrize("seed", range(24))
def test_a_sequence_of_cuts(seed, monkeypatch):
    """Normals grow from cut to cut, and cluster to make slivers. The last two cuts leave a face, and then nothing."""
    random, n = Random(seed), 1 + seed % 4
    if seed % 5 == 0:
        monkeypatch.setattr(extremes, "_STALLS", -1)
    box = [(low := random.randint(-(10**20), 10**20), low + random.choice((2, 9, 10**30))) for _ in range(n)]
    rows, body = RowPolytope(box_rows(box), box), VertexPolytope.box(box)
    skew = [random.randint(-(10**9), 10**9) * (seed % 3 == 0) for _ in range(n)]
    for step in range(12):
        size, sign = 2 + step ** (seed % 7 * 3), random.choice((-1, 1))
        normal = [sign * entry + random.randint(-size, size) for entry in skew]
        low, high = body.extent(normal)
        corner = dot(normal, affine(random.choice(body.corners)))
        row = at_most(normal, random.choice(((low + high) / 2, (2 * low + high) / 3, max(corner, (low + high) / 2))))
        rows, body = rows.cut(row), body.cut(row)
        compare(rows, body)
    compare_in_the_lattice(rows, body)
    face = body.rows[0]
    for row in (negated(face), (-face[0] - 1, *negated(face[1:]))):
        rows, body = rows.cut(row), body.cut(row)
        compare(rows, body)
    assert rows.is_empty


def solved(case, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(RowPolytope, "with_vertices")
        return icm.solve(icm.Problem(**case), method="milp", **options)


@given(drawn.problems())
def test_a_run_without_vertices_agrees_with_enumeration(case):
    result = solved(case)
    assert result.fun == result.lower_bound == result.upper_bound == naive.optimum(case)
    assert result.x is None or naive.feasible_values(case)[tuple(result.x.values())] == result.fun


@pytest.mark.parametrize("objective", ["(1009*x - 997*y + z - 1/3)^2", "abs(x - y) + abs(3*y - 7*z - 10^5/7)", "x - z"])
def test_valleys_and_an_equation_in_a_large_box(objective):
    box = dict.fromkeys("xyz", (0, 10**6))
    case = {"minimize": objective, "subject_to": ["3*x + 5*y + 7*z == 4000001"], "integer": box}
    assert solved(case).fun == icm.solve(icm.Problem(**case)).fun


def test_the_count_of_cuts_ends_a_subproblem_once_lemma_9_gives_a_volume_below_1():
    """At Λ = 1/4 a cut in the plane removes C = 1/8. The paper allows the cuts that it takes at C/2."""
    share = rule_for("milp", 2).share(2, mpq(1, 4))
    for box in ([(0, 1), (0, 1)], [(0, 1), (3, 8)], [(0, 4), (0, 8)], [(0, 10**6), (0, 10**6)]):
        rows, size = RowPolytope(box_rows(box), box), VertexPolytope.box(box).volume
        cuts = next(cuts for cuts in range(1000) if rows.is_small(cuts * share))
        assert size * mpq(7, 8) ** cuts < 1 <= size * mpq(15, 16) ** (cuts - 1)


BOWL = {"minimize": "(x - 71.3)^2 + (2*y - x)^2", "integer": dict.fromkeys("xy", (0, 1000))}


def test_an_inexact_reply_brings_the_vertices_back():
    case = BOWL | {"minimize": "exp((x - 71.3)/99) + exp((71.3 - x)/99) + (2*y - x)^2/9999"}
    assert icm.solve(icm.Problem(**case), method="milp").x == icm.solve(icm.Problem(**case)).x
    own, twin = (icm.solve(icm.Problem(**BOWL), noise=icm.Noise(1, "0.01"), verify=verify) for verify in (False, True))
    assert (own.x, own.stats.cuts) == (twin.x, twin.stats.cuts)


def test_a_callback_hears_of_every_cut():
    events = []
    result = icm.solve(icm.Problem(**BOWL), method="milp", callback=events.append)
    assert sum(event.kind == "cut" for event in events) == result.stats.cuts > 0
