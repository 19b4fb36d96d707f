"""Results as JSON, with rationals in full, and as plain lines, with long ones shortened."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from exacticm.arithmetic.numbers import Number, brief, describe, to_text
from exacticm.audit.checks import CLAIMS
from exacticm.check_rows import CheckRow
from exacticm.errors import excerpt
from exacticm.result import Claim, ClaimViolated, Result, contradict


def as_text(value: Any) -> Any:
    """Return the same nested structure, with every rational as a string."""
    if isinstance(value, Mapping):
        return {key: as_text(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [as_text(item) for item in value]
    return to_text(value) if isinstance(value, int | Fraction) else value


def result_json(result: Result) -> dict[str, Any]:
    keys = ("status", "message", "fun", "x", "lower_bound", "upper_bound", "method", "ray")
    record = {key: as_text(getattr(result, key)) for key in keys} | {"stats": asdict(result.stats)}
    record["checked"] = result.checked
    if result.claims:
        record["claims"] = {name: claim_json(claim) for name, claim in result.claims.items()}
    return record


def claim_json(claim: Claim) -> dict[str, Any]:
    return vars(claim) | {
        "tightest": as_text(claim.tightest),
        "reasons": list(claim.reasons),
        "closest": as_text(claim.closest),
    }


def row_json(row: CheckRow) -> dict[str, Any]:
    return row._asdict() | {key: as_text(getattr(row, key)) for key in ("volume", "left", "right")}


def claims_reached(results: Sequence[Result]) -> list[str]:
    return [name for name in results[0].claims if any(result.claims[name] != Claim() for result in results)]


def unmet_hypotheses(results: Sequence[Result]) -> list[str]:
    """Return one line for each reason why a claim did not apply."""
    lines = (f"n/a for {name}: {why}" for name in CLAIMS for result in results for why in result.claims[name].reasons)
    return list(dict.fromkeys(lines))


def is_proved(results: Sequence[Result]) -> bool:
    """Return whether every run proved its answer, and nothing was violated."""
    clean = not any(claim.violated for result in results for claim in result.claims.values())
    return clean and all(result.claims["answer"].held for result in results) and not contradict(results)


def summary_line(results: Sequence[Result]) -> str:
    claims = [claim for result in results for claim in result.claims.values()]
    held, violated = sum(claim.held for claim in claims), sum(claim.violated for claim in claims)
    proved = [result for result in results if result.claims["answer"].held]
    if is_proved(results):
        given = any(result.claims["oracle"] != Claim() for result in results)
        verdict = "answer proved" + (", if f and g are as declared" if given else "")
    elif proved and not violated and not contradict(results):
        verdict = f"answer proved by {proved[0].method} alone"
    else:
        verdict = "answer NOT proved"
    return f"{verdict}; {held:,} checks held, {violated} violated"


def replay_lines(violation: ClaimViolated) -> list[str]:
    return [f"polytope = {violation.polytope!r}", f"numbers = {describe(violation.numbers)}"]


def ratio_text(ratio: Number | None) -> str:
    """Return a ratio with three decimals, rounded down, so that 1 means equality."""
    if ratio is None or ratio in (0, 1):
        return "" if ratio is None else str(ratio)
    thousandths = int(ratio * 1000)
    return f"0.{thousandths:03}" if thousandths else "<0.001"


def bounds_label(checked: bool) -> str:
    return "proven bounds" if checked else "bounds, not checked"


def bound_lines(lower: Number | None, upper: Number | None, checked: bool = True) -> list[str]:
    if lower == upper:
        return [] if lower is None else [f"objective = {brief(lower)}"]
    low, high = ("none" if end is None else brief(end) for end in (lower, upper))
    gap = "" if lower is None or upper is None else f" (gap {brief(upper - lower, 2)})"
    return [f"{bounds_label(checked)}: {low} to {high}{gap}"]


def point_lines(x: Mapping[str, Number] | None) -> list[str]:
    return [f"  {excerpt(name)} = {brief(value)}" for name, value in (x or {}).items()]


def answer_lines(result: Result) -> list[str]:
    lines = [f"{result.status}: {result.message}", *bound_lines(result.fun, result.fun)]
    if not result.lower_bound == result.upper_bound == result.fun:
        lines += bound_lines(result.lower_bound, result.upper_bound, result.checked)
    if result.ray is not None:
        ray = result.ray if isinstance(result.ray, dict) else {f"x{j}": step for j, step in enumerate(result.ray)}
        lines += ["direction:", *point_lines(ray)]
    return lines + point_lines(result.x)
