"""Theorem 1 by Section 4, for δ = 0: cuts through the deepest integer points, which MILPs alone can find, solve the
problem to within 2ε, in a number of oracle calls that is polynomial in log B.

For 0 < Λ < 1/(2n), a cut removes half of Lemma 9's share C = 2^(n-1)·Λ^n. The runs include the repairs in `slices`
and `induction`, the number of cuts is that of `iteration_bound`, and `accuracy` has the tight case.
"""

from sympy import Rational, sqrt

from exacticm.paper.rules import difference_share
from proofs.harness.algebra import SIGMA, B, n, t
from proofs.harness.sections import PROMISE, THRESHOLD, SectionProof
from proofs.harness.verdicts import Effort, Finding, statement

SECTION = SectionProof(
    method="milp",
    threshold=1 / (2 * n * (1 + t)),
    share=difference_share(n, THRESHOLD),
    factor=Rational(1, 2),
    base=2 * THRESHOLD,
    delta=(4 * THRESHOLD / (sqrt(n) * B)) ** n / (8 * SIGMA * sqrt(n)),
)


@statement(
    "theorem-1-section-4",
    "δ = 0: cuts through deep points solve the problem in O(log B) calls",
    PROMISE,
    "Lemmas 3, 9 and 10, and the corrections above",
)
def runs(effort: Effort) -> Finding:
    return SECTION.runs_keep_the_promise(effort)


@statement(
    "section-4-delta",
    "Section 4's bound on δ gives Lemma 5's κ",
    "nBδ = C/(2σ)·(2/(√n·B))^(n-1), at δ = (4Λ/(√n·B))^n/(8σ√n)",
)
def delta(effort: Effort) -> Finding:
    return SECTION.delta_gives_kappa()


@statement(
    "section-4-iterations",
    "Section 4's number of cuts, repaired, takes the volume below 1, and is O(log B)",
    "(1 - C/2)^k·B^n < 1, at k = ⌈-log(B^n)/log(1 - C/2)⌉ + 1",
    "inequality (2): each cut removes C/2",
)
def iterations(effort: Effort) -> Finding:
    return SECTION.iterations_suffice()


@statement(
    "section-4-drop",
    "Inequality (2) for Section 4, in the whole box and at the largest δ",
    "a cut removes C/2 of P, where C = 2^(n-1)·Λ^n",
    "Lemma 5 and Lemma 9",
)
def drop(effort: Effort) -> Finding:
    return SECTION.cuts_remove_their_share(effort)


STATEMENTS = (delta, drop, iterations)
