"""Problems solved against time."""

from pathlib import Path

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from benchmarks.results import Part
from benchmarks.solvers import PEERS

_COLOURS = {"exacticm": "black"} | dict(
    zip(sorted(PEERS - {"imports"}), colormaps["tab10"].colors + colormaps["Dark2"].colors[::-1])
)
_COLUMNS = 3


def draw(parts: list[Part], path: Path) -> None:
    columns, rows = min(len(parts), _COLUMNS), -(-len(parts) // _COLUMNS)
    figure = Figure(figsize=(4.4 * columns, 3.3 * rows), layout="constrained")
    for index, part in enumerate(parts, 1):
        _panel(figure.add_subplot(rows, columns, index), part)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)


def _panel(axes: Axes, part: Part) -> None:
    start = min((trial.seconds for trial in part.trials if trial.solved), default=0.001) / 2
    most = 1
    for solver in filter(_COLOURS.__contains__, part.solvers):
        trials = [trial for trial in part.trials if trial.solver == solver]
        times = sorted(trial.seconds for trial in trials if trial.solved)
        end, most = max(trial.limit for trial in trials), max(most, len(trials))
        label = f"{solver}: {len(times)} of {len(trials)}"
        axes.step(
            [start, *times, end],
            [*range(len(times) + 1), len(times)],
            where="post",
            color=_COLOURS[solver],
            label=label,
        )
    axes.set(xscale="log", xlabel="processor seconds", ylabel="solved correctly", ylim=(0, 1.04 * most))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_title(part.section.title.partition(",")[0], fontsize=11)
    axes.legend(fontsize=8, loc="upper left", framealpha=0.7)
    axes.grid(alpha=0.25)
