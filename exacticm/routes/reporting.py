"""Writes the HTML page for `report=` and `--report`, however the verified runs end."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from exacticm.arithmetic.numbers import brief
from exacticm.errors import InputError
from exacticm.output import output_path, write_atomically
from exacticm.result import ClaimViolated, Result, Status
from exacticm.routes.noise import Noise
from exacticm.routes.runner import Run
from exacticm.run.functions import Errors

if TYPE_CHECKING:
    from exacticm.report.page.subject import Subject

ReportPath = str | os.PathLike[str]


class Report:
    """The file that a page will be written to. It is checked at once to be writable and none of the `inputs`."""

    def __init__(self, path: object, inputs: Sequence[str] = ()) -> None:
        self._path = output_path(path, "report", "run.html", inputs)

    def write(
        self,
        subject: Subject,
        oracle: Noise | Errors | None,
        runs: Sequence[Run],
        results: Sequence[Result],
        violation: ClaimViolated | None,
    ) -> None:
        """Write the page for traced runs, each of which has one result."""
        from exacticm.report.page.document import report_page

        traces = [(result, run.trace) for result, run in zip(results, runs) if run.trace]
        write_atomically(self._path, report_page(subject, list(_remarks(oracle)), traces, violation))


def _remarks(oracle: Noise | Errors | None) -> Iterator[str]:
    """Yield the sentence with which the page describes the oracle, if there is anything to say."""
    if isinstance(oracle, Noise):
        delta = "the paper's bound" if oracle.delta == "max" else brief(oracle.delta)
        yield f"The oracle is hostile: ε is {brief(oracle.epsilon)}, δ is {delta}, seed {oracle.seed}."
    elif oracle is not None:
        kind = "quasi-convex" if oracle.quasiconvex else "convex"
        yield f"The functions are declared {kind}, with ε = {brief(oracle.epsilon)} and δ = {brief(oracle.delta)}."


def refuted(run: Run, violation: ClaimViolated) -> Result:
    """Return the result of a run that a violated claim has ended."""
    return run.stopped(Status.INTERRUPTED, f"Stopped because {violation.claim} is violated")


@contextmanager
def reporting(path: object, run: Run, subject: Callable[[], Subject], oracle: Noise | Errors | None) -> Iterator[None]:
    """Write the page of a traced run when the block ends with a result or a violation, unless `path` is None."""
    report = None if path is None else Report(path)

    def write(result: Result | None, violation: ClaimViolated | None) -> None:
        try:
            if report and result:
                report.write(subject(), oracle, [run], [result], violation)
        except InputError as error:
            # A disk that has filled up meanwhile must not cost the caller the result.
            warnings.warn(f"there is no report: {error}", RuntimeWarning, stacklevel=5)

    try:
        yield
    except ClaimViolated as violation:
        write(refuted(run, violation) if report else None, violation)
        raise
    write(run.result, None)
