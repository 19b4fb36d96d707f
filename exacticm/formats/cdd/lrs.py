"""What lrs and redund print around and between the rows of their output."""

import re

from exacticm.formats.source import Source, repeated

_MARK = re.compile(r"(?im)^[ \t]*+(?:(?P<begin>begin\b)|(?P<end>end\b)|\*(?:lrs|redund|minrep):)")
_ROW_NUMBERS = repeated(r"\n[ \t0-9]*+$")
_REMARK = re.compile(
    rf"(?m)^[ \t]*+(?:[VF]#[0-9].*|slack ineq:.*|\*.*(?:redundant row|hidden linearit).*{_ROW_NUMBERS})"
)
_PARTIAL = re.compile(r"(?m)^\*(?:Tree truncated|Maximum number of (?:output lines|cobases)|restart V#|countonly)")


def without_remarks(source: Source) -> str:
    """The text with spaces for what is no part of the polyhedron, so that offsets stay as they are."""
    if partial := _PARTIAL.search(source.text):
        source.note("partial", partial.start(), "lrs did not list everything in this run, so rows may be missing")
    start = _last_attempt(source.text)
    return " " * start + _REMARK.sub(lambda remark: " " * len(remark[0]), source.text[start:])


def _last_attempt(text: str) -> int:
    """The offset at which the last attempt in the output of lrs begins.

    When its integers overflow, lrs breaks off within the matrix, prints its name, and starts afresh.
    """
    start, banner, within = 0, None, False
    for mark in _MARK.finditer(text):
        if mark["end"]:
            break
        if mark["begin"]:
            start, banner, within = start if banner is None else banner, None, True
        elif within:
            banner = mark.start()
    return start
