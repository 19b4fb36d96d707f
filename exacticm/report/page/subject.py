"""What a report is about: the problem in the words that it was given in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exacticm.arithmetic.numbers import Number
from exacticm.errors import excerpt
from exacticm.model.model import Model
from exacticm.model.problem import Labelled, Problem, given_of, model_of, objective_of
from exacticm.report.text.symbols import long

if TYPE_CHECKING:
    from exacticm.run.oracle import Box

_LISTED = 24
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Subject:
    """A problem as the report prints it. `names` lists the integer variables, and black boxes have no `model`."""

    title: str
    lines: Sequence[str]
    names: Sequence[str]
    model: Model | None


def numbered(letter: str, n: int) -> list[str]:
    return [letter] if n == 1 else [letter + str(j + 1).translate(_SUBSCRIPTS) for j in range(n)]


def of_problem(problem: Problem, title: str = "A verified run") -> Subject:
    model, objective, given = model_of(problem), _written(objective_of(problem)), given_of(problem)
    bounds = problem.integer | problem.continuous
    lines = [f"{'minimize' if model.sense > 0 else 'maximize'} {excerpt(objective, 2000)}"]
    if given:
        lines += ["subject to", *_some((f"  {_written(entry)}" for entry in given), len(given))]
    variables = (
        _variable(name, "integer" if j < model.integers else "continuous", *bound)
        for j, (name, bound) in enumerate(bounds.items())
    )
    names = [excerpt(name, 24) for name in model.names[: model.integers]]
    return Subject(excerpt(title, 200), [*lines, *_some(variables, len(bounds))], names, model)


def of_functions(box: Box, f: object, g: object) -> Subject:
    names = numbered("x", len(box))
    arguments = ", ".join(names)
    lines = [f"minimize f({arguments}), {_function(f)}"]
    if g is not None:
        lines.append(f"subject to g({arguments}) <= 0, {_function(g)}")
    lines += [_variable(name, "integer", *bound) for name, bound in zip(names, box)]
    return Subject("A verified run on black boxes", lines, names, None)


def unread(title: str) -> Subject:
    return Subject(excerpt(title, 200), ["The time limit passed while the problem was being read."], [], None)


def _some(lines: Iterable[str], total: int) -> list[str]:
    listed = [excerpt(line, 400) for line, _ in zip(lines, range(_LISTED))]
    return listed + ([f"  and {total - _LISTED:,} more"] if total > _LISTED else [])


def _written(given: object) -> str:
    if isinstance(given, Labelled) and given.label:
        return f"{given.label}: {', '.join(map(str, given.constraints))}"
    if isinstance(given, Number):
        return long(given)
    try:
        return " ".join(str(given).split())
    except ValueError:
        return "(an expression with a number too long to print)"


def _function(function: object) -> str:
    name = getattr(function, "__name__", None)
    return f"the Python function {excerpt(name)}" if isinstance(name, str) and name[:1] != "<" else "a Python function"


def _variable(name: str, kind: str, low: mpq | Number | None, high: mpq | Number | None) -> str:
    ends = "-inf" if low is None else long(low), "inf" if high is None else long(high)
    return f"{excerpt(name)} {kind}, from {ends[0]} to {ends[1]}"
