"""One run on the page, step by step.

Every step is drawn here, once. Some stand in the page as they are, for a reader without scripts. The others are
compressed, and the page's script only unpacks them and shows one at a time.
"""

import base64
import json
import zlib
from collections.abc import Iterator, Sequence
from typing import TypeVar

from exacticm.report.markup import Markup, tag
from exacticm.report.page import overview
from exacticm.report.page.claims import METHODS, check_list
from exacticm.report.page.scenes import scene
from exacticm.report.page.story import Story
from exacticm.report.page.trace import ShownStep, SubproblemNode
from exacticm.report.text.symbols import short, stated

Item = TypeVar("Item")

OPEN_STEPS, _OPEN_BYTES, _BYTES = 60, 200_000, 1_900_000


def run_section(story: Story, frames: Sequence[ShownStep]) -> Markup:
    """Return the section of the page for one run, with as many of its steps as fit the page's size limit."""
    total = frames[-1].number
    spread = {frame.number for frame in _spaced(frames, OPEN_STEPS)}
    # Should the time for curves run out, those that were drawn are spread over the run.
    first = sorted(frames, key=lambda frame: frame.number not in spread)
    drawn = {frame.number: _step(story, frame, total) for frame in first}
    numbers = sorted(spread)
    while len(numbers) > 4 and _size(*(drawn[number] for number in numbers)) > _OPEN_BYTES:
        numbers = _spaced(numbers, len(numbers) * 3 // 4)
    shown, beside = [drawn.pop(number) for number in numbers], list(_overview(story, frames))
    hidden = [drawn[number] for number in sorted(drawn)]
    while len(packed := _packed(hidden)) > _BYTES - _size(*shown, *beside) and len(hidden) > 1:
        hidden = _spaced(hidden, len(hidden) * 3 // 4)
    notes = []
    if (kept := len(shown) + len(hidden)) < total:
        notes.append(tag("p", f"To keep the page small, {kept:,} of the {total:,} steps are drawn.", class_="note"))
    if hidden:
        text = f"Without scripts, {len(shown)} of the {total:,} steps are drawn. The table of steps has more."
        notes.append(tag("p", text, class_="note still"))
    return tag(
        "section",
        tag("h2", f"Step by step: {METHODS[story.result.method]}"),
        tag("p", _constants(story), class_="note"),
        *notes,
        _controls(),
        tag("div", *shown, class_="stage"),
        *beside,
        class_="run",
        id=story.result.method,
        data_total=total,
        data_packed=packed if hidden else None,
    )


def _spaced(items: Sequence[Item], count: int) -> list[Item]:
    """Return `count` items: the first, the last two, where a violation would be, and others evenly between."""
    if len(items) <= count or count < 3:
        return list(items[-count:])
    return [*(items[i * (len(items) - 2) // (count - 2)] for i in range(count - 2)), *items[-2:]]


def _size(*parts: str) -> int:
    return sum(len(part.encode()) for part in parts)


def _packed(steps: Sequence[Markup]) -> str:
    return base64.b64encode(zlib.compress(json.dumps(steps, ensure_ascii=False).encode(), 9)).decode()


def _constants(story: Story) -> str:
    rule, n = story.rule, len(story.subject.names)
    if rule.section is None:
        return "Your rule chooses each point. Lemmas 6 and 9 are checked at that point's own λ."
    share = "((1 − Λ)·n/(n + 1))ⁿ" if rule.section == "centroid" else "2ⁿ⁻¹·Λⁿ"
    values = ", ".join(f"{short(rule.share(k, rule.threshold))} for n = {k}" for k in range(n, 0, -1))
    return f"{stated('Λ', rule.threshold)}, and C = {share}{f', which is {values}' * bool(values)}."


def _controls() -> Markup:
    return tag(
        "div",
        tag("button", "←", type="button", aria_label="Previous step"),
        tag("input", type="range", min=1, value=1, aria_label="Step"),
        tag("button", "→", type="button", aria_label="Next step"),
        class_="controls",
        hidden="",
    )


def _step(story: Story, frame: ShownStep, total: int) -> Markup:
    place = story.place(frame.node) if frame.node else ""
    words = tag(
        "div",
        *([tag("p", place, class_="note")] if place else []),
        tag("p", " ".join(story.sentences(frame))),
        tag("p", story.progress(frame), class_="note"),
        check_list(frame.checks),
    )
    return tag(
        "article",
        tag("h3", f"Step {frame.number:,} of {total:,}: {story.heading(frame)}"),
        *filter(None, [scene(story, frame)]),
        words,
        data_step=frame.number,
        class_="broken" if overview.is_violated(frame) else None,
    )


def _overview(story: Story, frames: Sequence[ShownStep]) -> Iterator[Markup]:
    root: SubproblemNode | None = story.root
    if root is None:
        return
    chart = tag("div", tag("h3", "Volume after each cut"), overview.volume_chart(story, frames))
    tree = tag("div", overview.slice_tree(story, root), class_="scroll", tabindex=0)
    yield tag("div", chart, tag("div", tag("h3", "Tree of slices"), tree), class_="wide")
    summary = tag("summary", "Table of steps")
    yield tag("details", summary, overview.step_table(story, frames), open="" if root.n != 2 else None)
