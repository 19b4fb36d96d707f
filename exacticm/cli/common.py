"""The exit codes, options and output that the commands share."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from enum import IntEnum
from typing import TYPE_CHECKING, TextIO

import click

from exacticm.arithmetic.numbers import brief
from exacticm.errors import InputError, excerpt
from exacticm.formats import read_to_solve
from exacticm.meter import Meter, metered
from exacticm.model.problem import Problem
from exacticm.result import Result, Status

if TYPE_CHECKING:
    from exacticm.routes.runner import Run


class Exit(IntEnum):
    ANSWER = 0
    REFUTED = 1
    BAD_INPUT = 2
    LIMIT = 3
    INTERNAL = 70
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def exit_for(status: Status) -> Exit:
    return {Status.TIME_LIMIT: Exit.LIMIT, Status.INTERRUPTED: Exit.INTERRUPTED}.get(status, Exit.ANSWER)


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, with rationals in full.")
floats_option = click.option(
    "--floats",
    is_flag=True,
    help="Read the file's numbers as doubles, so that 0.10000000000000001 means 0.1 and 1e20 means no bound.",
)
time_limit_option = click.option(
    "--time-limit", metavar="SECONDS", help="Stop after this long, and show the best point so far."
)
tolerance_option = click.option(
    "--tolerance",
    metavar="GAP",
    help="Where the optimum cannot be found exactly, stop when its bounds are this close.  [default: 1e-9]",
)
threshold_option = click.option(
    "--threshold",
    metavar="LAMBDA",
    help="The paper's Λ, which decides whether a point is central or deep enough to cut through. "
    "[default: 1/2 for centroid, 1/(4n) for milp]",
)


def say(message: str) -> None:
    """Write a line to stderr. If that fails the line is lost, so that the exit code still tells what happened."""
    try:
        click.echo(message, err=True)
    except OSError:
        silence(sys.stderr)


def silence(stream: TextIO) -> None:
    """Send a stream that has failed to the null device, since Python flushes it once more on its way out."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def warn(message: object) -> None:
    """Show a warning now, and keep it for the JSON."""
    say(f"warning: {message}")
    _warnings().append(str(message))


def _warnings() -> list[str]:
    found: list[str] = click.get_current_context().meta.setdefault("exacticm.warnings", [])
    return found


def print_json(record: Mapping[str, object]) -> None:
    click.echo(json.dumps({**record, "warnings": _warnings()}))


def read_problem(file: str, floats: bool, meter: Meter) -> Problem:
    """Return the problem in a file. Raises TimeUp if reading it takes all the time there is."""
    with metered(meter):
        return read_to_solve(file, floats=floats)


def unread(run: "Run") -> Result:
    """Return the result of a run whose time was all spent on reading its file."""
    return run.stopped(Status.TIME_LIMIT, "Stopped at the time limit while reading the file")


@contextmanager
def about(path: str) -> Iterator[None]:
    """Name the file in a refusal that comes after it has been read."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{excerpt(path, 200)}: {error}") from None


@contextmanager
def showing(line: Callable[[], str]) -> Iterator[None]:
    """Keep a line of progress up to date, if stderr is a terminal. Another thread asks for it."""
    if not sys.stderr.isatty():
        yield
        return
    from exacticm.report.text.terminal import live_line

    with live_line(line):
        yield


def showing_progress(run: "Run") -> AbstractContextManager[None]:
    def line() -> str:
        now, value = run.stats(), run.best()[1]
        found = "no point yet" if value is None else f"best {brief(value, 8)}"
        counts = f"{now.oracle_calls:,} points, {now.cuts:,} cuts, {now.milp_nodes:,} nodes"
        return f"{run.method}: {found}, {counts}, {now.seconds:.0f} s"

    return showing(line)
