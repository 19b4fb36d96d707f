"""Integer vectors in homogeneous form, which is how every layer above writes points and inequalities.

A point x is (d, d·x) for an integer d > 0, and a direction r is (0, r). The inequality a·x <= b is the row
(b, -a), so that a point satisfies a row when their dot product is at least 0. Both are kept primitive.
"""

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import mul

from gmpy2 import divexact, gcd, lcm, mpq, mpz

from exacticm.meter import tick

Vector = tuple[int, ...]
Point = tuple[mpq, ...]

_LONG = 64
"""In a longer vector it pays to look for the zeros."""


def support(vector: Sequence[mpq | int]) -> list[int]:
    """Return the indices of the nonzero entries."""
    return list(compress(range(len(vector)), vector))


def dot(left: Iterable[int], right: Iterable[int]) -> int:
    total: int = sum(map(mul, left, right))
    return total


def dots(vector: Sequence[int], others: Iterable[Sequence[int]]) -> list[int]:
    """Return the vector's dot product with each of the others, which must be as long as it is.

    The geometry spends much of its time here. Written out, a short product takes half the time of `dot`.
    """
    match vector:
        case a, b, c:
            return [a * s + b * t + c * u for s, t, u in others]
        case a, b, c, d:
            return [a * s + b * t + c * u + d * v for s, t, u, v in others]
        case a, b, c, d, e:
            return [a * s + b * t + c * u + d * v + e * w for s, t, u, v, w in others]
        case a, b, c, d, e, f:
            return [a * s + b * t + c * u + d * v + e * w + f * x for s, t, u, v, w, x in others]
        case a, b, c, d, e, f, g:
            return [a * s + b * t + c * u + d * v + e * w + f * x + g * y for s, t, u, v, w, x, y in others]
        case a, b, c, d, e, f, g, h:
            return [a * s + b * t + c * u + d * v + e * w + f * x + g * y + h * z for s, t, u, v, w, x, y, z in others]
    return [sum(map(mul, vector, other)) for other in others]


def rational_dot(left: Iterable[mpq | int], right: Iterable[mpq | int]) -> mpq:
    return mpq(sum(map(mul, left, right)))


def primitive(vector: Sequence[int]) -> Vector:
    """Return the positive multiple whose entries are coprime. The zero vector stays zero."""
    divisor = gcd(*vector)
    return tuple([divexact(entry, divisor) for entry in vector]) if divisor > 1 else tuple(vector)


def integral(vector: Sequence[mpq | int]) -> Vector:
    """Return the positive multiple of a rational vector whose entries are coprime integers."""
    if len(vector) > _LONG and 2 * len(places := support(vector)) < len(vector):
        result = [0] * len(vector)
        for j, entry in zip(places, integral([vector[j] for j in places])):
            result[j] = entry
        return tuple(result)
    scale = lcm(*[entry.denominator for entry in vector])
    if scale == 1:
        return primitive([entry.numerator for entry in vector])
    return primitive([entry.numerator * (scale // entry.denominator) for entry in vector])


def combine(a: int, left: Vector, b: int, right: Vector) -> Vector:
    """Return the primitive multiple of a·left - b·right."""
    return primitive([a * x - b * y for x, y in zip(left, right)])


def negated(vector: Iterable[int]) -> Vector:
    return tuple([-entry for entry in vector])


def unit(length: int, index: int) -> Vector:
    return (mpz(0),) * index + (mpz(1),) + (mpz(0),) * (length - index - 1)


def identity(n: int) -> list[Vector]:
    return [unit(n, i) for i in range(n)]


def at_most(normal: Iterable[mpq | int], bound: mpq | int) -> Vector:
    """Return the row of the inequality normal·x <= bound."""
    return integral([bound, *[-entry for entry in normal]])


def at_least(normal: Iterable[mpq | int], bound: mpq | int) -> Vector:
    return integral([-bound, *normal])


def homogeneous(point: Iterable[mpq | int]) -> Vector:
    return integral([mpz(1), *point])


def affine(point: Vector) -> Point:
    """Return the ordinary coordinates of a homogeneous point."""
    return tuple([mpq(entry, point[0]) for entry in point[1:]])


def max_norm(vector: Iterable[mpq | int]) -> mpq:
    return max((abs(mpq(entry)) for entry in vector), default=mpq(0))


def add_fractions(vectors: Sequence[tuple[int, list[int]]]) -> tuple[int, list[int]]:
    """Return the sum of rational vectors, each written as a denominator and a list of numerators."""
    if len(vectors) == 1:
        return vectors[0]
    (a, left), (b, right) = add_fractions(vectors[: len(vectors) // 2]), add_fractions(vectors[len(vectors) // 2 :])
    tick()
    ratio = mpq(a, b)
    p, q = ratio.numerator, ratio.denominator
    return a * q, [x * q + y * p for x, y in zip(left, right)]
