"""The forms of Theorem 1 that hold. docs/theorem-1.md has their proofs.

Every run is verified, and its answer is measured on the true f and g.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle

from hypothesis import strategies as st
from sympy import Rational

import exacticm as icm
from exacticm.audit.auditor import BY_VALUES, FORCED
from exacticm.audit.checks import Check, holds
from exacticm.result import contradict
from exacticm.strategies import convex_problems, noises
from proofs.harness.algebra import is_positive, n
from proofs.harness.planted import Planted
from proofs.harness.runs import (
    ERROR,
    METHODS,
    Trial,
    finished,
    keep_their_promise,
    problems,
    values_alone,
    within_the_recursion,
    without_enumeration,
)
from proofs.harness.search import search
from proofs.harness.sections import PROMISE
from proofs.harness.verdicts import Effort, Finding, proved, statement
from proofs.statements import theorem_1_section_3, theorem_1_section_4


@statement("theorem-1-line", "n = 1 and δ < 1: the direction is a sign, and so is exact", PROMISE)
def on_a_line(effort: Effort) -> Finding:
    trials = (Trial(problem, method, 1, Fraction(99, 100)) for problem, method in problems(effort, {1: (7, 140)}))
    return keep_their_promise(trials, within_the_recursion, ERROR)


@statement(
    "theorem-1-exact",
    "ε = 0 and any δ, or values alone: polylog(B) calls, by Theorem B",
    "the answer is optimal, no run enumerates, and calls < B",
    "the flatness theorem, Lemma 9 and the Minkowski–Radon inequality",
)
def exact_values(effort: Effort) -> Finding:
    def trials() -> Iterator[Trial]:
        drawn = problems(effort, {2: (4, 28), 3: (0, 2)})
        for (problem, method), delta in zip(drawn, cycle((Fraction(0), Fraction(1, 10), Fraction(0)))):
            yield Trial(problem, method, 0, delta) if delta else Trial(problem, method, disguise=values_alone)

    return keep_their_promise(trials(), without_enumeration, uses="value-cut")


@statement(
    "cone-cut-algebra",
    "The inequality behind Theorem B's share, for all n",
    "(s + θ)·(1 + (n - 1)/(s - θ)) < n - 1/2, at s = 1/4 and θ = 1/(32n)",
)
def cone_share(effort: Effort) -> Finding:
    s, theta = Rational(1, 4), 1 / (32 * n)
    gap = n - Rational(1, 2) - (s + theta) * (1 + (n - 1) / (s - theta))
    return proved({"the difference is a ratio of polynomials in n - 1 with positive terms": is_positive(gap)})


@statement(
    "line-search",
    "ε = 0, on a line: values alone take two calls for each halving",
    "the answer is optimal, and calls ≤ 2·⌊log₂(B + 1)⌋ + 3",
)
def sieve(effort: Effort) -> Finding:
    def is_cheap(trial: Trial, result: icm.Result) -> bool:
        return result.stats.oracle_calls <= 2 * (trial.problem.side + 1).bit_length() + 1

    trials = (Trial(problem, method, disguise=values_alone) for problem, method in problems(effort, {1: (7, 140)}))
    return keep_their_promise(trials, is_cheap, uses="value-cut")


@statement(
    "theorem-1-accuracy",
    "(2 + η)ε in place of 2ε: polylog(B) calls, on a line and in the plane",
    "f ≤ optimum + (2 + η)ε, g ≤ (2 + η)ε, no run enumerates, and calls < B",
    "for n = 2, a δ within the paper's bound",
)
def lower_accuracy(effort: Effort) -> Finding:
    def trials() -> Iterator[Trial]:
        drawn = problems(effort, {1: (5, 100), 2: (3, 50)}, ("cliff", "plateau", "walled", "cliff", "infeasible"))
        for (problem, method), eta in zip(drawn, cycle((Fraction(1), Fraction(1, 2), Fraction(1, 10)))):
            options = {"accuracy": 2 + eta}
            if problem.n == 1:
                yield Trial(problem, method, 1, 0, eta, options, values_alone)
            else:
                yield Trial(problem, method, 1, icm.max_delta(2, problem.side, method), eta, options)

    detail = (
        f"{ERROR} η is 1, 1/2 or 1/10. Theorem C, which covers every n and δ, is not implemented and not tested: "
        "where it is needed, `accuracy` keeps its promise but may enumerate slices."
    )
    return keep_their_promise(trials(), without_enumeration, detail, uses="value-cut")


def _with_lipschitz(problem: Planted, method: str) -> Trial:
    """A trial of Theorem D on a sum of absolute values, at the default Λ. `room` is the theorem's τ."""
    size, delta = problem.n, icm.max_delta(problem.n, problem.side, method)
    bound = max(sum(term.weight * abs(term.row[j]) for term in problem.terms) for j in range(size))
    room = Fraction(1, 8 * size) if method == "milp" else Fraction(1, 4 * (size + 1))
    return Trial(problem, method, 1, delta, bound * size * problem.side * delta * (1 + 1 / room), {"lipschitz": bound})


@statement(
    "theorem-1-lipschitz",
    "Subgradients of at most L: O(log B) calls for 2ε + γ, by Theorem D",
    "f ≤ optimum + 2ε + γ, with γ = L·nBδ·(1 + 1/τ), by the oracle's own cuts alone",
    "Theorem G",
)
def lipschitz(effort: Effort) -> Finding:
    def is_cheap(trial: Trial, result: icm.Result) -> bool:
        return without_enumeration(trial, result) and not {BY_VALUES, FORCED} & {*result.claims["theorem-1"].reasons}

    drawn = problems(effort, {2: (4, 30), 3: (0, 6)}, ("cliff", "kinked", "plateau"))
    return keep_their_promise((_with_lipschitz(*case) for case in drawn), is_cheap, ERROR)


@st.composite
def _noisy_problems(draw: st.DrawFn) -> tuple[icm.Problem, icm.Noise, str]:
    """Triples of a problem, its oracles' errors and a method. The boxes are small, to keep forced branches short."""
    dimension, bound = draw(st.sampled_from(((2, 20), (3, 5), (1, 200))))
    problem = draw(convex_problems(min_dimension=dimension, max_dimension=dimension, bound=bound))
    side = max(1, *(int((high or 0) - (low or 0)) for low, high in problem.integer.values()))
    return problem, draw(noises(n=dimension, B=side)), draw(st.sampled_from(METHODS))


def _agreement(case: tuple[icm.Problem, icm.Noise, str]) -> Iterator[Check]:
    problem, noise, method = case
    result, other = finished(icm.solve(problem, method=method, verify=True, noise=noise)), finished(icm.solve(problem))
    agree = result.claims["answer"].held > 0 and not contradict([result, other])
    yield holds("answer", "the bounds agree with the optimum of `auto`", agree, None, value=result.fun, other=other.fun)


@statement(
    "theorem-1-answer",
    "Any ε and δ: the answer is within 2ε, if the calls may be many",
    "the audit proves the answer, and its bounds hold the optimum that `auto` finds",
)
def at_any_price(effort: Effort) -> Finding:
    return search(_noisy_problems(), _agreement, effort, effort.pick(8, 200))


STATEMENTS = (
    theorem_1_section_3.runs,
    theorem_1_section_4.runs,
    on_a_line,
    exact_values,
    cone_share,
    sieve,
    lower_accuracy,
    lipschitz,
    at_any_price,
)
