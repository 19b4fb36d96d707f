"""Derives the status, the bounds and the message of a result from an outcome."""

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.numbers import ONE, brief
from exacticm.errors import InputError
from exacticm.result import Status
from exacticm.run.outcome import Answer, Outcome

PROOF_TOO_LARGE = f"the proof would hold more than {limits.PROOF_BYTES >> 20} MB of memory, which is the limit"


def finished(outcome: Outcome, tolerance: mpq, proven: bool = False) -> tuple[Answer, str]:
    """Return the answer of a search that has ended, and its message. `proven` says that a judge has accepted it."""

    def headline(word: str) -> str:
        return f"Proven {word}" if proven else f"Found to be {word}"

    incumbent, errors, best = outcome.incumbent, outcome.errors, outcome.incumbent.best
    if outcome.ray:
        message = f"{headline('unbounded')}: the objective improves without end along a feasible ray."
        return Answer(Status.UNBOUNDED, None, None, None, None), message
    if best is not None and best.high is None:
        raise InputError(f"the optimal value has more than {limits.MAGNITUDE:,} bits, which is the limit")
    lower, upper = incumbent.lower, incumbent.upper
    if best is None and not incumbent.doubts:
        status, message, lower = Status.INFEASIBLE, f"{headline('infeasible')}.", None
    elif errors.epsilon:
        status, message = Status.APPROXIMATE, f"Within 2ε = {brief(2 * errors.epsilon)} of the optimum"
        if errors.slack:
            message = f"Within {brief(errors.accuracy)} of the optimum, which is 2ε + {brief(errors.slack)}"
        if best and best.doubt and upper is None:
            message += f"; {best.doubt}, and the problem may be infeasible"
        elif best and best.doubt:
            message += f"; {best.doubt}. One bound rests on a surely feasible point instead, so the gap can be wider"
        message += ". The objective shown is the oracle's value, which may be off by ε."
    elif incumbent.doubts:
        status, message = Status.APPROXIMATE, f"Approximate: {'; '.join(map(str, dict.fromkeys(incumbent.doubts)))}."
        if lower is None or upper is None or upper - lower > tolerance * max(ONE, abs(upper)):
            message += " The bounds do not meet the tolerance."
    else:
        status, message = Status.OPTIMAL, f"{headline('optimal')}."
        if best and best.low != best.high:
            message += " The value is not known to be rational, and lies between the bounds."
    if outcome.is_proof_too_large:
        message += f" There is no certificate: {PROOF_TOO_LARGE}."
    return so_far(outcome, status, lower), message + _enumeration(outcome)


def stopped(outcome: Outcome, status: Status, reason: str) -> tuple[Answer, str]:
    """Return the answer of a search that was stopped, and a message that begins with the `reason`."""
    tail = "; this is the best point so far." if outcome.incumbent.best else ", before any feasible point was found."
    return so_far(outcome, status, outcome.incumbent.lower_so_far), reason + tail + _enumeration(outcome)


def so_far(outcome: Outcome, status: Status, lower: mpq | None) -> Answer:
    """Return the incumbent as an answer, whose value and lower bound allow for the oracle's errors."""
    best, errors = outcome.incumbent.best, outcome.errors
    value = None if best is None or best.high is None else best.high - errors.epsilon
    return Answer(
        status,
        best.point if best else None,
        value,
        None if lower is None else lower - errors.slack,
        outcome.incumbent.upper,
    )


def _enumeration(outcome: Outcome) -> str:
    """Return the sentences that say why the search had to enumerate and what avoids that, or "" if it did not."""
    errors = outcome.errors
    if not outcome.enumerated:
        return ""
    said = " The oracle's directions left a cut too shallow, so the search had to enumerate"
    if errors.quasiconvex:
        return f"{said}: a plateau of a quasi-convex function can hide a lower point anywhere."
    if not errors.epsilon:
        return f"{said} slices."
    remedy = "`lipschitz`, a bound on the subgradients, avoids that for an oracle that gives directions"
    if errors.lipschitz is not None:
        remedy = "A larger `accuracy` or a smaller δ avoids that for an oracle that gives directions"
    if outcome.enumerated == {1}:
        remedy = "An `accuracy` above 2ε avoids that, and so does `lipschitz`"
    elif not errors.slack:
        remedy += ", and an `accuracy` above 2ε shortens it"
    return f"{said}: values that err by ε can hide a dip at any one point. {remedy}."
