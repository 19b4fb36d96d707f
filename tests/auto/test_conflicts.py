"""Proofs that the steered search keeps hold in every region, save linear programs, and are checked when reused."""

from itertools import combinations, permutations
from random import Random

import numpy as np
import pytest

import exacticm as icm
from exacticm.auto import plan
from exacticm.auto.steered import conflicts, float_lp
from tests import naive
from tests.auto.models import knapsacks
from tests.auto.steering import steered


def schedule(seed):
    """Jobs with release times on one machine, and the least weighted sum of their starts over all orders."""
    chance, n = Random(seed), 5
    length, release, weight = ([chance.randint(1, 9) for _ in range(n)] for _ in range(3))
    pairs = list(combinations(range(n), 2))
    case = {
        "minimize": " + ".join(f"{weight[j]}*s{j}" for j in range(n)),
        "subject_to": [f"s{i} + {length[i]} <= s{j} + 70*(1 - b{i}{j})" for i, j in pairs]
        + [f"s{j} + {length[j]} <= s{i} + 70*b{i}{j}" for i, j in pairs],
        "integer": {f"b{i}{j}": (0, 1) for i, j in pairs},
        "continuous": {f"s{j}": (release[j], 60) for j in range(n)},
    }

    def cost(order):
        now = total = 0
        for j in order:
            now = max(now, release[j])
            now, total = now + length[j], total + weight[j] * now
        return total

    return icm.Problem(**case), min(map(cost, permutations(range(n))))


@pytest.mark.parametrize("seed", range(4))
def test_a_schedule_is_the_best_of_all_orders_whatever_highs_says(seed):
    problem, optimum = schedule(seed)
    assert [steered(problem, liar, cuts=seed > 1)[0].fun for liar in (None, seed)] == [optimum] * 2


@pytest.mark.parametrize(("seed", "noise_bits"), [(0, 30), (2, 1), (4, 2)])
def test_each_kept_proof_holds_at_every_feasible_point(monkeypatch, seed, noise_bits):
    def keep(self, proof):
        honest(self, proof)
        kept.extend((each, self.exact.tree) for each, _ in self._kept.values())

    case, kept, honest = knapsacks(seed, 11), [], conflicts.Conflicts.keep
    monkeypatch.setattr(conflicts.Conflicts, "keep", keep)
    monkeypatch.setattr(conflicts, "_NOISE_BITS", noise_bits)
    steered(icm.Problem(**case))
    points = [dict(zip(case["integer"], x)) for x in naive.feasible_values(case)]
    assert kept
    assert points
    for proof, tree in kept:
        for x in ((0, *map(point.get, tree.relaxation.model.names)) for point in points):
            assert proof.scale * naive.dot(tree.cost, x) >= proof.least + naive.dot(proof.residual, x)


def test_kept_proofs_save_linear_programs(monkeypatch):
    def programs():
        solved.clear()
        values = [steered(icm.Problem(**knapsacks(seed, 18)), certificate=False)[0].fun for seed in range(4)]
        return values, len(solved)

    solved, honest = [], float_lp.FloatLP.solve
    monkeypatch.setattr(float_lp.FloatLP, "solve", lambda self: solved.append(self) or honest(self))
    values, with_them = programs()
    monkeypatch.setattr(conflicts, "_KEPT", 0)
    expected, without = programs()
    assert values == expected
    assert with_them < without


@pytest.mark.parametrize("room", [0, 2])
def test_little_room_for_proofs_and_bases_changes_no_answer(monkeypatch, room):
    problem, optimum = schedule(1)
    monkeypatch.setattr(plan, "solutions_kept", lambda *sizes: room)
    assert steered(problem)[0].fun == optimum


def test_blame_that_has_faded_away_is_no_floating_point_error(monkeypatch):
    problem, optimum = schedule(1)
    monkeypatch.setattr(conflicts, "_FADING", 1e-200)
    with np.errstate(all="raise"):
        assert steered(problem)[0].fun == optimum


def test_a_proof_that_keeps_its_own_regions_bounds_is_caught_by_the_checker(monkeypatch):
    def forgetful(self, proof):
        self._root = self.node_bounds.ends
        honest(self, proof)

    honest = conflicts.Conflicts.keep
    monkeypatch.setattr(conflicts, "_NOISE_BITS", 1)
    monkeypatch.setattr(conflicts.Conflicts, "keep", forgetful)
    with pytest.raises(RuntimeError, match="failed its check"):
        steered(icm.Problem(**knapsacks(3, 14)))
