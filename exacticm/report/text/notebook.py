"""A result in a notebook or in IPython, as a small table or as plain lines."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from exacticm.arithmetic.numbers import Number, brief, brief_vector
from exacticm.errors import excerpt
from exacticm.report.markup import Markup, tag
from exacticm.report.text.plain import bounds_label, ratio_text, summary_line
from exacticm.result import Claim, Result

_LISTED = 20
_LEFT = "text-align:left;vertical-align:top;overflow-wrap:anywhere"


def answer_facts(result: Result) -> Iterator[tuple[str, str]]:
    yield str(result.status), result.message
    if result.fun is not None:
        yield "objective", brief(result.fun)
    low, high = result.lower_bound, result.upper_bound
    if not low == high == result.fun:
        ends = " to ".join("none" if end is None else brief(end) for end in (low, high))
        yield (
            bounds_label(result.checked),
            ends + ("" if low is None or high is None else f" (gap {brief(high - low, 2)})"),
        )
    if result.x:
        yield "point", _point(result.x)
    if result.ray is not None:
        yield "direction", _point(result.ray)


def facts(result: Result) -> Iterator[tuple[str, str]]:
    yield from answer_facts(result)
    yield f"method {result.method}", work(result)
    if result.claims:
        yield "audit", summary_line([result])
    if result.certificate is not None:
        yield "certificate", "in result.certificate, for exacticm.check"


def _point(x: Mapping[str, Number] | Sequence[Number]) -> str:
    more = f", and {len(x) - _LISTED:,} more" * (len(x) > _LISTED)
    if isinstance(x, Mapping):
        return ", ".join(f"{excerpt(name)} = {brief(value)}" for name, value in list(x.items())[:_LISTED]) + more
    return brief_vector(x[:_LISTED]) + more


def counted(number: int, noun: str) -> str:
    return f"{brief(number) if number >= 10**15 else format(number, ',')} {noun}{'s' * (number != 1)}"


def work(result: Result) -> str:
    stats = result.stats
    counts = {"node": stats.milp_nodes}
    if result.method != "auto":
        counts = {
            "oracle call": stats.oracle_calls,
            "MILP": stats.milp_calls,
            "cut": stats.cuts,
            "subproblem": stats.subproblems,
        }
    return ", ".join([*(counted(number, noun) for noun, number in counts.items()), f"{stats.seconds:.2f} s"])


def as_text(result: Result) -> str:
    return "\n".join(f"{name}: {text}" for name, text in facts(result))


def fact_table(rows: Iterable[tuple[str, str]]) -> Markup:
    return tag("table", *(tag("tr", tag("th", name, style=_LEFT), tag("td", text, style=_LEFT)) for name, text in rows))


def as_html(result: Result) -> str:
    """Return a result and its claims as HTML. It sets no colour, so it suits a dark theme too."""
    parts = [fact_table(facts(result))]
    if reached := {name: claim for name, claim in result.claims.items() if claim != Claim()}:
        head = tag("tr", tag("th", "claim", style=_LEFT), *(tag("th", word) for word in ("held", "n/a", "closest")))
        claims = (
            tag(
                "tr",
                tag("td", excerpt(name), style=_LEFT),
                *(tag("td", f"{count:,}" if count else "") for count in (claim.held, claim.not_applicable)),
                tag("td", "VIOLATED" if claim.violated else ratio_text(claim.closest)),
            )
            for name, claim in reached.items()
        )
        parts.append(tag("details", tag("summary", counted(len(reached), "claim")), tag("table", head, *claims)))
    return str(tag("div", *parts))
