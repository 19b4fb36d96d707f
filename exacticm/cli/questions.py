"""The two questions that follow an answer: `solve --explain` and `solve --all`."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import click

from exacticm.arithmetic.numbers import brief
from exacticm.cli import common
from exacticm.errors import excerpt
from exacticm.meter import TimeUp
from exacticm.model.model import Model
from exacticm.model.problem import Problem
from exacticm.report.text.plain import as_text
from exacticm.result import Result
from exacticm.studies.conflict import Filter
from exacticm.studies.optima import IncompleteList, optimal_points
from exacticm.studies.trials import Trials

Addition = tuple[dict[str, Any], common.Exit]
"""The fields to add to the JSON, and the exit code."""


def explain(problem: Problem, trials: Trials, as_json: bool) -> Addition:
    """Find constraints that conflict, and print them unless the output is JSON."""
    search = Filter(problem, trials)
    with common.showing(lambda: f"explaining: {len(search.kept):,} constraints left, {trials.count:,} runs"):
        code = _until_stopped(search.reduce, "these constraints conflict, but some may not be needed")
    for doubt in search.doubts():
        common.warn(doubt)
    irreducible, found = not code and not search.doubts(), search.constraints()
    if not as_json and found:
        needed = ", and each is needed for that" if irreducible else ""
        click.echo(f"within the variables' bounds no point satisfies these constraints{needed}:")
        click.echo("\n".join(f"  {excerpt(text, 1000)}" for text in found))
    elif not as_json:
        click.echo("no constraint is to blame: the variables' bounds and the objective's domain leave no point")
    return {"conflict": found, "irreducible": irreducible}, code


def list_all(model: Model, answer: Result, trials: Trials, as_json: bool) -> Addition:
    """List the optimal points. As text, each is printed when it is found, and is not kept."""
    points, count, complete = [], 0, False

    def work() -> None:
        nonlocal count, complete
        try:
            for point in optimal_points(model, answer, trials):
                if as_json:
                    points.append(as_text(point))
                else:
                    click.echo("  " + ", ".join(f"{excerpt(name)} = {brief(value)}" for name, value in point.items()))
                count += 1
            complete = True
        except IncompleteList as doubt:
            common.warn(doubt)

    if not as_json:
        click.echo("optimal points:")
    with common.showing(lambda: f"listing: {count:,} optimal points") if as_json else nullcontext():
        code = _until_stopped(work, "there may be more optimal points")
    if not as_json:
        click.echo(f"{count:,} in all" if complete else f"{count:,} listed, and there may be more")
    return {"optima": points, "complete": complete}, code


def _until_stopped(work: Callable[[], None], caveat: str) -> common.Exit:
    """Do the work and return the exit code, with the `caveat` as a warning if it was stopped."""
    try:
        work()
    except TimeUp:
        common.warn(f"stopped at the time limit: {caveat}")
        return common.Exit.LIMIT
    except KeyboardInterrupt:
        common.warn(f"interrupted: {caveat}")
        return common.Exit.INTERRUPTED
    return common.Exit.ANSWER
