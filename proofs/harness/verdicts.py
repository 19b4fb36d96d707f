"""A statement, and the ways in which its verdict is computed. No other file names a verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from exacticm.arithmetic.numbers import Number

Size = TypeVar("Size")


@dataclass(frozen=True)
class Effort:
    quick: bool = False
    seed: int = 0

    def pick(self, quick: Size, full: Size) -> Size:
        return quick if self.quick else full


@dataclass(frozen=True)
class Plot:
    """One figure's measurements. Each series is a list of (x, y)."""

    name: str
    title: str
    x_label: str
    y_label: str
    series: Mapping[str, Sequence[tuple[float, float]]]
    logarithmic: bool = False


@dataclass(frozen=True)
class Finding:
    """`closest`, by dimension, and `bodies`, by name, hold ratios to the bound, where 1 is equality."""

    verdict: Literal["proved", "tested", "corrected", "refuted", "failed"]
    detail: str
    instances: int | None = None
    closest: Mapping[int, Number] = field(default_factory=dict)
    bodies: Mapping[str, Number] = field(default_factory=dict)
    plots: Sequence[Plot] = ()


def failed(reason: str) -> Finding:
    return Finding("failed", reason)


def _unmet(facts: Mapping[str, bool]) -> Finding | None:
    missing = [name for name, truth in facts.items() if truth is not True]
    return failed(f"not established: {'; '.join(missing) or 'anything'}") if missing or not facts else None


def proved(steps: Mapping[str, bool]) -> Finding:
    """For steps that `proofs.harness.algebra` decided for all values of their symbols, and that make up the statement."""
    return _unmet(steps) or Finding("proved", "\n".join(steps))


def sampled(instances: int, facts: Mapping[str, bool], detail: str, **more: Any) -> Finding:
    """For facts about finitely many instances."""
    return _unmet({**facts, "an instance that meets the hypotheses": instances > 0}) or Finding(
        "tested", detail, instances, **more
    )


def corrected(refutation: Mapping[str, bool], counterexample: str, repair: Finding) -> Finding:
    """The printed text must fail on the counterexample, and its repair must pass."""
    if repair.verdict == "failed":
        return replace(repair, detail=f"the repair: {repair.detail}")
    return _unmet(refutation) or replace(
        repair, verdict="corrected", detail=f"{counterexample}\n{repair.detail}".strip()
    )


def refuted(instances: int, refutation: Mapping[str, bool], counterexample: str) -> Finding:
    """For a statement that fails, and that no repair of its proof can save."""
    finding = sampled(instances, refutation, counterexample)
    return finding if finding.verdict == "failed" else replace(finding, verdict="refuted")


@dataclass(frozen=True)
class Statement:
    """`formula` is what the verdict is about, and `assumes` what its proof takes from elsewhere."""

    id: str
    text: str
    formula: str
    assumes: str
    examine: Callable[[Effort], Finding]

    def judge(self, effort: Effort) -> Finding:
        """Any error counts against this statement, and leaves the others to be judged."""
        try:
            return self.examine(effort)
        except Exception as error:
            return failed(f"{type(error).__name__}: {error}")


def statement(
    name: str, text: str, formula: str, assumes: str = ""
) -> Callable[[Callable[[Effort], Finding]], Statement]:
    return lambda examine: Statement(name, text, formula, assumes, examine)
