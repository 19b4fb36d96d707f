"""The window through which a polytope is drawn.

Every shift, scaling and change of basis is exact. A float is made last, of a number near 1, and only places ink.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.matrices import determinant, unimodular_inverse
from exacticm.arithmetic.numbers import ZERO, brief, decade
from exacticm.arithmetic.vectors import Point, Vector, at_least, at_most, dot, identity, negated, rational_dot
from exacticm.geometry.lattice.slices import heights
from exacticm.geometry.lattice.width import reduced_basis
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.drawing.sketch import Ticks, round_numbers

Spot = tuple[float, ...]

_NEEDLE = 8
"""A reduced basis is used where it makes the box around the polytope this many times smaller."""
_SLICES = 24
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def log10(value: mpq) -> float:
    """Return the decimal logarithm of a positive rational, even of one that no float can hold."""
    with balls.precision(64):
        return float(balls.ends(balls.log(value) / balls.log(mpq(10)))[0])


def _size(value: mpq | int) -> str:
    return brief(abs(mpq(value))).replace("~", "≈")


def form_text(form: Vector, names: Sequence[str], shift: mpq = ZERO) -> str:
    """Return form·x - shift as text, with the given names for the variables."""
    terms = [(mpq(a), name if abs(a) == 1 else f"{_size(a)}·{name}") for a, name in zip(form, names)]
    text = "".join(f" {'−' if a < 0 else '+'} {term}" for a, term in (*terms, (-shift, _size(shift))) if a)
    return text[3:] if text.startswith(" + ") else f"−{text[3:]}"


@dataclass(frozen=True)
class ViewAxis:
    """One axis of a picture, which shows form·x from `low` to `high` as (form·x - shift) / 10^exponent."""

    form: Vector
    low: mpq
    high: mpq

    @cached_property
    def exponent(self) -> int:
        size = decade(self.high - self.low)
        return 0 if -2 <= size <= 3 else size

    @cached_property
    def shift(self) -> mpq:
        step = mpq(10) ** (decade(self.high - self.low) + 1)
        reach = max(abs(self.low), abs(self.high))
        has_short_ticks = reach < 2 * step or (1 <= step <= reach < 10**4)
        return ZERO if has_short_ticks else math.floor(self.high / step) * step

    def place(self, height: mpq | int) -> float:
        return float((height - self.shift) / mpq(10) ** self.exponent)

    def share(self, height: mpq | int) -> float:
        """Return how far a height lies along the axis, from 0 at `low` to 1 at `high`, and clamped to ±9."""
        return float(max(mpq(-9), min((height - self.low) / (self.high - self.low), mpq(9))))

    @property
    def limits(self) -> tuple[float, float]:
        return self.place(self.low), self.place(self.high)

    @property
    def ticks(self) -> Ticks:
        numbers = round_numbers(*self.limits, whole=self.exponent == 0 and self.high - self.low >= 1)
        return [(share, f"{value:g}".replace("-", "−")) for share, value in numbers]

    def integers(self, most: int) -> range | None:
        """Return the integers in view, or None if there are more than `most`."""
        first, last = math.ceil(self.low), math.floor(self.high)
        return range(first, last + 1) if last - first < most else None

    def text(self, names: Sequence[str]) -> str:
        plain = form_text(self.form, names, self.shift)
        if not self.exponent:
            return plain
        return f"{plain if plain in names else f'({plain})'} / {power_of_ten(self.exponent)}"


@dataclass(frozen=True)
class View:
    """The axes of a picture. Their forms are a lattice basis, so the integer points are drawn as a square grid."""

    axes: tuple[ViewAxis, ...]
    reduced: bool

    @staticmethod
    def around(body: VertexPolytope, plain: Sequence[Vector] = ()) -> View:
        """Return a view that holds a nonempty polytope, in a reduced basis if it would otherwise look like a needle.

        The `plain` forms, by default the coordinates, are preferred as its axes if they are a lattice basis.
        """
        plain = plain or identity(body.n)
        thin = [max(form, negated(form)) for form in reversed(reduced_basis(body))]
        # A flat body has width 0 in a reduced basis, which is no reason to redraw a small one.
        floor = ZERO if body.is_full else mpq(4)
        sizes = [math.prod(max(body.width(form), floor) for form in basis) for basis in (plain, thin)]
        reduced = sizes[0] > _NEEDLE * sizes[1] or abs(determinant(plain)) != 1
        forms = thin if reduced else plain
        windows = [_window(*body.extent(form)) for form in forms]
        longest = max(high - low for low, high in windows)
        axes = []
        for form, (low, high) in zip(forms, windows):
            # Axes of about one length get the same scale, which keeps the shape.
            extra = (longest - (high - low)) / 2 if 2 * (high - low) >= longest else 0
            axes.append(ViewAxis(form, low - extra, high + extra))
        return View(tuple(axes), reduced)

    @staticmethod
    def upright(body: VertexPolytope) -> View:
        """Return a view along the coordinates, each at its own scale, for a shadow, which has no lattice."""
        return View(tuple(ViewAxis(form, *_window(*body.extent(form))) for form in identity(body.n)), reduced=False)

    @cached_property
    def frame(self) -> VertexPolytope:
        """The polytope of all points that are in view."""
        rows = [row for a in self.axes for row in (at_least(a.form, a.low), at_most(a.form, a.high))]
        return VertexPolytope.from_rows(len(self.axes), rows)

    def spot(self, point: Point | Vector) -> Spot:
        return tuple(axis.place(rational_dot(axis.form, point)) for axis in self.axes)

    def shares(self, point: Point | Vector) -> tuple[float, float]:
        """Return where a point of the plane lies in a `Sketch`, whose unit square is the whole view."""
        x, y = (axis.share(rational_dot(axis.form, point)) for axis in self.axes)
        return x, y

    @property
    def notes(self) -> list[str]:
        """The sentences that a caption needs to explain the axes."""
        return ["Drawn in a reduced lattice basis."] if self.reduced else []

    def lattice_lines(self, per_axis: int) -> list[tuple[Vector, int]]:
        """Return the lines form·x = integer in view, for each axis that has few enough of them to tell apart."""
        return [(axis.form, height) for axis in self.axes for height in axis.integers(per_axis) or ()]

    def outline(self, points: Iterable[Point]) -> list[Spot]:
        return [self.spot(point) for point in in_cyclic_order(points)]

    def level(self, direction: Point | Vector, height: mpq | int) -> list[Spot]:
        """Return the outline of the part in view of the hyperplane direction·x = height."""
        return self.outline(self.frame.section(at_most(direction, height)).vertices)

    @cached_property
    def _inverse(self) -> list[Vector]:
        return unimodular_inverse([axis.form for axis in self.axes])

    def integer_points(self, body: VertexPolytope, per_axis: int) -> tuple[list[Vector], list[Vector]] | None:
        """Return the integer points in view inside and outside the polytope, or None if there are too many."""
        ranges = [integers for axis in self.axes if (integers := axis.integers(per_axis)) is not None]
        if len(ranges) < len(self.axes):
            return None
        rows = body.inequalities
        inside: list[Vector] = []
        outside: list[Vector] = []
        for levels in itertools.product(*ranges):
            point = (1, *(dot(row, levels) for row in self._inverse))
            (inside if all(dot(row, point) >= 0 for row in rows) else outside).append(point[1:])
        return inside, outside

    def lattice(self, body: VertexPolytope, per_axis: int) -> tuple[list[Spot], list[Spot]] | None:
        """Return where the integer points inside and outside are drawn, or None if there are too many."""
        found = self.integer_points(body, per_axis)
        return found and (list(map(self.spot, found[0])), list(map(self.spot, found[1])))

    def parallelogram(self) -> list[Point]:
        """Return the view's lowest corner, and then its side along each axis."""
        corner = tuple(rational_dot(row, [axis.low for axis in self.axes]) for row in self._inverse)
        columns = zip(self.axes, zip(*self._inverse))
        return [corner, *(tuple((axis.high - axis.low) * x for x in column) for axis, column in columns)]

    def slopes(self, direction: Vector) -> Point:
        """Return how much direction·x rises across the whole view along each axis."""
        columns = zip(*self._inverse)
        return tuple(dot(direction, column) * (axis.high - axis.low) for axis, column in zip(self.axes, columns))

    def moved(self, point: Point, fractions: Sequence[mpq]) -> Point:
        """Return the point, moved along each axis by a fraction of the view."""
        steps = [fraction * (axis.high - axis.low) for axis, fraction in zip(self.axes, fractions)]
        return tuple(x + rational_dot(row, steps) for x, row in zip(point, self._inverse))


def slice_heights(body: VertexPolytope, direction: Vector) -> range | None:
    """Return the integer values of direction·x on a polytope, or None if the slices are too many to tell apart."""
    first, last = heights(body, direction)
    return range(first, last + 1) if last - first < _SLICES else None


def _window(low: mpq, high: mpq) -> tuple[mpq, mpq]:
    """Widen an interval by a margin, and out to the next integers unless it would then be too short to see."""
    if low == high:
        low, high = low - 1, high + 1
    elif 6 * (high - low) >= 1:
        low, high = mpq(math.floor(low)), mpq(math.ceil(high))
    margin = (high - low) / 10
    return low - margin, high + margin


def in_cyclic_order(points: Iterable[Point]) -> list[Point]:
    """Return the vertices of a convex polygon, in any plane of any space, in order along its boundary."""
    ordered = sorted(points)
    if len(ordered) <= 3:
        return ordered
    first, last = ordered[0], ordered[-1]
    chord = [b - a for a, b in zip(first, last)]

    def is_above(point: Point) -> bool:
        # The minors of two vectors of one plane are all the same multiple of that plane's own.
        step = [b - a for a, b in zip(first, point)]
        minors = (chord[i] * step[j] - chord[j] * step[i] for i, j in itertools.combinations(range(len(step)), 2))
        return next(filter(None, minors), 0) > 0

    return [p for p in ordered if not is_above(p)] + [p for p in reversed(ordered) if is_above(p)]
