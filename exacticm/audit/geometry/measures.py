"""The terms of Lawrence's formula for a volume and of Brion's for a centroid, and their exact sums.

There is one term for each corner. The terms depend on a linear form, the tilt, but their sum is the same for every tilt
that is constant on no edge.
"""

import math
import random
from collections.abc import Sequence
from functools import lru_cache
from operator import add, neg

from gmpy2 import divexact, gcd, mpq, mpz

from exacticm.arithmetic.vectors import Vector, dot
from exacticm.meter import tick

Term = tuple[int, list[int]]
"""A rational vector, as a denominator and numerators. The denominator is 0 if the tilt is constant on an edge."""


@lru_cache(maxsize=64)
def tilt(n: int, attempt: int) -> Vector:
    chance = random.Random(attempt)
    return tuple(mpz(chance.getrandbits(20 + 8 * attempt)) for _ in range(n))


def volume_term(height: int, determinant: int, rates: Sequence[int]) -> mpq:
    """Return n! times a corner's term in the volume. Raises ZeroDivisionError if the tilt is constant on an edge.

    `height` is the tilt's value at the corner times the corner's determinant, and `rates` are its values on the edges.
    """
    return mpq((-height) ** len(rates), math.prod(rates, start=determinant))


def volume_total(terms: list[mpq], n: int) -> mpq:
    """Return the volume that one or more terms add up to. Like `total`, it is quickest if neighbours stand together."""
    while len(terms) > 1:
        tick()
        terms = [*map(add, terms[::2], terms[1::2]), *terms[len(terms) // 2 * 2 :]]
    return terms[0] / math.factorial(n)


def moment_term(point: Sequence[int], edges: Sequence[Vector], form: Vector) -> Term:
    """Return (n + 1)! times a corner's term in the integral of x, which is the gradient of that of form·x."""
    scale, *place = point
    n, height, rates = len(form), dot(form, place), [dot(form, edge) for edge in edges]
    whole = math.prod(rates)
    others = [rate and whole // rate for rate in rates]
    factor, weight = (-height) ** n, (n + 1) * whole
    return (scale * whole) ** 2, [factor * (weight * x - height * dot(others, e)) for x, e in zip(place, zip(*edges))]


def opposite(term: Term) -> Term:
    return term[0], list(map(neg, term[1]))


def total(terms: Sequence[Term]) -> Term:
    """Return the sum of one or more terms, taken in halves.

    An edge's rate cancels once both its ends have been added, so the sum is quickest if neighbours stand together.
    """
    if len(terms) == 1:
        return terms[0]
    (a, left), (b, right) = total(terms[: len(terms) // 2]), total(terms[len(terms) // 2 :])
    tick()
    common = gcd(a, b)
    p, q = divexact(a, common), divexact(b, common)
    tops = [x * q + y * p for x, y in zip(left, right)]
    spare = gcd(common, *tops)
    return divexact(a, spare) * q, [divexact(top, spare) for top in tops]
