"""Gaussian elimination for sparse linear equations of any shape and rank, in rationals.

Pivots that cause little fill come first, as in Markowitz's rule. Only a small dense core goes to FLINT, whose matrices
are dense and whose calls cannot be interrupted.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from gmpy2 import mpq

from exacticm.arithmetic.matrices import AT_ONCE, kernel
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import integral
from exacticm.meter import spend, tick

Equation = Mapping[int, mpq | int]
"""An equation says that Σ entry·x[j] is 0, where x[0] is 1."""


def any_solution(equations: Iterable[Equation]) -> dict[int, mpq] | None:
    """Return the nonzero values of one solution, with x[0] = 1 among them, or None if there is no solution."""
    rows = {i: {j: mpq(entry) for j, entry in equation.items() if entry} for i, equation in enumerate(equations)}
    uses: dict[int, set[int]] = defaultdict(set)
    for i, row in rows.items():
        for j in row:
            uses[j].add(i)
    spend(20 * sum(map(len, rows.values())))
    solved: list[tuple[int, dict[int, mpq]]] = []
    fill = 4
    while True:
        before = len(solved)
        for i, row in list(rows.items()):
            tick()
            pivot = min(filter(None, row), key=lambda j: len(uses[j]), default=0)
            if pivot and (len(row) - 1 - (0 in row)) * (len(uses[pivot]) - 1) <= fill:
                solved.append((pivot, _eliminate(rows, uses, i, pivot)))
        if len(solved) == before:
            if sum(1 for j, holders in uses.items() if j and holders) < AT_ONCE:
                break
            fill *= 4
    values = _dense_solution([row for row in rows.values() if row])
    if values is not None:
        for pivot, row in reversed(solved):
            tick()
            if value := sum([entry * values[j] for j, entry in row.items() if j in values], ZERO):
                values[pivot] = value
    return values


def _eliminate(rows: dict[int, dict[int, mpq]], uses: dict[int, set[int]], i: int, pivot: int) -> dict[int, mpq]:
    """Remove equation i and the unknown `pivot` from the system, and return that unknown in terms of the others."""
    row = rows.pop(i)
    for j in row:
        uses[j].remove(i)
    scale = -1 / row.pop(pivot)
    row = {j: scale * entry for j, entry in row.items()}
    for k in uses.pop(pivot):
        tick()
        other = rows[k]
        factor = other.pop(pivot)
        for j, entry in row.items():
            other[j] = other.get(j, ZERO) + factor * entry
            uses[j].add(k)
            if not other[j]:
                del other[j]
                uses[j].remove(k)
    return row


def _dense_solution(rows: list[dict[int, mpq]]) -> dict[int, mpq] | None:
    if not rows:
        return {0: ONE}
    # The constant comes last, so that at most one vector of the kernel's basis has it.
    unknowns = sorted({0}.union(*rows), reverse=True)
    spend(len(unknowns) ** 3 // 8)
    for vector in kernel([integral([row.get(j, 0) for j in unknowns]) for row in rows], len(unknowns)):
        if vector[-1]:
            return {j: mpq(entry, vector[-1]) for j, entry in zip(unknowns, vector) if entry}
    return None
