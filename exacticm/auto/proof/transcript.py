"""The saved copy of a proof, and how it becomes the facts and steps of a certificate."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.numbers import to_text
from exacticm.arithmetic.vectors import Point, Vector, integral
from exacticm.auto.proof.statement import Json, as_json, kept, texts
from exacticm.auto.tree import RelaxationTree
from exacticm.certificate.document import Statement
from exacticm.certificate.regions import Fact, Region
from exacticm.linear.tree.nodes import Exact
from exacticm.meter import tick

Weighted = Sequence[tuple[Fact, Exact]]

_DIVISION, _ITEM, _NUMBER = 1200, 300, 120
"""The bytes that a split or lemma, any other item, and each of its numbers hold, roughly."""


class _Division(NamedTuple):
    """A split, or a lemma if it has no level."""

    form: Vector
    level: int | None
    sides: tuple[Fact, Fact]


class _Leaf(NamedTuple):
    facts: Weighted
    point: Point | None


class Transcript:
    """A copy of the steps that the checker has taken, by region. `room` is how many more bytes it may hold.

    A certificate has no derived facts, and only the last goal. So on writing, a derived fact is replaced by its
    parts, a goal is dropped, and `cost`, which a leaf always uses with the same weight as its goals, is replaced by
    the last goal.
    """

    def __init__(self, root: Region) -> None:
        self.room = limits.PROOF_BYTES
        self.cost: Fact | None = None
        self._root = root
        self._steps: dict[Region, _Division | _Leaf] = {}
        self._stated: dict[Fact, Statement] = {}
        self._derived: dict[Fact, tuple[int, Weighted]] = {}

    def state(self, fact: Fact, statement: Statement) -> None:
        self.room -= 2 * _ITEM + 8 * max(fact.entries, default=(0,))[0] + 2 * _NUMBER * len(fact.entries)
        self._stated[fact] = statement

    def derive(self, fact: Fact, parts: Weighted) -> None:
        self.room -= _ITEM + _NUMBER * (len(parts) + len(fact.entries))
        self._derived[fact] = len(self._derived), parts

    def divide(self, region: Region, form: Vector, level: int | None, sides: tuple[Fact, Fact]) -> None:
        self.room -= _DIVISION + _NUMBER * len(sides[0].entries)
        self._steps[region] = _Division(form, level, sides)

    def close(self, region: Region, facts: Weighted, point: Point | None = None) -> None:
        self.room -= _ITEM + _NUMBER * len(facts)
        self._steps[region] = _Leaf(facts, point)

    def written(self, tree: RelaxationTree, level: mpq | None) -> tuple[list[Json], list[Json]]:
        """Return the facts, and the steps in preorder, that prove that no value is below the level."""
        used, facts, steps = self._prune(), list[Json](), list[Json]()
        numbers, depths, goal_weight = dict[Fact, int](), dict[Fact, int](), mpq(1)
        if self.cost in used and self.cost and level is not None:
            facts.append({"rule": "goal"})
            target = tree.in_cost_units(level)
            if tree.granular and any(tree.cost):
                # The search asked for a whole step better. That is a split, whose far side misses the goal.
                steps.append(
                    {"rule": "split", "direction": texts(tree.cost[1:]), "level": to_text(math.ceil(target) - 1)}
                )
                depths[self.cost] = 0
            else:
                numbers[self.cost], goal_weight = 0, mpq(1, target.denominator)
        is_rounded = bool(steps)
        pending: list[tuple[Region, int]] = [(self._root, len(steps))]
        while pending:
            tick()
            region, depth = pending.pop()
            if isinstance(step := self._steps.pop(region), _Division):
                depths |= dict.fromkeys(step.sides, depth)
                pending += [(side.region, depth + 1) for side in reversed(step.sides)]
                item: Json = {"rule": "lemma", "row": texts(step.form)}
                if step.level is not None:
                    item = {"rule": "split", "direction": item["row"][1:], "level": to_text(step.level)}
            elif step.point is not None:
                item = {"rule": "point", "point": texts(step.point), "splits": [depths[f] for f, _ in step.facts]}
            else:
                weights, item = self._flattened(step.facts), {"rule": "combine", "facts": [], "splits": []}
                if self.cost in weights and self.cost:
                    weights[self.cost] *= goal_weight
                for fact, weight in zip(weights, integral(list(weights.values()))):
                    if fact not in depths and fact not in numbers:
                        numbers[fact] = len(facts)
                        facts.append(kept(as_json(self._stated[fact])))
                    kind, index = ("splits", depths[fact]) if fact in depths else ("facts", numbers[fact])
                    item[kind].append([index, to_text(weight)])
            steps.append(kept(item))
        if is_rounded:
            steps.append({"rule": "combine", "facts": [[0, "1"]], "splits": [[0, to_text(target.denominator)]]})
        return facts, steps

    def _prune(self) -> set[Fact]:
        """Leave out each split or lemma whose main side is refuted without it, and return the facts still in use.

        Most bounds that a search tightens are never needed, and each would cost a leaf as long as any other.
        """
        steps, used = self._steps, set[Fact]()
        pending: list[tuple[Region, Fact | None]] = [(self._root, None)]
        while pending:
            tick()
            region, main = pending.pop()
            if isinstance(step := steps[region], _Leaf):
                fresh = [fact for fact, _ in step.facts]
                while fresh:
                    if (fact := fresh.pop()) not in used:
                        used.add(fact)
                        fresh += [part for part, _ in self._derived.get(fact, (0, ()))[1]]
            elif main is None:
                main = step.sides[step.level is None or isinstance(steps[step.sides[0].region], _Leaf)]
                pending += [(region, main), (main.region, None)]
            elif main in used:
                pending.append((step.sides[main is step.sides[0]].region, None))
            else:
                steps[region] = steps.pop(main.region)
        return used

    def _flattened(self, facts: Weighted) -> dict[Fact, Exact]:
        """Return the same sum without derived facts. Each is expanded once, after all that use it."""
        weights: dict[Fact, Exact] = {}
        newest: list[tuple[int, Fact]] = []

        def add(parts: Weighted, factor: Exact) -> None:
            for fact, weight in parts:
                if fact in self._derived and fact not in weights:
                    heapq.heappush(newest, (-self._derived[fact][0], fact))
                weights[fact] = weights.get(fact, 0) + factor * weight

        add(facts, 1)
        while newest:
            fact = heapq.heappop(newest)[1]
            add(self._derived[fact][1], weights.pop(fact))
        return weights
