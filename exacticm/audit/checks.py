"""The outcome of one check, and the tally of many, which raises ClaimViolated when one fails."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import public
from exacticm.arithmetic.vectors import Point, affine
from exacticm.result import Claim, ClaimViolated

if TYPE_CHECKING:
    from exacticm.audit.geometry.polytope import AuditPolytope

CLAIMS = {
    "answer": "the answer is right",
    "oracle": "f and g look convex",
    "subproblem": "each one is solved in full",
    "milp-1": "x* is nearest the centroid",
    "milp-2": "x* is the deepest point",
    "observation-2": "the MILP finds the width",
    "lemma-3": "a small polytope is thin",
    "observation-4": "a moved cut is safe",
    "lemma-5": "a moved cut stays balanced",
    "lemma-5-sharp": "moving a cut costs little",
    "shifted-cut": "a moved cut removes enough",
    "lemma-6": "central cuts are balanced",
    "observation-7": "thin if no x* is central",
    "observation-8": "x* is as deep as claimed",
    "lemma-9": "deep cuts are balanced",
    "lemma-10": "thin if no x* is deep",
    "lemma-10-sharp": "the same, with our bound",
    "volume-drop": "a cut removes its share",
    "value-cut": "cuts from values are sound",
    "slice-cover": "the slices lose no point",
    "slice-count": "a branch has few slices",
    "iteration-count": "a subproblem has few cuts",
    "theorem-1": "the run asks few points",
}
"""What each claim says, in at most 26 characters, so that the table of `verify` fits 80 columns."""

_RESOLUTION = 10**9


class Check(NamedTuple):
    """The outcome of testing one claim once.

    `note` is what was asserted, or the hypothesis that is not met. An inequality has its two `sides`.
    """

    claim: str
    verdict: Literal["held", "violated", "not_applicable"]
    note: str
    polytope: AuditPolytope | None = None
    numbers: Mapping[str, Any] = {}
    sides: tuple[mpq, mpq] | None = None
    n: int | None = None
    """The dimension, where there is no polytope to tell it."""
    decided_by: tuple[mpq, mpq] | None = None
    """Where a side is irrational, `sides` are rounded apart, so that no ratio is overstated. These bounds are rounded
    towards each other, so that they prove the inequality."""

    @property
    def ratio(self) -> mpq | None:
        """The left side over the right, or None for an identity and where the signs give a ratio no meaning."""
        return self.sides[0] / self.sides[1] if self.sides and self.sides[0] >= 0 < self.sides[1] else None


def not_applicable(claim: str, reason: str) -> Check:
    return Check(claim, "not_applicable", reason)


def holds(claim: str, note: str, truth: bool, polytope: AuditPolytope | None, **numbers: Any) -> Check:
    """Return the check of a statement that is simply true or false. `numbers` are shown if it is violated."""
    return Check(claim, "held" if truth else "violated", note, polytope, numbers)


def bounded_by(
    claim: str,
    note: str,
    left: mpq | Callable[[], Real],
    right: mpq | Callable[[], Real],
    polytope: AuditPolytope | None,
    **numbers: Any,
) -> Check:
    """Return the check that left <= right. An irrational side is given as a function, so that it can be refined."""
    if not callable(left) and not callable(right):
        return Check(claim, "held" if left <= right else "violated", note, polytope, numbers, (left, right))
    for bits in balls.precisions():
        with balls.precision(bits):
            small, large = (side() if callable(side) else side for side in (left, right))
            if (order := balls.sign(large - small)) is not None:
                low, high = balls.lower(small), balls.upper(large)
                sides = None if low is None or high is None else (low, high)
                if order < 0:
                    return Check(claim, "violated", note, polytope, numbers, sides)
                above, below = balls.upper(small), balls.lower(large)
                if above is None or below is None:
                    return Check(claim, "held", note, polytope, numbers, sides)
                if above <= below:
                    return Check(claim, "held", note, polytope, numbers, sides, decided_by=(above, below))
    return not_applicable(claim, "no precision up to the limit tells the two sides apart")


def _public(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return tuple(map(_public, value))
    return value if value is None or isinstance(value, str) else public(value)


@dataclass(slots=True)
class _Count:
    """The running counts of one claim. Ratios are in units of 1/_RESOLUTION, and are -1 until there is one."""

    held: int = 0
    violated: int = 0
    not_applicable: int = 0
    tightest: int = -1
    closest: int = -1
    reasons: dict[str, None] = field(default_factory=dict)

    def frozen(self) -> Claim:
        tightest, closest = (None if x < 0 else public(mpq(x, _RESOLUTION)) for x in (self.tightest, self.closest))
        return Claim(self.held, self.violated, self.not_applicable, tightest, tuple(self.reasons), closest)


class Tally:
    """The counts of checks, for the audit's claims and for a user's `own`. Each observer is shown every check.

    `hull` makes the public polytope that a violation carries, from its dimension and its vertices. It is handed in
    because the audit may not import the search's geometry.
    """

    def __init__(self, hull: Callable[[int, Iterable[Point]], Any], own: Iterable[str] = ()) -> None:
        self._hull = hull
        self._counts = {name: _Count() for name in (*CLAIMS, *own)}
        self.observers: list[Callable[[Check], object]] = []

    @property
    def claims(self) -> dict[str, Claim]:
        return {name: count.frozen() for name, count in self._counts.items()}

    @property
    def answer(self) -> Claim:
        """The claim that the answer is right, which alone is judged in every run."""
        return self._counts["answer"].frozen()

    def add(self, *checks: Check) -> None:
        """Count the checks in turn, and raise ClaimViolated at the first that is violated."""
        for check in checks:
            for observer in self.observers:
                observer(check)
            count = self._counts[check.claim]
            if check.verdict == "not_applicable":
                count.not_applicable += 1
                count.reasons[check.note] = None
            elif check.verdict == "violated":
                count.violated += 1
                raise self._violation(check)
            elif check.sides is None:
                count.held, count.tightest = count.held + 1, _RESOLUTION
            else:
                (left, right), ratio = check.sides, 0
                if left > 0:
                    ratio = left.numerator * right.denominator * _RESOLUTION // (left.denominator * right.numerator)
                count.held, count.tightest = count.held + 1, max(count.tightest, ratio)
                if left >= 0 < right and (check.polytope.n if check.polytope else check.n) not in (0, 1):
                    count.closest = max(count.closest, ratio)

    def _violation(self, check: Check) -> ClaimViolated:
        numbers = {**dict(zip(("left", "right"), check.sides or ())), **check.numbers}
        polytope = check.polytope
        polytope = self._hull(polytope.n, map(affine, polytope.vertices)) if polytope else None
        public_numbers = {name: _public(value) for name, value in numbers.items()}
        return ClaimViolated(check.claim, check.note, polytope, public_numbers, self.claims)
