"""The rules for a proof's steps, and the checker's own account of the regions that are still open.

Steps may come in any order, from a file or from a search that is under way. Nothing is kept of a closed region but
the level that it was closed against, so the memory needed is that of the open ones.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

from gmpy2 import mpq, mpz

from exacticm.arithmetic.matrices import rank
from exacticm.arithmetic.numbers import brief
from exacticm.arithmetic.vectors import integral
from exacticm.certificate.claim import assignment
from exacticm.certificate.document import Enumeration, Numbers, Statement
from exacticm.certificate.enumeration import listed_points
from exacticm.certificate.facts import CertificateRejected, Facts, require
from exacticm.meter import tick
from exacticm.model.evaluation import Assignment, compare_at, first_failure

Entries = tuple[tuple[int, Any], ...]
"""A row without its zeros: pairs of a column and a number. Column 0 holds the constant."""

_EXACT = frozenset([int, mpz, mpq])
"""The only types that a step's numbers may have, so that no float decides it."""


class Region:
    """The points that are on one side of each split and lemma above it."""

    __slots__ = ("depth", "parent")

    def __init__(self, parent: "Region | None") -> None:
        self.parent = parent
        self.depth: int = 0 if parent is None else parent.depth + 1


class Fact:
    """The statement that a row is at least 0, or above it if `strict`.

    It holds at each feasible point of the region that beats the claim.
    """

    __slots__ = ("entries", "region", "strict")

    def __init__(self, entries: Entries, region: Region, strict: bool = False) -> None:
        self.entries, self.region, self.strict = entries, region, strict


Weighted = Iterable[tuple[Fact, Any]]


def sparse(row: Sequence[Any]) -> Entries:
    """Return the nonzero entries of an integer row, each with its column."""
    return tuple([(column, int(entry)) for column, entry in compress(enumerate(row), row)])


def opposite(row: Entries) -> Entries:
    return tuple([(column, -entry) for column, entry in row])


@lru_cache(maxsize=4096)
def _sides(direction: Entries, level: int) -> tuple[Entries, Entries]:
    """Return the rows of a split's two sides. They are cached, since a large tree has the same split in many places."""
    below, above = ((0, level), *opposite(direction)), ((0, -level - 1), *direction)
    return below[level == 0 :], above[level == -1 :]


class Regions:
    """Issues facts and regions, and takes each open region back when a step divides or closes it.

    `level` is the lowest objective value that a step has assumed to be beaten, and `points` are those that steps have
    left over. A claim is proven if no region is open, it asks for no more than `level`, and none of `points` beats it.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts, self.root = facts, Region(None)
        self.open = {self.root}
        self.level: mpq | None = None
        self.points: list[tuple[Assignment, str]] = []
        self._path = [self.root]
        self._cost = len(facts.columns)
        """One more column, which stands for the objective without its constant, scaled to coprime integers."""
        self._integers = {column for column, integer in enumerate(facts.is_integer, 1) if integer}

    def fact(self, statement: Statement, place: str) -> Fact:
        """Check a statement about the problem, and return it as a fact that holds in every region."""
        tick()
        row, strict = self.facts.checked(statement, place)
        return Fact(sparse(row), self.root, strict)

    def goal(self, level: mpq, place: str) -> Fact:
        """Return the assumption that the objective is below this level, as a fact."""
        constant, *form = self.facts.objective
        self._assume(level)
        return Fact(sparse(integral([level - constant, *(-entry for entry in form)])), self.root, strict=True)

    def cost(self) -> Fact:
        """Return the fact that the cost's column is at least the cost.

        With it a bound on the cost needs no goal yet.
        """
        form = integral([0, *self.facts.objective[1:]])
        return Fact((*opposite(sparse(form)), (self._cost, 1)), self.root)

    def cost_goal(self, level: mpq) -> Fact:
        """Return the goal, stated on the cost's column.

        A cost in integer variables is a whole number, so it is rounded.
        """
        constant, *form = self.facts.objective
        self._assume(level)
        unit = next((mpq(entry) / whole for entry, whole in zip(form, integral([0, *form])[1:]) if whole), mpq(1))
        target = (level - constant) / unit
        if self.facts.on_integers(form):
            return Fact(((0, math.ceil(target) - 1), (self._cost, -1)), self.root)
        return Fact(((0, target), (self._cost, -1)), self.root, strict=True)

    def _assume(self, level: mpq) -> None:
        self.level = level if self.level is None else min(self.level, level)

    def split(self, region: Region, direction: Entries, level: Any, place: str) -> tuple[Fact, Fact]:
        """Divide a region, and return direction·x <= level and direction·x >= level + 1, each as a fact in its part."""
        require(type(level) in _EXACT and level.denominator == 1, place, "the split is fractional")
        for column, entry in direction:
            require(type(entry) in _EXACT and entry.denominator == 1, place, "the split is fractional")
            require(column in self._integers, place, "the split involves something other than integer variables")
        (below, above), rows = self._divide(region, place), _sides(direction, int(level))
        return Fact(rows[0], below), Fact(rows[1], above)

    def lemma(self, region: Region, row: Numbers, place: str) -> tuple[Fact, Fact]:
        """Divide a region, and return the facts that the row is negative and that it is not, each in its part."""
        fits = 0 < len(row) <= len(self.facts.columns) and all(type(x) in _EXACT and x.denominator == 1 for x in row)
        require(fits, place, "the row is fractional, or is not in the columns")
        (denied, rest), entries = self._divide(region, place), sparse(row)
        return Fact(opposite(entries), denied, strict=True), Fact(entries, rest)

    def _divide(self, region: Region, place: str) -> tuple[Region, Region]:
        self._take(region, place)
        parts = Region(region), Region(region)
        self.open.update(parts)
        return parts

    def _take(self, region: Region, place: str) -> None:
        require(region in self.open, place, "the region is not open")
        self.open.remove(region)

    def _enter(self, region: Region, place: str) -> list[Region]:
        """Return the regions from the root down to this one, which must be open."""
        require(region in self.open, place, "the region is not open")
        path, new = self._path, []
        while region.parent and not (region.depth < len(path) and path[region.depth] is region):
            new.append(region)
            region = region.parent
        path[region.depth + 1 :] = reversed(new)
        return path

    def _add(self, region: Region, facts: Weighted, place: str) -> tuple[list[Any], Region, bool]:
        """Return a weighted sum of facts, the largest region where they all hold, and whether it is strict."""
        path, total, depth, strict = self._enter(region, place), [0] * (self._cost + 1), 0, False
        reach = len(path)
        for fact, weight in facts:
            if type(weight) not in _EXACT:
                raise CertificateRejected(f"{place}: a multiplier is not an exact number")
            own = fact.region
            if not (weight > 0 and own.depth < reach and path[own.depth] is own):
                raise CertificateRejected(f"{place}: a multiplier is not positive, or its fact is from another region")
            for column, entry in fact.entries:
                total[column] += weight * entry
            if own.depth > depth:
                depth = own.depth
            if fact.strict:
                strict = True
        return total, path[depth], strict

    def derive(self, region: Region, facts: Weighted, place: str, constant: mpq | int | None = None) -> Fact:
        """Return a sum of facts as a new fact. It may be weakened to a larger constant, which can have fewer digits."""
        tick()
        total, scope, strict = self._add(region, facts, place)
        if constant is not None:
            require(type(constant) in _EXACT, place, "the bound is not an exact number")
            require(constant >= total[0], place, "the sum does not give the bound that is claimed")
            total[0] = constant
        return Fact(tuple(compress(enumerate(total), total)), scope, strict)

    def combine(self, region: Region, facts: Weighted, place: str) -> None:
        """Close a region by a sum of facts that cancels every column and is a contradiction (Farkas's lemma)."""
        total, _, strict = self._add(region, facts, place)
        require(not any(total[1:]), place, "the combination does not cancel every column")
        if not (total[0] < 0 or (total[0] == 0 and strict)):
            raise CertificateRejected(f"{place}: the combination gives {brief(total[0])} >= 0, no contradiction")
        self.open.remove(region)

    def single_point(self, region: Region, numbers: Numbers, splits: Sequence[Fact], place: str) -> None:
        """Close a region in which pairs of opposite splits leave one point.

        That point is kept for the claim to beat.
        """
        point, n = assignment(self.facts.model, self.facts.variables, numbers, place), len(self.facts.variables)
        self._add(region, [(split, 1) for split in splits], place)
        rows = {split.entries for split in splits}
        require(all(column <= n for row in rows for column, _ in row), place, "a split involves a term")
        equations = [dict(row) for row in rows if opposite(row) in rows and row > opposite(row)]
        whole = [1, *numbers]
        on_them = not any(sum([entry * whole[j] for j, entry in row.items()]) for row in equations)
        require(on_them, place, "the point is off its splits")
        normals = [integral([row.get(j, 0) for j in range(1, n + 1)]) for row in equations]
        require(rank(normals) == n, place, "the splits leave more than one point")
        self._leave(point, place)
        self.open.remove(region)

    def enumeration(self, region: Region, step: Enumeration, level: mpq, place: str) -> None:
        """Close a region by listing every integer point that may be below the level. The best is kept."""
        self._assume(level)
        model, variables = self.facts.model, self.facts.variables
        for numbers in listed_points(model, variables, step, level, place):
            self._leave(assignment(model, variables, list(numbers), place), place)
        self._take(region, place)

    def _leave(self, point: Assignment, place: str) -> None:
        """Keep a point to compare with the claim, unless it is infeasible or no better than one that is kept."""
        if first_failure(self.facts.conditions, point)[1]:
            return
        order = compare_at(self.facts.model.objective, point, self.points[-1][0]) if self.points else None
        if order == -1:
            self.points.pop()
        if order in (-1, None):
            self.points.append((point, place))
