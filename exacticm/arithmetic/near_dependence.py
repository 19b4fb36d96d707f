"""Finds linear equations that depend on each other only up to the rounding of their numbers.

A solver in floats takes one of them as redundant. Read exactly they are independent, so they cut away points or leave
none. Floats propose the combination of rows that nearly vanishes, and exact arithmetic decides.
"""

import struct
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from flint import nmod_mat
from gmpy2 import mpq

from exacticm.arithmetic.floats import binary_value, nearest_double
from exacticm.arithmetic.numbers import ZERO
from exacticm.errors import excerpt, warn
from exacticm.meter import tick

Equation = Mapping[Any, mpq]
"""The nonzero coefficients by variable, with the constant under the key ()."""

_PRIME = 2**31 - 1
_FEWEST_DIGITS, _MOST_DIGITS, _SINGLE_DIGITS = 6, 12, 7
_WORK = 15 * 10**8
"""Elimination may take about this many machine operations. Equations beyond that are not looked at."""
_TRIES = 8
_NAMED = 12


def warn_of_dependence(equations: Sequence[Equation], names: Sequence[str]) -> None:
    """Warn once, with the names of the rows, if some equations depend on each other only up to rounding."""
    if found := nearly_dependent(equations):
        rows = [*dict.fromkeys(excerpt(names[i]) for i in found)]
        shown = rows if len(rows) <= _NAMED else [*rows[: _NAMED - 1], f"{len(rows) - _NAMED:,} more", rows[-1]]
        warn(
            f"the equations {', '.join(shown)} depend on each other up to rounding, but not exactly. They are read as "
            "written, which can leave no feasible point or a worse optimum than a solver in floats finds: leave out "
            f"the redundant one, {rows[-1]}, or give the data as exact fractions"
        )


def warn_of_dependent_pairs(rows: Sequence[Sequence[mpq]]) -> None:
    """Warn likewise of the equations among a polytope's inequalities, each stated as a row and its negative.

    A row has its constant first. The warning counts the rows from 1.
    """
    places = {tuple(row): i for i, row in enumerate(rows)}
    pairs = [(i, j) for row, i in places.items() if i < (j := places.get(tuple([-a for a in row]), -1))]
    equations = [{k or (): a for k, a in enumerate(rows[i]) if a} for i, _ in pairs]
    warn_of_dependence(equations, [f"(rows {i + 1} and {j + 1})" for i, j in pairs])


def nearly_dependent(equations: Sequence[Equation]) -> list[int]:
    """Return the indices of independent equations that a change in their last digits makes dependent, or [].

    Numbers of fewer than six digits and integers are taken to be exact, so most models are passed over at once.
    """
    if not any(_is_long(value) for equation in equations for value in equation.values()):
        return []
    kept = _entangled(equations)
    digits = max((_digits(value) for i in kept for value in equations[i].values() if _is_long(value)), default=0)
    if digits < _FEWEST_DIGITS:
        return []
    columns = {key: j for j, key in enumerate(dict.fromkeys(key for i in kept for key in equations[i]))}
    kept = kept[: max(_WORK // len(columns) ** 2, int((_WORK / len(columns)) ** 0.5))]
    kept = [kept[i] for i in _independent([equations[i] for i in kept], columns)]
    rows, error = [equations[i] for i in kept], mpq(10) ** (1 - digits)
    for weights in _proposals(rows, columns, float(error)):
        if _nearly_vanishes(rows, weights, error):
            return [kept[i] for i in weights]
    return []


def _is_long(value: mpq) -> bool:
    return value.denominator >= 100 and abs(value.numerator) >= 10**4


def _digits(value: mpq) -> int:
    """Return how many leading digits of a number can be trusted, if it was rounded."""
    double = nearest_double(abs(value))
    if not 1e-300 < double < 1e300:
        return _MOST_DIGITS
    digits = len(repr(double).partition("e")[0].replace(".", "").strip("0"))
    is_single = double < 1e38 and struct.unpack("f", struct.pack("f", double))[0] == double
    return min(digits, _SINGLE_DIGITS if is_single else _MOST_DIGITS)


def _entangled(equations: Sequence[Equation]) -> list[int]:
    """Return the indices that remain when any equation with a variable of its own is dropped, again and again."""
    users: dict[Hashable, set[int]] = defaultdict(set)
    for i, equation in enumerate(equations):
        for key in equation:
            users[key].add(i)
    kept, pending = {i for i, equation in enumerate(equations) if equation}, list(users)
    while pending:
        if len(alone := users[pending.pop()]) == 1:
            kept.remove(i := alone.pop())
            for key in equations[i]:
                users[key].discard(i)
            pending += equations[i]
    return sorted(kept)


def _independent(rows: Sequence[Equation], columns: Mapping[Any, int]) -> list[int]:
    """Return the indices of the earliest rows that are independent modulo a prime, and hence over the rationals."""
    transposed = nmod_mat(len(columns), len(rows), _PRIME)
    for i, row in enumerate(rows):
        tick()
        if all(value.denominator % _PRIME for value in row.values()):
            for key, value in row.items():
                transposed[columns[key], i] = int(value.numerator * pow(value.denominator, -1, _PRIME) % _PRIME)
    reduced, rank = transposed.rref()
    pivots: list[int] = []
    for i in range(len(rows)):
        if len(pivots) < rank and int(reduced[len(pivots), i]):
            pivots.append(i)
    return pivots


def _proposals(rows: Sequence[Equation], columns: Mapping[Any, int], error: float) -> Iterator[dict[int, mpq]]:
    """Yield weights, by row, of combinations that nearly vanish in floats. They are not trusted."""
    import numpy as np

    if len(rows) < 2:
        return
    matrix, sizes = np.zeros((len(columns), len(rows))), []
    for i, row in enumerate(rows):
        tick()
        sizes.append(max(abs(value) for key, value in row.items() if key != () or len(row) == 1))
        for key, value in row.items():
            matrix[columns[key], i] = max(-1e100, min(nearest_double(value / sizes[i]), 1e100))
    matrix /= np.maximum(np.abs(matrix).max(axis=1, keepdims=True), 1e-100)
    triangle: Any = np.linalg.qr(matrix, mode="r")
    distances = np.abs(np.diagonal(triangle)) / np.maximum(np.linalg.norm(matrix, axis=0), 1e-100)
    for last in np.flatnonzero(distances < min(1e3 * error, 1e-3))[:_TRIES].tolist():
        tick()
        try:
            weights = np.linalg.solve(triangle[:last, :last], triangle[:last, last])
            used = np.flatnonzero(np.abs(weights) > 10 * error * np.abs(weights).max(initial=0))
            # The second fit leaves out the rows that are noise, and weighs each column by the size of its terms.
            terms = np.abs(matrix[:, used]) @ np.abs(weights[used]) + np.abs(matrix[:, last])
            scaled = matrix[terms > 0] / terms[terms > 0, None]
            square: Any = np.linalg.qr(scaled[:, [*used, last]], mode="r")[: len(used)]
            weights = np.linalg.solve(square[:, :-1], square[:, -1])
        except np.linalg.LinAlgError:
            continue
        if np.isfinite(weights).all():
            yield {i: mpq(w) / sizes[i] for i, w in zip(used.tolist(), weights.tolist())} | {last: -1 / sizes[last]}


def _nearly_vanishes(rows: Sequence[Equation], weights: Mapping[int, mpq], error: mpq) -> bool:
    """Whether changing each number by at most `error` of itself makes the weighted sum of the rows 0.

    This is the test of Oettli and Prager.
    """
    terms: dict[Hashable, list[mpq]] = defaultdict(list)
    for i, weight in weights.items():
        tick()
        # A weight with a power of two as its denominator keeps the sums short.
        short = binary_value(double) if 1e-300 < abs(double := nearest_double(weight)) < 1e300 else weight
        for key, value in rows[i].items():
            terms[key].append(short * value)
    return all(abs(sum(column, ZERO)) <= error * sum([abs(x) for x in column], ZERO) for column in terms.values())
