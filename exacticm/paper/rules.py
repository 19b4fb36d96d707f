"""What differs between the paper's two sections, and a user's own: the choice of the point to query."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol

from gmpy2 import mpq

from exacticm.arithmetic.numbers import HALF, ONE, ZERO, brief
from exacticm.arithmetic.vectors import Vector
from exacticm.errors import InputError
from exacticm.geometry.lattice.programs import Query, deepest_point, depth, nearest_to_centroid
from exacticm.geometry.shape import AnyPolytope
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import count
from exacticm.paper.shares import centroid_share, difference_share


class Rule(Protocol):
    @property
    def section(self) -> str | None:
        """The paper's method, "centroid" or "milp", whose guarantees the rule claims."""

    @property
    def threshold(self) -> mpq:
        """The paper's Λ."""

    def query(self, body: AnyPolytope) -> Query: ...

    def is_deep(self, query: Query) -> bool:
        """Whether to cut at the point. If not, the loop branches."""

    def share(self, n: int, scale: mpq, shift: mpq = ZERO) -> mpq:
        """What a cut at a point of this λ is sure to remove, if it is moved out by `shift` times the width.

        At the threshold and with no shift this is the paper's C. With a shift it is Theorem G.
        """

    def halving_shift(self, n: int) -> mpq:
        """The shift up to which a cut at a deep point still removes C/2^n, in dimension n or less."""


@dataclass(frozen=True)
class CentroidRule:
    """Section 3: query the integer point nearest the centroid, in the polytope's own gauge."""

    threshold: mpq
    section: ClassVar[str] = "centroid"

    def query(self, body: AnyPolytope) -> Query:
        count("milp_calls")
        return nearest_to_centroid(body.with_vertices)

    def is_deep(self, query: Query) -> bool:
        """If not, the shrunken polytope is hollow, hence flat (Observation 7)."""
        return query.scale <= self.threshold

    def share(self, n: int, scale: mpq, shift: mpq = ZERO) -> mpq:
        return centroid_share(n, min(scale + (n + 1) * shift, ONE))

    def halving_shift(self, n: int) -> mpq:
        return (1 - self.threshold) / (2 * (n + 1))


@dataclass(frozen=True)
class MilpRule:
    """Section 4: query the integer point that has the largest copy of P - P around it."""

    threshold: mpq
    section: ClassVar[str | None] = "milp"

    def query(self, body: AnyPolytope) -> Query:
        count("milp_calls")
        return deepest_point(body)

    def is_deep(self, query: Query) -> bool:
        """If not, the polytope is flat (Lemma 10)."""
        return query.scale > self.threshold

    def share(self, n: int, scale: mpq, shift: mpq = ZERO) -> mpq:
        return difference_share(n, max(scale - shift, ZERO))

    def halving_shift(self, n: int) -> mpq:
        return self.threshold / 2


@dataclass(frozen=True)
class OwnRule(MilpRule):
    """Queries wherever `choose` says. The point's λ is its depth, and the threshold only says what is too shallow."""

    choose: Callable[[VertexPolytope], Vector | None]
    section: ClassVar[None] = None

    def query(self, body: AnyPolytope) -> Query:
        point = self.choose(body.with_vertices)
        return Query(point, ZERO if point is None else depth(body, point))

    def is_deep(self, query: Query) -> bool:
        return True


def rule_for(method: str, n: int, threshold: mpq | None = None) -> Rule:
    """By default Λ is the middle of the range that the section prints. Theorem E widens that of Section 4."""
    n = max(n, 1)
    limit, default = (ONE, HALF) if method == "centroid" else (mpq(1, n + 1), mpq(1, 4 * n))
    threshold = default if threshold is None else threshold
    if not 0 < threshold < limit:
        raise InputError(f"threshold is {brief(threshold)}, but method '{method}' needs it between 0 and {limit}")
    return CentroidRule(threshold) if method == "centroid" else MilpRule(threshold)
