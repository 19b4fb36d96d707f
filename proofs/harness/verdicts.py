"""A statement, and the ways in which its verdict is computed. No other file names a verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from exacticm.arithmetic.numbers import Number

Size = TypeVar("Size")


@dataclass(frozen=True)
class Effort:
    """How many cases to try, few or all, and the seed from which they are drawn."""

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
    """The verdict on one statement, with its evidence.

    `closest`, by dimension, and `bodies`, by name, hold ratios to the bound, where 1 is equality.
    """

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
    """The verdict "proved" if every step is true, and otherwise "failed".

    The steps must make up the statement, and `proofs.harness.algebra` must have decided each for all values of its
    symbols.
    """
    return _unmet(steps) or Finding("proved", "\n".join(steps))


def sampled(instances: int, facts: Mapping[str, bool], detail: str, **more: Any) -> Finding:
    """The verdict "tested" if there was an instance and every fact about the instances is true, else "failed"."""
    return _unmet({**facts, "an instance that meets the hypotheses": instances > 0}) or Finding(
        "tested", detail, instances, **more
    )


def corrected(refutation: Mapping[str, bool], counterexample: str, repair: Finding) -> Finding:
    """The verdict "corrected" if the printed text fails on the counterexample and its repair passes."""
    if repair.verdict == "failed":
        return replace(repair, detail=f"the repair: {repair.detail}")
    return _unmet(refutation) or replace(
        repair, verdict="corrected", detail=f"{counterexample}\n{repair.detail}".strip()
    )


def refuted(instances: int, refutation: Mapping[str, bool], counterexample: str) -> Finding:
    """The verdict "refuted" if the refutation holds. It is for a statement that no repair of its proof can save."""
    finding = sampled(instances, refutation, counterexample)
    return finding if finding.verdict == "failed" else replace(finding, verdict="refuted")


@dataclass(frozen=True)
class Statement:
    """One claim, with the function that examines it.

    `formula` is what the verdict is about, and `assumes` what its proof takes from elsewhere.
    """

    id: str
    text: str
    formula: str
    assumes: str
    examine: Callable[[Effort], Finding]

    def judge(self, effort: Effort) -> Finding:
        """The finding on this statement. An exception makes it "failed", and leaves the others to be judged."""
        try:
            return self.examine(effort)
        except Exception as error:
            return failed(f"{type(error).__name__}: {error}")


def statement(
    name: str, text: str, formula: str, assumes: str = ""
) -> Callable[[Callable[[Effort], Finding]], Statement]:
    """A decorator that turns the function which examines a claim into a Statement."""
    return lambda examine: Statement(name, text, formula, assumes, examine)
