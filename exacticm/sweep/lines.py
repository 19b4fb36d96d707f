"""Version 1 of the sweep file, one line at a time. docs/sweeps.md describes it."""

import json
from typing import Any, NotRequired, TypedDict

from exacticm.arithmetic.numbers import from_text
from exacticm.errors import InputError, excerpt
from exacticm.sweep.instances import Instance
from exacticm.sweep.settings import Settings, read_choices

FORMAT, VERSION = "exacticm-sweep", 1
OUTCOMES = ("held", "slow", "error", "violated")


class RunEntry(TypedDict):
    """The record of one method's run. Each claim that was reached has [held, violated, not applicable, tightest]."""

    status: str
    fun: str | None
    oracle_calls: int
    cuts: int
    claims: dict[str, list[Any]]
    milp_calls: NotRequired[int]
    closest: NotRequired[dict[str, str]]


class SweepLine(Instance):
    """An instance together with its runs. `message` says why the outcome is not "held"."""

    outcome: str
    runs: dict[str, RunEntry]
    message: NotRequired[str]


def encode(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"


def header(settings: Settings) -> bytes:
    return encode({"format": FORMAT, "version": VERSION, **settings.as_json()})


def opening(index: int) -> bytes:
    """Return the bytes with which the line of this instance begins."""
    return b'{"index":%d,' % index


def decode(text: bytes) -> Any:
    """Return the value of a line of JSON, or None if it is not JSON."""
    try:
        return json.loads(text.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        return None


def read_header(text: bytes) -> Settings:
    fields = decode(text)
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(_why_no_header(text))
    if fields.get("version") != VERSION:
        version = excerpt(repr(fields.get("version")), 20)
        raise InputError(f"this is a sweep file of version {version}, and this exacticm reads version {VERSION}")
    _require(fields, {"dim": list, "bound": list, "seed": int, "time_limit": str, "generator": int})
    choices = read_choices(fields["dim"], fields["bound"], fields["seed"], fields["time_limit"])
    return Settings(**choices, generator=fields["generator"])


def _why_no_header(text: bytes) -> str:
    if text.startswith(b"\x1f\x8b"):
        return "this file is gzipped: if it is a sweep, unpack it first"
    if FORMAT.encode() not in text.replace(b"\0", b""):
        return "this is not a sweep file, which would begin with a line of settings"
    if b"\0" in text:
        return "this sweep file was saved as UTF-16 or UTF-32: save it again in UTF-8"
    return "the first line of a sweep file is one JSON object and a line feed, and this one is damaged"


def read_line(text: bytes) -> SweepLine:
    """Return a line after checking its fields. Those that version 1 does not have are ignored."""
    fields = decode(text)
    _require(fields, {"index": int, "family": str, "problem": dict, "noise": dict | None, "outcome": str, "runs": dict})
    _require(fields["problem"], {"minimize": str, "subject_to": list, "integer": dict})
    if fields["noise"] is not None:
        _require(fields["noise"], {"epsilon": str, "delta": str, "seed": int})
    if fields["outcome"] not in OUTCOMES:
        raise InputError(f"'{excerpt(fields['outcome'])}' is not an outcome")
    if fields["outcome"] != "held":
        _require(fields, {"message": str})
    for run in fields["runs"].values():
        _require(run, {"status": str, "fun": str | None, "oracle_calls": int, "cuts": int, "claims": dict})
        for name, claim in run["claims"].items():
            if not _is_claim(claim):
                raise InputError(f"'{excerpt(name)}' needs three counts, and a ratio from 0 to 1 or null")
        _require({"milp_calls": 0, "closest": {}} | run, {"milp_calls": int, "closest": dict})
        if not all(ratio is not None and _is_claim([0, 0, 0, ratio]) for ratio in run.get("closest", {}).values()):
            raise InputError("'closest' needs ratios from 0 to 1")
    line: SweepLine = fields
    return line


def _is_claim(claim: object) -> bool:
    match claim:
        case [int(held), int(violated), int(inapplicable), str() | None as tightest]:
            counted = all(0 <= count < 2**53 for count in (held, violated, inapplicable))
            return counted and (tightest is None or 0 <= from_text(tightest) <= 1)
    return False


def _require(fields: object, kinds: dict[str, Any]) -> None:
    if not isinstance(fields, dict):
        raise InputError("expected a JSON object")
    for key, kind in kinds.items():
        if key not in fields or not isinstance(fields[key], kind):
            raise InputError(f"the field '{key}' is missing or has the wrong type")
