"""A sweep on the terminal: a progress bar while it runs, and then its summary."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from exacticm.arithmetic.numbers import from_text, public
from exacticm.errors import excerpt
from exacticm.report.text.plain import ratio_text
from exacticm.sweep.summary import Summary

_SLOW_SHOWN = 3


def _outcomes(counts: dict[str, int]) -> str:
    return ", ".join(f"{count:,} {outcome}" for outcome, count in counts.items())


@contextmanager
def progress_bar(summary: Summary, count: int) -> Iterator[Callable[[], None]]:
    """Show a progress bar if stderr is a terminal, and yield the function to call after each line."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn(), "{task.description}"
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=count, completed=summary.instances)
        yield lambda: bar.update(task, completed=summary.instances, description=_outcomes(summary.outcomes))


def summary_lines(totals: dict[str, Any]) -> Iterator[str]:
    """Yield the totals from `Summary.as_json` as text. No line is wrapped, so a command can be copied whole."""
    yield f"{totals['instances']:,} instances, {totals['inexact']:,} of them inexact: {_outcomes(totals['outcomes'])}"
    yield f"{totals['runs']:,} runs, {totals['oracle_calls']:,} oracle calls, {totals['cuts']:,} cuts"
    yield ""
    yield f"{'claim':16}{'held':>10}{'n/a':>8}{'closest':>10}  replay"
    for name, claim in totals["claims"].items():
        ratio = ratio_text(claim["closest"] and public(from_text(claim["closest"])))
        counts = f"{claim['held']:10,}{claim['not_applicable']:8,}{'VIOLATED' if claim['violated'] else ratio:>10}"
        replay = "" if claim["violated"] else excerpt(claim["closest_replay"] or "", 5000)
        yield f"{excerpt(name):16}{counts}  {replay}".rstrip()
    for outcome in ("slow", "error", "violated"):
        listed = [trouble for trouble in totals["troubles"] if trouble["outcome"] == outcome]
        listed = listed[:_SLOW_SHOWN] if outcome == "slow" else listed
        if listed:
            yield ""
        for trouble in listed:
            yield f"{outcome}: instance {trouble['instance']}, {excerpt(trouble['message'], 300)}"
            yield f"  {excerpt(trouble['replay'], 5000)}"
        if more := totals["outcomes"][outcome] - len(listed):
            yield f'and {more:,} more, whose lines have "outcome":"{outcome}"'
    held, violated = (sum(claim[key] for claim in totals["claims"].values()) for key in ("held", "violated"))
    yield ""
    proved = totals["claims"]["answer"]["held"]
    yield f"{proved:,} of {totals['runs']:,} answers proved; {held:,} checks held, {violated:,} violated"
