"""The report of verified runs: one HTML page that loads nothing, and whose one script is its own."""

import base64
import hashlib
from collections.abc import Iterator, Sequence
from importlib.resources import files

from exacticm.errors import excerpt
from exacticm.report.drawing.curves import Patience
from exacticm.report.markup import Markup, tag
from exacticm.report.page.claims import METHODS, tally
from exacticm.report.page.stepper import run_section
from exacticm.report.page.story import Story
from exacticm.report.page.subject import Subject
from exacticm.report.page.trace import Trace
from exacticm.report.text.notebook import answer_facts, work
from exacticm.report.text.plain import is_proved, replay_lines, summary_line
from exacticm.report.text.symbols import with_approx
from exacticm.result import ClaimViolated, Result, Status, contradict

_EARLY = Status.TIME_LIMIT, Status.INTERRUPTED
_LOOP = (
    "The search keeps a polytope P, at first a box, that holds every integer point that could still be better. A rule "
    "picks an integer point x* deep inside P. The oracle's subgradient h at x* gives a cut, which removes a fixed "
    "share of P. Once no point is deep, P is flat, and its few slices are searched in the same way."
)
_TERMS = {
    "n, B": "the dimension of the present slice, and the longest side of the box around it",
    "λ*, Λ": (
        "how deep x* lies, and the threshold for cutting there. Section 3 shrinks P by λ* about its centroid c, so "
        "small is deep. Section 4 fits a copy of P − P, all differences of two points of P, so large is deep"
    ),
    "C": (
        "the share of the volume that lies on each side of any hyperplane through a deep point, by Lemma 6 or 9. "
        "An inexact oracle may cost half of it, so each cut removes at least C/2"
    ),
    "ε, δ, κ": "the oracle's errors in value and in direction, and the margin by which a cut is moved out for δ",
    "ω, w": "the lattice width of P, which is its least width along an integer direction, and its width along h",
    "Flt(n), a(n)": (
        "a bound on the lattice width of a body with no integer point inside, and one on the least volume at ω = 1"
    ),
    "φ, ψ": "the most slices of a polytope whose volume is below 1, and of one that has no deep point",
    "≈": "rounded for display. Every check was decided in exact arithmetic, or with proven bounds",
}


def report_page(
    subject: Subject, remarks: Sequence[str], runs: Sequence[tuple[Result, Trace]], violation: ClaimViolated | None
) -> str:
    """Return the whole HTML page for some runs on one problem. `remarks` say how the runs were set up."""
    results = [result for result, _ in runs]
    style, script = (
        files("exacticm.report.page").joinpath(name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{subject.title} · exacticm"),
        tag("style", Markup(style)),
    )
    problem = tag("div", tag("h2", "Problem"), tag("pre", "\n".join(subject.lines)), *_notes(subject, remarks))
    body = tag(
        "body",
        tag("h1", subject.title),
        _citation(),
        *_verdict(results, violation),
        tag("div", problem, tag("div", *_answer(results)), class_="wide"),
        *_primer(),
        *(_run(subject, result, trace) for result, trace in runs),
        *tally(results),
        tag("script", Markup(script)),
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"


def _run(subject: Subject, result: Result, trace: Trace) -> Markup:
    frames, patience = trace.close(), Patience(2 if result.status in _EARLY else 15)
    return run_section(Story(subject, trace.rule_for(len(subject.names)), trace.root, result, patience), frames)


def _citation() -> Markup:
    return tag(
        "p",
        "Made by exacticm. Sections, lemmas and observations are those of T. Oertel, C. Wagner and R. Weismantel, ",
        tag("cite", "Integer convex minimization by mixed integer linear optimization"),
        ", Operations Research Letters 42 (2014) 424–428.",
        class_="note",
    )


def _verdict(results: Sequence[Result], violation: ClaimViolated | None) -> Iterator[Markup]:
    if violation:
        yield tag("p", excerpt(with_approx(str(violation)), 1000), class_="verdict violated")
        yield tag("pre", "\n".join(excerpt(line, 20_000) for line in replay_lines(violation)))
    elif contradict(results):
        yield tag("p", "The two methods contradict each other, so one of them is wrong.", class_="verdict violated")
    else:
        early = any(result.status in _EARLY for result in results)
        line = summary_line(results)
        text = f"{'Stopped early. ' * early}{line[0].upper()}{line[1:]}."
        yield tag("p", text, class_=f"verdict {'proved' if is_proved(results) else 'unproved'}")


def _notes(subject: Subject, remarks: Sequence[str]) -> Iterator[Markup]:
    notes, model = list(map(with_approx, remarks)), subject.model
    if model is None and subject.names:
        notes.append("A black box has no formula to draw, so the pictures show only what the run asked of it.")
    elif model and not model.is_pure:
        notes.append(
            "The oracle optimizes over the continuous variables. The pictures show the integer ones, with no curves."
        )
    elif model and model.sense < 0:
        notes.append("The search minimizes the negated objective.")
    if notes:
        yield tag("p", " ".join(notes), class_="note")


def _answer(results: Sequence[Result]) -> Iterator[Markup]:
    answers = {result.method: with_approx("\n".join(map(": ".join, answer_facts(result)))) for result in results}
    yield tag("h2", "Answer")
    if len(distinct := set(answers.values())) == 1:
        yield tag("pre", *distinct)
    else:
        yield from (tag("pre", f"{method}, {answer}") for method, answer in answers.items())
    for result in results:
        yield tag("p", tag("a", METHODS[result.method], href=f"#{result.method}"), f": {work(result)}", class_="note")


def _primer() -> Iterator[Markup]:
    yield tag("h2", "The method")
    yield tag("p", _LOOP)
    yield tag("dl", *(part for term, text in _TERMS.items() for part in (tag("dt", term), tag("dd", f"{text}."))))
