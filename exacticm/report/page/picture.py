"""The picture of one step: a polygon, a line, or the shadow of a polytope of higher dimension."""

import cmath
import itertools
from collections.abc import Iterable, Sequence
from functools import cached_property

from gmpy2 import mpq

from exacticm.arithmetic.matrices import inverse
from exacticm.arithmetic.numbers import ZERO, Number
from exacticm.arithmetic.vectors import Point, Vector, at_most, dot, integral, max_norm, negated, rational_dot
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.drawing import curves
from exacticm.report.drawing.sketch import Sketch, Spot, Ticks
from exacticm.report.drawing.view import View, ViewAxis, in_cyclic_order, slice_heights
from exacticm.report.markup import Markup, tag
from exacticm.report.page.sight import Sight
from exacticm.report.page.story import Story, readable
from exacticm.report.page.trace import SubproblemNode
from exacticm.run.oracle import Reply

_SIDE, _STRIP, _LATTICE_SIDE = 600, 260, 40
_BASE, _THICK = 0.16, 0.1
"""Where a line lies in its strip, and how far its intervals reach to either side."""


class Picture:
    """The drawing of one subproblem, on axes that are labelled in the user's variables.

    Points are in the subproblem's coordinates, unless they are said to be the box's. If there is a `sight`, polytopes
    are given as their shadows in it.
    """

    def __init__(self, story: Story, node: SubproblemNode, around: VertexPolytope, sight: Sight | None) -> None:
        self.story, self.node, self.sight, self.is_shadow = story, node, sight, sight is not None
        self.view = View.upright(around) if sight else _rising(View.around(around, node.coordinates.forms), node)
        self.sketch = Sketch(_SIDE, _STRIP if node.n == 1 else _SIDE)
        self.notes = self.view.notes
        forms = sight or [axis.form for axis in self.view.axes]
        self._labels = [self._label(axis, form) for axis, form in zip(self.view.axes, forms)]
        if sight:
            self.notes.append(f"This is a shadow of a polytope in {node.n} dimensions, so its areas are not volumes.")

    def _label(self, axis: ViewAxis, form: Vector) -> tuple[str, Ticks]:
        """Return the title and the ticks of an axis that shows a form of the subproblem."""
        user = self.node.coordinates.user_form(form)
        sign = 1 if user.pitch > 0 else -1
        shown = ViewAxis(tuple(sign * a for a in user.form), sign * user.at(axis.low), sign * user.at(axis.high))
        return shown.text(self.story.subject.names), shown.ticks

    def measure_from(self, point: Vector, normal: Point) -> None:
        """Label the upward axis of a sight along a cut by the height above its point, along the normal as printed."""
        coefficients = self.node.coordinates.coefficients(integral(normal))
        scale = max_norm(readable(coefficients, ZERO)[0]) / max_norm(coefficients)
        axis, base = self.view.axes[1], self.flat(point)[1]
        shown = ViewAxis((1,), scale * (axis.low - base), scale * (axis.high - base))
        self._labels[1] = (
            shown.text(["(height above x* along h)" if shown.exponent else "height above x* along h"]),
            shown.ticks,
        )
        self.notes.append("It is seen along the cut, which therefore shows as a line.")

    def flat(self, point: Sequence[mpq | int]) -> Point:
        """Return a point's shadow, or the point itself if it lies on a line or in a plane already."""
        return self.sight.flat(point) if self.sight and len(point) > 2 else tuple(map(mpq, point))

    def spot(self, point: Sequence[mpq | int]) -> Spot:
        x, *y = (axis.share(rational_dot(axis.form, self.flat(point))) for axis in self.view.axes)
        return x, y[0] if y else _BASE

    def _outline(self, points: Iterable[Sequence[mpq | int]], thickness: float = _THICK) -> list[Spot]:
        spots = list(map(self.spot, in_cyclic_order(tuple(map(mpq, point)) for point in points)))
        if self.node.n > 1 or not spots:
            return spots
        (left, _), (right, _) = spots[0], spots[-1]
        low, high = _BASE - thickness, _BASE + thickness
        return [(left, low), (right, low), (right, high), (left, high)]

    def body(self, kind: str, meaning: str, *bodies: Iterable[Sequence[mpq | int]], thickness: float = _THICK) -> None:
        """Draw polytopes, each of which is given by its vertices."""
        self.sketch.area(kind, meaning, *(self._outline(vertices, thickness) for vertices in bodies))

    def differences(self, kind: str, meaning: str, body: VertexPolytope, centre: Vector, scale: mpq) -> None:
        """Draw centre + scale·(P - P). The difference body of a polygon has each edge once in either direction."""
        if self.node.n == 1:
            reach = scale * body.width((1,))
            self.body(kind, meaning, [(centre[0] - reach,), (centre[0] + reach,)], thickness=_THICK / 2)
            return
        spots, (x, y), factor = self._outline(body.vertices), self.spot(centre), float(scale)
        edges = [complex(*b) - complex(*a) for a, b in zip(spots, spots[1:] + spots[:1])]
        turning = sorted([*edges, *(-edge for edge in edges)], key=cmath.phase)
        corners = list(itertools.accumulate(turning))
        middle = sum(corners) / len(corners)
        moved = (factor * (corner - middle) for corner in corners)
        self.sketch.area(kind, meaning, [(x + step.real, y + step.imag) for step in moved])

    def dots(self, kind: str, meaning: str, points: Iterable[Sequence[mpq | int]]) -> None:
        self.sketch.dots(kind, meaning, map(self.spot, points))

    def _level(self, normal: Point | Vector, height: mpq | int) -> list[Spot]:
        spots = list(map(self.spot, _section(self.view.frame, normal, height)))
        return [(spots[0][0], 0), (spots[0][0], 1)] if self.node.n == 1 and spots else spots

    def _flat_normal(self, normal: Point | Vector) -> Point | Vector:
        """Return the normal that a hyperplane has in the picture. In a sight it must be one that is seen edge-on."""
        if self.sight is None:
            return normal
        return ZERO, rational_dot(normal, self.sight.up) / dot(self.sight.up, self.sight.up)

    def hyperplane(self, kind: str, meaning: str, normal: Point | Vector, height: mpq | int) -> None:
        if any(normal):
            self.sketch.lines(kind, meaning, self._level(self._flat_normal(normal), height))

    def lattice(self, body: VertexPolytope) -> None:
        """Draw the integer points if they can be told apart, or else the lines that they lie on."""
        if self.is_shadow:
            return
        axes = self.view.axes
        if found := self.view.integer_points(body, _LATTICE_SIDE):
            pitch = float(min(1 / (axes[0].high - axes[0].low), mpq(9)))
            self.sketch.rows("lattice", "", map(self.spot, [*found[0], *found[1]]), pitch)
            self.sketch.rows("inner", "integer points", map(self.spot, found[0]), pitch)
        else:
            lines = (self._level(*line) for line in self.view.lattice_lines(_LATTICE_SIDE))
            self.sketch.lines("dense", "integer points, too close to tell apart", *lines)

    def slices(self, body: VertexPolytope, direction: Vector, chosen: int | None = None) -> None:
        direction = integral(self._flat_normal(direction))
        if (levels := slice_heights(body, direction)) is None:
            self.notes.append("The slices are too many to draw.")
        else:
            self.sketch.lines("guide", "", *(self._level(direction, height) for height in levels))
            self.sketch.lines("slice", "slices", *(self._chord(body, direction, height) for height in levels))
        if chosen is not None:
            self.sketch.lines("chosen", "this slice", self._chord(body, direction, chosen))

    def _chord(self, body: VertexPolytope, direction: Vector, height: int) -> list[Spot]:
        return list(map(self.spot, _section(body, direction, height)))

    @cached_property
    def _duals(self) -> list[Point]:
        axes = self.node.chart.axes
        gram = inverse([tuple(dot(a, b) for b in axes) for a in axes])
        return [tuple(rational_dot(row, column) for column in zip(*axes)) for row in gram]

    def located(self, points: Iterable[Sequence[Number]]) -> list[Point]:
        """Return those of the box's points that lie in this slice, in the slice's coordinates."""
        chart, found = self.node.chart, []
        for point in points:
            offset = tuple(mpq(x.numerator, x.denominator) - o for x, o in zip(point, chart.origin))
            local = tuple(rational_dot(dual, offset) for dual in self._duals)
            if self._step(local) == offset:
                found.append(local)
        return found

    def _step(self, vector: Point) -> Point:
        return tuple(rational_dot(vector, column) for column in zip(*self.node.chart.axes))

    def values(self, replies: Sequence[Reply], best: Number | None, chord: Sequence[int] = ()) -> None:
        """Plot above a line the objective's values at the queried points, and the chord through two of them."""
        known = {
            local[0]: reply.candidate.low if reply.value is None else reply.value
            for reply in replies
            if reply.candidate
            for local in self.located([reply.point])
            if 0 <= self.spot(local)[0] <= 1
        }
        if len(known) < 2 or best is None:
            return
        model = self.story.subject.model
        level = mpq(best.numerator, best.denominator) * (model.sense if model else 1)
        low, high = min(level, *known.values()), max(level, *known.values())

        def height(value: mpq) -> float:
            return 0.4 + float((value - low) / (high - low or 1)) / 2

        spots = {y: (self.spot((y,))[0], height(value)) for y, value in known.items()}
        self.sketch.lines("record", "best value", [(0, height(level)), (1, height(level))])
        if chord and all(y in spots for y in chord):
            (a, b), (c, d) = (spots[mpq(y)] for y in chord)
            reach = 2 / max(abs(c - a), abs(d - b), 1e-9)
            self.sketch.lines("chord", "chord", [(a, b), (c + reach * (c - a), d + reach * (d - b))])
        self.sketch.dots("value", "values of f, where lower is better", spots.values())

    def formulas(self, through: Sequence[Number] | None, meaning: str) -> None:
        """Draw the feasible region, and the objective's level curve through a point of the box."""
        model, patience = self.story.subject.model, self.story.patience
        if model is None or not model.is_pure or self.is_shadow:
            return
        corner, *sides = self.view.parallelogram()
        origin = tuple(x + y for x, y in zip(self.node.chart.origin, self._step(corner)))
        across, up = (*map(self._step, sides), tuple(0 * x for x in origin))[:2]
        window = curves.Window(origin, across, up)
        try:
            if model.constraints or model.domains:
                self._curve("feasible", "feasible region", curves.feasible_set(model, window, patience))
            if through is not None:
                self._curve("level", meaning, curves.level_set(model, window, through, patience))
        except curves.Impatient:
            self.notes.append("Curves are left out, to save time.")

    def _curve(self, kind: str, meaning: str, spots: list[Spot] | None) -> None:
        if spots is None:
            self.notes.append(f"The {meaning} could not be drawn.")
        elif not spots and kind == "feasible":
            self.notes.append("No feasible point is in view.")
        else:
            self.sketch.area(kind, meaning, spots)

    def figure(self, description: str) -> Markup:
        titles, ticks = zip(*self._labels)
        return tag(
            "figure",
            *(tag("p", f"↑ {title}", class_="axis") for title in titles[1:]),
            self.sketch.svg(description, ticks[0], ticks[1] if ticks[1:] else ()),
            tag("p", f"{titles[0]} →", class_="axis right"),
            tag("figcaption", self.sketch.legend(), " ".join(self.notes)),
        )


def _rising(view: View, node: SubproblemNode) -> View:
    """Return the view with each axis turned so that its form in the user's variables rises along it."""
    turned = (
        axis if node.coordinates.user_form(axis.form).pitch > 0 else ViewAxis(negated(axis.form), -axis.high, -axis.low)
        for axis in view.axes
    )
    return View(tuple(turned), view.reduced)


def _section(body: VertexPolytope, normal: Point | Vector, height: mpq | int) -> tuple[Point, ...]:
    return body.section(at_most(normal, height)).vertices
