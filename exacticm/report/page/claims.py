"""The claims on a page: each check with its formula and its two sides, and the tally of whole runs."""

from collections.abc import Iterator, Sequence

from exacticm.audit.checks import CLAIMS
from exacticm.audit.log import Entry
from exacticm.errors import excerpt
from exacticm.report.markup import Markup, tag
from exacticm.report.text.plain import claims_reached, ratio_text, unmet_hypotheses
from exacticm.report.text.symbols import formula, sides_text
from exacticm.result import Claim, Result

_VERDICTS = {"held": "held", "violated": "VIOLATED", "not_applicable": "n/a"}
METHODS = {"centroid": "centroid (Section 3)", "milp": "milp (Section 4)", "custom": "your rule"}


def check_list(checks: Sequence[tuple[Entry, int]]) -> Markup:
    """Return the list of a step's checks, with a violation first and what did not apply last."""
    order = ("violated", "held", "not_applicable")
    ordered = sorted(checks, key=lambda pair: order.index(pair[0].record.verdict))
    return tag("ul", *(tag("li", *_check(*pair), class_=pair[0].record.verdict) for pair in ordered), class_="checks")


def _check(entry: Entry, count: int) -> Iterator[str]:
    check = entry.record
    yield tag("b", excerpt(check.claim))
    yield tag("em", _VERDICTS[check.verdict] + f" {count:,} times" * (count > 1))
    yield tag("small", excerpt(entry.note, 300))
    line = [tag("span", text)] if (text := formula(entry)) else []
    if sides := sides_text(entry):
        line.append(tag("strong", sides))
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
