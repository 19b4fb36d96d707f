"""Draws polygons, lattices and lines on a pair of axes, through a View."""

import math
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from exacticm.arithmetic.vectors import Point, Vector
from exacticm.geometry.lattice.slices import heights
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.drawing.canvas import BLUE, FAINT, GREEN, INK, PALE_BLUE
from exacticm.report.drawing.view import Spot, View

_LATTICE_SIDE = 30
_SLICES = 24
_LABEL_LENGTH = 34


def label_axes(axes: Any, view: View, names: Sequence[str]) -> list[str]:
    """Sets limits, ticks and labels in two or three dimensions. Returns what a caption must say about them."""
    notes = ["Drawn in a reduced lattice basis."] if view.reduced else []
    for letter, axis, short in zip("xyz", view.axes, _free_letters(names)):
        text = axis.text(names)
        if len(text) > _LABEL_LENGTH:
            notes.append(f"{short} = {text}.")
            text = short
        axes.set(**{f"{letter}lim": axis.limits, f"{letter}label": text})
        whole = axis.exponent == 0 and math.floor(axis.high) > math.ceil(axis.low)
        getattr(axes, f"{letter}axis").set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole))
    return notes


def _free_letters(names: Sequence[str]) -> list[str]:
    return [letter for letter in "uvwpqr" if letter not in names]


def slice_heights(body: VertexPolytope, direction: Vector) -> range:
    """None of them, if they are too many to tell apart."""
    first, last = heights(body, direction)
    return range(first, last + 1) if last - first < _SLICES else range(0)


class Plane:
    """`notes` gathers what the caption must say."""

    def __init__(self, axes: Axes, view: View, names: Sequence[str]) -> None:
        self.axes, self.view = axes, view
        self.notes = label_axes(axes, view, names)
        axes.set_box_aspect(1)

    def _plot(self, spots: Sequence[Spot], **style: Any) -> None:
        if spots:
            self.axes.plot(*zip(*spots), **style)

    def polygon(self, body: VertexPolytope) -> None:
        spots = self.view.outline(body.vertices)
        if body.is_full:
            self.axes.fill(*zip(*spots), facecolor=PALE_BLUE, edgecolor=BLUE, linewidth=1.2)
        else:
            self._plot(spots, color=BLUE, linewidth=3, marker="o", markersize=5)

    def lattice(self, body: VertexPolytope) -> bool:
        """Points if they can be told apart, or else the lines that they lie on. False if those cannot either."""
        if found := self.view.lattice(body, _LATTICE_SIDE):
            size = 4.5 if sum(map(len, found)) < 200 else 2.5
            dots = {"linestyle": "", "marker": "o", "markeredgewidth": 0, "zorder": 4}
            self._plot(found[0], color=INK, markersize=size, label="integer points", **dots)
            self._plot(found[1], color=FAINT, markersize=0.75 * size, **dots)
            if not any(found):
                self.notes.append("No integer point is in view.")
            return True
        lines = [(axis.form, axis.integers(_LATTICE_SIDE)) for axis in self.view.axes]
        for form, levels in lines:
            for height in levels or ():
                self.line(form, height, color=INK, linewidth=0.7, linestyle=":", zorder=4)
        if any(levels for _, levels in lines):
            self.notes.append("The integer points lie densely along the dotted lines.")
        elif all(levels is None for _, levels in lines):
            return False
        else:
            self.notes.append("No integer point is in view.")
        return True

    def line(self, normal: Point | Vector, height: mpq | int, **style: Any) -> None:
        self._plot(self.view.level(normal, height), **style)

    def slices(self, body: VertexPolytope, direction: Vector) -> None:
        for height in slice_heights(body, direction):
            self.line(direction, height, color=GREEN, linewidth=0.7, alpha=0.6)
            chord = self.view.outline(body.section((-height, *direction)).vertices)
            self._plot(chord, color=GREEN, linewidth=2.2, solid_capstyle="round", label="slices")

    def mark(self, point: Point | Vector, **style: Any) -> None:
        self._plot([self.view.spot(point)], linestyle="", zorder=5, **style)
