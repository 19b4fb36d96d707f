"""The audit's own state of one subproblem."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, Vector, dot, rational_dot
from exacticm.audit.claims.branches import Cover
from exacticm.audit.geometry.polytope import AuditPolytope


@dataclass
class Subproblem:
    """The box or a slice, as the audit sees it.

    `polytope` is what the cuts have left of `first`, and y in it stands for origin + Σ y_j·axes[j] in the box.
    `last_cut` is the polytope that the latest cut divided.

    It may end once its polytope is empty or `levelled`, or its `cover` or its `sieved` intervals are complete. `excuse`
    says why the paper's bound on the cuts does not apply to it.
    """

    first: AuditPolytope
    origin: Vector
    axes: tuple[Vector, ...]
    polytope: AuditPolytope = field(init=False)
    cuts: int = 0
    last_cut: AuditPolytope | None = None
    excuse: str = ""
    chosen: tuple[Vector | None, mpq] | None = None
    levelled: bool = False
    cover: Cover | None = None
    sieved: list[tuple[int, int]] | None = None

    def __post_init__(self) -> None:
        self.start: mpq = self.first.volume
        # A polytope keeps its latest part, so `first` itself would keep every polytope of the subproblem alive.
        self.polytope, self.n = copy(self.first), self.first.n

    def step(self, vector: Vector) -> Vector:
        """Return a displacement within the slice in the coordinates of the box."""
        return tuple(dot(vector, [axis[i] for axis in self.axes]) for i in range(len(self.origin)))

    def place(self, point: Vector) -> Vector:
        """Return a point of the slice in the coordinates of the box."""
        return tuple(a + b for a, b in zip(self.origin, self.step(point)))

    def restrict(self, direction: Point) -> Point:
        """Return a linear form on the box in the coordinates of the slice."""
        return tuple(rational_dot(direction, axis) for axis in self.axes)

    def sliced(self, section: AuditPolytope, origin: Vector, axes: tuple[Vector, ...]) -> Subproblem:
        return Subproblem(section, self.place(origin), tuple(map(self.step, axes)))

    def event(self, kind: str, **fields: object) -> dict[str, object]:
        """Return the fields of an event that takes place in this subproblem."""
        return {"kind": kind, "origin": self.origin, "axes": self.axes, **fields}
