"""Holds the clock, the tally and the listeners of one run, and turns its outcome into a Result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exacticm.arithmetic.numbers import Number, plain_vector, public, public_point
from exacticm.arithmetic.vectors import Point
from exacticm.audit.checks import Tally
from exacticm.check_rows import Checks
from exacticm.meter import Meter, TimeUp
from exacticm.model.model import Model
from exacticm.result import Result, Stats, Status
from exacticm.routes import user_hooks, verdict
from exacticm.routes.options import Options
from exacticm.routes.user_hooks import Event, public_hull
from exacticm.run.functions import Errors
from exacticm.run.incumbent import Candidate, Incumbent
from exacticm.run.outcome import Answer, Outcome, fresh

if TYPE_CHECKING:
    from exacticm.audit.log import CheckLog
    from exacticm.report.page.trace import Trace
    from exacticm.routes.confirmed_events import EventJudge
    from exacticm.run import steps


class Run:
    """The state of one run. Another thread may read `method`, `stats` and `best` while it is under way.

    A point of a `model` is shown to the caller as a dict by name, and any other point as a tuple, unless `present`
    gives it another shape. The `proviso` is a sentence that ends every message and says what the result rests on.
    A run that is `traced` keeps its steps for the HTML report. A verified run gives its result a row for each check,
    unless `keeps_checks` is false.
    """

    def __init__(
        self,
        options: Options,
        model: Model | None = None,
        *,
        present: Callable[[Point], Any] | None = None,
        listeners: Sequence[steps.Listener] = (),
        meter: Meter | None = None,
        proviso: str = "",
        traced: bool = False,
        keeps_checks: bool = True,
    ) -> None:
        self.options, self.listeners = options, list(listeners)
        self._model, self._present, self._proviso = model, present, proviso
        self.meter = meter or Meter(options.time_limit)
        self.tally = Tally(public_hull, options.claims)
        self.event_judge: EventJudge | None = None
        """In a verified run, this part of the audit confirms each event before the user sees it."""
        self.trace: Trace | None = None
        self.result: Result | None = None
        """The result, once the run has ended or been stopped."""
        self._latest = Outcome(options.method, Incumbent())
        if options.callback or options.claims:
            from exacticm.routes.translator import Translator

            translate = Translator()
            self.listeners.append(lambda step: self._tell(translate(step)))
            if options.verify:
                from exacticm.routes import confirmed_events

                self.event_judge = confirmed_events.EventJudge(self.tally, model)
        self._log: CheckLog | None = None
        if traced or (options.verify and keeps_checks):
            self._start_log(traced, keeps_checks)

    def _start_log(self, traced: bool, keeps_checks: bool) -> None:
        from exacticm.audit.log import CheckLog

        self._log = CheckLog(keeps=keeps_checks)
        self.tally.observers.append(self._log.observe)
        if traced:
            from exacticm.report.page.trace import Trace

            self.trace = Trace(self._log, self.options.rule, self.best)
            self.listeners = [self.trace.announce, *self.listeners, self.trace]
        self.listeners.append(self._log)

    @property
    def method(self) -> str:
        return self._latest.method

    def begin(self, method: str, start: Candidate | None = None, errors: Errors | None = None) -> Outcome:
        """Return a new outcome for a route to fill. From now on progress shows it, and a stop returns it.

        A search by black boxes gives their `errors`. It then settles no near tie by the model's true values.
        """
        if self._model and errors is None:
            self._latest = fresh(self._model, method, start)
        else:
            self._latest = Outcome(method, Incumbent(), errors or Errors())
        if self.options.callback or self.options.claims:
            self._latest.incumbent.on_improvement = lambda: self._tell({"kind": "best"})
        return self._latest

    def _shown(self, point: Point, *, is_ray: bool = False) -> Any:
        """Return a point, or the direction of a ray, in the shape that the caller expects."""
        if self._present or not self._model:
            return (self._present or plain_vector)(point)
        named = dict(zip(self._model.names, point)) if is_ray else self._model.named(point)
        return dict(zip(named, public_point(named.values(), self._model.integers)))

    def _tell(self, fields: dict[str, Any] | None) -> None:
        """Show an event with these fields to the user's callback and claims, unless there is none."""
        if fields is not None:
            if self.event_judge:
                fields = self.event_judge(fields, verdict.so_far(self._latest, Status.INTERRUPTED, None))
            x, fun = self.best()
            event = Event(x=x, fun=fun, **fields)
            if self.options.callback:
                self.options.callback(event)
            user_hooks.judge(self.options.claims, event, self.tally)

    def best(self) -> tuple[Any, Number | None]:
        """Return `x` and `fun` of the best point so far, as a result would show them."""
        answer = verdict.so_far(self._latest, Status.INTERRUPTED, None)
        return None if answer.point is None else self._shown(answer.point), self._signed(answer.value)

    def _signed(self, value: mpq | None) -> Number | None:
        return None if value is None else public(self._model.sense * value if self._model else value)

    def answer(self, outcome: Outcome) -> Answer:
        """Return what a result would claim for a finished outcome, in the form that the judges take."""
        return verdict.finished(outcome, self.options.tolerance)[0]

    def finished(self, outcome: Outcome) -> Result:
        """Return the result of a route that has ended. It is called proven only if the tally holds a judge's word."""
        self._latest = outcome
        judgement = self.tally.answer
        answer, message = verdict.finished(self._latest, self.options.tolerance, proven=judgement.held > 0)
        if not judgement.held and self.options.verify:
            message += f" The audit could not confirm the answer: {'; '.join(judgement.reasons)}."
        elif not judgement.held:
            message += f" The answer is not checked: {'; '.join(judgement.reasons) or 'the check was turned off'}."
        return self._result(answer, message, checked=judgement.held > 0)

    def cut_short(self, stop: TimeUp | KeyboardInterrupt) -> Result:
        """Return the best that was found before the time limit or Ctrl-C."""
        if isinstance(stop, TimeUp):
            return self.stopped(Status.TIME_LIMIT, "Stopped at the time limit")
        return self.stopped(Status.INTERRUPTED, "Interrupted")

    def stopped(self, status: Status, reason: str) -> Result:
        """Return the best point so far as an unchecked result, whose message begins with the `reason`."""
        answer, message = verdict.stopped(self._latest, status, reason)
        return self._result(answer, f"{message} The result of a stopped run is not checked.", checked=False)

    def stats(self) -> Stats:
        keys = ("points", "tangents", "regions") if self.method == "auto" else ("oracle_calls", "cuts", "subproblems")
        counts = self.meter.counts
        calls, cuts, subproblems = (counts[key] for key in keys)
        return Stats(calls, cuts, subproblems, counts["nodes"], self.meter.elapsed / 10**9, counts["milp_calls"])

    def _result(self, answer: Answer, message: str, *, checked: bool) -> Result:
        outcome = self._latest
        low, high = map(self._signed, (answer.lower, answer.upper)[:: self._model.sense if self._model else 1])
        self.result = Result(
            Status(answer.status),
            f"{message} {self._proviso}".rstrip(),
            None if answer.point is None else self._shown(answer.point),
            self._signed(answer.value),
            low,
            high,
            outcome.method,
            self.stats(),
            self.tally.claims if self.options.verify else {},
            outcome.certificate,
            self._shown(outcome.ray[1], is_ray=True) if outcome.ray and answer.status == Status.UNBOUNDED else None,
            checked,
            self._log.checks(outcome.method) if self._log else Checks(),
        )
        return self.result
