"""A polytope in two or three dimensions, with the lattice, its centroid and a flatness direction."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

from exacticm.arithmetic.numbers import brief
from exacticm.arithmetic.vectors import Point, Vector, max_norm, rational_dot
from exacticm.errors import excerpt
from exacticm.geometry.lattice.programs import centroid
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.drawing.canvas import BLUE, INK, PALE_BLUE, PURPLE, RED, as_file, styled
from exacticm.report.drawing.plane import Plane, label_axes
from exacticm.report.drawing.view import Spot, View, form_text

_LATTICE_SIDE = 16
_CENTROID: dict[str, Any] = {"marker": "+", "color": PURPLE, "markersize": 11, "markeredgewidth": 2}
_WIDTH = "lattice width"
_TOO_FINE = "The lattice is too fine to draw."


def polytope_picture(body: VertexPolytope, direction: Vector, title: str, kind: str) -> bytes:
    with styled():
        return as_file(polytope_figure(body, direction, title), kind)


def polytope_figure(body: VertexPolytope, direction: Vector, title: str) -> Figure:
    names = ("x₁", "x₂", "x₃")[: body.n]
    figure = Figure(figsize=(6, 6))
    axes: Any = figure.add_axes((0.1, 0.12, 0.8, 0.8), projection="3d" if body.n == 3 else None)
    notes = (_draw_solid if body.n == 3 else _draw_polygon)(axes, body, direction, names)
    figure.text(0.5, 0.95, excerpt(title), ha="center", size=12, weight="bold")
    handles, labels = axes.get_legend_handles_labels()
    legend = dict(zip(labels, handles))
    figure.legend(legend.values(), legend.keys(), loc="center", bbox_to_anchor=(0.5, 0.01), ncols=len(legend))
    low, high = body.extent(direction)
    width = (
        f"Lattice width {brief(high - low, 6)}: {form_text(direction, names)} runs from {brief(low)} to {brief(high)}."
    )
    caption = "\n".join(textwrap.fill(note, 85) for note in (width, *notes))
    figure.text(0.5, -0.03, caption, ha="center", va="top", linespacing=1.5)
    return figure


def _across(view: View, body: VertexPolytope, direction: Vector) -> list[Spot]:
    """The ends of a segment through the centroid that meets both supporting hyperplanes squarely, as drawn."""
    centre, slopes = centroid(body), view.slopes(direction)
    middle, steepness = rational_dot(direction, centre), rational_dot(slopes, slopes)
    ends = ([slope * (end - middle) / steepness for slope in slopes] for end in body.extent(direction))
    return [view.spot(view.moved(centre, fractions)) for fractions in ends]


def _draw_polygon(axes: Any, body: VertexPolytope, direction: Vector, names: Sequence[str]) -> list[str]:
    plane = Plane(axes, View.around(body), names)
    plane.polygon(body)
    if not plane.lattice(body):
        plane.notes.append(_TOO_FINE)
    plane.slices(body, direction)
    for end in body.extent(direction):
        plane.line(direction, end, color=RED, linewidth=1.2, linestyle="--", label=_WIDTH)
    if body.is_full:
        arrow = {"arrowstyle": "<|-|>", "color": RED, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", *_across(plane.view, body, direction), arrowprops=arrow, annotation_clip=False)
    plane.mark(centroid(body), label="centroid", **_CENTROID)
    return plane.notes


def _draw_solid(axes: Any, body: VertexPolytope, direction: Vector, names: Sequence[str]) -> list[str]:
    view = View.around(body)
    notes = label_axes(axes, view, names)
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
    if (lattice := view.lattice(body, _LATTICE_SIDE)) is None:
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
    """An elevation and an azimuth from which the supporting planes are seen nearly edge on."""
    normal = [float(slope / max_norm(slopes)) for slope in slopes]

    def misfit(angles: tuple[int, int]) -> float:
        up, around = map(math.radians, angles)
        eye = (math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up))
        return abs(abs(sum(a * b for a, b in zip(eye, normal))) / math.hypot(*normal) - 0.25)

    return min(((up, around) for up in (16, 24) for around in (-73, -57, -33, -17, 17, 33, 57, 73)), key=misfit)
