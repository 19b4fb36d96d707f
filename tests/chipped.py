"""Boxes with corners cut off, which have enough vertices to take every fast path."""

from random import Random

from gmpy2 import mpq

import exacticm as icm
from exacticm.geometry.polytope import body_of


def chipped_box(seed):
    """Small entries give crowded vertices and ties. It is tiny, small or huge, and every other one is skewed."""
    random, n = Random(seed), 2 + seed % 3
    side, entry = random.choice((2, 6, 10**15)), random.choice((1, 2, 1000))
    A = [[sign * (i == j) for j in range(n)] for i in range(n) for sign in (1, -1)]
    A += [[random.randint(-entry, entry) for _ in range(n)] for _ in range(n + 1)]
    b = [max(map(abs, a)) * random.randint(side // 2, side) for a in A]
    for _ in range(n * (seed % 2)):
        (i, j), factor = random.sample(range(n), 2), random.randint(-999, 999)
        for a in A:
            a[i] += factor * a[j]
    shift = [mpq(random.randint(0, 10**12), 3) for _ in range(n)]
    return body_of(icm.Polytope(A, b) / random.choice((1, 1, 7)) + shift)
