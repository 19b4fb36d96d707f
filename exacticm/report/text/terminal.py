"""What is drawn on a terminal: the answer and the table of claims of `verify`, and a line of progress."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from exacticm.audit.checks import CLAIMS
from exacticm.report.text.notebook import counted
from exacticm.report.text.plain import (
    answer_lines,
    claims_reached,
    is_proved,
    ratio_text,
    summary_line,
    unmet_hypotheses,
)
from exacticm.result import Result

_LEGEND = """\
held: how many checks passed. x* is the point that is cut through.
closest: the largest ratio of a quantity to its bound, in dimension 2 or more,
so 1 means that the bound was attained."""


def print_verification(results: Sequence[Result]) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    answers = [answer_lines(result) for result in results]
    agree = all(answer == answers[0] for answer in answers)
    for result, answer in zip(results[:1] if agree else results, answers):
        console.print(answer[0] if agree else f"{result.method}, {answer[0]}", style="bold", soft_wrap=True)
        for line in answer[1:]:
            console.print(line, soft_wrap=True)
    console.print()
    for result in results:
        stats = result.stats
        counts = stats.oracle_calls, stats.cuts, stats.subproblems, stats.milp_calls
        work = ", ".join(map(counted, counts, ("oracle call", "cut", "subproblem", "MILP")))
        console.print(f"{result.method}: {work}, {stats.seconds:.2f} s")
    if reached := claims_reached(results):
        console.print(_table(results, reached))
        console.print(_LEGEND, style="dim")
    if is_proved(results) and not any(name.startswith(("lemma", "observation")) for name in reached):
        console.print("No lemma was exercised, since no integer variable needed a cut or a branch.")
    for line in unmet_hypotheses(results):
        console.print(line, style="dim")
    violated = any(claim.violated for result in results for claim in result.claims.values())
    colour = "green" if is_proved(results) else "red" if violated else "yellow"
    console.print(summary_line(results), style=f"bold {colour}")


def _table(results: Sequence[Result], names: list[str]) -> Table:
    """Return the table of claims, which fits 80 columns."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column("claim", no_wrap=True)
    table.add_column("says")
    for result in results:
        for heading in (f"{result.method}\nheld", "closest"):
            table.add_column(heading, justify="right", no_wrap=True)
    for name in names:
        cells: list[str | Text] = [name, CLAIMS.get(name, "your own")]
        for claim in (result.claims[name] for result in results):
            held = str(claim.held or ("n/a" if claim.not_applicable else ""))
            cells += [held, Text("VIOLATED", style="bold red") if claim.violated else ratio_text(claim.closest)]
        table.add_row(*cells)
    return table


@contextmanager
def live_line(text: Callable[[], str]) -> Iterator[None]:
    spinner = Spinner("dots")

    def line() -> Spinner:
        spinner.update(text=Text(text()))
        return spinner

    with Live(get_renderable=line, console=Console(stderr=True), transient=True, redirect_stdout=False):
        yield
