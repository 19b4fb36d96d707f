"""Looks for a counterexample to the audit's checks, steering towards the cases nearest their bound."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import hypothesis
from gmpy2 import mpq
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st

from exacticm import ClaimViolated, Polytope, extremal
from exacticm.arithmetic.numbers import Number, describe, public
from exacticm.audit.checks import Check, Tally
from exacticm.geometry.polytope import body_of
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.routes.user_hooks import public_hull
from proofs.harness.bodies import normals, solids
from proofs.harness.verdicts import Effort, Finding, failed, sampled

Case = TypeVar("Case")
_RESOLUTION = 10**9


class Extreme(NamedTuple):
    """A known case whose ratio to the bound must reach `ratio`. This catches a bound that is too generous."""

    name: str
    checks: Iterable[Check]
    ratio: Number = 1


@dataclass
class _Evidence:
    """The distinct cases that met the hypotheses of a check, and the highest ratio to the bound by dimension."""

    cases: set[str] = field(default_factory=set)
    closest: dict[int, Number] = field(default_factory=dict)
    latest: str = ""

    def add(self, case: str, checks: Iterable[Check]) -> Number:
        """Count a case and return its highest ratio to the bound, rounded down. Raises ClaimViolated."""
        self.latest, highest, checks = case, public(mpq(0)), list(checks)
        Tally(public_hull).add(*checks)
        for check in checks:
            if check.verdict == "held":
                self.cases.add(case)
            if check.ratio is not None and check.polytope is not None:
                ratio, n = public(mpq(int(check.ratio * _RESOLUTION), _RESOLUTION)), check.polytope.n
                self.closest[n], highest = max(self.closest.get(n, 0), ratio), max(highest, ratio)
        return highest


def search(
    cases: st.SearchStrategy[Case],
    examine: Callable[[Case], Iterable[Check]],
    effort: Effort,
    examples: int,
    extremes: Iterable[Extreme] = (),
    detail: str = "",
    climb: Callable[[VertexPolytope], Iterable[Check]] | None = None,
) -> Finding:
    """The finding of a search for a case on which one of the checks from `examine` fails.

    It tries the known `extremes`, then cases drawn by Hypothesis, and then, in each dimension, a local search for the
    body on which the checks from `climb` come nearest their bound.
    """
    known, evidence, bodies = _Evidence(), _Evidence(), {}

    @hypothesis.seed(effort.seed)
    @hypothesis.settings(
        max_examples=examples,
        phases=(Phase.generate, Phase.target, Phase.shrink),
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(cases)
    def attempt(case: Case) -> None:
        evidence.latest = describe(case)
        hypothesis.target(float(evidence.add(evidence.latest, examine(case))))

    try:
        for name, checks, ratio in extremes:
            bodies[name] = known.add(name, checks)
            if bodies[name] < ratio:
                return failed(f"{name} should reach {ratio} of the bound, but reaches {bodies[name]}")
        attempt()
        if climb:
            for n, evaluations in effort.pick({2: 16, 3: 6, 4: 3}, {2: 900, 3: 400, 4: 100}).items():
                _climb(lambda solid: evidence.add(describe(solid), climb(body_of(solid))), n, effort.seed, evaluations)
    except ClaimViolated as error:
        # Hypothesis ends by running the smallest failing case once more.
        return failed(f"on {evidence.latest or known.latest}, {error}")
    return sampled(len(evidence.cases), {}, detail, closest=evidence.closest, bodies=bodies)


def _climb(score: Callable[[Polytope], Number], n: int, seed: int, evaluations: int) -> None:
    """Search locally for a polytope with a high score, and pass on a Ctrl-C.

    `extremal` takes Ctrl-C as a request for its best so far. Otherwise only its last stage may end early, so too few
    evaluations show an interrupt.
    """
    scores = []

    def counted(solid: Polytope) -> Number:
        scores.append(score(solid))
        return scores[-1]

    extremal(counted, dimension=n, seed=seed, evaluations=evaluations)
    if len(scores) < evaluations * 9 // 10:
        raise KeyboardInterrupt


def on_bodies(
    checks: Callable[[VertexPolytope], Iterable[Check]],
    effort: Effort,
    extremes: Iterable[Extreme] = (),
    detail: str = "",
) -> Finding:
    """The finding of a search over full-dimensional polytopes for one that fails the checks."""
    examples = effort.pick(8, 150)
    return search(solids(), lambda solid: checks(body_of(solid)), effort, examples, extremes, detail, checks)


def on_cuts(
    checks: Callable[[VertexPolytope, tuple[int, ...], mpq], Iterable[Check]],
    effort: Effort,
    extremes: Iterable[Extreme] = (),
    detail: str = "",
) -> Finding:
    """The finding of a search over triples of a body, a normal and a number in [0, 1) for one that fails.

    The local search moves only the body, with the first axis as the normal and 1/2 as the number.
    """
    cases = solids().flatmap(lambda s: st.tuples(st.just(s), normals(s.ambient_dimension), st.integers(0, 99)))
    return search(
        cases,
        lambda case: checks(body_of(case[0]), case[1], mpq(case[2], 100)),
        effort,
        effort.pick(8, 150),
        extremes,
        detail,
        lambda body: checks(body, (1, *[0] * (body.n - 1)), mpq(1, 2)),
    )
