"""Draws the measurements as PNG files. It needs the `plot` extra."""

from collections.abc import Mapping
from itertools import cycle
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from proofs.harness.verdicts import Finding, Plot


def _lines(plot: Plot) -> Figure:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    # The two methods often coincide, so every other line is dashed and has open markers.
    for (name, points), style in zip(plot.series.items(), cycle(("o-", "s--"))):
        axes.plot(*zip(*points), style, label=name, markersize=5, fillstyle="full" if style == "o-" else "none")
    axes.set(title=plot.title, xlabel=plot.x_label, ylabel=plot.y_label)
    if plot.logarithmic:
        axes.set_yscale("log")
    else:
        axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, fontsize="small")
    return figure


def _tightness(findings: Mapping[str, Finding]) -> Figure:
    figure = Figure(figsize=(7, 2 + 0.35 * len(findings)), layout="constrained")
    axes = figure.subplots()
    for n in (2, 3, 4):
        ratios = [float(finding.closest.get(n, 0)) for finding in findings.values()]
        axes.barh([row + (n - 3) / 4 for row in range(len(findings))], ratios, 0.25, label=f"closest found, n = {n}")
    axes.set_yticks(range(len(findings)), list(findings))
    known = [(float(ratio), row) for row, finding in enumerate(findings.values()) for ratio in finding.bodies.values()]
    axes.plot(*zip(*known), "D", color="white", markeredgecolor="black", label="known bodies")
    axes.axvline(1, color="black", linewidth=0.8)
    axes.invert_yaxis()
    axes.set(title="How close each bound comes to equality", xlabel="ratio to the bound", xlim=(0, 1.05))
    figure.legend(loc="outside lower center", ncols=4, fontsize="small")
    return figure


def draw(findings: Mapping[str, Finding], folder: Path) -> list[Path]:
    figures = {plot.name: _lines(plot) for finding in findings.values() for plot in finding.plots}
    if bounds := {name: finding for name, finding in findings.items() if finding.bodies}:
        figures["tightness"] = _tightness(bounds)
    paths = [folder / f"{name}.png" for name in figures]
    for path, figure in zip(paths, figures.values()):
        figure.savefig(path, dpi=130)
    return paths
