"""The audit accepts the solver's witnesses of optimality, and finds each fault that is planted in one."""

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic.witness import Combination, Rebased, Split
from exacticm.audit.claims import programs
from exacticm.audit.geometry.witnesses import Flaw, rule_out
from exacticm.geometry.lattice.programs import deepest_point, nearest_to_centroid
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.linear.maximin import search
from exacticm.paper import rules
from exacticm.studies.polytope_claims import region_of
from tests.chipped import chipped_box

PROGRAMS = [(nearest_to_centroid, programs.milp_1), (deepest_point, programs.milp_2)]


@pytest.mark.parametrize("seed", range(36))
@pytest.mark.parametrize("patience", [1, 4])
def test_the_solvers_witnesses_are_accepted(seed, patience, monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", patience)
    body = chipped_box(seed)
    for solve, judge in PROGRAMS:
        assert judge(region_of(body), *solve(body)).verdict == "held"


def test_a_huge_slab_between_lattice_planes_is_shown_hollow():
    slab = VertexPolytope.box([(0, 10**30)] * 3).cut((3, -4036, 3988, -20)).cut((-1, 4036, -3988, 20))
    query = deepest_point(slab)
    assert (query.point, programs.milp_2(region_of(slab), *query).verdict) == (None, "held")


# The rows say 0 <= y <= 1 and 1/3 <= x <= 2/3.
ROWS = [(0, 0, 1), (1, 0, -1), (-1, 3, 0), (2, -3, 0)]
BOTTOM, TOP, LEFT, RIGHT = (Combination([place], [1]) for place in range(4))
LINE = Split(LEFT, 1, [], RIGHT)
PLANE = Split(BOTTOM, 0, [LINE, LINE], TOP)


def test_witnesses_that_are_written_by_hand():
    rule_out(PLANE, ROWS, 2)
    rule_out(Rebased((5, 7), [(0, 1), (1, 0)], Split(LEFT, -4, [], RIGHT)), ROWS, 2)


@pytest.mark.parametrize(
    ("tree", "flaw"),
    [
        (PLANE._replace(slices=[LINE]), "leaves room"),
        (PLANE._replace(slices=[LINE], first=1), "leaves room"),
        (PLANE._replace(slices=[LINE, None]), "branch is missing"),
        (PLANE._replace(above=None), "branch is missing"),
        (Split(TOP, 3, [], TOP), "all the slices on its side"),
        (Split(BOTTOM, -1, [], BOTTOM), "all the slices on its side"),
        (Split(BOTTOM, mpq(1, 2), [LINE], TOP), "integer values"),
        (PLANE._replace(slices=[Split(LEFT, 1, [LINE], RIGHT), LINE]), "free coordinate"),
        (Rebased((0, 0), [(1, 0), (0, 2)], PLANE._replace(slices=[LINE])), "not unimodular"),
        (Rebased((0, 0), [(mpq(1, 2), 0), (0, 2)], PLANE), "not integer"),
        (Rebased((0, mpq(1, 2)), [(1, 0), (0, 1)], PLANE._replace(slices=[LINE])), "not integer"),
        (Rebased((0, 0), [(1,)], LINE), "not integer"),
        (Combination([0, 1], [-1, -1]), "negative"),
        (Combination([2, 3], [1]), "multiplier is missing"),
        (Combination([2, 3], [1.0, 1.0]), "no integer"),
        (Combination([2, 3], [3, 1]), "depends on a free coordinate"),
        (Combination([2, 3], [0, 0]), "leaves room"),
        (Combination([4], [1]), "not there"),
        (Combination([], []), "names no row"),
    ],
)
def test_a_fault_in_the_tree_is_named(tree, flaw):
    with pytest.raises(Flaw, match=flaw):
        rule_out(tree, ROWS, 2)


def in_each_split(change):
    def changed(node):
        if isinstance(node, Rebased):
            return node._replace(inner=changed(node.inner))
        return change(node._replace(slices=list(map(changed, node.slices)))) if isinstance(node, Split) else node

    return lambda witness: witness._replace(tree=changed(witness.tree))


def in_each_row(change):
    return lambda witness: witness._replace(rows=list(map(change, witness.rows)))


def multipliers(change):
    return in_each_split(lambda it: it._replace(above=it.above._replace(multipliers=change(it.above.multipliers))))


FAULTS = {
    "no witness": lambda witness: None,
    "a missing branch": in_each_split(lambda it: it._replace(slices=it.slices[:-1])),
    "a wrong multiplier": multipliers(lambda own: [x + 1 for x in own]),
    "a negative multiplier": multipliers(lambda own: [-x for x in own]),
    "a tighter row": in_each_row(lambda row: (row[0] - 1, *row[1:])),
    "a reversed row": in_each_row(lambda row: tuple(-x for x in row)),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(
    ("method", "program", "claim"), [("centroid", "nearest_to_centroid", "milp-1"), ("milp", "deepest_point", "milp-2")]
)
def test_a_faulty_witness_stops_the_run(monkeypatch, fault, method, program, claim):
    sound = getattr(rules, program)
    monkeypatch.setattr(rules, program, lambda body: (it := sound(body))._replace(witness=FAULTS[fault](it.witness)))
    box = dict.fromkeys("xyz", (0, 1000))
    problem = icm.Problem(minimize="(3*x - y - 70)^2 + (x + 4*y - z - 900)^2 + (y + 5*z - 2001)^2", integer=box)
    with pytest.raises(icm.ClaimViolated) as caught:
        icm.solve(problem, method=method, verify=True)
    assert (caught.value.claim, bool(caught.value.numbers["flaw"])) == (claim, True)
