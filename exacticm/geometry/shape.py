"""The operations that the paper's loop needs, which both `VertexPolytope` and `RowPolytope` provide."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector

if TYPE_CHECKING:
    from exacticm.geometry.vertex_polytope import VertexPolytope


class AnyPolytope(Protocol):
    @property
    def n(self) -> int: ...

    @property
    def is_empty(self) -> bool: ...

    @property
    def is_full(self) -> bool: ...

    @property
    def rows(self) -> Sequence[Vector]:
        """If it is full-dimensional, they describe it, and each of them touches it."""

    @property
    def facet_widths(self) -> Sequence[mpq]:
        """Each row's greatest slack."""

    @property
    def corners(self) -> Sequence[Vector]:
        """Points of it whose hull is as wide in every direction, up to a factor that depends on n alone."""

    @property
    def with_vertices(self) -> VertexPolytope:
        """The same polytope with all its vertices."""

    def is_small(self, halvings: mpq) -> bool:
        """Whether the volume is known to be below 1, given that cuts have halved it at least so many times."""

    def farthest(self, directions: Sequence[Vector]) -> list[tuple[mpq, Vector]]:
        """For each direction, the greatest value of direction·x and a point that has it, out of finitely many."""

    def extent(self, direction: Vector) -> tuple[mpq, mpq]:
        """The least and the greatest value of direction·x."""

    def cut(self, row: Vector) -> AnyPolytope:
        """The part that satisfies the row."""

    def sliced(self, row: Vector, forward: Sequence[Vector], backward: Sequence[Vector]) -> AnyPolytope:
        """The part that meets the row with equality, in coordinates of that hyperplane.

        The rows of `forward` give a point's new coordinates, and those of `backward` a row's new entries.
        """
