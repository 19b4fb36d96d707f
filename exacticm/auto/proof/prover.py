"""Hands a tree's steps to the checker while the tree grows, in the checker's own terms. Nothing here is trusted."""

from __future__ import annotations

from gmpy2 import gcd, mpq

from exacticm.arithmetic.vectors import Point, Vector, negated
from exacticm.auto.proof.request import Request
from exacticm.auto.proof.statement import numbers, statement_of, terms_of
from exacticm.auto.proof.transcript import Transcript
from exacticm.auto.tree import RelaxationTree
from exacticm.certificate.checker import Checker
from exacticm.certificate.document import Lineality, Statement, read_proven_box
from exacticm.certificate.facts import CertificateRejected
from exacticm.certificate.regions import Entries, Fact, opposite, sparse
from exacticm.linear.simplex.tableau import Refutation
from exacticm.linear.tree.nodes import (
    COST,
    DENIAL,
    GOAL,
    Exact,
    Leaf,
    Lemma,
    Node,
    Noted,
    SparseRow,
    Split,
    Sum,
    Weighted,
    multipliers,
)
from exacticm.meter import tick

_PLACE = "a step of the search"


def _entries(row: SparseRow) -> Entries:
    key: Entries = row.key or ((0, row.constant), *row.entries)[not row.constant :]
    row.key = key
    return key


class Prover:
    """A reader of a tree's log, which passes the new steps to the checker each time it is called.

    The search names a row by its coefficients, and the checker by a fact that it has issued. So the prover maps rows
    to the facts of the model and of the path to the current node. `transcript` is None unless a copy is being kept.
    """

    def __init__(self, tree: RelaxationTree, root: Node, request: Request) -> None:
        self.tree, self._log, relaxation = tree, root.log, tree.relaxation
        steps = relaxation.model.lineality
        lineality = Lineality(list(steps.drift), list(map(list, steps.periods))) if steps.periods else None
        box = read_proven_box(relaxation.proven_box) if relaxation.proven_box else None
        names, objective = list(relaxation.model.names), numbers(relaxation.objective)
        self.checker = Checker(request.model, names, terms_of(relaxation), objective, lineality, box)
        self._regions = self.checker.regions
        self.transcript = Transcript(self._regions.root) if request.save else None
        stated = [*relaxation.given.values(), *map(negated, relaxation.equations)]
        self._given: dict[Entries, Vector | Fact] = {sparse(row): row for row in stated}
        self._sides: dict[Entries, Fact] = {}
        self._seeks_any_point = relaxation.model.objective != request.model.objective
        """Such a tree proves something only if it finds no point."""
        self._path = [root]
        self._cost: Fact | None = None
        self._denial: Fact | None = None
        self._goal: tuple[mpq, Fact] | None = None
        root.side = Fact((), self._regions.root)

    def __call__(self) -> None:
        regions, directions = self._regions, dict[int, Entries]()
        steps = self._log.take()
        if self._seeks_any_point and self.tree.level is not None:
            return
        for node, step in steps:
            tick()
            region, transcript = node.side.region, self.transcript
            if isinstance(step, Split):
                if (direction := directions.get(id(step.form))) is None:
                    direction = directions[id(step.form)] = sparse((0, *step.form[1:]))
                sides = step.below.side, step.above.side = regions.split(region, direction, step.level, _PLACE)
                if transcript:
                    transcript.divide(region, step.form, step.level, sides)
            elif isinstance(step, Lemma):
                sides = step.denied.side, step.rest.side = regions.lemma(region, list(step.row), _PLACE)
                if transcript:
                    transcript.divide(region, step.row, None, sides)
            else:
                self._enter(node)
                if isinstance(step, SparseRow):
                    self._derive(step)
                else:
                    self._close(step)
            if transcript and transcript.room < 0:
                self.transcript = None

    def _enter(self, node: Node) -> None:
        """Make the path end at this node, and update the facts that hold along it.

        Among equal rows the model's is preferred, and then the one nearest the root, so that what follows from it
        holds most widely.
        """
        path, sides, new = self._path, self._sides, []
        while node.parent and not (node.depth < len(path) and path[node.depth] is node):
            new.append(node)
            node = node.parent
        while path[-1] is not node:
            fact: Fact = path.pop().side
            if sides.get(fact.entries) is fact:
                del sides[fact.entries]
        for node in reversed(new):
            if (fact := node.side).strict:
                self._denial = fact
            elif fact.entries not in self._given:
                sides.setdefault(fact.entries, fact)
            path.append(node)

    def _close(self, leaf: Leaf) -> None:
        region = self._path[-1].side.region
        if isinstance(leaf, Refutation | list):
            facts = self._facts(leaf) if isinstance(leaf, list) else self._refuting(leaf)
            self._regions.combine(region, facts, _PLACE)
            if self.transcript:
                self.transcript.close(region, facts)
        else:
            tight = self._tight(leaf)
            self._regions.single_point(region, list(leaf), tight, _PLACE)
            if self.transcript:
                self.transcript.close(region, [(fact, 1) for fact in tight], leaf)

    def _tight(self, point: Point) -> list[Fact]:
        """Return the pairs of opposite splits that the point lies on, ignoring any others on the path."""
        whole, sides = (1, *point), {node.side.entries: node.side for node in self._path[1:] if not node.side.strict}
        paired = [row for row in sides if row and row[-1][0] < len(whole) and opposite(row) in sides]
        return [sides[row] for row in paired if not sum([whole[j] * entry for j, entry in row])]

    def _refuting(self, leaf: Refutation) -> list[tuple[Fact, Exact]]:
        """Return the weighted facts of a refutation by the exact simplex.

        The leaf may have been closed against an earlier goal. The current goal is stricter, so it serves as well.
        """
        goal, facts = self.tree.goal and self.tree.goal.row, list[tuple[Fact, Exact]]()
        for row, weight in multipliers(leaf, goal):
            if type(row) is Noted and row.source == "goal":
                on_cost = weight * (gcd(*row[1:]) or 1)
                facts += self._facts([(COST, on_cost), (GOAL, on_cost)])
            else:
                facts.append((self._noted(row) if type(row) is Noted else self._known(sparse(row)), weight))
        return facts

    def _facts(self, rows: Weighted) -> list[tuple[Fact, Exact]]:
        facts, sides = [], self._sides
        for row, weight in rows:
            if weight > 0:
                facts.append((row.fact or sides.get(row.key) or self._fact(row), weight))
            elif weight:
                facts.append((self._known(opposite(_entries(row))), -weight))
        return facts

    def _fact(self, row: SparseRow) -> Fact:
        if row is COST or row is GOAL:
            return self._cost_fact() if row is COST else self._goal_fact()
        if row is DENIAL and self._denial:
            return self._denial
        if row.vector is None:
            return self._derive(row)
        if type(row.vector) is Noted:
            row.fact = fact = self._noted(row.vector)
            return fact
        # The rows of bounds are shared among trees, so they must not remember this tree's facts.
        return self._known(_entries(row))

    def _known(self, key: Entries) -> Fact:
        """Return the fact for a row of the model or of a split on the path. A row of the model is stated on first
        use.
        """
        known = self._given.get(key) or self._sides.get(key)
        if known is None:
            raise CertificateRejected(f"{_PLACE}: uses a row that is neither the problem's nor a split's")
        if not isinstance(known, Fact):
            known = self._given[key] = self._stated(statement_of(self.tree.relaxation, known, "given"))
            self._sides[key] = known
        return known

    def _noted(self, row: Noted) -> Fact:
        fact: Fact = row.fact or self._stated(statement_of(self.tree.relaxation, row, row.source))
        row.fact = fact
        return fact

    def _stated(self, statement: Statement) -> Fact:
        fact = self._regions.fact(statement, "a fact of the search")
        if self.transcript:
            self.transcript.state(fact, statement)
        return fact

    def _cost_fact(self) -> Fact:
        self._cost = self._cost or self._regions.cost()
        if self.transcript:
            self.transcript.cost = self._cost
        return self._cost

    def _goal_fact(self) -> Fact:
        if (level := self.tree.level) is None:
            raise CertificateRejected(f"{_PLACE}: uses a goal before there is one")
        if self._goal is None or self._goal[0] is not level:
            self._goal = level, self._regions.cost_goal(level)
            if self.transcript:
                self.transcript.derive(self._goal[1], [])
        return self._goal[1]

    def _derive(self, last: SparseRow) -> Fact:
        """Derive a row after those that it rests on. Their chains can be too long for recursion."""
        pending, region = [last], self._path[-1].side.region
        while pending:
            row = pending[-1]
            if older := [part for part, _ in row.parts if part.parts]:
                pending += older
                continue
            if not pending.pop().fact:
                facts = self._facts(row.parts)
                row.fact = self._regions.derive(region, facts, _PLACE, None if type(row) is Sum else row.constant)
                row.parts = ()
                if self.transcript:
                    self.transcript.derive(row.fact, facts)
        fact: Fact = last.fact
        return fact
