"""A dense, fraction-free simplex dictionary for the small programs "maximize t", with each column in one integer."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import divexact, mpq

from exacticm.arithmetic.packing import Packing
from exacticm.arithmetic.vectors import Vector, negated
from exacticm.arithmetic.witness import Combination
from exacticm.meter import tick

FREE = -1
_PIVOTS_PER_ROW = 2
"""After so many pivots for each row, a program goes on by Bland's rule, which cannot cycle."""


class Dictionary:
    """A dictionary that expresses the slacks of m rows and the variables, with t last, by n + 1 nonbasic ones.

    Together they are (point + Σ s[k]·columns[k]) / determinant, where s[k] is the slack of the row `basis[k]`, or a
    variable if that is FREE. Every entry is a minor of the rows, so each division is exact and Hadamard's bound
    gives the width of the packing.
    """

    __slots__ = ("basis", "columns", "constants", "determinant", "largest", "m", "packing", "point", "t")

    def __init__(self, constants: Vector, columns: Sequence[Vector], largest: int) -> None:
        """No constant, now or later, and no value given to a variable may exceed `largest` in absolute value."""
        self.m, size = len(constants), len(columns)
        bits = sum(max(max(column), -min(column), 1).bit_length() for column in columns) + largest.bit_length()
        self.packing = Packing(self.m + size, bits + (size + 2) * size.bit_length() // 2 + 2)
        self.t, self.largest = self.m + size - 1, largest
        zeros = (0,) * size
        self.columns = [self.packing.pack((*own, *zeros[:k], 1, *zeros[k + 1 :])) for k, own in enumerate(columns)]
        self.point = self.packing.pack((*constants, *zeros))
        self.constants, self.determinant, self.basis = constants, 1, [FREE] * size

    def copy(self, size: int) -> Dictionary:
        """Return a copy with only the first `size` columns, which fixes the variables of the others."""
        twin = Dictionary.__new__(Dictionary)
        twin.m, twin.t, twin.packing, twin.constants = self.m, self.t, self.packing, self.constants
        twin.point, twin.determinant, twin.largest = self.point, self.determinant, self.largest
        twin.columns, twin.basis = self.columns[:size], self.basis[:size]
        return twin

    def pivot(self, k: int, row: int, rates: Sequence[int], slack: int) -> None:
        """Make `row` nonbasic in place of s[k]. `rates` and `slack` are its entries in the columns and the point."""
        column, rate, old = self.columns[k], rates[k], self.determinant
        if rate < 0:
            column, rate = -column, -rate
        self.columns = [
            column if j == k else divexact(rate * other - own * column, old)
            for j, (other, own) in enumerate(zip(self.columns, rates))
        ]
        self.point = divexact(rate * self.point - slack * column, old)
        self.determinant, self.basis[k] = rate, row

    def enter(self, row: int) -> None:
        """Exchange a variable for the slack of a row that is independent of the basis."""
        rates = self.packing.across(self.columns, row)
        k = next(k for k, rate in enumerate(rates) if rate and self.basis[k] == FREE)
        self.pivot(k, row, rates, self.packing.entry(self.point, row))

    def move_rows(self, constants: Vector) -> None:
        """Give the rows other constants. That changes no column, so a dual feasible basis stays so."""
        if max(map(abs, constants)) > self.largest:
            raise RuntimeError("a row's constant has outgrown the packing")
        changes = [new - old for new, old in zip(constants, self.constants)]
        self.point += self.determinant * self.packing.pack(changes + [0] * (self.t + 1 - self.m))
        for row, column in zip(self.basis, self.columns):
            if row < self.m:
                self.point -= changes[row] * column
        self.constants = constants

    def ascend(self, bland: bool) -> bool:
        """Make one primal simplex step, or return False at the optimum. The rows must bound every variable."""
        gains = self.packing.across(self.columns, self.t)
        free = [k for k, row in enumerate(self.basis) if row == FREE]
        k = max(free, key=lambda k: abs(gains[k])) if free else gains.index(max(gains))
        if not free and gains[k] <= 0:
            return False
        if bland and not free:
            k = self.basis.index(min(row for row, gain in zip(self.basis, gains) if gain > 0))
        half, best, room, speed = self.packing.half, -1, 0, 0
        rates = self.packing.raised(self.columns[k] if gains[k] < 0 else -self.columns[k])
        for row, rate, slack in zip(range(self.m), rates, self.packing.raised(self.point)):
            if rate > half and (best < 0 or (slack - half) * speed < room * (rate - half)):
                best, room, speed = row, slack - half, rate - half
        if best < 0:
            raise RuntimeError("a program that must be bounded has a ray")
        self.pivot(k, best, self.packing.across(self.columns, best), room)
        return True

    def cheapest(self, rates: Sequence[int], gains: Sequence[int], size: int) -> int:
        """Return the column, of the first `size`, that raises an entry at the least loss of t (the dual ratio test)."""
        best = -1
        for k in range(size):
            if rates[k] > 0:
                lead = 1 if best < 0 else gains[k] * rates[best] - gains[best] * rates[k]
                if lead > 0 or (lead == 0 and self.basis[k] < self.basis[best]):
                    best = k
        if best < 0:
            raise RuntimeError("a program that a low t makes feasible is infeasible")
        return best

    def dual(self, size: int) -> Combination:
        """Return the combination of rows that bounds t, which is the dual solution in the first `size` columns."""
        return Combination(self.basis[:size], negated(self.packing.across(self.columns[:size], self.t)))

    def dual_after(self, k: int, rates: Sequence[int], gains: Sequence[int], size: int, row: int = FREE) -> Combination:
        """Return the dual solution that a pivot in column k would give, on a row or on a variable that it fixes."""
        places, rate, gain = self.basis[:size], rates[k], gains[k]
        multipliers = [own * gain - other * rate for own, other in zip(rates[:size], gains)]
        if row != FREE:
            places[k], multipliers[k] = row, -gain * self.determinant
        return Combination(places, multipliers)

    def restore(self, constants: Vector, size: int, step: int) -> tuple[Combination | None, bool]:
        """Run the dual simplex method on the first `size` columns, and return what shows t < 0, or None if t >= 0.

        The next column, if there is one, is that of the variable last fixed. The second result says whether the
        combination also holds for all its further values in the direction `step`.
        """
        if self.constants is not constants:
            self.move_rows(constants)
        packing, m, pivots = self.packing, self.m, 0
        half = packing.half
        while True:
            values = packing.raised(self.point)
            t = values[-1] - half
            if t < 0:
                return self.dual(size), step * packing.entry(self.columns[-1], self.t) <= 0
            slack = min(values[:m])
            if slack >= half:
                return None, False
            if (pivots := pivots + 1) > _PIVOTS_PER_ROW * m:
                tick()
                slack = next(value for value in values if value < half)
            row, slack = values.index(slack), slack - half
            rates, gains = packing.across(self.columns, row), packing.across(self.columns, self.t)
            k = self.cheapest(rates, gains, size)
            # Most nodes end here, and the pivot's effect on t alone shows it.
            if rates[k] * t < slack * gains[k] and step * (rates[k] * gains[-1] - rates[-1] * gains[k]) <= 0:
                return self.dual_after(k, rates, gains, size, row), True
            self.pivot(k, row, rates, slack)


def maximized(constants: Vector, columns: Sequence[Vector], paces: Vector) -> Dictionary:
    """Return the optimal dictionary of "maximize t subject to row(y) >= t·pace", starting from y = 0."""
    table = Dictionary(constants, [*columns, negated(paces)], max(map(abs, constants)))
    lowest = min(range(table.m), key=lambda j: mpq(constants[j], paces[j]))
    table.pivot(len(columns), lowest, table.packing.across(table.columns, lowest), constants[lowest])
    pivots = 0
    while table.ascend(bland=pivots >= _PIVOTS_PER_ROW * table.m):
        tick()
        pivots += 1
    return table
