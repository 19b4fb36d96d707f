"""Theorem A: for n >= 2, ε > 0 and δ > 0, the accuracy 2ε takes (B + 1)^(n-1) calls in the worst case.

So Theorem 1 fails as stated. No run can range over all methods. The proof does: Coq checks the whole of it in
`proofs/formal`, and SymPy decides its inequalities here. The runs show its adversary at work, with every reply checked
against the function that it exhibits afterwards.
"""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

import sympy

import exacticm as icm
from proofs.harness.algebra import is_nonnegative, is_positive, is_zero, slacks
from proofs.harness.hidden_dip import HiddenDip, dip, terms
from proofs.harness.pieces import Point
from proofs.harness.runs import METHODS, finished
from proofs.harness.verdicts import Effort, Finding, Plot, failed, proved, refuted, sampled, statement

SHOWN = 100, Fraction(1, 10**7)
"""B and δ of the printed counterexample. That δ is within both sections' bounds."""


def _run(oracle: HiddenDip, method: str, **options: Any) -> icm.Result:
    """The result of `minimize` against the adversary. It runs without `verify`, whose probes would count as queries."""
    options = {"epsilon": oracle.epsilon, "delta": oracle.delta} | options
    return finished(icm.minimize(oracle, n=oracle.n, B=oracle.side, method=method, **options))


def _early_stops(effort: Effort) -> Iterator[tuple[HiddenDip, Point]]:
    """Adversaries, each with the answer of a method that stopped early against it.

    The methods are the loop run as if δ were 0, the loop at a lower accuracy, and random queries.
    """
    for n, side in [(2, SHOWN[0]), *effort.pick([(3, 30)], [(2, 10**4), (2, 10**5), (3, 100), (4, 30)])]:
        for method in METHODS:
            for options in ({"delta": 0}, {"accuracy": 3}) if n == 2 else ({"delta": 0},):
                oracle = HiddenDip(n, side, 1, SHOWN[1] if side == SHOWN[0] and n == 2 else icm.max_delta(n, side))
                yield oracle, _run(oracle, method, **options).x
    chance = random.Random(effort.seed)
    for _ in range(effort.pick(10, 300)):
        n, side = chance.choice((2, 3)), chance.randint(1, 5)
        oracle = HiddenDip(n, side, Fraction(chance.randint(1, 99), 10), Fraction(1, 10 ** chance.randint(0, 30)))
        for _ in range((side + 1) ** (n - 1) - 1):
            parts = chance.choice((1, 1, 2, 6))
            oracle(tuple(Fraction(chance.randint(-parts, (side + 1) * parts), parts) for _ in range(n)))
        yield oracle, tuple(chance.randint(-1, side + 1) for _ in range(n))


@statement(
    "theorem-1",
    "Theorem 1 as stated, on all problems with n ≥ 2, ε > 0 and δ > 0",
    "polylog(B) calls find a point with f ≤ optimum + 2ε, for every legal oracle. The claim of the same name in "
    "`exacticm verify` says less, and can hold: it counts the calls of one run",
    "Theorem A, for the step from these methods to all: see `hidden-dip-algebra`",
)
def as_stated(effort: Effort) -> Finding:
    legal, wrong, shown = [], [], ""
    for oracle, answer in _early_stops(effort):
        if (exhibit := oracle.exhibit(answer)) is None:
            return failed(f"a method that was to stop early made {len(oracle.replies)} calls")
        f, better, formula = exhibit
        legal += [f.admits(reply, oracle.epsilon, oracle.delta) for reply in oracle.replies]
        wrong.append(f(answer) - f(better) > 2 * oracle.epsilon and all(0 <= x <= oracle.side for x in better))
        shown = shown or (
            f"With B = {oracle.side}, ε = {oracle.epsilon} and δ = {oracle.delta}, the loop, run as if δ were 0, "
            f"stops at {answer} after {len(oracle.replies)} calls. Each reply was legal for\n"
            f"f(x, y) = {formula}.\nBut f{answer} = {f(answer)} and f{better} = {f(better)}."
        )
    return refuted(
        len(wrong),
        {
            "δ is within both bounds": all(SHOWN[1] <= icm.max_delta(2, SHOWN[0], method) for method in METHODS),
            "every reply is legal": all(legal),
            "every answer is off by more than 2ε": all(wrong),
        },
        f"{shown}\nIn all {len(wrong)} early stops the error is above 2ε, and all {len(legal):,} replies are legal.",
    )


@statement(
    "hidden-dip-algebra",
    "The inequalities of Theorem A, for all n, B, ε and δ",
    "for M ≥ 4ε and M ≥ ε/δ, the replies are legal for f, and the answer is off by 2ε + sr",
    "the subgradients of a maximum are the convex hull of those of its active terms",
)
def inequalities(effort: Effort) -> Finding:
    """The finding of the symbolic proof of the inequalities behind Theorem A.

    A query is at a distance from r to R of the dip, with R >= 1. Each slack makes one hypothesis true.
    """
    (epsilon, r), (a, b, c, d) = sympy.symbols("ε r", positive=True), slacks("a b c d")
    steep, tilt, half = 4 * epsilon + a, epsilon / (r + b + c), sympy.S.Half
    at_query, bottom = dip(r + b, r, tilt, epsilon), dip(0, r, tilt, epsilon)
    free = sympy.symbols("x φ ψ", real=True)
    moves = [new - old for new, old in zip(terms(free[0], steep, *free[1:]), terms(free[0], steep))]
    before, after = (terms(half + way * d, steep, epsilon, epsilon) for way in (-1, 1))
    slopes = [term.diff(d) for term in (before[0], before[1], after[1], after[2])]
    # The answer is on the side of ε, and the dip on the other.
    answers = terms(-d, steep, epsilon)[0], terms(1 + d, steep, 0, epsilon)[2]
    others = *terms(1, steep, epsilon, bottom), *terms(0, steep, bottom, epsilon)
    return proved(
        {
            "at a query, -ε ≤ dip ≤ 0": is_nonnegative(at_query + epsilon) and is_nonnegative(-at_query),
            "so each term is within ε of the reported one": all(
                is_zero(move - change) for move, change in zip(moves, (free[1], 0, free[2]))
            ),
            "the far term is never active": is_positive(before[1] - before[2]) and is_positive(after[1] - after[0]),
            "the others rise away from x = 1/2, at 3M and M": all(
                is_zero(slope - factor * steep) for slope, factor in zip(slopes, (3, 1, 1, 3))
            ),
            "the dip tilts a direction by s/(3M) ≤ δ": is_nonnegative(
                (epsilon / steep + b) - epsilon / (1 + c) / (3 * steep)
            ),
            "f ≥ ε at the answer": all(is_nonnegative(term - epsilon) for term in answers),
            "f ≤ -ε - sr < -ε at the dip": all(is_nonnegative(bottom - term) for term in others)
            and is_positive(-epsilon - bottom),
        }
    )


@statement(
    "hidden-dip",
    "Against that oracle, both methods pay Theorem A's price for 2ε",
    "every y is asked about, so calls ≥ (B + 1)^(n-1)",
)
def price(effort: Effort) -> Finding:
    sides = effort.pick({2: (10, 100), 3: (4,)}, {2: (10, 100, 1000, 10**4), 3: (4, 12, 30), 4: (5,)})
    sizes = [(n, side) for n in sides for side in sides[n]]
    series: dict[str, list[tuple[float, float]]] = {}
    closest: dict[int, Fraction] = {}
    covered = []
    for (n, side), method in product(sizes, METHODS):
        oracle, least = HiddenDip(n, side, 1, icm.max_delta(n, side, method)), (side + 1) ** (n - 1)
        calls = _run(oracle, method).stats.oracle_calls
        covered.append(oracle.hiding_place() is None and calls >= least)
        closest[n] = max(closest.get(n, Fraction(0)), Fraction(least, calls))
        if n == 2 and method == "milp":
            coarse = _run(HiddenDip(n, side, 1, oracle.delta), method, accuracy=3).stats.oracle_calls
            for name, count in (("accuracy 2ε", calls), ("lower bound for 2ε, B + 1", least), ("accuracy 3ε", coarse)):
                series.setdefault(name, []).append((len(str(side)) - 1, count))
    plot = Plot("hidden-dip", "MILP-2 against the hidden dip, n = 2", "log₁₀ B", "oracle calls", series, True)
    facts = {"every y is asked about": all(covered)}
    return sampled(len(covered), facts, "The ratio is that of the bound to the calls.", closest=closest, plots=[plot])


STATEMENTS = (as_stated, inequalities, price)
