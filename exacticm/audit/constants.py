"""Explicit values for the paper's universal constant, and the counts that follow. docs/claims.md has the sources."""

import math
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import HALF, ONE


class Section(NamedTuple):
    """The paper's method, "centroid" or "milp", and its Λ. The method is None for a user's own rule."""

    method: str | None
    threshold: mpq

    def share(self, n: int) -> mpq:
        """Return the paper's C, the share of the volume on each side of a hyperplane through a deep point."""
        return (centroid_share if self.method == "centroid" else difference_share)(n, self.threshold)

    def is_deep(self, scale: mpq) -> bool:
        """Return whether a point with this λ is deep enough to cut at, so that the search need not branch."""
        return scale <= self.threshold if self.method == "centroid" else scale > self.threshold


def centroid_share(n: int, scale: mpq) -> mpq:
    """Return the share of the volume that Lemma 6 guarantees on each side of a cut at scale λ."""
    return (1 - scale) ** n * mpq(n, n + 1) ** n


def difference_share(n: int, scale: mpq) -> mpq:
    """Return the share of the volume that Lemma 9 guarantees on each side of a cut at depth λ."""
    return mpq(2) ** (n - 1) * scale**n


def is_small_shift(shift: mpq, n: int, side: mpq, share: mpq) -> bool:
    """Return whether the shift κ meets Lemma 5's hypothesis, which is squared to clear √n and takes σ = 8π²/15."""
    most = (share * mpq(15, 16) / shift) ** 2 * (4 / (n * side**2)) ** (n - 1)
    return balls.decided_sign(lambda: most - balls.power(balls.pi(), mpq(4))) == 1


def mahler(n: int) -> Real:
    """Return Kuperberg's lower bound on the Mahler volume vol(D)·vol(D°) of a symmetric body D."""
    return 4 * balls.power(balls.pi(), mpq(n - 1)) / math.factorial(n)


def flatness(n: int) -> Real:
    """Return Flt(n), an upper bound on the lattice width of a convex body with no integer point in its interior."""
    if n <= 3:
        return (ONE, 1 + 2 / balls.power(mpq(3), HALF), mpq(3972, 1000))[n - 1]
    return flatness(n - 1) + 4 / balls.power(mahler(n), mpq(1, n))


def least_volume(n: int) -> Real:
    """Return a lower bound on the volume of a convex body of lattice width 1."""
    return (ONE, mpq(3, 8), mpq(1, 12))[n - 1] if n <= 3 else mahler(n) / (2**n * math.comb(2 * n, n))


@lru_cache(maxsize=16)
def slices_when_small(n: int) -> int:
    """Return the paper's φ, the most slices of a polytope whose volume is below 1."""
    return balls.ceiling(lambda: flatness(n)) + 1


@lru_cache(maxsize=64)
def slices_when_hollow(section: Section, n: int) -> int:
    """Return the paper's ψ, the most slices of a polytope that has no deep point.

    For a Λ beyond the range that the paper covers, the bound is that of Theorem E.
    """
    if section.method == "centroid":
        return 1 - balls.ceiling(lambda: -flatness(n) / section.threshold)
    if 2 * n * section.threshold >= 1:
        return 1 - balls.ceiling(lambda: -flatness(n) / (1 - (n + 1) * section.threshold))
    return balls.ceiling(lambda: n * flatness(n) / (1 - 2 * n * section.threshold)) + 1


def most_iterations(volume: mpq, share: mpq) -> int:
    """Return a bound on how many cuts, each leaving at most 1 - share/2, take a positive volume below 1.

    Section 4 prints the logarithm of the part removed, where that of the part left belongs.
    """
    if volume < 1:
        return 0
    # Logarithms of numbers near 1 lose as many bits as the share has.
    with balls.precision(128 + share.denominator.bit_length()):
        rate = -balls.log(1 - share / 2)
    return balls.ceiling(lambda: balls.log(volume) / rate) + 1


def most_calls(section: Section, n: int, side: int) -> int:
    """Return Theorem 1's bound on the oracle calls, from T(0) = 1 and T(k) = iterations + 1 + slices·T(k-1).

    A slice of dimension k projects onto k coordinates with an integer determinant, so its volume is at most B^k.
    """
    calls = 1
    for k in range(1, n + 1):
        fan = max(slices_when_small(k), slices_when_hollow(section, k))
        calls = most_iterations(mpq(side) ** k, section.share(k)) + 1 + fan * calls
    return calls
