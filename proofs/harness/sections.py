"""What the two proofs of Theorem 1 have in common. They differ in the rule, the share C and the bound on δ."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle

import sympy
from sympy import Expr, Rational, Symbol, log

import exacticm as icm
from exacticm.arithmetic.numbers import rational
from exacticm.audit.checks import Check
from exacticm.audit.claims.cuts import below, volume_drop
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.paper.rules import rule_for
from exacticm.run.oracle import unit_direction
from exacticm.studies.polytope_claims import region_of
from proofs.harness.algebra import B, are_equal_products, is_positive, is_zero, lemma_5_shift, n
from proofs.harness.bodies import of_unit_volume, with_facets
from proofs.harness.runs import ERROR, Trial, keep_their_promise, problems, within_the_recursion
from proofs.harness.search import on_cuts
from proofs.harness.verdicts import Effort, Finding, failed, proved

PROMISE = "f ≤ optimum + 2ε, g ≤ 2ε, and calls ≤ T(n)"
THRESHOLD = Symbol("Λ")


@dataclass(frozen=True)
class SectionProof:
    """The proof of Theorem 1 in one section of the paper, with a method that judges each of its steps.

    `share` and `delta` are formulas in n, B and Λ, and `threshold` runs over the admitted Λ as t does.

    The share is `factor`·`base`^n.
    """

    method: str
    threshold: Expr
    share: Expr
    factor: Expr
    base: Expr
    delta: Expr

    def _admitted(self, formula: Expr) -> Expr:
        return formula.subs(THRESHOLD, self.threshold)

    def delta_gives_kappa(self) -> Finding:
        correction, largest = self._admitted(n * B * self.delta), self._admitted(lemma_5_shift(self.share))
        return proved({"n·B·δ equals Lemma 5's largest κ, for all n, B and Λ": are_equal_products(correction, largest)})

    def iterations_suffice(self) -> Finding:
        """The finding on whether the stated number of iterations shrinks the volume enough.

        Each leaves the share q = 1 - C/2. Since 0 < C/2 < 1, q is 1/(1 + w) for some w > 0, and so is the base.
        """
        base, w, spare = self._admitted(self.base), Symbol("w", positive=True), Symbol("s", nonnegative=True)
        left = 1 / (1 + w)
        # A ceiling adds some s >= 0.
        count = -n * log(B) / log(left) + spare + 1
        final = sympy.expand(sympy.expand_log(n * log(B) + count * log(left)))
        x = Symbol("x")
        gap = -log(1 - x) - x
        return proved(
            {
                "C = a·r^n": are_equal_products(self._admitted(self.share), self.factor * base**n),
                "0 < a < 2 and 0 < r < 1": all(map(is_positive, (self.factor, 2 - self.factor, base, 1 - base))),
                "so r^n < 1, and q = 1 - C/2 lies in (0, 1)": is_positive(-sympy.expand_log(log(left**n))),
                "q^k·B^n < 1 for k = ⌈-log(B^n)/log q⌉ + 1": is_positive(-sympy.factor(sympy.simplify(final))),
                "-log q > C/2, so k <= 2n·log(B)/C + 2 for B >= 1": is_zero(gap.subs(x, 0))
                and is_positive(gap.diff(x).subs(x, left)),
            }
        )

    def _is_max_delta(self) -> bool:
        """Whether the runs take their δ from this formula, which `max_delta` rounds down to six digits."""
        agrees = []
        for dimension in range(1, 4):
            for side in (7, 10**18):
                threshold = rule_for(self.method, dimension).threshold
                printed = self.delta.subs({n: dimension, B: side, THRESHOLD: Rational(str(threshold))})
                # Squaring clears √n.
                ratio = (Rational(icm.max_delta(dimension, side, self.method)) / printed) ** 2
                agrees.append(is_positive(1 - ratio) and is_positive(ratio - (1 - Rational(1, 10**5)) ** 2))
        return all(agrees)

    def _cuts(self, body: VertexPolytope, direction: tuple[int, ...]) -> Iterator[Check]:
        """The checks of one cutting step, made in the smallest box around the body and at the largest δ."""
        body = of_unit_volume(body, above=True) if body.is_small() else body
        rule, side = rule_for(self.method, body.n), math.ceil(body.longest_side)
        query = rule.query(body)
        if query.point is not None and rule.is_deep(query):
            region, correction = (
                region_of(body),
                body.n * side * rational(icm.max_delta(body.n, side, self.method), "delta"),
            )
            for normal in with_facets(body, direction):
                after = below(region, query.point, unit_direction(normal), correction)
                yield volume_drop(region, after, rule.share(body.n, rule.threshold))

    def cuts_remove_their_share(self, effort: Effort) -> Finding:
        if not self._is_max_delta():
            return failed("max_delta is not the printed bound on δ")
        return on_cuts(lambda body, direction, _: self._cuts(body, direction), effort, (), "At the default Λ.")

    def runs_keep_the_promise(self, effort: Effort) -> Finding:
        drawn = problems(effort, {1: (1, 70), 2: (4, 35), 3: (1, 14)})
        trials = (Trial(p, self.method, epsilon) for (p, _), epsilon in zip(drawn, cycle((1, 30, 1, 0))))
        return keep_their_promise(trials, within_the_recursion, ERROR)
