"""What a run returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from types import ModuleType
from typing import Any

from exacticm.arithmetic.numbers import Number, describe
from exacticm.audit.checks import Claim


class Status(StrEnum):
    """docs/results.md says what each one promises."""

    OPTIMAL = "optimal"
    APPROXIMATE = "approximate"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Stats:
    """Under `auto` the first three count points evaluated, tangents added and hyperplanes searched.

    `milp_calls` counts the programs given to the MILP oracle, which is the paper's other cost.
    """

    oracle_calls: int
    cuts: int
    subproblems: int
    milp_nodes: int
    seconds: float
    milp_calls: int = 0


@dataclass(frozen=True, repr=False)
class Result:
    """`x` is a dict by name from `solve`, and a tuple from `minimize` and `milp`. A missing bound is None."""

    status: Status
    message: str
    x: Any
    fun: Number | None
    lower_bound: Number | None
    upper_bound: Number | None
    method: str
    stats: Stats
    claims: Mapping[str, Claim]
    certificate: dict[str, Any] | None = None
    ray: Any = None
    """If the status is unbounded: a direction, shaped like `x`, in which the objective improves without end."""
    checked: bool = False
    """Whether a judge has accepted the answer. If none has, `message` gives the reason."""

    @property
    def success(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.APPROXIMATE)

    def __repr__(self) -> str:
        shown = {field.name: getattr(self, field.name) for field in fields(self)[:7]} | {"status": str(self.status)}
        return f"Result({', '.join(f'{name}={describe(value)}' for name, value in shown.items())})"

    def _repr_html_(self) -> str:
        return str(_display().as_html(self))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Within a list or a dict, where IPython indents, it stays on one line."""
        printer.text(repr(self) if getattr(printer, "indentation", 0) else _display().as_text(self))


def _display() -> ModuleType:
    """Output stands above results, and is loaded only when a notebook asks for it."""
    from exacticm.report.text import notebook

    return notebook


def contradict(results: Sequence[Result]) -> bool:
    """Whether results for one problem cannot all be true."""
    lowers = [result.lower_bound for result in results if result.lower_bound is not None]
    uppers = [result.upper_bound for result in results if result.upper_bound is not None]
    statuses = {result.status for result in results}
    verdicts = statuses & {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}
    return len(verdicts) > 1 or bool(lowers and uppers and (max(lowers) > min(uppers) or Status.INFEASIBLE in statuses))
