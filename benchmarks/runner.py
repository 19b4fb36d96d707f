"""Runs a section: each cell, each seed, each solver. Each cell is saved as it ends."""

import datetime
import os
import platform
import re
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from benchmarks.problems import Case, Question
from benchmarks.process import Attempt, Process
from benchmarks.results import Record, record, store
from benchmarks.sections import Cell, Section
from benchmarks.solvers import SOLVERS, installed_version

QUICK = 0.5
"""Seconds. A slower solve is not repeated: it costs more, and spans more of the machine's swings."""


def run_section(
    section: Section, results: Path, baseline: Path | None, repeats: int, announce: Callable[[str], object]
) -> None:
    """All its solvers must be installed."""
    packages = ["gmpy2", "python-flint", *(SOLVERS[name].package for name in section.solvers)]
    versions = {package: installed_version(package) for package in dict.fromkeys(packages)}
    run = {"date": datetime.date.today().isoformat(), "machine": _machine(), "versions": versions, "repeats": repeats}
    outgrown: set[tuple[str, str, int]] = set()
    with ExitStack() as stack:
        if repeats > 1 and hasattr(os, "sched_setaffinity"):
            # Cores differ in pace for seconds on end, so the solvers, which inherit this, are all held to one.
            cores = os.sched_getaffinity(0)
            os.sched_setaffinity(0, {max(cores)})
            stack.callback(os.sched_setaffinity, 0, cores)
        warm_up = section.warm_up()
        processes = {
            name: stack.enter_context(closing(Process(SOLVERS[name].command(baseline), warm_up)))
            for name in section.solvers
        }
        for cell in section.cells:
            announce(f"{section.name}: {cell}")
            skipping = {name for name in processes if (name, cell.family, cell.digits) in outgrown}
            for name, records in _run_cell(section, cell, processes, skipping, repeats).items():
                store(results, section, name, cell, records, run | {"pace": _pace()})
                if gives_up(records):
                    outgrown.add((name, cell.family, cell.digits))
                processes[name].end_cell()


def gives_up(records: list[Record]) -> bool:
    """After two timeouts, if they are most of the seeds that were tried."""
    timeouts = [saved["answer"] is None for saved in records if "answer" in saved]
    return sum(timeouts) >= 2 and 2 * sum(timeouts) > len(timeouts)


def fastest(processes: Mapping[str, Process], question: Question, limit: float, repeats: int) -> dict[str, Attempt]:
    """Each solver's quickest attempt. They take turns, so that a drift in the machine's speed meets them alike."""
    best = {name: process.attempt(question, limit) for name, process in processes.items()}
    for _ in range(repeats - 1):
        for name, process in processes.items():
            if best[name].answer and best[name].seconds <= QUICK:
                best[name] = min(best[name], process.attempt(question, limit), key=lambda attempt: attempt.seconds)
    return best


def _run_cell(
    section: Section, cell: Cell, processes: Mapping[str, Process], skipping: set[str], repeats: int
) -> dict[str, list[Record]]:
    cases: list[Case] = [section.case(cell, seed) for seed in range(section.seeds)]
    found: dict[str, list[Record]] = {name: [] for name in processes if SOLVERS[name].takes(cases[0].question)}
    for case in cases:
        active = {name: processes[name] for name in found if name not in skipping and not gives_up(found[name])}
        attempts = fastest(active, case.question, section.limit, repeats)
        for name, records in found.items():
            records.append(record(case, section.limit, attempts.get(name)))
    return found


def _pace() -> float:
    """Milliseconds for a fixed loop. Processor time too grows when other work shares a core or its caches."""
    start = time.thread_time()
    sum(len({i: str(i) for i in range(1000)}) for _ in range(30))
    return 1000 * (time.thread_time() - start)


def _machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            processor = found[1]
    python = f"{platform.python_implementation()} {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, {python}"
