"""The checker takes a proof in pieces and in any order, and keeps its own account of what they have closed."""

import pytest
from gmpy2 import mpfr, mpq

import exacticm as icm
from exacticm.certificate.checker import Checker
from exacticm.certificate.claim import Claim, Witness
from exacticm.certificate.document import Stated
from exacticm.model.problem import model_of

X = ((1, 1),)


class Proof:
    """Of the minimum 2 of x where 2x >= 3, with x <= 1 in `below` and x >= 2 in `above`."""

    def __init__(self, kind="integer"):
        self.model = model_of(icm.Problem(minimize="x", subject_to=["2*x + y >= 3", "y <= 0"], **{kind: BOX}))
        self.checker = Checker(self.model, ["x", "y"], objective=[0, 1])
        self.regions = regions = self.checker.regions
        given = [regions.fact(Stated("given", row), "") for row in ([-3, 2, 1], [0, 0, -1])]
        self.row = regions.derive(regions.root, [(fact, 1) for fact in given], "")

    def split(self):
        self.below, self.above = self.regions.split(self.regions.root, X, 1, "")
        return self

    def close_below(self, weight=2):
        self.regions.combine(self.below.region, [(self.row, 1), (self.below, weight)], "")
        return self

    def close_above(self, level=2):
        regions = self.regions
        facts = [self.above, regions.cost(), regions.cost_goal(mpq(level))]
        regions.combine(self.above.region, [(fact, 1) for fact in facts], "")
        return self

    def accept(self, x=2):
        return self.checker.accept(Witness(self.model, Claim("optimal", ["x", "y"], [x, 0], mpq(x), mpq(x))))


BOX = {"x": (-9, 9), "y": (-9, 9)}


def rejected(match):
    return pytest.raises(icm.CertificateRejected, match=match)


def test_regions_may_be_closed_in_either_order():
    assert Proof().split().close_below().close_above().accept().upper_bound == 2
    assert Proof().split().close_above().close_below().accept().upper_bound == 2


def test_a_dropped_region_is_missed_and_closing_another_twice_does_not_make_up_for_it():
    proof = Proof().split().close_above()
    with rejected("left open"):
        proof.accept()
    with rejected("not open"):
        proof.close_above()


def test_a_region_cannot_be_split_twice():
    with rejected("not open"):
        Proof().split().split()


def test_a_split_and_what_is_derived_from_it_hold_only_on_its_own_side():
    proof = Proof().split()
    derived = proof.regions.derive(proof.below.region, [(proof.row, 1), (proof.below, 2)], "")
    for facts in ([(derived, 1)], [(proof.row, 1), (proof.below, 2)]):
        with rejected("another region"):
            proof.regions.combine(proof.above.region, facts, "")
    proof.regions.combine(proof.below.region, [(derived, 1)], "")


def test_the_facts_and_regions_of_another_proof_do_not_count():
    proof, other = Proof().split(), Proof().split()
    with rejected("another region"):
        proof.regions.combine(proof.below.region, [(other.row, 1), (proof.below, 2)], "")
    with rejected("not open"):
        proof.regions.combine(other.below.region, [(other.row, 1), (other.below, 2)], "")


def test_a_region_closed_against_one_level_does_not_prove_a_higher_one():
    with rejected("weaker bound"):
        Proof().split().close_below().close_above().accept(x=3)
    with rejected("no contradiction"):
        Proof().split().close_above(level=mpq(201, 100))


def test_a_region_closed_against_a_goal_does_not_prove_infeasibility():
    proof = Proof().split().close_below().close_above()
    with rejected("has no goal"):
        proof.checker.accept(Witness(proof.model, Claim("infeasible", ["x", "y"], None, None, None)))


@pytest.mark.parametrize(("weight", "fault"), [(3, "does not cancel"), (-2, "not positive"), (0, "not positive")])
def test_a_wrong_multiplier_is_rejected(weight, fault):
    with rejected(fault):
        Proof().split().close_below(weight)


def test_a_derived_fact_may_be_weakened_but_not_strengthened():
    proof = Proof()
    assert proof.regions.derive(proof.regions.root, [(proof.row, 1)], "", -2).entries == ((0, -2), (1, 2))
    with rejected("does not give the bound"):
        proof.regions.derive(proof.regions.root, [(proof.row, 1)], "", -4)


def test_a_goal_on_continuous_variables_is_not_rounded():
    def close(level):
        proof = Proof("continuous")
        regions = proof.regions
        regions.combine(regions.root, [(proof.row, 1), (regions.cost(), 2), (regions.cost_goal(level), 2)], "")

    close(mpq(3, 2))
    with rejected("no contradiction"):
        close(mpq(2))


def test_of_the_points_that_are_left_over_the_best_one_is_compared_with_the_claim():
    model = model_of(icm.Problem(minimize="x", integer={"x": (0, 2)}))
    checker = Checker(model, ["x"], objective=[0, 1])
    regions = checker.regions
    below, low = regions.split(regions.root, X, -1, "")
    regions.combine(below.region, [(below, 1), (regions.fact(Stated("given", [0, 1]), ""), 1)], "")
    leaves = []
    for x in range(3):
        high, rest = regions.split(low.region, X, x, "")
        leaves.append((high.region, [x], [low, high], f"at {x}"))
        low = rest
    regions.combine(low.region, [(low, 1), (regions.fact(Stated("given", [2, -1]), ""), 1)], "")
    for x in (1, 0, 2):
        regions.single_point(*leaves[x])
    assert len(regions.points) == 1
    assert checker.accept(Witness(model, Claim("optimal", ["x"], [0], mpq(0), mpq(0)))).point == [0]
    with rejected("at 0: the point may be feasible and beat"):
        checker.accept(Witness(model, Claim("optimal", ["x"], [1], mpq(1), mpq(1))))


@pytest.mark.parametrize("inexact", [float, mpfr])
def test_no_float_decides_a_step(inexact):
    proof = Proof()
    regions, root = proof.regions, proof.regions.root
    with rejected("bound is not an exact number"):
        regions.derive(root, [(proof.row, 1)], "", inexact(0))
    with rejected("fractional"):
        regions.split(root, X, inexact(1), "")
    with rejected("fractional"):
        regions.split(root, ((1, inexact(1)),), 1, "")
    with rejected("fractional"):
        regions.lemma(root, [0, inexact(1)], "")
    with rejected("multiplier is not an exact number"):
        proof.split().close_below(inexact(2))
    assert proof.close_below(2).below.region not in regions.open
