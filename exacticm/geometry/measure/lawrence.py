"""Volume and centroid as a sum over the vertices (Lawrence's formula).

Take a height that no edge keeps level. At a vertex with n facets, the lines of the edges meet the hyperplane of height
0 in n points, which span a simplex with the vertex. With suitable signs these simplices add up to the polytope. A
vertex with more facets gives one simplex for each cone in a triangulation of their normals.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from random import Random
from typing import NamedTuple

from gmpy2 import divexact, gcd, invert, mpq, mpz

from exacticm.arithmetic.matrices import adjugate, determinant, transpose
from exacticm.arithmetic.vectors import Point, Vector, add_fractions, dot
from exacticm.geometry.double_description import members, neighbours
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import tick

_GUARD_BITS = 64


class _Cone(NamedTuple):
    """At a vertex, with edges toward the points `ends`.

    `opening` is the product of each row's slack at the end of the edge that leaves it, and `minor` is the absolute
    determinant of the rows' normals.
    """

    vertex: int
    ends: Sequence[int]
    opening: int
    minor: int


class SignedSimplices:
    """Of a full-dimensional body. `normal_cones` triangulates the normals at a vertex.

    `points` are homogeneous: the corners, and then directions that stand in for neighbours. For each cone, `gaps` has
    the rise along each edge times both ends' first entries, and `sizes` n! times its simplex's signed volume.
    """

    def __init__(
        self, body: VertexPolytope, normal_cones: Callable[[VertexPolytope, int], Iterable[list[Vector]]]
    ) -> None:
        self.body, self.points = body, list(body.corners)
        self.cones = list(self._cones(normal_cones))
        bits = 24
        while not self._lift(bits):
            bits *= 2
        self.sizes = [
            ((-self.heights[cone.vertex]) ** body.n * cone.opening, cone.minor * math.prod(gaps))
            for cone, gaps in zip(self.cones, self.gaps)
        ]

    def _cones(self, normal_cones: Callable[[VertexPolytope, int], Iterable[list[Vector]]]) -> Iterator[_Cone]:
        body, minors = self.body, {}
        corners, rows, links = body.corners, body.rows, neighbours(body.tight, body.n)
        for start, own in enumerate(links):
            if len(own) < body.n:
                for normals in normal_cones(body, start):
                    tick()
                    minor, adjoint = adjugate(normals)
                    ends = range(len(self.points), len(self.points) + body.n)
                    self.points += [(0, *edge) for edge in transpose(adjoint)]
                    yield _Cone(start, ends, minor**body.n, abs(minor))
            elif start not in minors:
                minors[start] = abs(determinant([rows[j][1:] for j in members(body.tight[start])]))
                reached = [start]
                for v in reached:
                    tick()
                    opening = 1
                    for w, left, entered in links[v]:
                        opening *= (slack := dot(rows[left], corners[w]))
                        if w not in minors and len(links[w]) == body.n:
                            # Exchanging a row scales the determinant by the ratio of the two rows' rates on the edge.
                            rate = dot(rows[entered], corners[v]) * corners[w][0]
                            minors[w] = divexact(minors[v] * rate, slack * corners[v][0])
                            reached.append(w)
                    yield _Cone(v, [w for w, _, _ in links[v]], opening, minors[v])

    def _lift(self, bits: int) -> bool:
        """Try a height with coefficients of that many bits."""
        random = Random(bits)
        form = (0, *(mpz(random.getrandbits(bits)) for _ in range(self.body.n)))
        heights = self.heights = [dot(form, point) for point in self.points]
        scales = [point[0] for point in self.points]
        self.gaps = [[heights[w] * scales[v] - heights[v] * scales[w] for w in ends] for v, ends, _, _ in self.cones]
        return all(map(all, self.gaps))

    @cached_property
    def volume(self) -> mpq:
        scale, [total] = _exact_sum(((bottom, [top]) for top, bottom in self.sizes), self.body)
        return mpq(total, scale * math.factorial(self.body.n))

    @property
    def volume_bounds(self) -> tuple[mpq, mpq]:
        least = sum((top << _GUARD_BITS) // bottom for top, bottom in self.sizes)
        unit = math.factorial(self.body.n) << _GUARD_BITS
        return mpq(least, unit), mpq(least + len(self.sizes), unit)

    @cached_property
    def centroid(self) -> Point:
        _, (size, *moments) = _exact_sum(map(self._moments, self.cones, self.gaps, self.sizes), self.body)
        return tuple(mpq(moment, size) for moment in moments)

    def _moments(self, cone: _Cone, gaps: list[int], fraction: tuple[int, int]) -> tuple[int, list[int]]:
        """The simplex's size times the sum of its vertices, each with the first entry 1, over one denominator.

        The edge from v to w meets the hyperplane at (height(w)·v - height(v)·w) / gap.
        """
        corner, size, common = self.points[cone.vertex], mpq(*fraction), math.prod(gaps)
        shares = [divexact(common, gap) * corner[0] for gap in gaps]
        weights = [common + dot(shares, [self.heights[w] for w in cone.ends])]
        weights += [-self.heights[cone.vertex] * share for share in shares]
        columns = zip(corner, *(self.points[w] for w in cone.ends))
        return size.denominator * common * corner[0], [size.numerator * dot(weights, column) for column in columns]

    def rough_centroid(self, bits: int) -> Vector:
        """A homogeneous point, within 2^-bits of the centroid in each coordinate. It takes far shorter numbers."""
        points, heights, n = self.points, self.heights, self.body.n
        largest = max(max(map(max, points)), -min(map(min, points)))
        # Every size and every quotient is off by less than 1, and is then multiplied by a height and by an entry.
        error = len(self.cones) * (2 + 4 * n * max(map(abs, heights))) * largest
        needed = error * (largest + 2) << bits
        shift = needed.bit_length() + 16
        while sum(sizes := [(top << shift) // bottom for top, bottom in self.sizes]) < needed + error:
            tick()
            shift *= 2
        weights = [0] * len(points)
        for (v, ends, _, _), gaps, size in zip(self.cones, self.gaps, sizes):
            own, height = size // points[v][0], heights[v]
            for w, gap in zip(ends, gaps):
                share = size // gap
                own += share * heights[w]
                weights[w] -= share * height
            weights[v] += own
        return tuple([dot(weights, column) for column in zip(*points)])


def _exact_sum(terms: Iterable[tuple[int, list[int]]], body: VertexPolytope) -> tuple[int, list[int]]:
    """Of rational vectors whose sum has no prime in its denominator but those of the body's vertices.

    A triangulation shows that this holds. The gaps' other primes would make the sum ten times as long before they
    cancel, so each term gives only its partial fraction over the primes that stay. The rest is an integer, which the
    terms rounded down determine.
    """
    primes, _ = add_fractions([(corner[0], []) for corner in body.corners])
    parts, rounded = [], []
    for bottom, tops in terms:
        tick()
        rest, common = bottom, gcd(primes, bottom)
        while common > 1:
            rest = divexact(rest, common)
            common = gcd(rest, common * common)
        kept = divexact(bottom, rest)
        inverse = invert(rest, kept)
        parts.append((kept, [top % kept * inverse % kept for top in tops]))
        rounded.append([(top << _GUARD_BITS) // bottom for top in tops])
    scale, fractions = add_fractions(parts)
    totals = []
    for fraction, column in zip(fractions, zip(*rounded)):
        whole, error = divmod(sum(column) + len(parts) - (fraction << _GUARD_BITS) // scale, 1 << _GUARD_BITS)
        if error > len(parts) + 1:
            raise RuntimeError("the signed simplices do not add up to a fraction over the vertices' denominators")
        totals.append(whole * scale + fraction)
    return scale, totals
