import hashlib
import itertools
import json

import pytest

import exacticm as icm
from exacticm.sweep.instances import FAMILIES, GENERATOR, instance


def test_one_round_holds_every_size_and_family_both_exact_and_inexact():
    drawn = [instance(5, index, (1, 2), (3, 10**30)) for index in range(56)]
    kinds = {
        (len(box := case["problem"]["integer"]), box["x1"][1], case["family"], case["noise"] is None) for case in drawn
    }
    assert kinds == set(itertools.product((1, 2), ("3", str(10**30)), FAMILIES, (False, True)))


def test_other_instances_need_another_generator_number():
    text = json.dumps([instance(0, index, (1, 2, 4), (1, 10**9)) for index in range(168)])
    assert (GENERATOR, hashlib.sha256(text.encode()).hexdigest()[:16]) == (1, "76ca28ba9633c3be")


def test_the_seed_matters():
    assert instance(0, 0, (2,), (1000,)) != instance(1, 0, (2,), (1000,))


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize("bound", [1, 50])
def test_only_the_infeasible_family_is_infeasible(n, bound):
    for index in range(21):
        case = instance(2, index, (n,), (bound,))
        status = icm.solve(icm.Problem(**case["problem"])).status
        assert status == ("infeasible" if case["family"] == "infeasible" else "optimal"), case
