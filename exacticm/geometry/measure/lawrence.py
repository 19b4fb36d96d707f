"""Volume and centroid as a sum over the vertices (Lawrence's formula).

Take a height that no edge keeps level. At a vertex with n facets, the lines of the edges meet the hyperplane of height
0 in n points, which span a simplex with the vertex. With suitable signs these simplices add up to the polytope. A
vertex with more facets gives one simplex for each cone in a triangulation of their normals.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from random import Random
from typing import NamedTuple

from gmpy2 import divexact, gcd, invert, mpq, mpz

from exacticm.arithmetic.matrices import adjugate, determinant, transpose
from exacticm.arithmetic.vectors import Point, Vector, add_fractions, dot, primitive
from exacticm.geometry.double_description import members, neighbours
from exacticm.geometry.measure.triangulation import Triangulation
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import tick

_FEW_VERTICES = 8
_GUARD_BITS = 64


class _Cone(NamedTuple):
    """A simplicial cone at a vertex, with edges toward the points `ends`.

    `opening` is the product of each row's slack at the end of the edge that leaves it, and `minor` is the absolute
    determinant of the rows' normals.
    """

    vertex: int
    ends: Sequence[int]
    opening: int
    minor: int


class SignedSimplices:
    """The signed simplices of Lawrence's formula for a full-dimensional polytope.

    `points` are homogeneous: the corners, and then directions that stand in for neighbours. For each cone, `gaps` has
    the rise along each edge times both ends' first entries, and `sizes` n! times its simplex's signed volume.
    """

    def __init__(self, body: VertexPolytope) -> None:
        self.body, self.points = body, list(body.corners)
        self.cones = list(self._cones())
        bits = 24
        while not self._lift(bits):
            bits *= 2
        self.sizes = [
            ((-self.heights[cone.vertex]) ** body.n * cone.opening, cone.minor * math.prod(gaps))
            for cone, gaps in zip(self.cones, self.gaps)
        ]

    def _cones(self) -> Iterator[_Cone]:
        """Yield the cones at all vertices. Along an edge between simple vertices, one minor gives the next."""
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
        """Choose a height function with coefficients of that many bits, and say whether no edge is level under it."""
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

    @cached_property
    def centroid(self) -> Point:
        _, (size, *moments) = _exact_sum(map(self._moments, self.cones, self.gaps, self.sizes), self.body)
        return tuple(mpq(moment, size) for moment in moments)

    def _moments(self, cone: _Cone, gaps: list[int], fraction: tuple[int, int]) -> tuple[int, list[int]]:
        """Return the simplex's size times the sum of its vertices (1, x), as a denominator and numerators.

        The edge from v to w meets the hyperplane at (height(w)·v - height(v)·w) / gap.
        """
        corner, size, common = self.points[cone.vertex], mpq(*fraction), math.prod(gaps)
        shares = [divexact(common, gap) * corner[0] for gap in gaps]
        weights = [common + dot(shares, [self.heights[w] for w in cone.ends])]
        weights += [-self.heights[cone.vertex] * share for share in shares]
        columns = zip(corner, *(self.points[w] for w in cone.ends))
        return size.denominator * common * corner[0], [size.numerator * dot(weights, column) for column in columns]


def normal_cones(body: VertexPolytope, vertex: int) -> Iterator[list[Vector]]:
    """Yield the simplicial cones of a triangulation of the normal cone at a vertex, each as its generators."""
    rows = [body.rows[j] for j in members(body.tight[vertex])]
    if len(rows) == body.n:
        yield [primitive(row[1:]) for row in rows]
        return
    inner = [sum(column) for column in zip(*body.corners)]
    section = VertexPolytope.from_points(body.n, [[mpq(entry, dot(row, inner)) for entry in row[1:]] for row in rows])
    for simplex in Triangulation(section).simplices():
        yield [primitive(section.corners[i][1:]) for i in simplex]


@lru_cache(maxsize=2)
def measures(body: VertexPolytope) -> SignedSimplices | Triangulation:
    """Choose the faster way to a nonempty polytope's volume and centroid. The paper's loop never uses it.

    Lawrence's formula wins when there are many vertices and few of them lie on more than n facets.
    """
    spare = sum(map(int.bit_count, body.tight)) - body.n * len(body.corners)
    if body.is_full and body.n > 2 and len(body.corners) > _FEW_VERTICES + 4 * spare:
        return SignedSimplices(body)
    return Triangulation(body)


def _exact_sum(terms: Iterable[tuple[int, list[int]]], body: VertexPolytope) -> tuple[int, list[int]]:
    """Add rational vectors whose sum has no prime in its denominator but those of the body's vertices.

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
