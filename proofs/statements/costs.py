"""What the methods cost. The oracle calls are polynomial in log B (Theorem 1), and Section 4 is to trade more
iterations for having no centroids to compute (Section 1).

The paper reports no experiment. Times are measured and shown, and decide no verdict.
"""

import math
import time
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

import exacticm as icm
from exacticm.audit.constants import Section, most_calls
from exacticm.paper.rules import rule_for
from proofs.harness.planted import Planted
from proofs.harness.runs import METHODS, Trial
from proofs.harness.verdicts import Effort, Finding, Plot, sampled, statement

SHAPES = ("round", "needle", "kinked", "walled")


def _measure(method: str, n: int, side: int, effort: Effort) -> tuple[list[icm.Stats], bool]:
    """The statistics of one run on each shape of problem, and whether all runs found the optimum.

    Both methods get the same problems.
    """
    runs, optimal = [], []
    for shape in SHAPES:
        # Processor time, so that a busy machine favours neither method.
        trial, start = Trial(Planted.drawn(shape, n, side, effort.seed), method), time.process_time()
        result = trial.run(verify=False)
        runs.append(replace(result.stats, seconds=time.process_time() - start))
        optimal.append(trial.is_kept(result))
    return runs, all(optimal)


@statement("log-b", "With exact oracles, the calls grow with log B", "calls ≤ T(n), on four shapes of problem")
def calls_follow_the_digits(effort: Effort) -> Finding:
    digits = effort.pick((2, 6), (3, 6, 12, 24))
    series: dict[str, list[tuple[float, float]]] = {}
    right, growing, bounded, rates = [], [], [], defaultdict(list)
    for n in effort.pick((1, 2), (1, 2, 3)):
        for method in METHODS:
            line, section = series.setdefault(f"{method}, n = {n}", []), Section(method, rule_for(method, n).threshold)
            for k in digits:
                runs, optimal = _measure(method, n, 10**k, effort)
                right.append(optimal)
                line.append((k, fmean(run.oracle_calls for run in runs)))
                for shape, run in zip(SHAPES, runs):
                    bounded.append(run.oracle_calls <= most_calls(section, n, 10**k))
                    rates[shape].append(run.oracle_calls / (n * math.log2(10**k)))
            growing.append(all(before[1] < after[1] for before, after in pairwise(line)))
    ranges = ", ".join(f"{shape} {min(rates[shape]):.2f} to {max(rates[shape]):.2f}" for shape in SHAPES)
    return sampled(
        len(bounded),
        {"the answers are optimal": all(right), "the calls grow": all(growing), "they keep the bound": all(bounded)},
        f"Calls over n·log₂B, for B = 10^{digits[0]} to 10^{digits[-1]}: {ranges}.",
        plots=[Plot("log-b", "Oracle calls against the size of the box", "log₁₀ B", "mean oracle calls", series)],
    )


@statement("methods", "MILP-2 and centroids reach the same optimum, at the costs measured", "both answers are optimal")
def milps_against_centroids(effort: Effort) -> Finding:
    side, dimensions = effort.pick((30, (2, 3)), (10**6, (2, 3, 4, 5)))
    measured = {(method, n): _measure(method, n, side, effort) for n in dimensions for method in METHODS}
    cuts, seconds = (
        {m: [(n, fmean(getattr(run, cost) for run in measured[m, n][0])) for n in dimensions] for m in METHODS}
        for cost in ("cuts", "seconds")
    )
    lines = [
        f"n = {n}: {cuts['milp'][i][1]:.0f} against {cuts['centroid'][i][1]:.0f} cuts, "
        f"{seconds['milp'][i][1]:.2f} against {seconds['centroid'][i][1]:.2f} s"
        for i, n in enumerate(dimensions)
    ]
    return sampled(
        sum(len(runs) for runs, _ in measured.values()),
        {"the answers are optimal": all(optimal for _, optimal in measured.values())},
        "\n".join([f"Means over the four shapes at B = {side:,}, MILP-2 against centroids:", *lines]),
        plots=[
            Plot("methods-cuts", f"Cuts at B = {side:,}", "n", "mean cuts", cuts),
            Plot("methods-time", f"Time at B = {side:,}", "n", "mean CPU seconds", seconds, logarithmic=True),
        ],
    )


STATEMENTS = (calls_follow_the_digits, milps_against_centroids)
