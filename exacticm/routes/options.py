"""The keyword arguments that the solvers share, checked once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO, brief, infinite_sign, rational
from exacticm.errors import InputError, excerpt, suggestion
from exacticm.routes.user_hooks import Event, UserClaims, UserRule, checked_rule, read_claims
from exacticm.run.functions import Errors

if TYPE_CHECKING:
    from exacticm.paper.rules import Rule
    from exacticm.run.oracle import Box

METHODS = ("auto", "centroid", "milp")
Callback = Callable[[Event], object]


def nonnegative(value: object, name: str) -> mpq:
    number = rational(value, name)
    if number < 0:
        raise InputError(f"{name} must be at least 0, not {brief(number)}")
    return number


def known_method(method: object, known: tuple[str, ...] = METHODS) -> str:
    if not isinstance(method, str) or method not in known:
        hint = suggestion(str(method), list(known)) or f"; the methods are {', '.join(known)}"
        raise InputError(f"unknown method '{excerpt(str(method))}'{hint}")
    return method


@dataclass(frozen=True)
class Options:
    """The checked options of a run.

    `method` is the one that will run, or "custom" for a user's `own_rule`. `time_limit` is in nanoseconds.
    """

    method: str
    verify: bool
    threshold: mpq | None
    time_limit: int | None
    tolerance: mpq
    callback: Callback | None
    certificate: bool
    own_rule: UserRule | None
    claims: UserClaims
    accuracy: mpq | None
    lipschitz: mpq | None
    check: bool
    """Whether the answer goes to the judges. `verify` implies it."""
    may_enumerate: bool = True
    """False if the proof is for Coq, whose checker has no rule for an enumeration."""

    @property
    def proves(self) -> bool:
        """Whether a proof is made, to be checked or to be handed over."""
        return self.check or self.certificate

    def rule(self, n: int) -> Rule:
        """Return the rule that picks query points for n integer variables. `auto` takes that of Section 4."""
        from exacticm.paper.rules import OwnRule, rule_for

        rule = rule_for("centroid" if self.method == "centroid" else "milp", n, self.threshold)
        return rule if self.own_rule is None else OwnRule(rule.threshold, checked_rule(self.own_rule))

    def errors(self, box: Box, epsilon: object, delta: object, quasiconvex: bool = False) -> Errors:
        """Return the oracle's errors, with the slack beyond 2ε that `accuracy` or `lipschitz` allows the answer.

        With exact values nothing is gained by a slack, so there is none.
        """
        from exacticm.paper.rules import largest_delta

        n, side = len(box), max((high - low for low, high in box), default=0)
        rule, epsilon = self.rule(n), nonnegative(epsilon, "epsilon")
        if isinstance(delta, str) and delta == "max":
            delta = largest_delta(n, side, rule.share(n, rule.threshold)) if side > 0 else ZERO
        delta = nonnegative(delta, "delta")
        if quasiconvex and (self.accuracy is not None or self.lipschitz is not None):
            raise InputError("accuracy and lipschitz rest on convexity, so they do not go with quasiconvex")
        if self.accuracy is not None and self.accuracy < 2 * epsilon:
            raise InputError(
                f"accuracy is {brief(self.accuracy)}, but no method can promise less than 2ε = {brief(2 * epsilon)}"
            )
        if not epsilon:
            return Errors(epsilon, delta, quasiconvex)
        slack = ZERO
        if self.accuracy is not None:
            slack = self.accuracy - 2 * epsilon
        elif self.lipschitz is not None and (n > 1 or delta >= 1):
            slack = self.lipschitz * n * max(side, 0) * delta * (1 + 1 / rule.halving_shift(n))
        return Errors(epsilon, delta, quasiconvex, slack, self.lipschitz)


def read_options(
    method: object = "auto",
    verify: bool = False,
    threshold: object = None,
    time_limit: object = None,
    tolerance: object = None,
    callback: Callback | None = None,
    certificate: bool = False,
    *,
    needs_oracle: bool = False,
    claims: object = None,
    accuracy: object = None,
    lipschitz: object = None,
    check: object = True,
) -> Options:
    """Check the arguments of a public function, and return them as options.

    A verified run, or one that `needs_oracle`, must follow the paper's loop, so "auto" then becomes "milp".
    """
    own_rule = method if callable(method) else None
    chosen, verify = "custom" if own_rule else known_method(method), bool(verify) or claims is not None
    if chosen == "auto" and (verify or needs_oracle):
        chosen = "milp"
    if chosen in ("auto", "custom") and threshold is not None:
        raise InputError("threshold is the paper's Λ, so it needs method 'centroid' or 'milp'")
    gap = mpq(1, 10**9) if tolerance is None else rational(tolerance, "tolerance")
    if not mpq(1, 10**300) <= gap < 1:
        raise InputError(f"tolerance must be at least 1e-300 and below 1, not {brief(gap)}")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function of one event, not {type(callback).__name__}")
    if certificate not in (True, False):
        raise InputError("certificate must be True or False; the certificate comes back in the result")
    if check not in (True, False):
        raise InputError(f"check must be True or False, not {excerpt(repr(check))}")
    unlimited = time_limit is None or infinite_sign(time_limit) > 0
    return Options(
        chosen,
        verify,
        None if threshold is None else rational(threshold, "threshold"),
        None if unlimited else int(nonnegative(time_limit, "time_limit") * 10**9),
        gap,
        callback,
        bool(certificate),
        own_rule,
        read_claims(claims),
        None if accuracy is None else nonnegative(accuracy, "accuracy"),
        None if lipschitz is None else nonnegative(lipschitz, "lipschitz"),
        bool(check) or verify,
    )
