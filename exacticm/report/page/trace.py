"""The listener that keeps what a report shows, in bounded memory however long the run is."""

from __future__ import annotations

from collections import OrderedDict, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO, Number
from exacticm.arithmetic.vectors import Point, Vector, negated, rational_dot
from exacticm.audit.log import CheckLog, Entry, NumberedStep
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.lattice.slices import Chart
from exacticm.geometry.measure.triangulation import Triangulation
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.paper.rules import Rule
from exacticm.report.page.coordinates import Coordinates
from exacticm.report.page.sight import Sight, along_cut, edge_on
from exacticm.report.text.symbols import closest
from exacticm.run import steps
from exacticm.run.oracle import Reply

Item = TypeVar("Item")

MOST_STEPS, LAST_STEPS, MOST_NODES, _RECENT, _REPLIES = 2048, 64, 300, 24, 4096


class Thinned(Generic[Item]):
    """Every `stride`-th item of a stream, where the stride doubles whenever more than `most` are held."""

    def __init__(self, most: int) -> None:
        self.most, self.stride, self.seen = most, 1, 0
        self.items: list[Item] = []

    def add(self, item: Item) -> None:
        if self.seen % self.stride == 0:
            self.items.append(item)
        self.seen += 1
        if len(self.items) > self.most:
            self.items, self.stride = self.items[::2], 2 * self.stride


class Measures(NamedTuple):
    """A polytope's volume and centroid, and its `body`, which above the plane is its shadow in the `sight`."""

    body: VertexPolytope
    volume: mpq
    centre: Point | None
    sight: Sight | None

    @staticmethod
    def of(body: VertexPolytope, coordinates: Coordinates) -> Measures:
        sight = Sight(*coordinates.forms[:2]) if body.n > 2 else None
        shadow = sight.shadow(body) if sight else body
        if not body.is_full or not body.n:
            return Measures(shadow, ZERO, None, sight)
        pieces = Triangulation(body)
        return Measures(shadow, pieces.volume, pieces.centroid, sight)


@dataclass(eq=False)
class SubproblemNode:
    """A subproblem, which is the box or the slice of its parent at `height`. `first` is its first step's number.

    It has `slices` slices so far, of which `children` lists those among the run's first nodes.
    """

    parent: SubproblemNode | None
    height: int | None
    chart: Chart
    coordinates: Coordinates
    first: int
    start: Measures
    shape: Measures
    branch: steps.Branched | None = None
    cuts: int = 0
    calls: int = 0
    slices: int = 0
    by_values: bool = False
    children: list[SubproblemNode] = field(default_factory=list)
    asked: tuple[Reply, ...] = ()
    shadows: tuple[steps.Shadow, ...] = ()

    @property
    def n(self) -> int:
        return len(self.chart.axes)


class ShownStep(NamedTuple):
    """One step as a reader sees it. The last has no `step`, and no `node` either if the search came to its end.

    `calls` counts the oracle calls since the step before, and each check comes with the number of its kind since then.
    `cuts`, `asked` and `shadows` are the node's at this moment.
    """

    number: int
    node: SubproblemNode | None
    step: NumberedStep | None
    before: Measures | None
    after: Measures | None
    query: Query | None
    checks: tuple[tuple[Entry, int], ...]
    calls: int
    best: tuple[Number, ...] | None
    fun: Number | None
    cuts: int
    asked: tuple[Reply, ...]
    shadows: tuple[steps.Shadow, ...]


class Trace:
    """The listener that records a run for its report.

    It must be called after every listener that checks a step, and before the `log` of checks moves on to the next.
    `announce` must be called before a user's claims are judged, so that a step which violates one is still shown.
    """

    def __init__(
        self, log: CheckLog, rule_for: Callable[[int], Rule], best: Callable[[], tuple[Any, Number | None]]
    ) -> None:
        self._log, self.rule_for, self._best = log, rule_for, best
        self.root: SubproblemNode | None = None
        self._node: SubproblemNode | None = None
        self._frames: Thinned[ShownStep] = Thinned(MOST_STEPS)
        self._last: deque[ShownStep] = deque(maxlen=LAST_STEPS)
        self._replies: OrderedDict[Vector, Reply] = OrderedDict()
        self._announced: steps.Step | None = None
        self._query: Query | None = None
        self._calls = self._nodes = 0

    def announce(self, step: steps.Step) -> None:
        self._announced = step

    def _checks(self) -> tuple[tuple[Entry, int], ...]:
        """Return the present step's checks. Of several of one claim and verdict, the closest stands for them all."""
        alike: dict[tuple[str, str], list[Entry]] = {}
        for entry in self._log.entries():
            alike.setdefault((entry.record.claim, entry.record.verdict), []).append(entry)
        return tuple((closest(entries), len(entries)) for entries in alike.values())

    def __call__(self, step: steps.Step) -> None:
        self._announced, node = None, self._node
        if isinstance(step, steps.Entered):
            self._enter(step)
        if node is None:
            return
        match step:
            case steps.Chosen():
                self._query = step.query
            case steps.Queried():
                node.calls, self._calls = node.calls + 1, self._calls + 1
                self._replies[step.reply.point] = step.reply
                if len(self._replies) > _REPLIES:
                    self._replies.popitem(last=False)
                self._recall(node, step.reply.point)
            case steps.Cut():
                self._cut(node, step)
            case steps.Branched():
                if node.n > 2:
                    # The slices are seen edge-on, with the user's form rising upwards.
                    rises = node.coordinates.user_form(step.direction).pitch > 0
                    sight = edge_on(node.coordinates, step.direction if rises else negated(step.direction))[0]
                    node.shape = node.shape._replace(body=sight.shadow(step.body), sight=sight)
                node.branch = replace(step, body=node.shape.body)
                self._add(node.branch)
            case steps.Levelled():
                self._add(step)
                self._node = None if step.everywhere else node
            case steps.Sieving():
                self._add(step)
            case steps.Shadow():
                self._recall(node, *(node.chart.point((y,)) for y in (step.anchor, step.point)))
                self._add(step)
                node.shadows = (*node.shadows[1 - _RECENT :], step)
            case steps.Left():
                self._add(steps.Left(node.shape.body))
                self._node = node.parent

    def _cut(self, node: SubproblemNode, cut: steps.Cut) -> None:
        shape = after = Measures.of(cut.after, node.coordinates)
        self._recall(node, cut.reply.point)
        node.cuts, node.by_values = node.cuts + 1, node.by_values or cut.values is not None
        if node.n > 2 and any(cut.normal):
            bound, share = rational_dot(cut.normal, cut.point) + cut.correction, after.volume / node.shape.volume
            sight, whole, kept = along_cut(node.coordinates, cut.body, cut.normal, bound, share)
            node.shape, after = node.shape._replace(body=whole, sight=sight), after._replace(body=kept, sight=sight)
        self._add(replace(cut, body=node.shape.body, after=after.body), after)
        node.shape = shape

    def _recall(self, node: SubproblemNode, *points: Vector) -> None:
        """Attach the replies at these points to a node. No point is queried twice, so they may be from long before."""
        replies = [self._replies[point] for point in points if point in self._replies]
        node.asked = (*(old for old in node.asked if old.point not in points), *replies)[-_RECENT:]

    def _enter(self, step: steps.Entered) -> None:
        parent, coordinates = self._node, Coordinates(step.chart)
        shape = Measures.of(step.body, coordinates)
        height = None if step.part is None else step.part.height
        self._node = SubproblemNode(parent, height, step.chart, coordinates, self._frames.seen + 1, shape, shape)
        self._nodes += 1
        if parent is None:
            self.root = self._node
        else:
            parent.slices += 1
            if self._nodes <= MOST_NODES:
                parent.children.append(self._node)

    def _add(self, step: NumberedStep | None, after: Measures | None = None) -> None:
        node, (x, fun) = self._node, self._best()
        best = None if x is None else tuple(x.values() if isinstance(x, Mapping) else x)
        before = node.shape if node else None
        so_far = (node.cuts, node.asked, node.shadows) if node else (0, (), ())
        checks, number = self._checks(), self._frames.seen + 1
        frame = ShownStep(
            number, node, step, before, after or before, self._query, checks, self._calls, best, fun, *so_far
        )
        self._frames.add(frame)
        self._last.append(frame)
        self._query, self._calls = None, 0

    def close(self) -> list[ShownStep]:
        """Return the steps to show: all of a short run, and evenly spaced ones and the last few of a long run."""
        if (step := self._announced) is not None:
            self(step)
            self._log(step)
        self._add(None)
        return [*(frame for frame in self._frames.items if frame.number < self._last[0].number), *self._last]
