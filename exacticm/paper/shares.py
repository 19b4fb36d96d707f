"""The paper's formulas for what a cut achieves, and for how large an oracle's error may be."""

import math

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import HALF, decade


def centroid_share(n: int, scale: mpq) -> mpq:
    """Return the least share of the volume in a half-space that meets the body scaled about its centroid (Lemma 6)."""
    return ((1 - scale) * n / (n + 1)) ** n


def difference_share(n: int, scale: mpq) -> mpq:
    """Return the least share of the volume in a half-space that holds an x with x + scale·(P - P) in P (Lemma 9)."""
    return (2 * scale) ** n / 2


def sigma() -> Real:
    """Return the paper's σ, the volume of the five-dimensional unit ball."""
    return balls.pi() * balls.pi() * mpq(8, 15)


def largest_shift(n: int, side: mpq, share: mpq) -> Real:
    """Return the largest shift κ of a cut that Lemma 5 allows, for a body in a cube of this side."""
    return share / (2 * sigma()) * balls.power(2 / (balls.power(mpq(n), HALF) * side), mpq(n - 1))


def largest_delta(n: int, side: int, share: mpq) -> mpq:
    """Return the largest δ that the paper allows, at which n·B·δ is Lemma 5's κ, rounded down to six digits."""
    scale = mpq(side) ** n
    with balls.precision(128):
        low, _ = balls.ends(largest_shift(n, mpq(side), share) * (scale / share / (n * side)))
    low = low * share / scale
    step = mpq(10) ** (decade(low) - 5)
    return math.floor(low / step) * step
