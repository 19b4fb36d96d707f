"""`report=` and `--report`: follows verified runs, and writes their page however they end."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from exacticm.arithmetic.numbers import brief
from exacticm.audit.checks import ClaimViolated
from exacticm.errors import InputError
from exacticm.output import require_writable, write_atomically
from exacticm.report.page.subject import Subject
from exacticm.result import Result, Status
from exacticm.routes.noise import Noise
from exacticm.routes.runner import Run
from exacticm.run.functions import Errors

if TYPE_CHECKING:
    from exacticm.report.page.trace import Trace

ReportPath = str | os.PathLike[str]


class Report:
    """Making one checks that its file can be written, and is none of the `inputs`."""

    def __init__(self, path: object, inputs: Sequence[str] = ()) -> None:
        name = os.fspath(path) if isinstance(path, os.PathLike) else path
        if not isinstance(name, str):
            raise InputError(f'report must be the name of a file, such as "run.html", not {type(path).__name__}')
        if not name or "\0" in name:
            raise InputError(f'report must be the name of a file, such as "run.html", not {name[:40]!r}')
        require_writable(name, inputs)
        # A user's function may change the working directory.
        self._path = os.path.join(os.getcwd(), name)
        self._traces: list[Trace] = []

    def follow(self, run: Run) -> None:
        from exacticm.report.page.trace import Trace

        self._traces.append(trace := Trace(run.options.rule, run.best))
        run.listeners = [trace.announce, *run.listeners, trace]
        run.tally.observers.append(trace.observe)

    def write(
        self,
        subject: Subject,
        oracle: Noise | Errors | None,
        results: Sequence[Result],
        violation: ClaimViolated | None,
    ) -> None:
        """There is one result for each run that was followed."""
        from exacticm.report.page.document import report_page

        runs = list(zip(results, self._traces))
        write_atomically(self._path, report_page(subject, list(_remarks(oracle)), runs, violation))


def _remarks(oracle: Noise | Errors | None) -> Iterator[str]:
    if isinstance(oracle, Noise):
        delta = "the paper's bound" if oracle.delta == "max" else brief(oracle.delta)
        yield f"The oracle is hostile: ε is {brief(oracle.epsilon)}, δ is {delta}, seed {oracle.seed}."
    elif oracle is not None:
        kind = "quasi-convex" if oracle.quasiconvex else "convex"
        yield f"The functions are declared {kind}, with ε = {brief(oracle.epsilon)} and δ = {brief(oracle.delta)}."


def refuted(run: Run, violation: ClaimViolated) -> Result:
    return run.stopped(Status.INTERRUPTED, f"Stopped because {violation.claim} is violated")


def reported(
    path: object, run: Run, subject: Callable[[], Subject], oracle: Noise | Errors | None, work: Callable[[], Result]
) -> Result:
    """Do the work of a run, with a report if there is a path."""
    if path is None:
        return work()
    report = Report(path)
    report.follow(run)

    def write(result: Result, violation: ClaimViolated | None) -> None:
        try:
            report.write(subject(), oracle, [result], violation)
        except InputError as error:
            # A disk that has filled up meanwhile must not cost the caller the result.
            warnings.warn(f"there is no report: {error}", RuntimeWarning, stacklevel=4)

    try:
        result = work()
    except ClaimViolated as violation:
        write(refuted(run, violation), violation)
        raise
    write(result, None)
    return result
