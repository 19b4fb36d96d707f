import itertools
from fractions import Fraction
from random import Random

import pytest

import exacticm as icm
from exacticm.auto.relaxation import reduced_squares
from exacticm.model.problem import model_of


def checked(problem):
    result = icm.solve(problem, certificate=True)
    assert icm.check(problem, result.certificate).status == result.status == "optimal"
    return result


def test_numbers_are_rounded_to_a_total_by_largest_remainders():
    draw = Random(0)
    wanted = [Fraction(draw.randrange(2000), 100) for _ in range(110)]
    total, remainders = round(sum(wanted)), sorted(x % 1 for x in wanted)
    down = len(wanted) - (total - sum(x // 1 for x in wanted))
    problem = icm.Problem(
        minimize=" + ".join(f"(x{j} - {x})^2" for j, x in enumerate(wanted)),
        subject_to=[" + ".join(f"x{j}" for j in range(110)) + f" == {total}"],
        integer={f"x{j}": (0, None) for j in range(110)},
    )
    assert checked(problem).fun == sum(r**2 for r in remainders[:down]) + sum((1 - r) ** 2 for r in remainders[down:])


def test_only_coupled_variables_are_reduced_together(monkeypatch):
    sizes, reduce = [], reduced_squares.reduced_basis
    monkeypatch.setattr(reduced_squares, "reduced_basis", lambda gram: sizes.append(len(gram)) or reduce(gram))
    problem = icm.Problem(
        minimize="(a - 0.4)^2 + (3*b - 7*e - 0.5)^2 + (b - 2*e)^2 + (c + t - 0.3)^2 + (d - t)^2 + (t - 0.5)^2",
        integer=dict.fromkeys("abcde", (None, None)),
        continuous={"t": (None, None)},
    )
    reduced_squares.reduced_squares_of(model_of(problem))
    assert sizes == [2, 2]
    parts = ((Fraction(3, 10) - c, d, Fraction(1, 2)) for c, d in itertools.product(range(-3, 4), repeat=2))
    least = min(sum((x - sum(part) / 3) ** 2 for x in part) for part in parts)
    assert checked(problem).fun == Fraction(4, 25) + Fraction(1, 4) + least


@pytest.mark.parametrize("m", [4, 30])
def test_nonnegative_least_squares_meets_its_optimality_conditions(m):
    draw, n = Random(m), 24
    rows = [[draw.randint(-9, 9) for _ in range(n + 1)] for _ in range(m)]
    squares = (" + ".join([*(f"{a}*x{j}" for j, a in enumerate(row[:-1])), str(row[-1])]) for row in rows)
    problem = icm.Problem(
        minimize=" + ".join(f"({u})^2" for u in squares), continuous={f"x{j}": (0, None) for j in range(n)}
    )
    found = checked(problem).x
    x = [found[f"x{j}"] for j in range(n)]
    residuals = [sum(a * value for a, value in zip(row, [*x, 1])) for row in rows]
    slopes = [sum(r * row[j] for r, row in zip(residuals, rows)) for j in range(n)]
    assert min(slopes) >= 0 <= min(x)
    assert not any(slope * value for slope, value in zip(slopes, x))


def blocks(count, size):
    """A sum of squares with a known minimum of 0, whose variables are joined within blocks only."""
    names = [[f"x{k}_{j}" for j in range(size)] for k in range(count)]
    squares = [f"({' + '.join(block)} - {k})^2" for k, block in enumerate(names)]
    return " + ".join(squares), {name: (0, None) for block in names for name in block}


@pytest.mark.parametrize(("count", "size"), [(101, 2), (13, 16)])
def test_the_limit_on_coupled_variables_applies_to_each_block(count, size):
    objective, variables = blocks(count, size)
    assert checked(icm.Problem(minimize=objective, continuous=variables)).fun == 0
    with pytest.raises(icm.InputError, match="not provably convex"):
        icm.Problem(minimize=f"{objective} - 1e-30*x{count - 1}_0^2", continuous=variables)
    chain = " + ".join(f"(x{k}_0 - x{k + 1}_0)^2" for k in range(count - 1))
    with pytest.raises(icm.InputError, match=f"multiplies {count * size} variables"):
        icm.Problem(minimize=f"{objective} + {chain}", continuous=variables)
