"""Lattice slices: a polytope cut by an integer hyperplane, in that hyperplane's own lattice coordinates."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic.lattice import split_lattice
from exacticm.arithmetic.matrices import transpose, unimodular_inverse
from exacticm.arithmetic.vectors import Point, Vector, dot, identity, negated, rational_dot, unit
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope


@dataclass(frozen=True)
class Chart:
    """The map y -> origin + Σ y_j·axes[j], from a slice's lattice into the space around it."""

    origin: Vector
    axes: tuple[Vector, ...]

    @staticmethod
    def whole(n: int) -> Chart:
        return Chart((0,) * n, tuple(identity(n)))

    def step(self, vector: Sequence[int]) -> Vector:
        """Map a difference of two points, on which the origin has no effect."""
        return tuple([dot(vector, row) for row in transpose(self.axes)] or [0] * len(self.origin))

    def point(self, coordinates: Sequence[int]) -> Vector:
        return tuple([a + b for a, b in zip(self.origin, self.step(coordinates))])

    def restrict(self, normal: Sequence[mpq]) -> Point:
        """Express a linear form of the outer space in the slice's coordinates."""
        return tuple([rational_dot(normal, axis) for axis in self.axes])

    def then(self, inner: Chart) -> Chart:
        """Compose this chart with that of a slice of this slice."""
        return Chart(self.point(inner.origin), tuple(map(self.step, inner.axes)))


@dataclass(frozen=True)
class Slice:
    """The part of a polytope where direction·x = `height`. `chart` maps the coordinates of its `shape` back."""

    height: int
    chart: Chart
    shape: AnyPolytope

    @property
    def body(self) -> VertexPolytope:
        return self.shape.with_vertices


def heights(body: AnyPolytope, direction: Vector) -> tuple[int, int]:
    """Return the first and the last integer value of direction·x on the body.

    The paper starts one above the floor of the minimum, which loses a slice when that is an integer.
    """
    low, high = body.extent(direction)
    return math.ceil(low), math.floor(high)


def from_the_middle(first: int, last: int) -> Iterator[int]:
    middle = (first + last) // 2
    for count in range(1, last - first + 2):
        yield middle + count // 2 if count % 2 == 0 else middle - count // 2


def slices(body: AnyPolytope, direction: Vector, basis: Sequence[Vector]) -> Iterator[Slice]:
    """Yield every slice across a primitive direction, middle first. A reduced `basis` keeps the coordinates short."""
    axes, [across] = split_lattice(transpose(unimodular_inverse(basis)), [direction])
    across = across if dot(across, direction) > 0 else negated(across)
    coordinates = transpose(unimodular_inverse([across, *axes]))[1:]
    forward = [unit(body.n + 1, 0), *((0, *row) for row in coordinates)]
    for height in from_the_middle(*heights(body, direction)):
        origin = tuple(height * entry for entry in across)
        backward = [(1, *origin), *((0, *axis) for axis in axes)]
        yield Slice(height, Chart(origin, tuple(axes)), body.sliced((-height, *direction), forward, backward))
