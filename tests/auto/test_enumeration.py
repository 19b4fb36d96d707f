"""Dense least squares, by enumeration, and the certificate rule that lists it."""

import copy
import itertools
from random import Random

import pytest

import exacticm as icm
from exacticm.auto import plan
from exacticm.auto.enumeration import enumerator, schnorr_euchner
from tests import naive
from tests.auto.models import least_squares

BOXES = [(None, None), (0, 1), (-2, 2), (0, None), (10**18, 10**18 + 3), (None, -3)]


def listed(problem):
    result = icm.solve(problem, certificate=True)
    assert [step["rule"] for step in result.certificate["steps"]] == ["enumerate"]
    assert icm.check(problem, result.certificate).upper_bound == result.fun
    return result


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_trying_every_point(seed):
    case = least_squares(seed, 6, (0, 1), digits=seed % 2)
    assert listed(icm.Problem(**case)).fun == naive.optimum(case | {"subject_to": []})


@pytest.mark.parametrize(("seed", "box"), list(enumerate(BOXES * 3)))
def test_agrees_with_the_lattice_rule(monkeypatch, seed, box):
    problem = icm.Problem(**least_squares(seed, 6, box, digits=seed // 6 == 1, spread=10**6 if seed >= 12 else 1))
    monkeypatch.setattr(enumerator, "_STRAYS", 1 + seed % 2 * 30)
    result = listed(problem)
    monkeypatch.setattr(plan, "_ENUMERATED_DIMENSIONS", ())
    assert result.fun == icm.solve(problem).fun


def test_a_box_may_be_given_as_constraints():
    case = least_squares(5, 6, (0, 1))
    rows = ["3*x0 == 3", *(f"-1/2 <= x{j}" for j in range(6)), *(f"2*x{j} <= 3" for j in range(6))]
    free = case | {"integer": dict.fromkeys(case["integer"], (None, 7)), "subject_to": rows}
    assert listed(icm.Problem(**free)).fun == naive.optimum(case | {"subject_to": rows[:1]})


def test_a_singular_quadratic_and_a_crowd_of_ties_go_to_the_lattice_rule():
    names = [f"x{j}" for j in range(24)]
    sums = [" + ".join(names[: k + 1]) for k in range(24)]
    ties = icm.Problem(minimize=" + ".join(f"({s} - 1/2)^2" for s in sums), integer=dict.fromkeys(names, (-99, 99)))
    assert icm.solve(ties).fun == 6
    assert (
        icm.solve(icm.Problem(minimize=f"({sums[6]} - 1/3)^2", integer=dict.fromkeys(names[:7], (0, 1)))).fun * 9 == 1
    )


def test_a_stopped_walk_has_a_point_and_a_true_bound(monkeypatch):
    problem = icm.Problem(**least_squares(1, 14, (-9, 9)))
    optimum = icm.solve(problem).fun

    def stop():
        raise KeyboardInterrupt

    monkeypatch.setattr(schnorr_euchner, "_STRIDE", 3)
    monkeypatch.setattr(schnorr_euchner, "count", lambda *_: stop())
    result = icm.solve(problem)
    assert result.status == "interrupted"
    assert result.lower_bound <= optimum <= result.upper_bound


def test_a_walk_that_aims_too_low_is_caught_by_the_checker(monkeypatch):
    aim = schnorr_euchner.Walk.aim_below
    monkeypatch.setattr(schnorr_euchner.Walk, "aim_below", lambda self, value: aim(self, value / 2))
    with pytest.raises(RuntimeError, match="leaves out"):
        listed(icm.Problem(**least_squares(1, 12, (None, None))))


@pytest.mark.parametrize("box", [(None, None), (0, 1)])
def test_no_forged_listing_proves_a_worse_point(box):
    case = least_squares(4, 6, box)
    problem, chance = icm.Problem(**case), Random(0)
    honest = listed(problem).certificate
    point = list(map(int, honest["claim"]["point"]))
    point[0] = 1 - point[0]
    value = str(naive.exact_function(case["minimize"])(dict(zip(honest["variables"], point))))
    assert int(value) > int(honest["claim"]["upper_bound"])
    honest["claim"] |= {"point": list(map(str, point)), "lower_bound": value, "upper_bound": value}
    forgeries = [{}, {"ranges": []}, {"scale": "0"}, {"scale": "-1"}, {"slopes": ["10000"] * 6}, {"basis": []}]
    forgeries += [{"ranges": [str(first), "0"]} for first in range(-40, 40, 3)]
    forgeries += [{"basis": [[str(50 * int(x)) for x in vector] for vector in honest["steps"][0]["basis"]]}]
    for sign, first in itertools.product((-1, 1), range(3)):
        slopes = [str(sign * chance.randint(0, 10**4)) for _ in range(6)]
        forgeries.append({"slopes": slopes, "ranges": [str(first), "0"]})
    for change in forgeries:
        forged = copy.deepcopy(honest)
        forged["steps"][0] |= change
        with pytest.raises(icm.CertificateRejected):
            icm.check(problem, forged)
