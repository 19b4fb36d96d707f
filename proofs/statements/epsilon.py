"""After Theorem 1: the bound on the oracle calls does not depend on ε, and at ε = 0 the answer is exact.

That is so for δ = 0, and then by construction: no cut's position depends on a value. A constraint lets ε at least
decide which oracle speaks. What is measured is the comparison with the usual reduction, a binary search on the
objective's value. It is given exact oracles and the same cutting planes, and still pays for every digit.
"""

from fractions import Fraction
from statistics import fmean

import exacticm as icm
from proofs.harness.planted import Answer, Planted
from proofs.harness.runs import METHODS, Trial, finished, within_the_recursion
from proofs.harness.verdicts import Effort, Finding, Plot, sampled, statement

SIDE = 1000


def binary_search(problem: Planted, accuracy: Fraction) -> tuple[Fraction, Fraction, int]:
    """Bounds on the optimal value that are at most `accuracy` apart, and the oracle calls that they took."""
    corners = [(x, y) for x in (0, SIDE) for y in (0, SIDE)]
    low, high, calls = Fraction(-1), max(problem.f(corner)[0] for corner in corners), 0
    while high - low > accuracy:
        level = (low + high) / 2

        def excess(point: tuple[int, ...], level: Fraction = level) -> Answer:
            value, direction = problem.f(point)
            return max((value - level, direction), problem.g(point))

        result = finished(icm.minimize(lambda point: (0, (0, 0)), excess, n=2, B=SIDE, method="milp"))
        calls += result.stats.oracle_calls
        low, high = (low, problem.f(result.x)[0]) if result.success else (level, high)
    return low, high, calls


@statement(
    "epsilon",
    "With δ = 0 accuracy costs no calls, while a binary search pays for each digit",
    "calls ≤ T(n) at every ε, with a constraint; the binary search's calls grow as ε falls",
    "δ = 0, where T(n) is free of ε by construction; for δ > 0 see `theorem-1`",
)
def no_price_for_accuracy(effort: Effort) -> Finding:
    walled = [Planted.drawn("walled", 2, SIDE, (effort.seed, i)) for i in range(effort.pick(1, 2))]
    digits = effort.pick((0, 3), (0, 3, 6, 12, 18))
    series: dict[str, list[tuple[float, float]]] = {name: [] for name in (*METHODS, "binary search")}
    accurate, bracketed = [], []
    for k in digits:
        epsilon = Fraction(1, 10**k)
        for method in METHODS:
            runs = [(trial, trial.run()) for trial in (Trial(problem, method, epsilon) for problem in walled)]
            accurate += [trial.is_kept(result) and within_the_recursion(trial, result) for trial, result in runs]
            series[method].append((k, fmean(result.stats.oracle_calls for _, result in runs)))
        searches = [binary_search(problem, 2 * epsilon) for problem in walled]
        bracketed += [
            problem.least is not None and low < problem.least <= high
            for problem, (low, high, _) in zip(walled, searches)
        ]
        series["binary search"].append((k, fmean(calls for _, _, calls in searches)))
    ours, baseline = ([y for name in names for _, y in series[name]] for names in (METHODS, ["binary search"]))
    title = f"Calls for an accuracy of 2ε, with δ = 0, n = 2 and B = {SIDE:,}"
    return sampled(
        len(accurate),
        {
            "each answer is within 2ε, and its calls within the bound": all(accurate),
            "the binary search brackets the optimum": all(bracketed),
            "its calls grow as ε falls": baseline == sorted(set(baseline)),
        },
        f"From ε = 1 to 10^-{digits[-1]}, the mean calls stay between {min(ours):.0f} and {max(ours):.0f}. Those of "
        f"the binary search go from {baseline[0]:,.0f} to {baseline[-1]:,.0f}.",
        plots=[Plot("epsilon", title, "digits of accuracy, -log₁₀ ε", "mean oracle calls", series)],
    )


STATEMENTS = (no_price_for_accuracy,)
