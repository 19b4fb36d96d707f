"""Solves a sparse square system of linear equations exactly, such as the one that a simplex basis gives.

Most such systems are nearly triangular. The triangular parts are solved by substitution, and only the core that
remains goes to FLINT, whose matrices are dense.
"""

from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mat
from gmpy2 import mpq

from exacticm.meter import spend, tick

Equation = tuple[Mapping[int, int], mpq | int]
"""An equation holds the nonzero coefficient of each of its unknowns, and its right side."""

_CORE = 400
"""FLINT cannot be interrupted, and a larger core may take it more than a second."""


def sparse_solution(equations: Sequence[Equation]) -> dict[int, mpq] | None:
    """Return the value of each unknown, or None if the system is not square, is singular, or has too large a core."""
    uses: dict[int, set[int]] = {}
    for i, (entries, _) in enumerate(equations):
        for j in entries:
            uses.setdefault(j, set()).add(i)
    if len(uses) != len(equations):
        return None
    spend(20 * sum(map(len, uses.values())))
    unknowns = {i: set(entries) for i, (entries, _) in enumerate(equations)}
    first, last = _peel(unknowns, uses), _peel(uses, unknowns)
    values: dict[int, mpq] = {}

    def rest(i: int) -> mpq:
        entries, right = equations[i]
        return mpq(right - sum([entry * values[j] for j, entry in entries.items() if j in values]))

    for i, j in first:
        values[j] = rest(i) / equations[i][0][j]
    if (core := _dense_solution([(equations[i][0], rest(i)) for i in unknowns], list(uses))) is None:
        return None
    values |= core
    for j, i in reversed(last):
        values[j] = rest(i) / equations[i][0][j]
    return values


def _peel(own: dict[int, set[int]], other: dict[int, set[int]]) -> list[tuple[int, int]]:
    """Remove each key of `own` that has one partner left, with that partner, and return the pairs in that order.

    The two dicts hold one bipartite graph, as each side sees it.
    """
    pairs, pending = [], [key for key, partners in own.items() if len(partners) == 1]
    while pending:
        if len(own[key := pending.pop()]) == 1:
            [partner] = own.pop(key)
            pairs.append((key, partner))
            for neighbour in other.pop(partner) - {key}:
                own[neighbour].remove(partner)
                if len(own[neighbour]) == 1:
                    pending.append(neighbour)
    return pairs


def _dense_solution(equations: Sequence[tuple[Mapping[int, int], mpq]], unknowns: list[int]) -> dict[int, mpq] | None:
    """Return the values of these unknowns, as if the equations held no others."""
    if (n := len(unknowns)) > _CORE:
        return None
    tick()
    spend(n**3 // 8)
    matrix, column, places = fmpq_mat(n, n), fmpq_mat(n, 1), {j: k for k, j in enumerate(unknowns)}
    for i, (entries, right) in enumerate(equations):
        column[i, 0] = fmpq(int(right.numerator), int(right.denominator))
        for j in entries.keys() & places.keys():
            matrix[i, places[j]] = int(entries[j])
    try:
        found = matrix.solve(column).entries() if n else []
    except ZeroDivisionError:
        return None
    return {j: mpq(int(value.p), int(value.q)) for j, value in zip(unknowns, found)}
