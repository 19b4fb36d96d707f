"""Writes the docs page from the judged results. A baseline's figures stay in the terminal."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks import summaries
from benchmarks.plot import draw
from benchmarks.results import Part, Results
from benchmarks.runner import QUICK
from benchmarks.solvers import BASELINE, OURS
from benchmarks.tables import Table

_INTRODUCTION = """# Benchmarks

How fast exacticm is beside other solvers, and where it loses. Only an answer that was judged right counts as solved.
Our times include the check of the answer, since that is what users get. `make bench` writes this page from its
measurements, and prints the time of every single cell: see [Running them](#running-them)."""

_METHOD = f"""\
- **Timing.** All times and limits are processor time. Each solver has a warm process and one thread. The clock covers
  building the model, or reading the file, and solving it. A solver gives up a cell, and the larger n of that family,
  once two or more seeds and most of those tried have timed out. Memory is the peak resident size of the process.
  Other work on the machine can double even processor time, and the published figures come from a busy machine.
- **Repeats.** With `--repeats N` the solvers take N turns on each instance, and each keeps its least time, which
  steadies the figures of a noisy machine. On Linux they then share one core, the last that `taskset` allows.
  A timeout, or a solve of over {QUICK} s, is not repeated. exacticm's caches are emptied before every solve.
- **Generated problems.** The harness recomputes each point's feasibility and value in fractions, with exp and log to
  70 digits, after rounding the integer variables of a floating-point answer. The value must equal the best among all
  exactly feasible answers, and that of a naive algorithm where one is cheap. Larger volumes and centroids must agree
  among the solvers. With a continuous variable, exp or log, a floating-point answer is *close* within a relative 10⁻⁵.
- **Files.** The value must be within a relative 10⁻⁶ of a rounded known optimum, or 10⁻⁵ for SCIP, and exacticm's
  answer must be checked, with a gap as small. For a TOML file the harness also checks the point. For LP and MPS
  it checks the value alone.
- **exacticm** runs `milp` on generated linear programs and `solve` on the others, with their defaults. `auto`,
  `centroid` and `milp` are the methods of `solve`. `check` includes building the `Problem`, as solving does.
- **HiGHS, SCIP and fpylll** compute in floating point, and prove nothing. The gap is 0, or on files exacticm's 10⁻⁹.
  SCIP-tight has `numerics/feastol = 1e-9`. Nobody recentres or rescales the data for them. fpylll runs LLL and its
  default closest-vector method, and takes no box.
- **SCIP-exact** is the program `scip` in its exact mode, which conda-forge's build has. Its time includes its start.
- **z3** runs its optimizer on linear arithmetic, and otherwise bisects on the value. **isl** is timed for the value
  alone. **Normaliz** computes only the volume, by its default algorithm, `SignedDec` and `Descent`."""

_RUNNING = """\
## Running them

```sh
make bench ARGS="--only linear"                  # one section, beside the peers that are installed
make bench ARGS="--folder ~/minlplib"            # a folder of problems, beside SCIP and exact SCIP
make bench ARGS="--solvers exacticm --baseline ../other --repeats 5"    # each cell beside another checkout
make bench ARGS="--no-run --docs"                # this page, from all saved answers
```

Answers are saved in `build/benchmarks`, in a file for each section and solver, and are judged together when they are
read. So sections can run side by side, peers need not run again, and copying files merges results. The harness needs
Linux or macOS.

A folder holds problem files and `expected.tsv`, with the columns `file` and `expected` and a tab between them. An entry
is an exact number, a rounded one such as `~6.00975909`, `infeasible` or `unbounded`.

The project ships no public problems. The convex models of [MINLPLib](https://www.minlplib.org) were
taken from [MINLPLib.jl](https://github.com/lanl-ansi/MINLPLib.jl) and written as [TOML](files.md).
The MPS files are from [MIPLIB 3](https://miplib.zib.de) and [Netlib](https://www.netlib.org/lp/data/).
Each set is a choice of the smallest problems, and its harder folder holds the next larger ones.
The least-squares files are random."""


def _markdown(table: Table) -> str:
    lines = (table.header, ["---"] * len(table.header), *table.rows)
    return "\n".join(f"| {' | '.join(entry.replace('|', '¦') for entry in line)} |" for line in lines)


def _titled(table: Table, *words: str) -> list[str]:
    return [f"## {table.title}", *words, _markdown(table)] if table.rows else []


def _distinct(items: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(items))


def _circumstances(results: Results) -> str:
    runs = [run for part in results.values() for run in part.runs]
    versions = _distinct(f"{name} {version}" for run in runs for name, version in run["versions"].items())
    machines, dates = (_distinct(run[key] for run in runs) for key in ("machine", "date"))
    repeats = _distinct(f"`--repeats {run.get('repeats', 1)}`" for run in runs)
    return f"- **Machine.** {machines}. Measured on {dates}, with {repeats}.\n- **Versions.** {versions}."


def _picture(parts: list[Part], folder: Path, name: str) -> Iterator[str]:
    if parts:
        draw(parts, folder / "images" / name)
        yield f"![Problems solved against processor time](images/{name})"


def _blocks(results: Results, folder: Path) -> Iterator[str]:
    files = [part for part in results.values() if part.section.folder]
    families = [part for part in results.values() if not part.section.folder]
    yield _INTRODUCTION
    yield from _titled(summaries.fault_table(results))
    yield from _titled(
        summaries.folder_table(results),
        "exacticm and SCIP-exact work in rationals, and SCIP in floats. We developed exacticm on all of these files, "
        "the harder ones included, so expect fewer to be solved among others of their size.",
    )
    yield from _picture(files, folder, "benchmarks-folders.png")
    yield from _titled(
        summaries.peer_table(results),
        "A cell is a file, or a few seeds of one generated family and size. A solver solves it if its median is within "
        "the limit and no answer is wrong. The ratio is the geometric mean over the cells that both solve, so above 1 "
        "exacticm is faster. The families are our own, and many have numbers too large for floating point.",
    )
    yield from _picture([part for part in families if "exacticm" in part.solvers], folder, "benchmarks.png")
    yield from _titled(
        summaries.loss_table(results), "A cell is lost if a peer solved it sooner, and gave no wrong answer in it."
    )
    yield from _titled(summaries.check_table(results), "These are ratios to the time with `check=False`.")
    yield from _titled(
        summaries.dimension_table(results),
        "These are median milliseconds on three random quadratics in a box of side 10⁶. `>` marks a timeout.",
    )
    yield from _titled(
        summaries.reach_table(results),
        "The box has side 10⁶. The family `fat` is linear, `quadratic` is well conditioned and has no constraints, "
        "and `ellipsoid` has a quadratic constraint. `T1` means that one of three seeds timed out.",
    )
    ours = [trial for part in families for trial in part.trials if trial.solver in OURS and trial.answered]
    yield from _titled(
        summaries.answer_table(results),
        f"Of exacticm's {len(ours):,} answers, {sum(trial.confirmed for trial in ours):,} had a peer or a naive "
        "algorithm to compare with. The others were checked for feasibility and value, and against one another.",
    )
    yield from ("## Method", f"{_circumstances(results)}\n{_METHOD}", _RUNNING)


def write_page(results: Results, folder: Path) -> None:
    shown = {
        name: replace(part, trials=trials)
        for name, part in results.items()
        if (trials := [trial for trial in part.trials if BASELINE not in trial.solver])
    }
    text = "\n\n".join(_blocks(shown, folder))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "benchmarks.md").write_text(text + "\n", encoding="utf-8")
