"""Theorem H: with exact oracles, a method that returns a point that it has asked about needs 2^(n-1)·k calls, where
k is the number of binary digits of B + 1.

Bounds of this kind are known: see Basu and Oertel, arXiv:1511.08609.
"""

import random
from collections.abc import Sequence
from fractions import Fraction

import exacticm as icm
from exacticm.audit.constants import Section, most_calls
from exacticm.paper.rules import rule_for
from proofs.harness.pieces import Point
from proofs.harness.resisting import Resisting
from proofs.harness.runs import METHODS, finished
from proofs.harness.verdicts import Effort, Finding, Plot, sampled, statement


def _is_defeated(n: int, side: int, queries: Sequence[Point]) -> bool:
    """Whether, one call short of the bound, some f fits every reply and has a better point than all those asked."""
    oracle = Resisting(n, side)
    for point in queries[: oracle.bound - 1]:
        oracle(point)
    if (live := oracle.live_point()) is None:
        return False
    f = oracle.exhibit(live)
    asked = (reply for reply in oracle.replies if all(x.denominator == 1 for x in reply.point))
    return all(map(f.admits, oracle.replies)) and f(live) == 0 and all(reply.value > 0 for reply in asked)


def _random_queries(chance: random.Random, n: int, side: int) -> list[Point]:
    """As many random points as the lower bound, most near the adversary's lines and some outside the box."""
    queries: list[Point] = []
    for _ in range(Resisting(n, side).bound):
        parts = chance.choice((1, 1, 2, 8))
        y = (chance.randint(0, 1) + Fraction(chance.choice((0, 0, 0, 1, -1, 3)), parts) for _ in range(n - 1))
        queries.append((*y, Fraction(chance.randint(-parts, (side + 1) * parts), parts)))
    return queries


@statement(
    "lower-bound",
    "Theorem H: even with ε = δ = 0, the calls must grow like 2^(n-1)·log₂B",
    "2^(n-1)·(⌊log₂(B + 1)⌋ + 1) ≤ calls ≤ T(n), against the resisting oracle",
)
def between_the_bounds(effort: Effort) -> Finding:
    digits = effort.pick({1: (6,), 2: (1, 3, 6), 3: (2,)}, {1: (3, 12), 2: (1, 3, 6, 9, 12), 3: (1, 3, 6, 9), 4: (2,)})
    closest: dict[int, Fraction] = {}
    plots, bounded, defeated = [], [], []
    for n, exponents in digits.items():
        series: dict[str, list[tuple[float, float]]] = {}
        for k in exponents:
            counts: dict[str, int] = {}
            for method in METHODS:
                oracle, section = Resisting(n, 10**k), Section(method, rule_for(method, n).threshold)
                calls = finished(icm.minimize(oracle, n=n, B=10**k, method=method)).stats.oracle_calls
                most = most_calls(section, n, 10**k)
                bounded.append(oracle.bound <= calls <= most and oracle.live_point() is None)
                defeated.append(_is_defeated(n, 10**k, [reply.point for reply in oracle.replies]))
                closest[n] = max(closest.get(n, Fraction(0)), Fraction(oracle.bound, calls))
                counts |= {f"{method}: calls": calls, f"{method}: upper bound T({n})": most}
            for name, count in (
                *sorted(counts.items(), key=lambda pair: "upper" in pair[0]),
                ("lower bound", oracle.bound),
            ):
                series.setdefault(name, []).append((k, count))
        if len(exponents) > 2:
            title = f"Calls against the resisting oracle, n = {n}"
            plots.append(Plot(f"lower-bound-{n}", title, "log₁₀ B", "oracle calls", series, logarithmic=True))
    chance = random.Random(effort.seed)
    for _ in range(effort.pick(6, 200)):
        n, side = chance.randint(1, 3), chance.randint(1, 20)
        defeated.append(_is_defeated(n, side, _random_queries(chance, n, side)))
    facts = {"the calls lie between the bounds": all(bounded), "a method that stops short is wrong": all(defeated)}
    detail = (
        f"The ratio is that of the lower bound to the calls, over {len(bounded)} runs. Stopped one call short of it, "
        f"these and {len(defeated) - len(bounded)} random transcripts miss the optimum of an f that fits every reply."
    )
    return sampled(len(defeated), facts, detail, closest=closest, plots=plots)


STATEMENTS = (between_the_bounds,)
