"""Runs `minimize` on planted problems, and holds each answer against the known optimum."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import cycle
from typing import Any

import exacticm as icm
from exacticm.arithmetic.numbers import Number
from proofs.harness.planted import SHAPES, Answer, Planted
from proofs.harness.verdicts import Effort, Finding, failed, sampled

METHODS = ("centroid", "milp")
ERROR = "The ratio is that of the error to the promise."
Function = Callable[[tuple[int, ...]], Answer]


def finished(result: icm.Result) -> icm.Result:
    """The result itself, unless its run was interrupted, which raises KeyboardInterrupt.

    The solvers turn Ctrl-C into a status, which must not pass for a wrong answer.
    """
    if result.status is icm.Status.INTERRUPTED:
        raise KeyboardInterrupt
    return result


@dataclass(frozen=True)
class Trial:
    """One run of a method on a planted problem, which promises an error of at most 2ε + `slack`.

    Each oracle is first wrapped in `disguise`, and then errs by all of ε and δ.
    """

    problem: Planted
    method: str
    epsilon: Number = 0
    delta: Number = 0
    slack: Number = 0
    options: Mapping[str, Any] = field(default_factory=dict)
    disguise: Callable[[Function], Callable[[tuple[int, ...]], Any]] = lambda function: function

    @property
    def promise(self) -> Number:
        return 2 * self.epsilon + self.slack

    def run(self, *, verify: bool = True) -> icm.Result:
        problem, noise = self.problem, icm.Noise(self.epsilon, self.delta)
        functions = (problem.f, problem.g) if problem.is_constrained else (problem.f,)
        oracles = [noise.wrap(self.disguise(f)) if self.epsilon or self.delta else self.disguise(f) for f in functions]
        f, g = oracles[0], oracles[1] if problem.is_constrained else None
        options: dict[str, Any] = {"epsilon": self.epsilon, "delta": self.delta, **self.options}
        return finished(icm.minimize(f, g, n=problem.n, B=problem.side, method=self.method, verify=verify, **options))

    def is_kept(self, result: icm.Result) -> bool:
        if result.x is None:
            return self.problem.least is None and result.status is icm.Status.INFEASIBLE
        return self.problem.error(result.x) <= self.promise


def values_alone(function: Function) -> Callable[[tuple[int, ...]], Fraction]:
    return lambda point: function(point)[0]


def problems(
    effort: Effort, counts: Mapping[int, tuple[int, int]], shapes: Sequence[str] = SHAPES
) -> Iterator[tuple[Planted, str]]:
    """Planted problems, each with the name of a method to solve it by.

    `counts` says how many a quick and a full run take in each dimension.
    """
    kinds, methods = cycle(shapes), cycle(METHODS if len(shapes) % 2 else (*METHODS, METHODS[1]))
    for n, count in counts.items():
        for index in range(effort.pick(*count)):
            side = 10 ** effort.pick(4, (6, 9, 4, 6, 12)[index % 5])
            yield Planted.drawn(next(kinds), n, side, (effort.seed, index)), next(methods)


def within_the_recursion(trial: Trial, result: icm.Result) -> bool:
    """Whether the audit found the calls within T(n)."""
    return result.claims["theorem-1"].held > 0


def without_enumeration(trial: Trial, result: icm.Result) -> bool:
    """Whether the run took fewer than B calls and did not report an enumeration.

    This is the weaker thing that can be tested, since no finite run shows a polylogarithmic bound.
    """
    return result.stats.oracle_calls < trial.problem.side and "enumerate" not in result.message


def keep_their_promise(
    trials: Iterable[Trial], is_cheap: Callable[[Trial, icm.Result], bool], detail: str = "", uses: str = "answer"
) -> Finding:
    """The finding on whether every trial, run under the audit, keeps its promise and satisfies `is_cheap`.

    At least one run must reach the audit's claim named by `uses`.
    """
    closest: dict[int, Number] = {}
    calls: dict[int, int] = {}
    count = used = 0
    for trial in trials:
        result, problem, n = trial.run(), trial.problem, trial.problem.n
        if not trial.is_kept(result):
            return failed(f"on {problem}, `{trial.method}` answers {result.x}, which breaks the promise")
        if not is_cheap(trial, result):
            return failed(f"on {problem}, `{trial.method}` is not within its bound: {result.stats.oracle_calls} calls")
        if trial.promise and result.x is not None:
            closest[n] = max(closest.get(n, 0), problem.error(result.x) / trial.promise)
        calls[n] = max(calls.get(n, 0), result.stats.oracle_calls)
        count, used = count + 1, used + result.claims[uses].held
    most = ", ".join(f"{number:,} for n = {n}" for n, number in sorted(calls.items()))
    return sampled(
        count, {f"a run reaches `{uses}`": used > 0}, f"{detail}\nMost calls: {most}.".strip(), closest=closest
    )
