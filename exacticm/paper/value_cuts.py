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
    """The cut normal·y <= bound, with the part of the body that it leaves and the points whose values justify it."""

    normal: Vector
    bound: int
    after: VertexPolytope
    grounds: Stencil | ValueCone


@dataclass(frozen=True)
class ValueCutter:
    """The search for a cut from the function's values around a deep integer point, the `centre`.

    `basis` is a lattice basis that is reduced for the body, and `ask` gives no reply outside the box.
    """

    body: VertexPolytope
    basis: Sequence[Vector]
    centre: Vector
    ask: Callable[[Vector], Reply | None]
    errors: Errors
    incumbent: Incumbent

    def cut(self) -> ValueCut | Why:
        """Return a cut that removes a fixed share of the volume, or else the reason to branch.

        The quick cut from difference quotients is tried first, and then the cone cut of Theorem B.
        """
        whole, n = self.body.volume, self.body.n
        axes = tuple(transpose(unimodular_inverse(self.basis)))
        targets = [tuple(c + (x - c) / 4 for c, x in zip(self.centre, vertex)) for vertex in self.body.vertices]
        if not self.errors.quasiconvex:
            for point in self._stencil_points(targets, axes):
                if (quick := self._quick(point, axes)) and quick.after.volume <= (1 - QUICK_SHARE) * whole:
                    return quick
        # Below about this width cone cuts only nibble, while a slice far from the optimum falls to one quick cut.
        if self.body.width(self.basis[0]) < 4 * (n * n - 1):
            return Why.THIN
        share = (depth(self.body, self.centre) / n) ** n / 2
        if not share:
            return Why.THIN
        # Rounding in the reduced basis nearly always serves. Theorem B needs the nearest points.
        for rounding in (lambda target: self._rounded(target, axes), self._nearest):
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
        """Yield the points at which to try a quick cut: the centre, and then a few where f should be higher.

        Beside a minimum, the slopes at the centre are smaller than their error bounds.
        """
        yield self.centre
        radii = (self._slopes(self.centre, axes) or ([], [mpq(1)] * len(axes)))[1]

        def rise(point: Vector) -> mpq:
            return rational_dot(radii, [(dot(row, point) - dot(row, self.centre)) ** 2 for row in self.basis])

        points = {self._rounded(target, axes) for target in targets} - {self.centre}
        yield from sorted(sorted(filter(self._is_inside, points)), key=rise, reverse=True)[:_RETRIES]

    def _slopes(self, point: Vector, axes: tuple[Vector, ...]) -> tuple[list[mpq], list[mpq]] | None:
        """Return an estimate of the slope along each axis and a bound on its error, or None if a value is missing.

        By convexity the slope lies between the backward and the forward difference.
        """
        slopes, radii = [], []
        for axis in axes:
            line = [self.ask(tuple(c + sign * a for c, a in zip(point, axis))) for sign in (-1, 0, 1)]
            replies = [reply for reply in line if reply]
            name = "f" if line[1] and line[1].candidate else "g"
            values = [value for reply in replies if (value := _reading(reply, name)) is not None]
            if len(values) < 3:
                return None
            require_convex(name, self.errors, tuple(reply.point for reply in replies), tuple(values))
            slopes.append((values[2] - values[0]) / 2)
            radii.append((values[2] + values[0]) / 2 - values[1] + 2 * self.errors.epsilon)
        return slopes, radii

    def _quick(self, point: Vector, axes: tuple[Vector, ...]) -> ValueCut | None:
        """Return the cut along the estimated slopes, moved out by as much as their errors can amount to on the body.

        It is moved in again by as much as the point is worse than the incumbent, or violates the constraint.
        """
        if (found := self._slopes(point, axes)) is None or (reply := self.ask(point)) is None:
            return None
        slopes, radii = found
        offsets = ([x - c for x, c in zip(vertex, point)] for vertex in self.body.vertices)
        room = max(rational_dot(radii, [abs(rational_dot(row, y)) for row in self.basis]) for y in offsets)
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
        """Return the integer point nearest the target.

        The unit ball of the norm is the largest body in P that is symmetric about the centre.
        """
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
        """Return a cut inside the cone that points away from the hull at its worst vertex.

        By convexity no point of that cone beats the vertex. The result is None if the values' errors hide which
        vertex is worst.
        """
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
