"""Barvinok's count of integer points, whose time depends on a polytope's digits and not on its size.

By Brion's theorem, the sum of z^x over the integer points is the sum of the same for the cones at the vertices.
Each cone's dual is split into signed unimodular cones, whose sums are known. Cones of lower dimension may be
dropped there, since their duals hold a line and so contribute nothing. The count is the value at z = 1.

Where a cone's edges are shorter than its normals, the cone itself is split instead. Its apex is then moved outward by
a tiny generic step, which leaves no integer point on any cone of lower dimension (Köppe and Verdoolaege, 2008).
"""

import math
from collections.abc import Generator, Iterable, Iterator
from functools import cache
from random import Random

from gmpy2 import mpq

from exacticm.arithmetic.matrices import adjugate, determinant, lll, product, transpose
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Vector, dot, negated, primitive
from exacticm.geometry.double_description import generators, members
from exacticm.geometry.measure.lawrence import normal_cones
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import count, tick

_FRACTION_BITS = 64
_EASY_BITS = 6
"""A dual cone whose index is this short is split sooner than another could be set up."""


def count_by_cones(body: VertexPolytope, bits: int = 48) -> Generator[None, None, int]:
    """Count the integer points of a full-dimensional polytope, pausing after each cone so that a caller can give up.

    z tends to 1 along a direction with entries of that many bits, and no cone may have an edge orthogonal to it.
    """
    random = Random(bits)
    direction = [random.getrandbits(bits) for _ in range(body.n)]
    total = terms = 0
    for vertex, (scale, *corner) in enumerate(body.corners):
        cones, inward = _cones_at(body, vertex, random, bits)
        pending = [(1, cone) for cone in cones]
        while pending:
            tick()
            count("cones")
            yield
            sign, cone = pending.pop()
            index, adjoint = adjugate(cone)
            if abs(index) > 1:
                pending += [(sign * own, part) for own, part in _split(cone, adjoint, abs(index))]
                continue
            dual = transpose(adjoint) if index > 0 else list(map(negated, transpose(adjoint)))
            edges, normals = (cone, dual) if inward else (dual, cone)
            rates = [dot(direction, edge) for edge in edges]
            leanings = [dot(normal, inward) if inward else 1 for normal in normals]
            if not (all(rates) and all(leanings)):
                return (yield from count_by_cones(body, 2 * bits))
            # A facet that the inward vector points out of is open, so its own integer points are left out.
            apex = [(dot(normal, corner) - (leaning > 0)) // scale + 1 for normal, leaning in zip(normals, leanings)]
            total += math.floor(sign * _constant_term(dot(apex, rates), rates) * 2**_FRACTION_BITS)
            terms += 1
    # The terms' denominators would pile up, so each was rounded down. Their true sum is the one integer in reach.
    number = -(-total >> _FRACTION_BITS)
    if number << _FRACTION_BITS > total + terms:
        raise RuntimeError("the cones' terms do not add up to an integer")
    return number


def _cones_at(body: VertexPolytope, vertex: int, random: Random, bits: int) -> tuple[list[list[Vector]], Vector]:
    """Return simplicial cones that tile the cone at a vertex, and a generic vector inside it.

    Or, if their indices are smaller, return cones that tile its dual, and an empty vector.
    """
    duals = list(normal_cones(body, vertex))
    if (size := index_bits(duals)) <= _EASY_BITS:
        return duals, ()
    normals = [body.rows[j][1:] for j in members(body.tight[vertex])]
    edges, up = generators(normals, body.n)[1], tuple(map(sum, zip(*normals)))
    figure = VertexPolytope.from_points(body.n, [[mpq(x, dot(up, edge)) for x in edge] for edge in edges])
    cones = [[primitive(figure.corners[i][1:]) for i in simplex] for simplex in figure.triangulation.simplices()]
    if index_bits(cones) >= size:
        return duals, ()
    return cones, product([[1 + random.getrandbits(bits) for _ in edges]], edges)[0]


def index_bits(cones: Iterable[list[Vector]]) -> int:
    """Return the number of bits in the greatest index of these simplicial cones, which governs the work on them."""
    return max(determinant(cone).bit_length() for cone in cones)


def _split(cone: list[Vector], adjoint: list[Vector], index: int) -> Iterator[tuple[int, list[Vector]]]:
    """Yield the signed cones of one step of Barvinok's decomposition, each with at most half the index.

    Each has one generator exchanged for an integer vector whose coefficients in the generators are at most 1/2.
    """
    half = index // 2
    candidates = [tuple([(entry + half) % index - half for entry in row]) for row in lll(adjoint)]
    weights = min(filter(any, candidates), key=lambda row: max(map(abs, row)))
    weights = weights if max(weights) > 0 else negated(weights)
    vector = primitive(product([weights], cone)[0])
    for i, weight in enumerate(weights):
        if weight:
            yield (1 if weight > 0 else -1), [*cone[:i], vector, *cone[i + 1 :]]


def _constant_term(start: int, rates: list[int]) -> mpq:
    """Return the constant term of the Laurent series of exp(start·t) / Π(1 - exp(rate·t)) at t = 0.

    After a multiplication by Π(-rate·t), its logarithm is a sum of known series.
    """
    n = len(rates)
    slope = [weight * sum(rate**k for rate in rates) for k, weight in enumerate(_logarithmic_slope(n), 1)]
    slope[0] += start
    series = [ONE]
    for k in range(1, n + 1):
        series.append(sum((a * b for a, b in zip(slope, reversed(series))), ZERO) / k)
    return series[n] / math.prod(-rate for rate in rates)


@cache
def _logarithmic_slope(n: int) -> list[mpq]:
    """Return the first n Taylor coefficients of the derivative of log(t / (exp(t) - 1)), by Bernoulli's numbers."""
    series = [ONE]
    for k in range(1, n + 1):
        series.append(-sum((own / math.factorial(k - j + 1) for j, own in enumerate(series)), ZERO))
    return [series[1], *(-own for own in series[2:])]
