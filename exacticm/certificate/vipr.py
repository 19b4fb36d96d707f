"""Rewrites the certificate of a linear problem in VIPR 1.0, for other people's checkers."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO, to_text
from exacticm.arithmetic.vectors import Vector, integral, negated
from exacticm.certificate.document import Combination, Document, Lemma, Split, Stated
from exacticm.errors import InputError, excerpt
from exacticm.model.expression import Expression
from exacticm.model.model import Model


class _Derived(NamedTuple):
    """A constraint of the file, the assumptions it rests on, and whether it is a falsehood."""

    number: int
    assumptions: frozenset[int]
    absurd: bool


class _Fork(NamedTuple):
    """An open split with its two assumptions, or a lemma's statement, and its first side once that is done."""

    below: int = -1
    above: int = -1
    lemma: str = ""
    done: _Derived | None = None


def require_linear(model: Model) -> None:
    for expression in (model.objective, *(c.expression for c in (*model.constraints, *model.domains))):
        if model.domains or not expression.is_affine:
            raise InputError(
                f"VIPR is for linear problems, and '{excerpt(str(expression))}' is not linear: name a .json file"
            )


def _sparse(entries: Iterable[mpq | int]) -> str:
    pairs = [f"{j} {to_text(entry)}" for j, entry in enumerate(entries) if entry]
    return "  ".join([str(len(pairs)), *pairs])


def _trimmed(row: Sequence[int]) -> Vector:
    return tuple(row[: max((j for j, entry in enumerate(row) if entry), default=0) + 1])


def to_vipr(model: Model, document: Document) -> str:
    """Return the text of the VIPR file for a linear problem's certificate.

    It always minimizes, and leaves out the objective's constant, for which the format has no place.
    """
    require_linear(model)

    def coefficients(expression: Expression) -> list[mpq]:
        return [expression.terms.get((name,), ZERO) for name in model.names]

    constraints = []
    places: dict[Vector, tuple[int, mpq]] = {}
    for number, constraint in enumerate((*model.box, *model.constraints)):
        row = [-constraint.expression.constant, *coefficients(-constraint.expression)]
        scale = next((mpq(new) / old for new, old in zip(integral(row), row) if old), mpq(1))
        places.setdefault(_trimmed(integral(row)), (number, scale))
        if constraint.relation == "==":
            places.setdefault(_trimmed(negated(integral(row))), (number, -scale))
        sense = "E" if constraint.relation == "==" else "G"
        constraints.append(f"C{number} {sense} {to_text(-row[0])}  {_sparse(row[1:])}")
    constant, cost = model.objective.constant, coefficients(model.objective)
    bound = None if document.lower_bound is None else model.sense * document.lower_bound - constant
    derivations = _derive(document, places, len(constraints), cost, bound)
    plain = all(re.fullmatch(r"[!-$&-~]+", name) for name in model.names)
    return "\n".join(
        [
            f"% The problem's objective is {model.sense} * (OBJ + {to_text(constant)}).",
            "VER 1.0",
            f"VAR {len(model.names)}",
            " ".join(name if plain else f"x{j}" for j, name in enumerate(model.names)),
            f"INT {model.integers}",
            " ".join(map(str, range(model.integers))),
            "OBJ min",
            _sparse(cost),
            f"CON {len(constraints)} {len(model.box)}",
            *constraints,
            "RTP infeas" if bound is None else f"RTP range {to_text(bound)} {to_text(bound)}",
            *(["SOL 0"] if document.point is None else ["SOL 1", f"best {_sparse(document.point)}"]),
            f"DER {len(derivations)}",
            *derivations,
            "",
        ]
    )


def _derive(
    document: Document, places: dict[Vector, tuple[int, mpq]], first: int, cost: list[mpq], bound: mpq | None
) -> list[str]:
    """Return the lines of the DER section, numbered from `first`.

    A leaf derives what it denies, which is the bound or a lemma, or else a falsehood. A split joins its sides.
    """
    lines: list[str] = []
    goal_scale = next((mpq(new) / old for new, old in zip(integral([bound or ZERO, *cost])[1:], cost) if old), mpq(1))
    path: list[_Fork] = []

    def add(statement: str, reason: str) -> int:
        lines.append(f"D{len(lines)} {statement}  {{ {reason} }} -1")
        return first + len(lines) - 1

    def conclude(reason: str, assumptions: Iterable[int], absurd: bool) -> _Derived:
        lemmas = [fork.lemma for fork in path if fork.lemma and not fork.done]
        statement = "G 1  0" if absurd else lemmas[-1] if lemmas else f"G {to_text(bound or ZERO)}  OBJ"
        return _Derived(add(statement, reason), frozenset(assumptions), absurd)

    for step in document.steps:
        if isinstance(step, Split):
            form = _sparse(step.direction)
            below = add(f"L {to_text(step.level)}  {form}", "asm")
            path.append(_Fork(below, add(f"G {to_text(step.level + 1)}  {form}", "asm")))
            continue
        if isinstance(step, Lemma):
            path.append(_Fork(lemma=f"G {to_text(-step.row[0])}  {_sparse(step.row[1:])}"))
            continue
        if not isinstance(step, Combination):
            raise RuntimeError("the proof of a linear problem has a leaf that is no combination")
        weights: dict[int, mpq] = {}
        denied, assumed = ZERO, set[int]()
        for index, weight in step.facts:
            fact = document.facts[index]
            if isinstance(fact, Stated) and fact.rule == "given":
                number, scale = places[_trimmed(integral(fact.row))]
                weights[number] = weights.get(number, ZERO) + weight * scale
            else:
                denied = weight * goal_scale
        for depth, weight in step.splits:
            below, above, lemma, done = path[depth]
            if not lemma:
                weights[above if done else below] = mpq(weight if done else -weight)
                assumed.add(above if done else below)
            elif done:
                weights[done.number] = mpq(weight)
                assumed |= done.assumptions
            else:
                denied = mpq(weight)
        pairs = [f"{number} {to_text(weight / (denied or 1))}" for number, weight in weights.items()]
        last = conclude("  ".join([f"lin {len(pairs)}", *pairs]), assumed, not denied)
        while path and (done := path[-1].done):
            below, above, lemma, _ = path.pop()
            if not lemma and below not in done.assumptions:
                last = done
            elif not lemma and above in last.assumptions:
                rest = (done.assumptions | last.assumptions) - {below, above}
                last = conclude(f"uns {done.number} {below} {last.number} {above}", rest, done.absurd and last.absurd)
        if path:
            path[-1] = path[-1]._replace(done=last)
    if last.number != first + len(lines) - 1:
        conclude(f"lin 1  {last.number} 1", (), last.absurd)
    return lines
