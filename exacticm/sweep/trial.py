"""Verifies one instance by both methods, and gives its line. No time and no name of a machine enters the line."""

import threading
import time
from typing import cast

from exacticm.arithmetic.numbers import Number
from exacticm.errors import excerpt
from exacticm.meter import Meter
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.report.text.plain import as_text
from exacticm.result import Claim, ClaimViolated, Result, Status, contradict
from exacticm.routes.choice import solve_model
from exacticm.routes.noise import Noise
from exacticm.routes.options import read_options
from exacticm.routes.runner import Run
from exacticm.run.steps import Enumerating, Step
from exacticm.sweep.instances import Instance
from exacticm.sweep.lines import OUTCOMES, RunEntry, SweepLine

FORCED_SLICES = 200
"""Enumeration is given up by this count, which is the same on every machine, long before the time limit."""

# Arb's precision is global, so two threads of one Dask worker would change each other's roundings.
_ONE_AT_A_TIME = threading.Lock()


class _Enumerating(Exception):
    pass


class _ForcedSlices:
    """A listener that ends the run once it has been forced to enumerate more than FORCED_SLICES slices or points."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, step: Step) -> None:
        if isinstance(step, Enumerating):
            self.count += step.count
            if self.count > FORCED_SLICES:
                raise _Enumerating


class _ProcessorMeter(Meter):
    """A clock of processor time, so that waiting for a core makes no instance slow."""

    @property
    def elapsed(self) -> int:
        return time.thread_time_ns() - self.start


def problem_of(instance: Instance) -> tuple[Problem, Noise | None]:
    stated, noise = instance["problem"], instance["noise"]
    problem = Problem(minimize=stated["minimize"], subject_to=stated["subject_to"], integer=stated["integer"])
    return problem, None if noise is None else Noise(noise["epsilon"], noise["delta"], noise["seed"])


def _line(instance: Instance, outcome: str, runs: dict[str, RunEntry]) -> SweepLine:
    return cast(SweepLine, {**instance, "outcome": outcome, "runs": runs})


def failed(instance: Instance, outcome: str, message: str, runs: dict[str, RunEntry] | None = None) -> SweepLine:
    line = _line(instance, outcome, runs or {})
    line["message"] = excerpt(message, 1000)
    return line


def crashed(instance: Instance) -> SweepLine:
    return failed(instance, "error", "the worker process died on this instance, more than once")


def examine(instance: Instance, time_limit: Number) -> SweepLine:
    """Verify an instance by both methods and return its line, which records any failure instead of raising it."""
    results: list[Result] = []
    troubles: list[tuple[str, str]] = []
    with _ONE_AT_A_TIME:
        start = time.thread_time_ns()
        for method in ("centroid", "milp"):
            result, outcome, message = _attempt(method, instance, _ProcessorMeter(int(time_limit * 10**9), start))
            if result.status is Status.TIME_LIMIT:
                # How far it got depends on the machine, so only a fault that was found before is kept.
                if all(earlier == "slow" for earlier, _ in troubles):
                    return failed(instance, "slow", "stopped at the time limit")
                break
            results.append(result)
            if outcome != "held":
                troubles.append((outcome, f"{method}: {message}"))
    if contradict(results):
        troubles.append(("violated", "the two methods contradict each other"))
    runs = {result.method: _entry(result) for result in results}
    if troubles:
        return failed(instance, *max(troubles, key=lambda trouble: OUTCOMES.index(trouble[0])), runs)
    return _line(instance, "held", runs)


def _attempt(method: str, instance: Instance, meter: Meter) -> tuple[Result, str, str]:
    """Return the result of one verified run, its outcome for the sweep, and the reason if that is not "held"."""
    options = read_options(method, verify=True)
    # An instance that cannot even be read is reported through a run without a model.
    run = Run(options, meter=meter)
    try:
        problem, noise = problem_of(instance)
        run = Run(options, model := model_of(problem), listeners=[_ForcedSlices()], meter=meter, keeps_checks=False)
        result = solve_model(run, model, noise, typed_of(problem))
    except ClaimViolated as violation:
        outcome, message = "violated", str(violation)
    except _Enumerating:
        outcome, message = "slow", f"the oracle's error forces more than {FORCED_SLICES} slices or points"
    except Exception as error:
        outcome, message = "error", f"{type(error).__name__}: {error}"
    else:
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        return result, "held", ""
    return run.stopped(Status.INTERRUPTED, message), outcome, message


def _entry(result: Result) -> RunEntry:
    claims = {
        name: [claim.held, claim.violated, claim.not_applicable, as_text(claim.tightest)]
        for name, claim in result.claims.items()
        if claim != Claim()
    }
    return {
        "status": str(result.status),
        "fun": as_text(result.fun),
        "oracle_calls": result.stats.oracle_calls,
        "cuts": result.stats.cuts,
        "claims": claims,
        "milp_calls": result.stats.milp_calls,
        "closest": {name: as_text(claim.closest) for name, claim in result.claims.items() if claim.closest is not None},
    }
