"""One run: its clock, its tally and its listeners, and the Result that an outcome becomes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exacticm.arithmetic.numbers import Number, public, public_vector
from exacticm.arithmetic.vectors import Point
from exacticm.audit.checks import Tally
from exacticm.meter import Meter, TimeUp, metered
from exacticm.result import Result, Stats, Status
from exacticm.routes import user_hooks, verdict
from exacticm.routes.events import Event
from exacticm.routes.options import Options
from exacticm.run.incumbent import Incumbent
from exacticm.run.outcome import Answer, Outcome

if TYPE_CHECKING:
    from exacticm.run import steps


class Run:
    """Another thread may read `method`, `stats` and `best` while it is under way."""

    def __init__(self, options: Options, listeners: Sequence[steps.Listener] = (), proviso: str = "") -> None:
        self.proviso = proviso
        """A sentence that ends every message, and says what the result rests on."""
        self.options, self.listeners = options, list(listeners)
        self.meter = Meter(options.time_limit)
        self.tally = Tally(options.claims)
        self.sense = 1
        self.present: Callable[[Point], Any] = public_vector
        """Gives `x` the shape that the caller expects."""
        self.present_ray: Callable[[Point], Any] = public_vector
        self.confirm: Callable[[dict[str, Any], Answer], dict[str, Any]] = lambda fields, best: fields
        """In a verified run, the audit sees an event's fields and the best point before the user does."""
        self._latest = Outcome(options.method, Incumbent())
        if options.callback or options.claims:
            from exacticm.routes.translator import Translator

            translate = Translator()
            self.listeners.append(lambda step: self._tell(translate(step)))

    @property
    def method(self) -> str:
        return self._latest.method

    def watch(self, outcome: Outcome) -> Outcome:
        """From now on this is what progress shows, and what a stop returns."""
        if self.options.callback or self.options.claims:
            outcome.incumbent.on_improvement = lambda: self._tell({"kind": "best"})
        self._latest = outcome
        return outcome

    def _tell(self, fields: dict[str, Any] | None) -> None:
        if fields is not None:
            fields = self.confirm(fields, verdict.so_far(self._latest, Status.INTERRUPTED, None))
            x, fun = self.best()
            event = Event(x=x, fun=fun, **fields)
            if self.options.callback:
                self.options.callback(event)
            user_hooks.judge(self.options.claims, event, self.tally)

    def best(self) -> tuple[Any, Number | None]:
        """`x` and `fun`."""
        answer = verdict.so_far(self._latest, Status.INTERRUPTED, None)
        return None if answer.point is None else self.present(answer.point), self._signed(answer.value)

    def _signed(self, value: mpq | None) -> Number | None:
        return None if value is None else public(self.sense * value)

    def answer(self, outcome: Outcome) -> Answer:
        return verdict.finished(outcome, self.options.tolerance)[0]

    def complete(self, route: Callable[[], Outcome]) -> Result:
        try:
            with metered(self.meter):
                self._latest = route()
        except TimeUp:
            return self.stopped(Status.TIME_LIMIT, "Stopped at the time limit")
        except KeyboardInterrupt:
            return self.stopped(Status.INTERRUPTED, "Interrupted")
        judgement = self.tally.claims["answer"]
        answer, message = verdict.finished(self._latest, self.options.tolerance, proven=judgement.held > 0)
        if not judgement.held and self.options.verify:
            message += f" The audit could not confirm the answer: {'; '.join(judgement.reasons)}."
        elif not judgement.held:
            message += f" The answer is not checked: {'; '.join(judgement.reasons) or 'the check was turned off'}."
        return self._result(answer, message, checked=judgement.held > 0)

    def stopped(self, status: Status, reason: str) -> Result:
        answer, message = verdict.stopped(self._latest, status, reason)
        return self._result(answer, f"{message} The result of a stopped run is not checked.", checked=False)

    def stats(self) -> Stats:
        keys = ("points", "tangents", "regions") if self.method == "auto" else ("oracle_calls", "cuts", "subproblems")
        counts = self.meter.counts
        calls, cuts, subproblems = (counts[key] for key in keys)
        return Stats(calls, cuts, subproblems, counts["nodes"], self.meter.elapsed / 10**9, counts["milp_calls"])

    def _result(self, answer: Answer, message: str, *, checked: bool) -> Result:
        outcome = self._latest
        low, high = map(self._signed, (answer.lower, answer.upper)[:: self.sense])
        return Result(
            Status(answer.status),
            f"{message} {self.proviso}".rstrip(),
            None if answer.point is None else self.present(answer.point),
            self._signed(answer.value),
            low,
            high,
            outcome.method,
            self.stats(),
            self.tally.claims if self.options.verify else {},
            outcome.certificate,
            self.present_ray(outcome.ray[1]) if outcome.ray and answer.status == Status.UNBOUNDED else None,
            checked,
        )
