"""The result of a run, and the exception that a failed claim raises instead."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from exacticm.arithmetic.numbers import Number, brief, describe
from exacticm.check_rows import Checks
from exacticm.display import renderer

if TYPE_CHECKING:
    from exacticm.geometry.polytope import Polytope

_NO_CHECKS = Checks()


class Status(StrEnum):
    """How a run ended, as a string whose promise docs/results.md states.

    The members are `OPTIMAL`, `APPROXIMATE`, `INFEASIBLE`, `UNBOUNDED`, `TIME_LIMIT` and `INTERRUPTED`.
    """

    OPTIMAL = "optimal"
    APPROXIMATE = "approximate"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Stats:
    """The work that a run has done in its `seconds`.

    `oracle_calls` counts the points at which f and g were asked, `cuts` the cuts, and `subproblems` the box and its
    slices. Under "auto" they count points evaluated, tangents added and hyperplanes searched. `milp_calls` counts the
    programs given to the MILP oracle, and `milp_nodes` the nodes of branch-and-bound.
    """

    oracle_calls: int
    cuts: int
    subproblems: int
    milp_nodes: int
    seconds: float
    milp_calls: int = 0


@dataclass(frozen=True)
class Claim:
    """How many checks of one claim `held`, were `violated` or were `not_applicable`.

    `reasons` lists the hypotheses that were not met. `tightest` is the largest ratio of a quantity to its bound,
    rounded down to nine decimals, where 1 is equality or an identity. `closest` is the same for inequalities in
    dimension 2 or more.
    """

    held: int = 0
    violated: int = 0
    not_applicable: int = 0
    tightest: Number | None = None
    reasons: tuple[str, ...] = ()
    closest: Number | None = None


class ClaimViolated(Exception):
    """The claim named `claim` has failed, and `statement` says what it asserted.

    `polytope` and `numbers` replay the failure, and `claims` is the tally so far. For a claim of your own, `step` is
    the Event on which it failed.
    """

    step: Any = None

    def __init__(
        self,
        claim: str,
        statement: str,
        polytope: Polytope | None,
        numbers: dict[str, Any],
        claims: dict[str, Claim],
    ) -> None:
        super().__init__(claim, statement, polytope, numbers, claims)
        self.claim, self.statement = claim, statement
        self.polytope, self.numbers, self.claims = polytope, numbers, claims

    def __str__(self) -> str:
        shown = ", ".join(f"{name} = {_brief(value)}" for name, value in self.numbers.items())
        return f"{self.claim} is violated: it asserts that {self.statement}" + (f", but {shown}" if shown else "")

    def __repr__(self) -> str:
        return f"ClaimViolated({self.claim!r}, {self.polytope!r}, {describe(self.numbers)})"


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_brief, value))})"
    return "none" if value is None else value if isinstance(value, str) else brief(value)


@dataclass(frozen=True, repr=False)
class Result:
    """The answer of a run. Whatever is missing is None.

    - `status` is a Status, and `message` explains it.
    - `x` is the best point: a dict by name from `solve`, and otherwise a tuple. `fun` is the objective there.
    - `lower_bound` and `upper_bound` enclose the optimal value.
    - `method` names the method that ran, and `stats` counts its work.
    - `claims` maps each claim's name to a Claim, in a verified run.
    - `certificate` holds the proof, if one was asked for.
    - `ray` is a direction, shaped like `x`, in which an unbounded objective improves without end.
    - `checked` says whether the answer passed its check. If not, `message` says why.
    - `checks` has a row for each check of a verified run (see docs/claims.md). `pandas.DataFrame` takes it, and
      `checks.write(path)` writes a CSV file.
    """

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
    checked: bool = False
    checks: Checks = _NO_CHECKS

    @property
    def success(self) -> bool:
        """Whether the status is optimal or approximate."""
        return self.status in (Status.OPTIMAL, Status.APPROXIMATE)

    def __repr__(self) -> str:
        shown = {field.name: getattr(self, field.name) for field in fields(self)[:7]} | {"status": str(self.status)}
        return f"Result({', '.join(f'{name}={describe(value)}' for name, value in shown.items())})"

    def _repr_html_(self) -> str:
        return str(renderer("Result").as_html(self))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Print a few lines for IPython, or a single line inside a list or a dict."""
        printer.text(repr(self) if getattr(printer, "indentation", 0) else renderer("Result").as_text(self))


def contradict(results: Sequence[Result]) -> bool:
    """Say whether several results for one problem cannot all be true."""
    lowers = [result.lower_bound for result in results if result.lower_bound is not None]
    uppers = [result.upper_bound for result in results if result.upper_bound is not None]
    statuses = {result.status for result in results}
    verdicts = statuses & {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}
    return len(verdicts) > 1 or bool(lowers and uppers and (max(lowers) > min(uppers) or Status.INFEASIBLE in statuses))
