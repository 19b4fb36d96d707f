"""Forces the steered search, with HiGHS's true solutions or with corrupted ones."""

import math
from random import Random

import pytest

import exacticm as icm
from exacticm.auto import plan
from exacticm.auto.steered import float_lp, float_mip, start


def lie(solution, chance):
    value, point, rows, scale = solution
    match chance.randrange(8):
        case 0:
            return None
        case 1:
            return float_lp.FloatSolution(math.inf, [], rows, 0)
        case 2:
            return solution._replace(value=value + chance.choice((-1e9, -1, 1, 1e9)))
        case 3:
            return solution._replace(point=point and [1.0, *(chance.uniform(-50, 50) for _ in point[1:])])
        case 4:
            return solution._replace(point=point and [1.0, *(float(chance.randint(-9, 9)) for _ in point[1:])])
        case 5:
            return solution._replace(rows=[(row, weight * chance.randint(-3, 3)) for row, weight in rows])
        case 6:
            return solution._replace(scale=scale // 2)
    return solution


def false_basis(basis, chance):
    tight, resting = basis
    match chance.randrange(6):
        case 0:
            return basis._replace(tight=tight[1:])
        case 1:
            return basis._replace(resting={j: chance.randrange(2) for j in resting})
        case 2:
            return basis._replace(resting={max(j - 1, 1): side for j, side in resting.items()})
    return basis


def false_points(points, box, chance):
    guesses = [[chance.uniform(low - 2, high + 2) for low, high in box] for _ in range(2)]
    return chance.choice((points, guesses, guesses + points))


def steer(patch, liar=None, alone=True, cuts=False):
    """Make every model start with a steered search, and return a list that gets each such tree that ends."""
    ended, run, honest, chance = [], start.steer, float_lp.FloatLP.solve, Random(liar)
    patch.setattr(plan, "_LARGE", -1)
    patch.setattr(plan, "_LATTICE_VARIABLES", -1)
    patch.setattr(plan, "_FEW_VALUES", math.inf)
    patch.setattr(plan, "UNIT", 10**7 if alone else 10**3)
    patch.setattr(
        start, "steer", lambda rows, with_cuts: ended.append(run(rows, with_cuts=cuts or with_cuts)) or ended[-1]
    )
    if liar is not None:
        patch.setattr(float_lp.FloatLP, "solve", lambda self: (solution := honest(self)) and lie(solution, chance))
        basis, points = float_lp.FloatLP.basis, float_mip.integer_points
        patch.setattr(float_lp.FloatLP, "basis", lambda self: false_basis(basis(self), chance))
        patch.setattr(
            float_mip, "integer_points", lambda lp, box, *rest: false_points(points(lp, box, *rest), box, chance)
        )
    return ended


def steered(problem, liar=None, certificate=True, alone=True, cuts=False):
    with pytest.MonkeyPatch.context() as patch:
        ended = steer(patch, liar, alone, cuts)
        result = icm.solve(problem, certificate=certificate)
    if result.certificate:
        assert icm.check(problem, result.certificate).status == result.status
    return result, bool(ended)
