"""Theorem 1 by Section 3, for δ = 0: cuts through integer points near the centroid solve the problem to within 2ε, in
a number of oracle calls that is polynomial in log B.

For 0 < Λ < 1, a cut removes half of Lemma 6's share C = ((1 - Λ)·n/(n + 1))^n. The runs include the repairs in
`slices` and `induction`, and `accuracy` has the case on which the theorem is tight.
"""

from sympy import Integer, sqrt

from exacticm.paper.rules import centroid_share
from proofs.harness.algebra import SIGMA, B, n, t
from proofs.harness.sections import PROMISE, THRESHOLD, SectionProof
from proofs.harness.verdicts import Effort, Finding, statement

SECTION = SectionProof(
    method="centroid",
    threshold=t / (1 + t),
    share=centroid_share(n, THRESHOLD),
    factor=Integer(1),
    base=(1 - THRESHOLD) * n / (n + 1),
    delta=(2 * n * (1 - THRESHOLD) / ((n + 1) * sqrt(n) * B)) ** n / (4 * SIGMA * sqrt(n)),
)


@statement(
    "theorem-1-section-3",
    "δ = 0: cuts near centroids solve the problem in O(log B) calls",
    PROMISE,
    "Lemmas 3 and 6, Observation 7, and the corrections above",
)
def runs(effort: Effort) -> Finding:
    return SECTION.runs_keep_the_promise(effort)


@statement(
    "section-3-delta",
    "Section 3's bound on δ gives Lemma 5's κ",
    "nBδ = C/(2σ)·(2/(√n·B))^(n-1), at δ = (2n(1 - Λ)/((n + 1)·√n·B))^n/(4σ√n)",
)
def delta(effort: Effort) -> Finding:
    return SECTION.delta_gives_kappa()


@statement(
    "section-3-iterations",
    "Section 3's number of cuts takes the volume below 1, and is O(log B)",
    "(1 - C/2)^k·B^n < 1, at k = ⌈-log(B^n)/log(1 - C/2)⌉ + 1",
    "inequality (2): each cut removes C/2",
)
def iterations(effort: Effort) -> Finding:
    return SECTION.iterations_suffice()


@statement(
    "section-3-drop",
    "Inequality (2) for Section 3, in the whole box and at the largest δ",
    "a cut removes C/2 of P, where C = ((1 - Λ)·n/(n + 1))^n",
    "Lemma 5 and Lemma 6",
)
def drop(effort: Effort) -> Finding:
    return SECTION.cuts_remove_their_share(effort)


STATEMENTS = (delta, drop, iterations)
