"""The lattice rule, which branches on the hyperplanes of a reduced basis, as Lenstra's algorithm does."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, dot, negated
from exacticm.linear.simplex.tableau import Refutation, Tableau
from exacticm.linear.tree.nodes import Node
from exacticm.linear.tree.rounding import Direction, thin_directions
from exacticm.linear.tree.search import Agenda, BoundListener, Tree
from exacticm.meter import count


def lattice_search(
    tree: Tree,
    tableau: Tableau,
    directions: Sequence[Direction],
    node: Node,
    patience: int,
    report: BoundListener | None = None,
) -> None:
    """Search the tableau's region by the lattice rule, and leave the best point in the tree.

    `directions`, with those already fixed, must be a lattice basis, and no edge of the tableau may lower the cost.
    """
    tree.search(Slab(tableau, node, directions, patience), Lattice(tree).visit, report)


class Refuted(Exception):
    """A probe has found its region empty, and `refutation` holds the rows that show it."""

    def __init__(self, refutation: Refutation) -> None:
        self.refutation = refutation


@dataclass(slots=True)
class Slab:
    """A slab is the part of a region between the heights `low` and `high` along `directions[0]`.

    None stands for an open side. The basis is reduced again when the tree has grown by `patience` nodes beyond `since`,
    its size at the last reduction. `relaxed` says whether the slab's own relaxation has been solved.
    """

    tableau: Tableau
    node: Node
    directions: Sequence[Direction]
    patience: int
    since: int = 0
    bound: mpq | None = None
    low: int | None = None
    high: int | None = None
    relaxed: bool = False

    def part(self, node: Node, row: Vector, low: int | None, high: int | None) -> Slab:
        return Slab(self.tableau.copy(row), node, self.directions, self.patience, self.since, self.bound, low, high)

    def below(self, node: Node, level: int) -> Slab:
        return self.part(node, (level, *negated(self.directions[0].form[1:])), self.low, level)

    def above(self, node: Node, level: int) -> Slab:
        return self.part(node, (-level, *self.directions[0].form[1:]), level, self.high)


class Lattice:
    """This branching rule searches a region one lattice hyperplane at a time, starting at its relaxed optimum.

    A hyperplane is a region with one direction fewer. Slabs with the fewest directions are taken first, and among those
    the one of lowest bound. The basis is reduced again whenever the nodes spent have cost about as much as a reduction,
    and it is reduced for the part of the region that could still beat the incumbent.

    The search ends if the cost is bounded below. After a reduction, a direction of finite width is taken if there is
    one, and the doubling patience lasts for all its hyperplanes in the end. If there is none, the open region's
    recession cone is full-dimensional, so all but finitely many hyperplanes that meet the optimal face hold an integer
    point of it, or of the region if there is no incumbent yet.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree, self.nodes = tree, 0
        count("regions")

    def visit(self, slab: Slab, agenda: Agenda[Slab]) -> None:
        if self._stays_open(slab):
            for part in self._divide(slab) if agenda.is_next((len(slab.directions), slab.bound)) else [slab]:
                agenda.push(part, (len(part.directions), part.bound))

    def _stays_open(self, slab: Slab) -> bool:
        """Solve the slab's relaxation if necessary, close the slab if possible, and return whether it is still open."""
        tree, tableau = self.tree, slab.tableau
        if not slab.relaxed:
            count("nodes")
            self.nodes += 1
            if refutation := tree.relax(tableau, slab.directions):
                slab.node.close(refutation)
                return False
            slab.relaxed, slab.bound, point = True, tableau.value(tree.cost), tableau.point
            if not any(entry % point[0] for entry in point[1 : tree.integers + 1]):
                tree.offer(tableau)
        if tree.goal is not None and tree.goal.excludes(tableau.point):
            slab.node.close(tableau.refutation())
            return False
        if not slab.directions:
            tree.settle(tableau, slab.node)
        return bool(slab.directions)

    def _divide(self, slab: Slab) -> list[Slab]:
        """Return the two sides of a split at a fractional height, or else the nearest hyperplane and its sides."""
        if self.nodes - slab.since >= slab.patience and len(slab.directions) > 1:
            try:
                self._reduce(slab)
            except Refuted as empty:
                slab.node.close(empty.refutation)
                return []
        tableau, node = slab.tableau, slab.node
        fresh = slab.low is None and slab.high is None
        if fresh:
            slab.directions = _most_fractional_first(slab.directions, tableau.point)
        form, rest = slab.directions[0].form, slab.directions[1:]
        height = tableau.value(form)
        if fresh and height.denominator != 1:
            level = math.floor(height)
            below, above = node.split(form, level)
            parts = [slab.below(below, level), slab.above(above, level + 1)]
            return parts if round(height) == level else parts[::-1]
        level, parts = round(height), []
        if level != slab.low:
            below, node = node.split(form, level - 1)
            parts.append(slab.below(below, level - 1))
        if level != slab.high:
            node, above = node.split(form, level)
            parts.append(slab.above(above, level + 1))
        if refutation := tableau.fix((-level, *form[1:]), self.tree.cost):
            node.close(refutation)
            return parts
        count("regions")
        return [*parts, Slab(tableau, node, rest, self.tree.patience(len(rest)), self.nodes, slab.bound)]

    def _reduce(self, slab: Slab) -> None:
        """Replace the slab's directions by a basis that is reduced for the part of it that meets the goal."""
        tree = self.tree
        region = slab.tableau.copy(*([tree.goal.row] if tree.goal else []))
        before = slab.directions[0].form
        slab.directions = thin_directions(slab.directions, lambda form: tree.probe(region, form))
        slab.tableau.cuts = region.cuts
        slab.since, slab.patience = self.nodes, max(2 * slab.patience, tree.patience(len(slab.directions)))
        if slab.directions[0].form != before:
            slab.low = slab.high = None


def _most_fractional_first(directions: Sequence[Direction], point: Vector) -> Sequence[Direction]:
    """Return the directions with the narrow one first along which the point is most fractional.

    Any narrow direction gives few branches, and a split along a fractional one also cuts off the relaxed optimum.
    """
    narrow = list(itertools.takewhile(lambda direction: direction.narrow, directions))
    if len(narrow) < 2:
        return directions
    distances = [min(rest := dot(form, point) % point[0], point[0] - rest) for form, _ in narrow]
    first = distances.index(max(distances))
    return [directions[first], *directions[:first], *directions[first + 1 :]]
