"""Cuts from function values alone, where the direction says too little. docs/theorem-1.md has the proofs."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.matrices import transpose, unimodular_inverse
from exacticm.arithmetic.vectors import Point, Vector, at_most, dot, integral, negated, rational_dot, unit
from exacticm.geometry.lattice.programs import centroid, depth
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.linear.tree.milp import solve_milp
from exacticm.meter import count, tick
from exacticm.run.functions import Errors, require_convex
from exacticm.run.incumbent import Incumbent
from exacticm.run.oracle import Reply
from exacticm.run.steps import Stencil, ValueCone, Why

QUICK_SHARE = mpq(1, 8)
_RETRIES = 3


class ValueCut(NamedTuple):
    """`after` is the part of the body where normal·y <= bound."""

    normal: Vector
    bound: int
    after: VertexPolytope
    grounds: Stencil | ValueCone


@dataclass(frozen=True)
class ValueCutter:
    """Around a deep integer `centre`. `ask` gives no reply outside the box, and `basis` is reduced for the body."""

    body: VertexPolytope
    basis: Sequence[Vector]
    centre: Vector
    ask: Callable[[Vector], Reply | None]
    errors: Errors
    incumbent: Incumbent

    def cut(self) -> ValueCut | Why:
        """A cut that removes its share, or the reason to branch."""
        whole, n = self.body.volume, self.body.n
        axes = tuple(transpose(unimodular_inverse(self.basis)))
        targets = [tuple(c + (x - c) / 4 for c, x in zip(self.centre, vertex)) for vertex in self.body.vertices]
        for point in () if self.errors.quasiconvex else self._stencil_points(targets, axes):
            if (quick := self._quick(point, axes)) and quick.after.volume <= (1 - QUICK_SHARE) * whole:
                return quick
        # Below about this width cone cuts only nibble, while a slice far from the optimum falls to one quick cut.
        if self.body.width(self.basis[0]) < 4 * (n * n - 1):
            return Why.THIN
        share = (depth(self.body, self.centre) / n) ** n / 2
        # Rounding in the reduced basis nearly always serves. Theorem B needs the nearest points.
        for rounding in (lambda target: self._rounded(target, axes), self._nearest) if share else ():
            hull = VertexPolytope.from_points(n, [point for point in map(rounding, targets) if self._is_inside(point)])
            if hull.is_full and all(dot(row, (1, *self.centre)) > 0 for row in hull.rows):
                if (cone := self._cone(hull)) is None:
                    return Why.FORCED
                if cone.after.volume <= (1 - share) * whole:
                    return cone
        return Why.THIN

    def _made(self, normal: Vector, bound: int, grounds: Stencil | ValueCone) -> ValueCut:
        return ValueCut(normal, bound, self.body.cut(at_most(normal, bound)), grounds)

    def _stencil_points(self, targets: list[Point], axes: tuple[Vector, ...]) -> Iterator[Vector]:
        """The centre. Beside a minimum its slopes drown in their doubts, so then points where f has risen."""
        yield self.centre
        doubts = (self._slopes(self.centre, axes) or ([], [mpq(1)] * len(axes)))[1]

        def rise(point: Vector) -> mpq:
            return rational_dot(doubts, [(dot(row, point) - dot(row, self.centre)) ** 2 for row in self.basis])

        points = {self._rounded(target, axes) for target in targets} - {self.centre}
        yield from sorted(sorted(filter(self._is_inside, points)), key=rise, reverse=True)[:_RETRIES]

    def _slopes(self, point: Vector, axes: tuple[Vector, ...]) -> tuple[list[mpq], list[mpq]] | None:
        """The slope along each axis lies between two differences: their midpoints, and how far off these may be."""
        slopes, doubts = [], []
        for axis in axes:
            line = [self.ask(tuple(c + sign * a for c, a in zip(point, axis))) for sign in (-1, 0, 1)]
            replies = [reply for reply in line if reply]
            name = "f" if line[1] and line[1].candidate else "g"
            values = [value for reply in replies if (value := _reading(reply, name)) is not None]
            if len(values) < 3:
                return None
            require_convex(name, self.errors, tuple(reply.point for reply in replies), tuple(values))
            slopes.append((values[2] - values[0]) / 2)
            doubts.append((values[2] + values[0]) / 2 - values[1] + 2 * self.errors.epsilon)
        return slopes, doubts

    def _quick(self, point: Vector, axes: tuple[Vector, ...]) -> ValueCut | None:
        """The paper's corrected cut, where values prove the correction. It goes as deep as the point is bad."""
        if (found := self._slopes(point, axes)) is None or (reply := self.ask(point)) is None:
            return None
        slopes, doubts = found
        offsets = ([x - c for x, c in zip(vertex, point)] for vertex in self.body.vertices)
        room = max(rational_dot(doubts, [abs(rational_dot(row, y)) for row in self.basis]) for y in offsets)
        exact = [rational_dot(slopes, column) for column in zip(*self.basis)]
        normal = integral(exact)
        factor = next((whole / entry for whole, entry in zip(normal, exact) if entry), mpq(1))
        if reply.candidate and self.incumbent.best:
            fall = reply.candidate.low - self.incumbent.best.low + self.errors.slack
            bound = math.ceil(factor * (room - fall)) - 1
        else:
            bound = math.floor(factor * (room - (reply.excess or mpq(0)) + self.errors.epsilon))
        return self._made(normal, dot(normal, point) + bound, Stencil(point, axes))

    def _is_inside(self, point: Vector) -> bool:
        return all(dot(row, (1, *point)) >= 0 for row in self.body.rows)

    def _rounded(self, target: Point, axes: tuple[Vector, ...]) -> Vector:
        heights = [round(rational_dot(row, target)) for row in self.basis]
        return tuple(dot(heights, column) for column in zip(*axes))

    def _nearest(self, target: Point) -> Vector:
        """In the norm whose unit ball is the largest body in P that is symmetric about the centre."""
        count("milp_calls")
        rows = []
        for row in self.body.rows:
            slack, height = dot(row, (1, *self.centre)), rational_dot(row[1:], target)
            rows += [integral((-height, *row[1:], slack)), integral((height, *negated(row[1:]), slack))]
        n = self.body.n
        optimum = solve_milp(unit(n + 2, n + 1), rows, n, self.basis)
        if optimum is None:
            raise RuntimeError("a nearest integer point exists, yet none was found")
        return tuple(x.numerator for x in optimum[:n])

    def _cone(self, hull: VertexPolytope) -> ValueCut | None:
        """None unless the values show one vertex to be no better than each of the others."""
        points = [corner[1:] for corner in hull.corners]
        replies = [reply for point in points if (reply := self.ask(point))]
        name = "f" if all(reply.candidate for reply in replies) else "g"
        values = [_reading(reply, name) or mpq(0) for reply in replies]
        *_, second, top = sorted(range(len(points)), key=values.__getitem__)
        lead = values[top] - values[second] - 2 * self.errors.epsilon
        if lead < 0 or (lead == 0 and self.errors.quasiconvex):
            return None
        apex = points.pop(top)
        normals = tuple(negated(row[1:]) for row in hull.rows if dot(row, (1, *apex)) == 0)
        outward = [p - c for p, c in zip(apex, self.centre)]
        normal = integral(
            centroid(VertexPolytope.from_points(hull.n, [[mpq(x, dot(h, outward)) for x in h] for h in normals]))
        )
        bound = math.floor(self.body.extent(normal)[0]) - 1
        for facet in normals:
            tick()
            if not (outside := self.body.cut(at_most(facet, dot(facet, apex) - 1))).is_empty:
                bound = max(bound, math.floor(outside.extent(normal)[1]))
        return self._made(normal, bound, ValueCone(apex, tuple(points), normals))


def _reading(reply: Reply, name: str) -> mpq | None:
    return reply.value if name == "f" else reply.excess
