"""One line for each numbered statement of the paper: its verdict, the kind of evidence, and the file."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from proofs.formal import coq
from proofs.harness.verdicts import Finding
from proofs.paper import NUMBERED, STATEMENTS, Numbered


class Formal(NamedTuple):
    """What Coq did in this run. Only the claims in `proved` count as machine-checked."""

    status: Literal["checked", "failed", "not_run"]
    detail: str
    proved: tuple[str, ...] = ()


class Line(NamedTuple):
    statement: str
    verdict: str
    evidence: str
    file: str


def run_coq() -> Formal:
    if not coq.is_installed():
        return Formal("not_run", "Coq is missing, so nothing is machine-checked: see `make formal`.")
    try:
        proved = coq.check(coq.FOLDER)
    except coq.Rejected as reason:
        return Formal("failed", f"The formal proofs are rejected: {reason}")
    return Formal("checked", f"Coq checked all {len(proved)} claims of proofs/formal/Statement.v.", tuple(proved))


def cases(count: int) -> str:
    return f"{count:,} case{'s' * (count != 1)}"


def _file(row: str) -> str:
    module: str = STATEMENTS[row].examine.__module__
    return module.replace(".", "/") + ".py"


def _line(numbered: Numbered, findings: Mapping[str, Finding], formal: Formal) -> Line:
    """The strongest evidence that this run has for a statement, unless any of its evidence failed."""
    name, main = numbered.name, findings[numbered.row]
    for row in filter(None, (numbered.row, numbered.symbolic, *numbered.steps)):
        if findings[row].verdict == "failed":
            return Line(name, "failed", row, _file(row))
    if numbered.coq and formal.status == "failed":
        return Line(name, "failed", "rejected by Coq", "proofs/formal/Statement.v")
    settled = "proved" if main.verdict == "tested" else main.verdict
    if numbered.coq in formal.proved:
        return Line(name, settled, "Coq", "proofs/formal/Statement.v")
    if numbered.symbolic:
        return Line(name, settled, "symbolic", _file(numbered.symbolic))
    return Line(name, main.verdict, cases(main.instances or 0), _file(numbered.row))


def summary(findings: Mapping[str, Finding], formal: Formal) -> list[Line]:
    """The lines of a run that has judged every row, in the paper's order."""
    return [_line(numbered, findings, formal) for numbered in NUMBERED]
