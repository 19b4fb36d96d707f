"""A whole run at a glance: its volumes against the paper's guarantee, its table of steps and its tree of slices."""

import itertools
from collections.abc import Iterator, Sequence

from exacticm.report.drawing.sketch import Sketch, Spot, round_numbers
from exacticm.report.drawing.view import log10, power_of_ten
from exacticm.report.markup import Markup, tag
from exacticm.report.page.story import Story
from exacticm.report.page.trace import ShownStep, SubproblemNode
from exacticm.report.text.notebook import counted
from exacticm.report.text.symbols import short, short_vector
from exacticm.run import steps

_COLOURS = 4


def volume_chart(story: Story, frames: Sequence[ShownStep]) -> Markup:
    """Plot the volume after each cut, with one curve for each subproblem, since each has a lattice of its own."""
    curves: dict[int, list[list[Spot]]] = {}
    bounds: list[list[Spot]] = []
    cuts = (frame for frame in frames if isinstance(frame.step, steps.Cut))
    for node, group in itertools.groupby(cuts, lambda frame: frame.node):
        sized = [(frame, frame.after.volume) for frame in group if frame.after and frame.after.volume]
        if node is None or not sized:
            continue
        start, last = (node.first - 1.0, log10(node.start.volume)), sized[-1][0]
        curves.setdefault(node.n, []).append([start, *((frame.number, log10(volume)) for frame, volume in sized)])
        if story.rule.section and not node.by_values:
            rate = log10(1 - story.rule.share(node.n, story.rule.threshold) / 2)
            bounds.append([start, (last.number, start[1] + last.cuts * rate)])
    if not curves:
        return tag("p", "No cut left a volume to plot.", class_="note")
    sizes = [size for group in (*curves.values(), bounds) for line in group for _, size in line]
    low, high, end = min(0, *sizes), max(1, *sizes), frames[-1].number
    low, high = low - (high - low) / 20, high + (high - low) / 20

    def placed(lines: list[list[Spot]]) -> list[list[Spot]]:
        return [[(number / end, (size - low) / (high - low)) for number, size in line] for line in lines]

    sketch, top = Sketch(600, 260), len(story.subject.names)
    sketch.lines("frame", "", *placed([[(0, 0), (end, 0)]]))
    sketch.lines("bound", "guaranteed: a factor 1 − C/2 for each cut", *placed(bounds))
    for n, lines in sorted(curves.items(), reverse=True):
        meaning = "volume of P" if n == top else f"slices of dimension {n}"
        sketch.lines(
            f"curve c{min(top - n, _COLOURS - 1)}", meaning if top - n < _COLOURS else "smaller slices", *placed(lines)
        )
    sketch.lines("cursor", "", [(0, 0), (0, 1)])
    across = ((share, f"{number:.0f}") for share, number in round_numbers(0, end, whole=True))
    up = ((share, power_of_ten(round(size)) if size else "1") for share, size in round_numbers(low, high, whole=True))
    return tag(
        "figure",
        tag("p", "↑ volume", class_="axis"),
        sketch.svg("The volume after each cut", across, up),
        tag("p", "step →", class_="axis right"),
        tag("figcaption", sketch.legend()),
        class_="chart",
    )


def step_table(story: Story, frames: Sequence[ShownStep]) -> Markup:
    head = tag("tr", *(tag("th", word) for word in ("step", "n", "what happens", "λ*", "volume left", "best")))
    rows = (
        tag(
            "tr", *(tag("td", cell) for cell in _cells(story, frame)), class_="violated" if is_violated(frame) else None
        )
        for frame in frames
    )
    return tag(
        "div", tag("table", tag("thead", head), tag("tbody", *rows), class_="steps"), class_="scroll", tabindex=0
    )


def is_violated(frame: ShownStep) -> bool:
    return any(entry.record.verdict == "violated" for entry, _ in frame.checks)


def _cells(story: Story, frame: ShownStep) -> Iterator[str]:
    yield str(frame.number)
    yield str(frame.node.n) if frame.node else ""
    yield f"{story.heading(frame)} {story.detail(frame)}".strip()
    yield short(frame.query.scale) if frame.query and frame.query.point is not None else ""
    yield short(frame.after.volume) if frame.after and isinstance(frame.step, steps.Cut) else ""
    yield "" if frame.fun is None else short(frame.fun)


def slice_tree(story: Story, root: SubproblemNode) -> Markup:
    return tag("ul", _subtree(story, root), class_="tree")


def _subtree(story: Story, node: SubproblemNode) -> Markup:
    counts = {"cut": node.cuts, "call": node.calls, "slice": node.slices}
    facts = [
        f"dimension {node.n}" if node.n else f"the point {short_vector(node.chart.origin)}",
        *(counted(k, noun) for noun, k in counts.items() if k),
    ]
    children = [_subtree(story, child) for child in node.children]
    if more := node.slices - len(children):
        children.append(tag("li", f"{counted(more, 'slice')} not listed", class_="note"))
    return tag(
        "li",
        tag("b", story.equation(node), data_step=node.first),
        tag("small", f" {', '.join(facts)}; step {node.first:,}"),
        *([tag("ul", *children)] if children else []),
    )
