"""A line on the terminal that shows work under way, and vanishes when it ends."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text


@contextmanager
def live_line(text: Callable[[], str]) -> Iterator[None]:
    spinner = Spinner("dots")

    def line() -> Spinner:
        spinner.update(text=Text(text()))
        return spinner

    with Live(get_renderable=line, console=Console(stderr=True), transient=True, redirect_stdout=False):
        yield
