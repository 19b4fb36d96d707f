"""The direction from which a polytope of three or more dimensions is seen, and the shadow that it then casts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.matrices import rank
from exacticm.arithmetic.vectors import Point, Vector, at_most, integral, rational_dot
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.page.coordinates import Coordinates

_TRIED = 3


class Sight(NamedTuple):
    """The map of a slice to the plane by two primitive forms. A hyperplane with the normal `up` is seen edge-on."""

    across: Vector
    up: Vector

    def flat(self, point: Sequence[mpq | int]) -> Point:
        return rational_dot(self.across, point), rational_dot(self.up, point)

    def shadow(self, body: VertexPolytope) -> VertexPolytope:
        return VertexPolytope.from_points(2, map(self.flat, body.vertices))


def edge_on(coordinates: Coordinates, normal: Sequence[mpq | int]) -> list[Sight]:
    """Return sights along the hyperplanes with a nonzero normal, each with one of the user's variables across."""
    up = integral(normal)
    return [Sight(form, up) for form in coordinates.forms if rank([form, up]) == 2][:_TRIED]


def along_cut(
    coordinates: Coordinates, body: VertexPolytope, normal: Point, bound: mpq, share: mpq
) -> tuple[Sight, VertexPolytope, VertexPolytope]:
    """Return a sight along the cut normal·y <= bound, with the shadows of the body and of the part that is kept.

    The sight is the one in which the share of the area that is kept comes nearest to `share`, that of the volume.
    """
    views = []
    for sight in edge_on(coordinates, normal):
        scale = next(entry / x for entry, x in zip(sight.up, normal) if x)
        shadow = sight.shadow(body)
        views.append((sight, shadow, shadow.cut(at_most((0, 1), scale * bound))))
    return min(views, key=lambda view: abs(view[2].volume / view[1].volume - share))
