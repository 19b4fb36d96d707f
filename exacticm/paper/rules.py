"""The rules that choose the point to query, and the shares of the volume that their cuts are sure to remove."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import HALF, ONE, ZERO, brief, decade
from exacticm.arithmetic.vectors import Vector
from exacticm.errors import InputError
from exacticm.geometry.lattice.programs import Query, deepest_point, depth, nearest_to_centroid
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import count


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


class Rule(Protocol):
    """A way to choose the next point to query, with the guarantee that a cut at that point carries."""

    @property
    def section(self) -> str | None:
        """The method, "centroid" or "milp", whose guarantees the rule claims. A user's rule claims none."""

    @property
    def threshold(self) -> mpq:
        """The paper's Λ, with which the optimum λ* of the rule's program is compared."""

    def query(self, body: AnyPolytope) -> Query:
        """Choose an integer point for a full-dimensional polytope, and give its λ."""

    def is_deep(self, query: Query) -> bool:
        """Whether to cut at the point. If not, the loop branches."""

    def share(self, n: int, scale: mpq, shift: mpq = ZERO) -> mpq:
        """Return the share of the volume that a cut at a point with λ = `scale` is sure to remove.

        At the threshold this is the paper's C. Theorem G covers a cut that is moved out by `shift` times the width.
        """

    def halving_shift(self, n: int) -> mpq:
        """Return the shift up to which a cut at a deep point still removes C/2^n, in dimension n or less."""


@dataclass(frozen=True)
class CentroidRule:
    """The rule of Section 3, which queries the integer point nearest the centroid in the polytope's own gauge."""

    threshold: mpq
    section: ClassVar[str] = "centroid"

    def query(self, body: AnyPolytope) -> Query:
        count("milp_calls")
        return nearest_to_centroid(body.with_vertices)

    def is_deep(self, query: Query) -> bool:
        """Whether λ* <= Λ. If not, the polytope scaled by Λ holds no integer point, so it is flat (Observation 7)."""
        return query.scale <= self.threshold

    def share(self, n: int, scale: mpq, shift: mpq = ZERO) -> mpq:
        return centroid_share(n, min(scale + (n + 1) * shift, ONE))

    def halving_shift(self, n: int) -> mpq:
        return (1 - self.threshold) / (2 * (n + 1))


@dataclass(frozen=True)
class MilpRule:
    """The rule of Section 4, which queries the integer point that has the largest copy of P - P around it."""

    threshold: mpq
    section: ClassVar[str | None] = "milp"

    def query(self, body: AnyPolytope) -> Query:
        count("milp_calls")
        return deepest_point(body)

    def is_deep(self, query: Query) -> bool:
        """Whether λ* > Λ. If not, the polytope is flat (Lemma 10)."""
        return query.scale > self.threshold

    def share(self, n: int, scale: mpq, shift: mpq = ZERO) -> mpq:
        return difference_share(n, max(scale - shift, ZERO))

    def halving_shift(self, n: int) -> mpq:
        return self.threshold / 2


@dataclass(frozen=True)
class OwnRule(MilpRule):
    """A user's rule, which queries wherever `choose` says.

    The point's λ is its depth, as in Section 4. The threshold only says when a corrected cut removes too little.
    """

    choose: Callable[[VertexPolytope], Vector | None]
    section: ClassVar[None] = None

    def query(self, body: AnyPolytope) -> Query:
        point = self.choose(body.with_vertices)
        return Query(point, ZERO if point is None else depth(body, point))

    def is_deep(self, query: Query) -> bool:
        return True


def rule_for(method: str, n: int, threshold: mpq | None = None) -> Rule:
    """Return the rule of a method in dimension n, after checking that the threshold is in its range.

    By default Λ is the middle of the range that the paper gives. Theorem E widens that of Section 4 to 1/(n + 1).
    """
    n = max(n, 1)
    limit, default = (ONE, HALF) if method == "centroid" else (mpq(1, n + 1), mpq(1, 4 * n))
    threshold = default if threshold is None else threshold
    if not 0 < threshold < limit:
        raise InputError(f"threshold is {brief(threshold)}, but method '{method}' needs it between 0 and {limit}")
    return CentroidRule(threshold) if method == "centroid" else MilpRule(threshold)
