"""The operations that the paper's loop needs, which both `VertexPolytope` and `RowPolytope` provide."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector

if TYPE_CHECKING:
    from exacticm.geometry.vertex_polytope import VertexPolytope


class AnyPolytope(Protocol):
    """A polytope in n-space. Its rows and points are homogeneous, as in `arithmetic.vectors`."""

    @property
    def n(self) -> int: ...

    @property
    def is_empty(self) -> bool: ...

    @property
    def is_full(self) -> bool: ...

    @property
    def rows(self) -> Sequence[Vector]:
        """Inequalities that each touch the polytope, and that describe it if it is full-dimensional."""

    @property
    def facet_widths(self) -> Sequence[mpq]:
        """The greatest slack of each row, which is the width along that row's normal."""

    @property
    def corners(self) -> Sequence[Vector]:
        """Points of the polytope whose hull is as wide in every direction, up to a factor that depends on n alone."""

    @property
    def with_vertices(self) -> VertexPolytope:
        """The same polytope with all its vertices, which is this very object if it has them already."""

    def is_small(self, halvings: mpq) -> bool:
        """Whether the volume is known to be below 1, given that cuts have halved it at least so many times."""

    def farthest(self, directions: Sequence[Vector]) -> list[tuple[mpq, Vector]]:
        """Return for each direction the maximum of direction·x and a maximizer, from a finite set of points."""

    def extent(self, direction: Vector) -> tuple[mpq, mpq]:
        """Return the least and the greatest value of direction·x."""

    def cut(self, row: Vector) -> AnyPolytope:
        """Return the part that satisfies the row."""

    def sliced(self, row: Vector, forward: Sequence[Vector], backward: Sequence[Vector]) -> AnyPolytope:
        """Return the part that meets the row with equality, in coordinates of that hyperplane.

        The rows of `forward` give a point's new coordinates, and those of `backward` a row's new entries.
        """
