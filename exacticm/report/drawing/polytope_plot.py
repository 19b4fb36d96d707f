"""Draws a polytope in two or three dimensions with Matplotlib, with the lattice, its centroid and its lattice width."""

import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib.style
from gmpy2 import mpq
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

from exacticm.arithmetic.numbers import HALF, ZERO, brief
from exacticm.arithmetic.vectors import Point, Vector, identity, max_norm, rational_dot
from exacticm.errors import InputError, excerpt
from exacticm.geometry.lattice.programs import centroid
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.drawing.view import Spot, View, ViewAxis, form_text, slice_heights

_NAMES = ("x₁", "x₂", "x₃")
_SIZE = (6, 7.3)
_LABEL_LENGTH = 34
_PLANE_SIDE, _SOLID_SIDE = 30, 16
"""The most integer points that are drawn along one axis, in two and in three dimensions."""
INK, FAINT = "#1f2933", "#9aa5b1"
BLUE, PALE_BLUE = "#1d5fa8", "#cfe2f6"
RED, GREEN, PURPLE = "#c8401e", "#12805c", "#7b4bb7"

_STYLE: dict[str, Any] = {
    # Names come from users' files, so a dollar sign in them is a dollar sign.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "exacticm",
    "font.size": 9,
    "text.color": INK,
    "axes.edgecolor": FAINT,
    "axes.labelcolor": INK,
    "axes.formatter.useoffset": False,
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
}
_CENTROID: dict[str, Any] = {"marker": "+", "color": PURPLE, "markersize": 11, "markeredgewidth": 2}
_WIDTH = "lattice width"
_NO_POINT = "No integer point is in view."
_TOO_FINE = "The lattice is too fine to draw."


def polytope_picture(body: VertexPolytope, direction: Vector, title: str, kind: str) -> bytes:
    """Return the picture as a file of a kind such as "png". `direction` is one that attains the lattice width.

    The user's own matplotlibrc is set aside, and no global state is left changed.
    """
    content, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = _figure(body, direction, title)
        figure.savefig(content, format=kind, dpi=150, metadata=undated, bbox_inches="tight", pad_inches=0.2)
    return content.getvalue()


def _figure(body: VertexPolytope, direction: Vector, title: str) -> Figure:
    figure = _illustrate(Figure(figsize=_SIZE), body, direction)
    figure.text(0.5, 0.96, excerpt(title), ha="center", size=12, weight="bold")
    return figure


def new_figure(body: VertexPolytope, direction: Vector) -> Figure:
    """Return the picture as a figure that pyplot knows, so that `pyplot.show` and notebooks display it."""
    from matplotlib import pyplot

    with matplotlib.style.context(_STYLE):
        return _illustrate(pyplot.figure(figsize=_SIZE, layout="none"), body, direction)


def add_to_axes(axes: Any, body: VertexPolytope, direction: Vector) -> None:
    """Draw on a user's axes in the polytope's own coordinates, and keep in view what is there already."""
    view = _own_view(body)
    before = [getattr(axes, f"get_{letter}lim")() for letter in "xyz"[: body.n]] if axes.has_data() else []
    (_draw_solid if body.n == 3 else _draw_polygon)(axes, view, body, direction)
    for letter, axis, old in zip("xyz", view.axes, before):
        axes.set(**{f"{letter}lim": (min(*old, *axis.limits), max(*old, *axis.limits))})


class _OwnAxis(ViewAxis):
    """An axis that is neither shifted nor scaled, so that a user can draw more on it."""

    exponent, shift = 0, ZERO


def _own_view(body: VertexPolytope) -> View:
    axes = []
    for form in identity(body.n):
        low, high = body.extent(form)
        margin = max((high - low) / 10, HALF)
        if max(-low, high) > min(10**12 * margin, mpq(10) ** 100):
            raise InputError("floats cannot show this polytope in its own coordinates: leave out ax, or move it")
        axes.append(_OwnAxis(form, low - margin, high + margin))
    return View(tuple(axes), reduced=False)


def _illustrate(figure: Figure, body: VertexPolytope, direction: Vector) -> Figure:
    """Fill an empty figure with the drawing, a legend and a caption."""
    axes: Any = figure.add_axes((0.12, 0.28, 0.8, 0.66), projection="3d" if body.n == 3 else None)
    notes = (_draw_solid if body.n == 3 else _draw_polygon)(axes, View.around(body), body, direction)
    handles, labels = axes.get_legend_handles_labels()
    legend = dict(zip(labels, handles))
    figure.legend(legend.values(), legend.keys(), loc="center", bbox_to_anchor=(0.5, 0.19), ncols=len(legend))
    low, high = body.extent(direction)
    width = (
        f"Lattice width {brief(high - low, 6)}: {form_text(direction, _NAMES)} runs from {brief(low)} to {brief(high)}."
    )
    caption = "\n".join(textwrap.fill(note, 85) for note in (width, *notes))
    figure.text(0.5, 0.155, caption, ha="center", va="top", linespacing=1.5)
    return figure


def _label_axes(axes: Any, view: View) -> list[str]:
    """Set the limits, ticks and labels, and return what a caption must say about them."""
    notes = view.notes
    for letter, axis, short in zip("xyz", view.axes, "uvw"):
        text = axis.text(_NAMES)
        if len(text) > _LABEL_LENGTH:
            notes.append(f"{short} = {text}.")
            text = short
        axes.set(**{f"{letter}lim": axis.limits, f"{letter}label": text})
        whole = axis.exponent == 0 and math.floor(axis.high) > math.ceil(axis.low)
        getattr(axes, f"{letter}axis").set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole))
    return notes


def _across(view: View, body: VertexPolytope, direction: Vector) -> list[Spot]:
    """Return the ends of a segment through the centroid that is drawn at right angles to both supporting planes."""
    centre, slopes = centroid(body), view.slopes(direction)
    middle, steepness = rational_dot(direction, centre), rational_dot(slopes, slopes)
    ends = ([slope * (end - middle) / steepness for slope in slopes] for end in body.extent(direction))
    return [view.spot(view.moved(centre, fractions)) for fractions in ends]


def _plot(axes: Any, spots: Sequence[Spot], **style: Any) -> None:
    if spots:
        axes.plot(*zip(*spots), **style)


def _draw_polygon(axes: Any, view: View, body: VertexPolytope, direction: Vector) -> list[str]:
    notes, outline = _label_axes(axes, view), view.outline(body.vertices)
    axes.set_box_aspect(1)
    if body.is_full:
        axes.fill(*zip(*outline), facecolor=(BLUE, 0.18), edgecolor=BLUE, linewidth=1.2)
    else:
        _plot(axes, outline, color=BLUE, linewidth=3, marker="o", markersize=5)
    notes += _draw_lattice(axes, view, body)
    for height in slice_heights(body, direction) or ():
        _plot(axes, view.level(direction, height), color=GREEN, linewidth=0.7, alpha=0.6)
        chord = view.outline(body.section((-height, *direction)).vertices)
        _plot(axes, chord, color=GREEN, linewidth=2.2, solid_capstyle="round", label="slices")
    for end in body.extent(direction):
        _plot(axes, view.level(direction, end), color=RED, linewidth=1.2, linestyle="--", label=_WIDTH)
    if body.is_full:
        arrow = {"arrowstyle": "<|-|>", "color": RED, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", *_across(view, body, direction), arrowprops=arrow, annotation_clip=False)
    _plot(axes, [view.spot(centroid(body))], linestyle="", zorder=5, label="centroid", **_CENTROID)
    return notes


def _draw_lattice(axes: Any, view: View, body: VertexPolytope) -> list[str]:
    """Draw the integer points of the plane, or the lines that they crowd on, and return notes for the caption."""
    if found := view.lattice(body, _PLANE_SIDE):
        size = 4.5 if sum(map(len, found)) < 200 else 2.5
        dots = {"linestyle": "", "marker": "o", "markeredgewidth": 0, "zorder": 4}
        _plot(axes, found[0], color=INK, markersize=size, label="integer points", **dots)
        _plot(axes, found[1], color=FAINT, markersize=0.75 * size, **(dots | {"zorder": 3}))
        return [] if any(found) else [_NO_POINT]
    if lines := view.lattice_lines(_PLANE_SIDE):
        for line in lines:
            _plot(axes, view.level(*line), color=INK, linewidth=0.7, linestyle=":", zorder=4)
        return ["The integer points lie densely along the dotted lines."]
    return [_TOO_FINE if all(axis.integers(_PLANE_SIDE) is None for axis in view.axes) else _NO_POINT]


def _draw_solid(axes: Any, view: View, body: VertexPolytope, direction: Vector) -> list[str]:
    notes = _label_axes(axes, view)
    axes.computed_zorder = False
    axes.set_proj_type("ortho")
    axes.set_box_aspect((1, 1, 1), zoom=0.92)
    axes.view_init(*_camera(view.slopes(direction)))
    axes.grid(False)
    walls = [wall for end in set(body.extent(direction)) if (wall := view.level(direction, end))]
    axes.add_collection3d(Poly3DCollection(walls, facecolor=(RED, 0.08), edgecolor=RED, linestyle="--", linewidth=0.9))
    masks = body.facets if body.is_full else [(1 << len(body.vertices)) - 1]
    faces = [view.outline(v for i, v in enumerate(body.vertices) if mask >> i & 1) for mask in masks]
    if body.dimension >= 2:
        axes.add_collection3d(Poly3DCollection(faces, facecolor=(PALE_BLUE, 0.45), edgecolor=BLUE, linewidth=1))
    else:
        axes.plot(*zip(*faces[0]), color=BLUE, linewidth=3, marker="o")
    if (lattice := view.lattice(body, _SOLID_SIDE)) is None:
        notes.append(_TOO_FINE)
    else:
        inside, outside = lattice
        dots = {"linestyle": "", "marker": "o", "markeredgewidth": 0, "color": INK}
        if 0 < len(outside) <= 250:
            axes.plot(*zip(*outside), markersize=2.5, alpha=0.3, **dots)
        if inside:
            axes.plot(*zip(*inside), markersize=5 if len(inside) < 100 else 2, label="integer points", **dots)
        notes.append(f"Integer points in the polytope: {len(inside):,}.")
    axes.plot(*zip(*_across(view, body, direction)), color=RED, marker="o", markersize=3, label=_WIDTH)
    axes.plot(*zip(view.spot(centroid(body))), linestyle="", label="centroid", **_CENTROID)
    return notes


def _camera(slopes: Point) -> tuple[int, int]:
    """Return an elevation and an azimuth from which the supporting planes are seen nearly edge on."""
    normal = [float(slope / max_norm(slopes)) for slope in slopes]

    def misfit(angles: tuple[int, int]) -> float:
        up, around = map(math.radians, angles)
        eye = (math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up))
        return abs(abs(sum(a * b for a, b in zip(eye, normal))) / math.hypot(*normal) - 0.25)

    return min(((up, around) for up in (16, 24) for around in (-73, -57, -33, -17, 17, 33, 57, 73)), key=misfit)
