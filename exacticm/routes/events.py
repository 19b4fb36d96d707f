"""The events that a user's callback and claims receive, in Python's own numbers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from exacticm.arithmetic.numbers import Number, describe
from exacticm.arithmetic.vectors import Point

if TYPE_CHECKING:
    from exacticm.geometry.polytope import Polytope

Coordinates = tuple[Number, ...]


@dataclass(frozen=True, repr=False)
class Event:
    """One step of a run. `kind` is "best" under every method, or "query", "cut", "branch" or "leaf".

    `x` and `fun` are the best so far, as in a result. `point` is the integer point of the box that was queried or cut
    through. All else is in the slice's own coordinates, whose y stands for origin + Σ y[j]·axes[j] in the box.

    `polytope` is the one after a cut, at a branch or at a leaf. A cut keeps the part of `before` where
    normal·(y - local_point) <= correction. `scale` is the rule's λ*, and a branch has a `direction` and its `width`.
    """

    kind: str
    x: Any
    fun: Number | None
    point: Coordinates | None = None
    polytope: Polytope | None = None
    before: Polytope | None = None
    normal: Coordinates | None = None
    correction: Number | None = None
    scale: Number | None = None
    direction: Coordinates | None = None
    width: Number | None = None
    origin: Coordinates | None = None
    axes: tuple[Coordinates, ...] | None = None
    local_point: Coordinates | None = None

    def __repr__(self) -> str:
        values = [(field.name, getattr(self, field.name)) for field in fields(self)]
        shown = [*values[:5], *(pair for pair in values[5:] if pair[1] is not None)]
        return f"Event({', '.join(f'{name}={describe(value)}' for name, value in shown)})"


def public_hull(n: int, points: Iterable[Point]) -> Polytope:
    """Return the convex hull of points in n-space as a public polytope, whose class is loaded only now."""
    from exacticm.geometry.polytope import polytope_of
    from exacticm.geometry.vertex_polytope import VertexPolytope

    return polytope_of(VertexPolytope.from_points(n, points))
