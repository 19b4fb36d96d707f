"""The command line of the benchmarks."""

import re
import sys
from dataclasses import replace
from pathlib import Path

import click
import rich.box
import rich.table
from rich.console import Console
from rich.text import Text

from benchmarks import summaries, tables
from benchmarks.families import FAMILIES
from benchmarks.results import Results, load
from benchmarks.runner import QUICK, run_section
from benchmarks.sections import SECTIONS, Section, folder_section
from benchmarks.solvers import BASELINE, OURS, PEERS, ROOT, SOLVERS, installed_version

_FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)
_GROUPS = {"exacticm": OURS, "peers": PEERS, "baseline": {name + BASELINE for name in OURS}}


def _solvers(_context: click.Context, _option: click.Parameter, given: str) -> set[str]:
    known = {name.lower(): {name} for name in SOLVERS} | _GROUPS
    words = [word.strip() for word in given.lower().split(",")]
    if unknown := [word for word in words if word not in known]:
        raise click.BadParameter(f"unknown solver '{unknown[0]}'; the choices are {', '.join(known)}")
    chosen = set().union(*map(known.get, words))
    return chosen | {name + BASELINE for name in chosen & OURS}


def _show(console: Console, table: tables.Table) -> None:
    if table.rows:
        shown = rich.table.Table(*table.header, title=table.title, box=rich.box.SIMPLE_HEAD, title_justify="left")
        for row in table.rows:
            shown.add_row(*(Text(entry, "red" * ("✗" in entry)) for entry in row))
        console.print(shown)


def _report(results: Results) -> None:
    console = Console(width=None if sys.stdout.isatty() else 300)
    for part in results.values():
        _show(console, tables.section_table(part))
    families = {cell.family for part in results.values() for cell in part.cells} & FAMILIES.keys()
    _show(console, tables.Table("", ["Family", "Instances"], [[name, FAMILIES[name][1]] for name in sorted(families)]))
    console.print(tables.LEGEND, end="\n\n", highlight=False)
    for summary in summaries.ALL:
        _show(console, summary(results))


def _narrowed(section: Section, solvers: set[str], cells: str, seeds: int | None, limit: float | None) -> Section:
    words = set(re.findall(r"[^, ]+", cells))
    names = [name + ending for name in section.solvers for ending in ("", BASELINE) if name + ending in solvers]
    for package in {SOLVERS[name].package for name in names if not installed_version(SOLVERS[name].package)}:
        click.echo(f"{section.name}: {package} is not installed, and is skipped", err=True)
    return replace(
        section,
        limit=limit or section.limit,
        seeds=seeds if seeds and not section.folder else section.seeds,
        solvers=tuple(name for name in names if installed_version(SOLVERS[name].package)),
        cells=tuple(cell for cell in section.cells if words <= set(re.split(",? ", str(cell)))),
    )


@click.command()
@click.option("--only", multiple=True, type=click.Choice(list(SECTIONS)), help="Run this section. May be repeated.")
@click.option(
    "--folder",
    "folders",
    multiple=True,
    type=_FOLDER,
    help="Run the problems that this folder's expected.tsv names, beside SCIP. May be repeated.",
)
@click.option(
    "--solvers",
    default="exacticm,peers",
    show_default=True,
    callback=_solvers,
    help="Names with commas between. 'exacticm' is all of its variants, and 'baseline' the other checkout alone.",
)
@click.option("--baseline", type=_FOLDER, help="Another checkout of exacticm, to be timed beside this one.")
@click.option("--cells", default="", help="Run the cells whose name has all of these words, such as 'fat n=4 B=1e6'.")
@click.option("--seeds", type=click.IntRange(1), help="Instances in each cell, instead of each section's own number.")
@click.option(
    "--repeats",
    default=1,
    type=click.IntRange(1),
    help=f"Give each instance to the solvers in turn this often, and keep each one's least time. "
    f"A solve of over {QUICK} s is not repeated.",
)
@click.option(
    "--time-limit",
    type=click.FloatRange(0.001, 86_400),
    help="Seconds of processor time for each solve, instead of each section's own limit.",
)
@click.option(
    "--results",
    "saved",
    default=ROOT / "build" / "benchmarks",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder of saved answers, build/benchmarks by default. A run replaces only what it measures.",
)
@click.option("--no-run", is_flag=True, help="Only judge and report the saved answers.")
@click.option(
    "--docs",
    is_flag=False,
    flag_value=str(ROOT / "docs"),
    type=click.Path(file_okay=False, path_type=Path),
    help="Write benchmarks.md and its plots from all saved answers, into docs/ or this folder.",
)
def main(
    only: tuple[str, ...],
    folders: tuple[Path, ...],
    solvers: set[str],
    baseline: Path | None,
    cells: str,
    seeds: int | None,
    repeats: int,
    time_limit: float | None,
    saved: Path,
    no_run: bool,
    docs: Path | None,
) -> None:
    """Time exacticm beside its installed peers. Exits with 1 if it gave a wrong answer or an error."""
    # A volume has more digits than Python converts by default, and a long sum in a file is a deep tree.
    sys.set_int_max_str_digits(0)
    sys.setrecursionlimit(100_000)
    if baseline and not (baseline / "exacticm" / "__init__.py").exists():
        raise click.UsageError(f"{baseline} is no checkout of exacticm")
    if len({folder.name for folder in set(folders)}) < len(set(folders)):
        raise click.UsageError("two folders have the same name, under which their results would be saved")
    solvers -= set() if baseline else _GROUPS["baseline"]
    try:
        chosen = {section.name: section for section in (*map(SECTIONS.get, only), *map(folder_section, folders))}
        if not no_run:
            sections = [_narrowed(each, solvers, cells, seeds, time_limit) for each in (chosen or SECTIONS).values()]
            if not (chosen := {section.name: section for section in sections if section.solvers and section.cells}):
                raise click.UsageError("no cell and solver match the options")
            with Console(stderr=True).status("") as status:
                for section in chosen.values():
                    run_section(section, saved, baseline, repeats, status.update)
        results = load(saved, () if docs else list(chosen))
    except (ValueError, OSError) as error:
        raise click.UsageError(str(error)) from None
    if not results:
        raise click.UsageError(f"{saved} holds no such results")
    _report(results)
    if docs:
        # Matplotlib is needed for nothing else.
        from benchmarks.page import write_page

        write_page(results, docs)
    sys.exit(bool(summaries.fault_table(results).rows))


if __name__ == "__main__":
    main()
