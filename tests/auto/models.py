"""Seeded models that suit one or another way of `auto`."""

from random import Random

import exacticm as icm
from benchmarks.families import generate
from benchmarks.solvers import ours
from tests import naive


def knapsacks(seed, n=9, continuous=0):
    chance, names = Random(seed), [f"x{j}" for j in range(n)]

    def form(low, high):
        return " + ".join(f"{chance.randint(low, high)}*{name}" for name in names)

    return {
        "minimize": form(-40, -1),
        "subject_to": [f"{form(-3, 20)} <= {4 * n}" for _ in range(3)] + [f"{form(0, 3)} == {n // 2}"],
        "integer": dict.fromkeys(names[continuous:], (0, 1 + seed % 2)),
        "continuous": dict.fromkeys(names[:continuous], (0, None)),
    }


def lot_sizing(seed, periods=6):
    chance, rows, costs = Random(seed), [], []
    for t in range(periods):
        rows += [f"{f's{t - 1} + ' if t else ''}x{t} - s{t} == {chance.randint(1, 90)}/7", f"x{t} <= 80*y{t}"]
        costs += [f"{chance.randint(10, 40)}*y{t}", f"s{t}"]
    return {
        "minimize": " + ".join(costs),
        "subject_to": rows,
        "integer": {f"y{t}": (0, 1) for t in range(periods)},
        "continuous": {f"{name}{t}": (0, None) for name in "xs" for t in range(periods)},
    }


def least_squares(seed, n, box, digits=False, spread=1):
    chance, rows = Random(seed), []
    target = [next((end for end in box if end is not None), 0) + chance.randint(-2, 2) for _ in range(n)]
    for i in range(n):
        row = [chance.randint(-(10**17), 10**17) if digits else chance.randint(-9, 9) for _ in range(n)]
        height = naive.dot(row, target) + chance.randint(-1, 1) * row[0] // 2 + row[1] // 3
        rows.append(f"{spread**i}*({' + '.join(f'{a}*x{j}' for j, a in enumerate(row))} - {height})^2")
    return {"minimize": " + ".join(rows), "integer": {f"x{j}": box for j in range(n)}}


MODELS = {
    "lattice": lambda: ours.problem(generate("fat", 5, 10**12, 1).question),
    "steered": lambda: icm.Problem(**knapsacks(3, n=14, continuous=2)),
    "listed": lambda: icm.Problem(**least_squares(1, 16, (None, None))),
}
