"""The terms of Lawrence's formula for a volume and of Brion's for a centroid, and their exact sums.

There is one term for each corner. The terms depend on a linear form, the tilt, but their sum is the same for every tilt
that is constant on no edge.
"""

import math
import random
from collections.abc import Sequence
from functools import lru_cache
from operator import mul, neg

from gmpy2 import divexact, gcd, mpz

from exacticm.arithmetic.vectors import Vector, dot

Term = tuple[int, list[int]]
"""A rational vector, as a denominator and numerators. The denominator is 0 if the tilt is constant on an edge."""


@lru_cache(maxsize=64)
def tilt(n: int, attempt: int) -> Vector:
    chance = random.Random(attempt)
    return tuple(mpz(chance.getrandbits(24 + 8 * attempt)) for _ in range(n))


def volume_term(point: Sequence[int], edges: Sequence[Vector], form: Vector) -> Term:
    """Return n! times a corner's term in the volume."""
    rises = math.prod([sum(map(mul, form, edge)) for edge in edges])
    return point[0] * rises, [(-dot(form, point[1:])) ** len(form)]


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
    common = gcd(a, b)
    p, q = divexact(a, common), divexact(b, common)
    tops = [x * q + y * p for x, y in zip(left, right)]
    spare = gcd(common, *tops)
    return divexact(a, spare) * q, [divexact(top, spare) for top in tops]
