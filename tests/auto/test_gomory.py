"""Gomory cuts: they keep every feasible point whatever the weights, and their lemmas are checked."""

import copy
import itertools
from fractions import Fraction
from random import Random

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.auto.steered import float_lp, gomory
from exacticm.auto.steered.aggregation import Aggregator
from exacticm.auto.steered.boxes import end_vector
from exacticm.auto.steered.safe_bound import ColumnBounds
from exacticm.certificate.document import read_document
from exacticm.certificate.vipr import to_vipr
from exacticm.linear.tree.nodes import SparseRow
from exacticm.model.problem import model_of
from tests import naive
from tests.auto.models import knapsacks, lot_sizing
from tests.auto.steering import steered
from tests.certificate.vipr_checker import check_vipr


def lemmas(certificate):
    return [step for step in certificate["steps"] if step["rule"] == "lemma"]


@pytest.mark.parametrize("bits", [3, 30])
def test_a_cut_from_any_weights_keeps_every_feasible_point(monkeypatch, bits):
    monkeypatch.setattr(gomory, "_BITS", bits)
    monkeypatch.setattr(gomory, "_NEGLIGIBLE", 2)
    chance, tested, deep = Random(bits), 0, 0
    halves = [Fraction(k, 2) for k in range(-3, 6)]
    grid = [(1, *point) for point in itertools.product(range(-1, 3), range(3), halves)]
    ends = [(1, 0, -1), (1, 1, 2), (2, 0, 0), (2, 1, 2)]
    box = [*(SparseRow.of(end_vector(*end)) for end in ends), SparseRow.of((3, 0, 0, 2)), SparseRow.of((5, 0, 0, -2))]
    for _ in range(400):
        vectors = [(chance.randint(0, 9), *(chance.randint(-5, 5) for _ in range(chance.choice((2, 3))))) for _ in "ab"]
        rows = [SparseRow.of(vector, is_equation=chance.random() < 0.2) for vector in vectors]
        weighted, where = [(row, chance.randint(-999, 999)) for row in rows], chance.choice(grid)
        cut = gomory.gomory_cut(weighted, chance.randint(2, 999), ColumnBounds(3, box), 2, list(map(float, where)))
        for point in grid if cut else ():
            slacks = [naive.dot(vector, point) for vector in vectors]
            if min(slacks) >= 0 and not any(slack for slack, row in zip(slacks, rows) if row.is_equation):
                assert naive.dot(cut.row.vector, point) >= 0
                tested += 1
        deep += bool(cut) and any(naive.dot(cut.row.vector, point) < 0 for point in grid)
    assert tested > 5000
    assert deep > 50


def test_the_textbook_cut():
    """From 2x + 2y <= 3 over the naturals comes x + y <= 1."""
    bounds = ColumnBounds(2, [SparseRow.of((0, 1)), SparseRow.of((0, 0, 1))])
    cut = gomory.gomory_cut([(SparseRow.of((3, -2, -2)), 2**60)], 2**61, bounds, 2, [1.0, 1.5, 0.0])
    assert [mpq(entry, cut.row.vector[0]) for entry in cut.row.vector] == [1, -1, -1]


@pytest.mark.parametrize("lies", [False, True])
def test_answers_with_cuts_are_those_without_and_both_checkers_accept_them(monkeypatch, lies):
    honest, chance, proved = float_lp.FloatLP.isolating, Random(0), 0

    def garbled(self, columns):
        for rows, whole in honest(self, columns):
            yield [(row, weight * chance.choice((1, 1, 1, -1, 2)) + whole // 10**4) for row, weight in rows], whole

    if lies:
        monkeypatch.setattr(float_lp.FloatLP, "isolating", garbled)
    for seed in range(4):
        for case in (lot_sizing(seed), knapsacks(seed, continuous=seed // 2 * 2)):
            problem = icm.Problem(**case)
            expected, (result, ended) = icm.solve(problem), steered(problem, cuts=True)
            assert (result.status, result.fun, ended) == (expected.status, expected.fun, True)
            assert check_vipr(to_vipr(model_of(problem), read_document(result.certificate))) == result.fun
            assert result.certificate["version"] == 1 + bool(lemmas(result.certificate))
            proved += bool(lemmas(result.certificate))
    assert proved >= 4


def test_cuts_may_rest_on_tangents():
    case = lot_sizing(1, 4)
    problem = icm.Problem(**case | {"minimize": case["minimize"] + " + (x0 - 3*y1)^2/9 + s2^2"})
    result, _ = steered(problem, cuts=True)
    assert lemmas(result.certificate)
    assert result.fun == icm.solve(problem).fun


def test_a_cut_that_is_too_deep_is_caught_by_the_checker(monkeypatch):
    def deeper(*arguments):
        short = honest(*arguments)
        return short and (SparseRow.of((short[0].vector[0] - 1, *short[0].vector[1:])), *short[1:])

    honest = gomory._shortened
    monkeypatch.setattr(gomory, "_shortened", deeper)
    with pytest.raises(RuntimeError, match="no contradiction"):
        steered(icm.Problem(**lot_sizing(0)), cuts=True)


def test_forged_lemmas_are_rejected():
    problem = icm.Problem(**lot_sizing(0))
    honest = steered(problem, cuts=True)[0].certificate
    row = lemmas(honest)[0]["row"]
    forgeries = [[], ["-1"], [str(int(row[0]) - 10**6), *row[1:]], [*row, *["0"] * 20], [row[0] + "1/10", *row[1:]]]
    for forgery in forgeries:
        lemmas(forged := copy.deepcopy(honest))[0]["row"] = forgery
        with pytest.raises(icm.CertificateRejected):
            icm.check(problem, forged)


def forged_tree(problem, claim, steps):
    certificate = icm.solve(problem, certificate=True).certificate
    return certificate | {"version": 2, "claim": certificate["claim"] | claim, "steps": steps}


def test_only_the_first_side_of_a_lemma_is_strict():
    """Otherwise 0 > 0 would close both sides of the row 0."""
    problem = icm.Problem(minimize="x", integer={"x": (0, 5)})
    leaf = {"rule": "combine", "facts": [], "splits": [[0, "1"]]}
    with pytest.raises(icm.CertificateRejected, match=r"step 2: .* no contradiction"):
        icm.check(problem, forged_tree(problem, {}, [{"rule": "lemma", "row": ["0"]}, leaf, leaf]))


def test_lemmas_on_a_term_do_not_pin_a_point():
    """An equation on a square may leave two points."""
    problem = icm.Problem(minimize="x^2 + x/2", integer={"x": (-5, 5)})
    steps = [{"rule": "lemma", "row": ["0", "0", "1"]}, {"rule": "lemma", "row": ["0", "0", "-1"]}]
    steps.append({"rule": "point", "point": ["1"], "splits": [0, 1]})
    with pytest.raises(icm.CertificateRejected, match="involves a term"):
        icm.check(problem, forged_tree(problem, {}, steps))


def test_a_variable_bound_and_a_balance_give_the_cut_of_lot_sizing():
    """From x + s == 3 and x <= 10y comes s >= 3(1 - y), which no single row yields. The columns are y, x and s."""
    rows = [SparseRow.of((-3, 0, 1, 1), is_equation=True), SparseRow.of((0, 10, -1))]
    bounds = ColumnBounds(3, [SparseRow.of(end_vector(*end)) for end in [(1, 0, 0), (1, 1, 1), (2, 0, 0), (3, 0, 0)]])
    bounds.state(SparseRow.of(end_vector(2, 1, 10)))
    bounds.state(SparseRow.of(end_vector(3, 1, 7)))
    point = [1.0, 0.3, 3.0, 0.0]
    [weights] = Aggregator(rows, bounds, 1, point).best(9)
    vector = gomory.gomory_cut(*weights, bounds, 1, point).row.vector
    assert [entry / vector[3] for entry in map(int, vector)] == pytest.approx([-3, 3, 0, 1], abs=1e-6)
