"""Turns a finished search tree into a certificate."""

import math
from collections import Counter

from gmpy2 import gcd, mpq

from exacticm.arithmetic.numbers import to_text
from exacticm.arithmetic.vectors import Vector, at_most, integral, negated
from exacticm.linear.nodes import Combination, Denial, Lemma, Node, Split, multipliers
from exacticm.linear.tableau import Refutation
from exacticm.meter import tick
from exacticm.model.problem import Model
from exacticm.relaxation.explore import Root
from exacticm.relaxation.relaxation import Source
from exacticm.relaxation.sphere.decoder import Decoder
from exacticm.relaxation.sphere.listing import write_listing
from exacticm.relaxation.statement import Json, document, fact, kept, status_of, texts
from exacticm.run.record import Record


def write_certificate(model: Model, record: Record, root: Root | Decoder) -> Json:
    if isinstance(root, Decoder):
        return write_listing(root)
    writer = _Writer(root, record.upper if status_of(record) == "optimal" else record.lower)
    return document(root.tree.relaxation, record, writer.facts, writer.steps)


class _Goal(tuple[int, ...]):
    """The goal's row. It is strict, so it must not be taken for a weak row with the same numbers."""


class _Writer:
    """Every leaf was closed against some earlier goal. The last `cutoff` asks for more, so it closes them all."""

    def __init__(self, root: Root, level: mpq | None) -> None:
        tree, node = root.tree, root.node
        self.relaxation, self.sources = tree.relaxation, tree.relaxation.sources
        self.facts: list[Json] = []
        self.steps: list[Json] = []
        self._numbers: dict[Vector | None, int] = {}
        self._denial = 0
        """The depth of the last one on the path."""
        self.cutoff: Vector | None = None
        if level is not None:
            target = tree.in_cost_units(level)
            goal = self.cutoff = _Goal(at_most(tree.cost[1:], target))
            if not any(tree.cost):
                node = _node(Refutation((), (), True)) if target <= 0 else node
            elif tree.granular:
                # The search asked for a whole step better. That is a split, whose far side misses the goal.
                step = math.ceil(target) - 1
                self.cutoff = (step, *negated(tree.cost[1:]))
                beyond = _node(Refutation((), ((-step - 1, *tree.cost[1:]), goal), False))
                node = _node(Split(tree.cost, step, node, beyond))
        self._walk(node)

    def _walk(self, root: Node) -> None:
        """`path` has a row for each split and lemma above the node, and `depths` where each first stands."""
        path: list[Vector] = []
        depths: dict[Vector, int] = {}
        pending: list[tuple[Node, int, Vector | None]] = [(root, 0, None)]
        while pending:
            tick()
            node, depth, side = pending.pop()
            while len(path) > depth:
                if depths.get(row := path.pop()) == len(path):
                    del depths[row]
            if isinstance(side, Denial):
                self._denial = depth
            elif side is not None:
                depths.setdefault(side, depth)
            path += [] if side is None else [side]
            # The tree is taken apart on the way, so that it and the certificate are never both whole.
            outcome = node.outcome
            del node.outcome
            if isinstance(outcome, Split):
                level, direction = outcome.level, outcome.form[1:]
                step: Json = {"rule": "split", "direction": texts(direction), "level": to_text(level)}
                pending.append((outcome.above, len(path), (-level - 1, *direction)))
                pending.append((outcome.below, len(path), (level, *negated(direction))))
            elif isinstance(outcome, Lemma):
                step = {"rule": "lemma", "row": texts(outcome.row)}
                pending.append((outcome.rest, len(path), outcome.row))
                pending.append((outcome.denied, len(path), Denial(negated(outcome.row))))
            elif isinstance(outcome, Refutation | Combination):
                step = self._combination(outcome, depths)
            else:
                tight = [i for row, i in depths.items() if len(row) <= 1 + len(outcome) and negated(row) in depths]
                step = {"rule": "point", "point": texts(outcome), "splits": tight}
            self.steps.append(kept(step))

    def _weights(self, leaf: Refutation | Combination, depths: dict[Vector, int]) -> list[tuple[Vector, int]]:
        if isinstance(leaf, Combination):
            pairs = list(leaf.rows)
            if leaf.goal and self.cutoff:
                pairs.append((self.cutoff, leaf.goal / (gcd(*self.cutoff[1:]) or 1)))
            return list(zip([row for row, _ in pairs], integral([weight for _, weight in pairs])))

        def is_old_goal(row: Vector | None) -> bool:
            return type(row) is tuple and self.sources.get(row) == "goal" and row not in depths

        rows = tuple(self.cutoff if is_old_goal(row) else row for row in leaf.rows)
        return multipliers(leaf._replace(rows=rows), self.cutoff)

    def _combination(self, leaf: Refutation | Combination, depths: dict[Vector, int]) -> Json:
        facts, splits = Counter[int](), Counter[int]()
        for row, weight in self._weights(leaf, depths):
            if isinstance(row, _Goal):
                facts[self._fact(None, "goal")] += weight
            elif isinstance(row, Denial):
                splits[self._denial] += weight
            elif (source := self.sources.get(row, "goal")) != "goal":
                facts[self._fact(row, source)] += weight
            else:
                splits[depths[row]] += weight
        return {"rule": "combine", "facts": _pairs(facts), "splits": _pairs(splits)}

    def _fact(self, row: Vector | None, source: Source) -> int:
        if row not in self._numbers:
            self._numbers[row] = len(self.facts)
            self.facts.append(kept(fact(self.relaxation, row, source)))
        return self._numbers[row]


def _pairs(weights: Counter[int]) -> list[list[int | str]]:
    return [[index, to_text(weight)] for index, weight in weights.items()]


def _node(outcome: Split | Refutation) -> Node:
    node = Node()
    node.outcome = outcome
    return node
