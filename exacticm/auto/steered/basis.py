"""The exact vertex and the exact multipliers of a basis that HiGHS has chosen.

Rounded multipliers fall just short of closing a region whose bound ties with the best point. One exact linear system
gives the true ones, at a small part of the cost of a tableau. A wrong basis gives a weak bound or an infeasible point,
and both are found out.
"""

import math
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.elimination import any_solution
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector
from exacticm.auto.steered.boxes import IntegerBounds
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.auto.steered.safe_bound import Proof, prove
from exacticm.linear.tree.nodes import Exact, SparseRow


class Basis(NamedTuple):
    """A guess at the `tight` rows, and at the side on which each `resting` column lies. The other columns are basic."""

    tight: list[SparseRow]
    resting: dict[int, int]

    def proof(self, exact: ExactRows, cost: Vector, ends: IntegerBounds) -> Proof | None:
        """Return the bound from the multipliers that cancel the cost on every basic column, if there are any."""
        basic = {j: dict[int, Exact]() for j in range(1, exact.tree.relaxation.columns + 1) if j not in self.resting}
        for i, row in enumerate(self.tight, 1):
            for j, entry in row.entries:
                if j in basic:
                    basic[j][i] = entry
        weights = any_solution([column | {0: -cost[j] if j < len(cost) else 0} for j, column in basic.items()])
        if weights is None:
            return None
        scale = math.lcm(*{int(weight.denominator) for weight in weights.values()})
        rows = [(self.tight[i - 1], int(weight * scale)) for i, weight in weights.items() if i]
        return prove(rows, scale, cost, ends, exact.bounds)

    def vertex(self, exact: ExactRows, ends: IntegerBounds) -> Point | None:
        """Return the point where the tight rows meet, if they do. The point need not be feasible."""
        values: dict[int, mpq] = {}
        for j, side in self.resting.items():
            end = ends[side][j] if j < len(ends[side]) else None
            values[j] = mpq((exact.stated[side][j] or 0) if end is None else end)
        equations = [
            {j: entry for j, entry in row.entries if j not in values}
            | {0: row.constant + sum([entry * values[j] for j, entry in row.entries if values.get(j)])}
            for row in self.tight
        ]
        if (basic := any_solution(equations)) is None:
            return None
        values |= basic
        return tuple(values.get(j, ZERO) for j in range(1, exact.tree.relaxation.columns + 1))
