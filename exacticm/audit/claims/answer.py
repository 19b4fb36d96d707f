"""The claim that the answer is right, as it is about to be returned."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import ONE, ZERO, bit_size
from exacticm.arithmetic.vectors import Vector
from exacticm.audit.checks import Check, holds, not_applicable
from exacticm.model.evaluation import compare_at, first_failure, value_at
from exacticm.model.expression import Expression
from exacticm.model.model import Model
from exacticm.run.functions import Errors, require_consistent
from exacticm.run.outcome import Answer

if TYPE_CHECKING:
    from exacticm.audit.ledger import Functions, Replies
    from exacticm.certificate.checker import Accepted

Finding = tuple[str, bool]


def _first_fault(findings: Iterator[Finding], answer: Answer, **more: Any) -> Check | None:
    note = next((note for note, truth in findings if not truth), None)
    return None if note is None else holds("answer", note, False, None, **answer._asdict(), **more)


def from_ledger(ledger: Functions, answer: Answer) -> Check:
    """Judge the answer for black boxes by their readings, after a run that has covered its box.

    Nothing feasible then beats the ledger's best value by more than ε and the slack.
    """
    note = "every point is ruled out by the oracle's replies, and the answer is the best that was asked for"
    return _first_fault(_against_ledger(ledger, answer), answer, best=ledger.best) or holds("answer", note, True, None)


def _against_ledger(ledger: Functions, answer: Answer) -> Iterator[Finding]:
    errors, best = ledger.errors, ledger.best
    if best is None:
        yield "with no feasible point asked for, the answer is infeasible", answer == ("infeasible", *[None] * 4)
        return
    yield "the status says how exact the answer is", answer.status == ("approximate" if errors.epsilon else "optimal")
    whole = answer.point is not None and all(x.denominator == 1 for x in answer.point)
    point: Vector = tuple(x.numerator for x in answer.point or ())
    yield "the point is the best one asked for", whole and point in ledger.best_points and answer.value == best
    for name, function in ledger.plain.items():
        require_consistent(name, errors, (point, ledger.readings[name][point]), (point, function(point)))
    yield "the lower bound allows for the errors", answer.lower == best - errors.epsilon - errors.slack
    safest = None if ledger.safest is None else ledger.safest + errors.epsilon
    is_weaker = errors.epsilon > 0 and (answer.upper is None or (safest is not None and answer.upper > safest))
    yield "the upper bound comes from a feasible point", answer.upper == safest or is_weaker


def from_replies(ledger: Replies, answer: Answer) -> Check:
    """Check that the answer's bounds fit the best reply. This is no proof, since a formula's oracle is not trusted."""
    kept = ledger.safest is None or (
        answer.upper is not None and (answer.lower is None or answer.lower <= ledger.safest)
    )
    return holds("answer", "the point is the best one asked for", kept, None, best=ledger.safest, **answer._asdict())


def from_certificate(model: Model, errors: Errors, answer: Answer, proof: Accepted) -> Check:
    """Judge whether the answer to a problem given by formulas follows from a proof that the checker has accepted."""
    judge = _Judge(model, errors, answer, proof)
    if fault := _first_fault(judge.findings(), answer, proven=(proof.status, judge.lower, judge.upper)):
        return fault
    if gap := judge.gap():
        return not_applicable("answer", gap)
    return holds("answer", "a certificate that the checker accepts proves the answer", True, None)


def from_proved_answer(model: Model, answer: Answer, proved: Answer) -> Check:
    """Judge an answer by another one that the audit has proved, for a rational formula in integer variables."""
    right = answer._replace(point=None) == proved._replace(point=None)
    if right and answer.status == "optimal":
        point = dict(zip(model.names, answer.point or ()))
        right = len(point) == len(model.names) and all(x.denominator == 1 for x in point.values())
        right = right and first_failure((*model.box, *model.constraints), point)[0] is None
        right = right and value_at(model.objective, point) == proved.value
    return holds("answer", "the answer is as good as one that the audit proves", right, None, **answer._asdict())


class _Judge:
    """Compares an answer with an accepted proof.

    `findings` are conditions that every right answer meets. `gap` says what the proof leaves open all the same.
    """

    def __init__(self, model: Model, errors: Errors, answer: Answer, proof: Accepted) -> None:
        self.model, self.errors, self.answer, self.proof = model, errors, answer, proof
        ends = (proof.lower_bound, proof.upper_bound)[:: model.sense]
        self.lower, self.upper = (None if end is None else model.sense * end for end in ends)
        self.point = dict(zip(model.names, answer.point or ()))
        self.best = dict(zip(proof.variables, map(mpq, proof.point or ())))
        self.conditions = (*model.box, *model.domains, *model.constraints)

    def _sign(self, expression: Expression, bound: mpq, point: Mapping[str, mpq] | None = None) -> int | None:
        """Return the sign of expression - bound at a point, by default the answer's, or None if it is undecided."""
        where = self.point if point is None else point
        size = max(map(bit_size, (bound, *where.values())))
        return balls.decided_sign(lambda: value_at(expression, where) - bound, size)

    def findings(self) -> Iterator[Finding]:
        answer, proof, objective = self.answer, self.proof, self.model.objective
        yield "the answer and the proof agree on a ray", (answer.status == "unbounded") == (proof.status == "unbounded")
        if answer.status in ("infeasible", "unbounded"):
            yield (
                "a problem that is called infeasible has no feasible point",
                answer.status == "unbounded" or proof.point is None,
            )
            yield "it has no point and no bounds", answer[1:] == (None,) * 4
            return
        if answer.lower is not None and proof.point is not None:
            yield "no feasible point is below the lower bound", self._sign(objective, answer.lower, self.best) != -1
        if answer.point is not None:
            whole = all(x.denominator == 1 for x in answer.point[: self.model.integers])
            yield "the point is integer where it must be", whole and len(answer.point) == len(self.model.names)
            yield "the point is within the bounds", not first_failure(self.model.box, self.point)[1]
            yield from self._noisy() if self.errors.epsilon else self._exact()
        if answer.status == "optimal":
            yield "an optimum has a point and both bounds", None not in answer
            if proof.point is not None:
                yield "no feasible point is better", compare_at(objective, self.point, self.best) != 1
        if answer.upper is not None:
            yield "an upper bound needs a feasible point", proof.status != "infeasible"
            yield "the upper bound is not below a proven one", self.lower is None or answer.upper >= self.lower

    def _exact(self) -> Iterator[Finding]:
        answer, objective = self.answer, self.model.objective
        if answer.status == "optimal" or answer.upper == answer.value:
            yield "the point is feasible", not first_failure(self.conditions, self.point)[1]
        if answer.value is not None and first_failure(self.model.domains, self.point)[0] is None:
            yield "the point reaches its value", self._sign(objective, answer.value) != 1
            margin = max(abs(answer.value), ONE) / 10**20
            yield "the value is the point's", self._sign(objective, answer.value - margin) != -1
            if answer.status == "optimal" and answer.lower is not None:
                yield "the lower bound is the point's value too", self._sign(objective, answer.lower + margin) != 1
            with balls.precision(64):
                exact = value_at(objective, self.point)
            if answer.status == "optimal" and not isinstance(exact, balls.Ball):
                yield "a rational optimum is exact", answer[2:] == (exact,) * 3

    def _noisy(self) -> Iterator[Finding]:
        answer, errors, objective = self.answer, self.errors, self.model.objective
        yield "an answer from inexact values is approximate", answer.status == "approximate"
        for constraint in self.model.constraints:
            for side in (ONE, -ONE)[: 1 + (constraint.relation == "==")]:
                yield "g is within the accuracy", self._sign(constraint.expression.scaled(side), errors.accuracy) != 1
        value = answer.value or ZERO
        within = (
            self._sign(objective, value + errors.epsilon) != 1 and self._sign(objective, value - errors.epsilon) != -1
        )
        yield "the value is within ε of the point's", within
        if self.upper is not None:
            yield "f is within the accuracy of the optimum", self._sign(objective, self.upper + errors.accuracy) != 1

    def gap(self) -> str:
        """Return why the proof falls short of the answer, or an empty string if it proves it."""
        answer, proof = self.answer, self.proof
        if answer.status in ("infeasible", "unbounded"):
            return "" if proof.status == answer.status else "the certificate does not show that no point is feasible"
        if proof.status == "infeasible":
            return "" if self.errors.epsilon else "the certificate shows that no point is feasible"
        if answer.point is None or (answer.upper is None and not self.errors.epsilon):
            return "no point is provably feasible"
        if answer.upper is not None and (self.upper is None or answer.upper < self.upper) and not self._attains():
            return "the certificate has no feasible point as good as the upper bound"
        if answer.status == "optimal" or self.errors.epsilon:
            tied = (
                self.errors.epsilon
                or self.point == self.best
                or compare_at(self.model.objective, self.point, self.best) == 0
            )
            if proof.status != "optimal" or not tied:
                return "the certificate proves the answer only to the tolerance"
        elif answer.lower is None or self.lower is None or answer.lower > self.lower:
            return "the certificate does not reach the lower bound"
        if not self.errors.epsilon and not (answer.upper == answer.value and self._attains()):
            return "no precision up to the limit shows the point to be feasible"
        return ""

    def _attains(self) -> bool:
        """Return whether the answer's own point proves its upper bound."""
        feasible = first_failure(self.conditions, self.point)[0] is None
        return feasible and self._sign(self.model.objective, self.answer.upper or ZERO) in (0, -1)
