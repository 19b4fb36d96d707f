"""The findings as text for people, and as JSON."""

import io
import re
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from rich.console import Console
from rich.text import Text

from exacticm.arithmetic.numbers import Number, to_text
from proofs.harness.summary import Formal, Line, cases
from proofs.harness.verdicts import Finding
from proofs.paper import HEADINGS, NOTE, NUMBERED, STATEMENTS

_VERDICTS = {
    "proved": ("green", "SymPy decided each step shown, for all values of its symbols"),
    "tested": ("cyan", "it held on every case, exactly; this is evidence, and no proof"),
    "corrected": ("yellow", "the printed text fails on an example, and the repair held"),
    "refuted": ("magenta", "it fails, and no repair of its proof can save it"),
    "failed": ("bold red", "the check itself did not come out as it should"),
}
_WORDS = (
    "Proved: true in general. Tested: true on every case tried, which is no proof.\n"
    "Corrected: false as printed, but its repair held. Refuted: false beyond repair.\n"
)
_FORMULA_SPACE = re.compile(r" (?=[-+±=≤≥<>∩×] )|(?<= [-+±=≤≥<>∩×]) ")
_LEGEND = (
    "`closest` is the highest ratio to the bound that the search found, and `known` that of a known body; both are "
    "rounded down, and 1 is equality. ω is the lattice width, and Flt(n) our explicit bound on that of a hollow body. "
    "A point x has depth λ if x + λ(P - P) lies in P. T(n) is the paper's bound on the calls, with its corrections."
)


def _ratio(ratio: Number) -> str:
    return "{}.{:03}".format(*divmod(int(ratio * 1000), 1000))


def _wrapped(text: str, width: int) -> list[str]:
    """The text broken into lines of the given width. A formula stays on one line if it fits on one."""
    lines = []
    for paragraph in text.split("\n"):
        words = _FORMULA_SPACE.sub("\0", paragraph).split()
        joined = " ".join(word if len(word) <= width else word.replace("\0", " ") for word in words)
        lines += textwrap.wrap(joined, width, break_on_hyphens=False) or [""]
    return [line.replace("\0", " ") for line in lines]


def _item(console: Console, label: Text, text: str) -> None:
    """Print a label, with the text wrapped and indented beside it."""
    for line in _wrapped(text, max(console.width - len(label), 20)):
        console.print(label + line, soft_wrap=True)
        label = Text(" " * len(label))


def _row(console: Console, name: str, finding: Finding) -> None:
    statement, count = STATEMENTS[name], finding.instances
    tried = "" if count is None else f", {cases(count)}"
    console.print(Text.assemble("\n", (f"{name:<24}", "bold"), (finding.verdict, _VERDICTS[finding.verdict][0]), tried))
    lines = {
        "says": statement.text,
        "tests": statement.formula,
        "assumes": statement.assumes,
        "closest": ", ".join(f"{_ratio(ratio)} for n = {n}" for n, ratio in sorted(finding.closest.items())),
        "known": "\n".join(f"{_ratio(ratio)} on {body}" for body, ratio in finding.bodies.items()),
        "steps" if finding.verdict == "proved" else "found": finding.detail,
    }
    for label, text in lines.items():
        if text:
            _item(console, Text.assemble((f"  {label:<9}", "dim")), text)


def terminal() -> Console:
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = min(console.width, 100)
    return console


def show_details(console: Console, findings: Mapping[str, Finding]) -> None:
    """Print each row in full, and what the verdicts that occur mean."""
    _item(console, Text(), _LEGEND)
    for heading, names in groupby(findings, HEADINGS.get):
        console.print()
        console.rule(heading or "", align="left")
        for name in names:
            _row(console, name, findings[name])
    console.print()
    console.rule("Summary", align="left")
    counts = Counter[str](finding.verdict for finding in findings.values())
    for verdict, (colour, meaning) in _VERDICTS.items():
        if counts[verdict]:
            _item(console, Text.assemble(f"{counts[verdict]:>2} ", (f"{verdict:<11}", colour)), meaning)
    console.print()


def show_note(console: Console, findings: Mapping[str, Finding]) -> None:
    """Print what is wrong in the paper, if one of these rows shows it, and name the rows that failed."""
    named = {verdict: [name for name in findings if findings[name].verdict == verdict] for verdict in _VERDICTS}
    if named["corrected"] or named["refuted"]:
        _item(console, Text(), NOTE)
    if steps := [name for name in named["corrected"] if all(name != numbered.row for numbered in NUMBERED)]:
        _item(console, Text(), f"Steps corrected inside the proofs: {', '.join(steps)}.")
    if named["failed"]:
        _item(console, Text("Failed: ", _VERDICTS["failed"][0]), f"{', '.join(named['failed'])}.")


def show_summary(console: Console, formal: Formal, lines: Sequence[Line]) -> None:
    """Print what Coq did, and then one line for each numbered statement."""
    _item(console, Text(), formal.detail)
    is_symbolic = any(line.evidence == "symbolic" for line in lines)
    _item(console, Text(), _WORDS + "Symbolic: SymPy decided the proof's algebra." * is_symbolic)
    console.print(f"{'Statement':<15}{'Verdict':<11}{'Evidence':<16} File", style="bold")
    for statement, verdict, evidence, file in lines:
        coloured = f"{verdict:<11}", _VERDICTS[verdict][0]
        console.print(Text.assemble(f"{statement:<15}", coloured, f"{evidence:<16} {file}"), soft_wrap=True)


def report(findings: Mapping[str, Finding], formal: Formal, lines: Sequence[Line]) -> str:
    """The details and the summary of a whole run, as plain text."""
    text = io.StringIO()
    console = Console(file=text, width=100, color_system=None, markup=False, highlight=False, emoji=False)
    show_details(console, findings)
    show_note(console, findings)
    show_summary(console, formal, lines)
    return text.getvalue()


def as_json(name: str, finding: Finding) -> dict[str, Any]:
    """One finding as a JSON object. Exact numbers are strings, and the figures' measurements are plain numbers."""
    statement = STATEMENTS[name]
    return {
        "id": name,
        "verdict": finding.verdict,
        "statement": statement.text,
        "formula": statement.formula,
        "assumes": statement.assumes,
        "detail": finding.detail,
        "instances": finding.instances,
        "tightest": to_text(max(finding.closest.values())) if finding.closest else None,
        "closest": {str(n): to_text(ratio) for n, ratio in sorted(finding.closest.items())},
        "bodies": {body: to_text(ratio) for body, ratio in finding.bodies.items()},
        "measurements": {
            plot.name: {name: [[float(x), float(y)] for x, y in points] for name, points in plot.series.items()}
            for plot in finding.plots
        },
    }
