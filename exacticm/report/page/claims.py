"""The claims on a page: each check with its formula and its two sides, and the tally of whole runs."""

from collections.abc import Iterator, Sequence

from exacticm.audit.checks import CLAIMS, Check
from exacticm.errors import excerpt
from exacticm.report.markup import Markup, tag
from exacticm.report.page.story import short
from exacticm.report.text.plain import claims_reached, ratio_text, unmet_hypotheses
from exacticm.result import Claim, Result

FORMULAS = {
    "milp-1": "λ* = min {λ : c + λ(P − c) holds an integer point}",
    "milp-2": "λ* = max {λ : x + λ(P − P) ⊆ P for an integer x}",
    "observation-2": "ω = min {width of P along d : d integer, d ≠ 0}",
    "lemma-3": "a(n)·ωⁿ ≤ vol P",
    "observation-4": "max {h·(y − x*) : the true cut keeps y} ≤ κ",
    "lemma-5": "C/2 ≤ share that the moved cut removes",
    "lemma-5-sharp": "volume of the slab ≤ κ·Bⁿ⁻¹",
    "shifted-cut": "share for a point that is κ/w less deep ≤ share removed",
    "lemma-6": "((1 − λ)·n/(n + 1))ⁿ ≤ share of the smaller side",
    "observation-7": "ω ≤ Flt(n)/λ*",
    "observation-8": "λ* ≤ max {λ : x* + λ(P − P) ⊆ P}",
    "lemma-9": "2ⁿ⁻¹·(λ*)ⁿ ≤ share of the smaller side",
    "lemma-10": "ω ≤ n·Flt(n)/(1 − 2nλ*)",
    "lemma-10-sharp": "ω ≤ Flt(n)/(1 − (n + 1)λ*)",
    "volume-drop": "C/2 ≤ share removed",
    "value-cut": "share promised ≤ share removed",
    "slice-count": "slices ≤ ψ",
    "iteration-count": "cuts ≤ ⌈log(vol P)/−log(1 − C/2)⌉ + 1",
    "theorem-1": "calls ≤ T(n), where T(k) = most cuts + 1 + max(φ, ψ)·T(k − 1)",
}
_VARIANTS = (
    ("lemma-3", "Flt(n)", "ω ≤ Flt(n), as vol P < 1"),
    ("volume-drop", "C/2^n", "C/2ⁿ ≤ share removed"),
    ("value-cut", "16n", "ω ≤ 16n·Flt(n)/λ*"),
    ("slice-count", "φ", "slices ≤ φ"),
)
"""Some claims have a second form, which a word in the check's note gives away."""
_IDENTITIES = ("milp-1", "milp-2", "observation-2")
_VERDICTS = {"held": "held", "violated": "VIOLATED", "not_applicable": "n/a"}
METHODS = {"centroid": "centroid (Section 3)", "milp": "milp (Section 4)", "custom": "your rule"}


def formula(check: Check) -> str:
    """Return the formula that a check asserts, or an empty string if it has none to show."""
    if check.sides is None and (check.claim not in _IDENTITIES or check.verdict == "not_applicable"):
        return ""
    variants = (text for claim, word, text in _VARIANTS if claim == check.claim and word in check.note)
    return next(variants, FORMULAS.get(check.claim, ""))


def check_list(checks: Sequence[tuple[Check, int]]) -> Markup:
    """Return the list of a step's checks, with a violation first and what did not apply last."""
    order = ("violated", "held", "not_applicable")
    ordered = sorted(checks, key=lambda pair: order.index(pair[0].verdict))
    return tag("ul", *(tag("li", *_check(*pair), class_=pair[0].verdict) for pair in ordered), class_="checks")


def _check(check: Check, count: int) -> Iterator[str]:
    yield tag("b", excerpt(check.claim))
    yield tag("em", _VERDICTS[check.verdict] + f" {count:,} times" * (count > 1))
    yield tag("small", excerpt(check.note, 300))
    line = [tag("span", text)] if (text := formula(check)) else []
    if check.sides:
        left, right = map(short, check.sides)
        line.append(tag("strong", f"{left} {'>' if check.verdict == 'violated' else '≤'} {right}"))
    if line:
        yield tag("div", *line)


def tally(results: Sequence[Result]) -> Iterator[Markup]:
    if not (reached := claims_reached(results)):
        return
    methods = (tag("th", METHODS[result.method], colspan=3) for result in results)
    columns = (tag("th", heading) for heading in ("held", "n/a", "closest") * len(results))
    head = tag("thead", tag("tr", tag("td"), *methods), tag("tr", tag("td"), *columns))
    rows = (
        tag(
            "tr",
            tag("th", excerpt(name), tag("small", CLAIMS.get(name, "your own claim"))),
            *(cell for result in results for cell in _cells(result.claims[name])),
        )
        for name in reached
    )
    yield tag("h2", "All claims", id="claims")
    yield tag("table", head, tag("tbody", *rows), class_="tally")
    closest = "Closest is the greatest ratio of left side to right side in dimension 2 or more, where 1 is equality."
    yield from (tag("p", line, class_="note") for line in (closest, *(f"{why}." for why in unmet_hypotheses(results))))


def _cells(claim: Claim) -> Iterator[Markup]:
    yield from (tag("td", f"{count:,}" if count else "") for count in (claim.held, claim.not_applicable))
    if claim.violated:
        yield tag("td", "VIOLATED", class_="violated")
    elif claim.closest is None:
        yield tag("td")
    else:
        yield tag("td", ratio_text(claim.closest), tag("meter", value=f"{float(claim.closest):.3f}"))
