"""Convex quadratic programs, solved exactly by an active-set method on the simplex method's tableau."""

from collections.abc import Mapping

from gmpy2 import lcm, mpq

from exacticm.arithmetic.elimination import any_solution
from exacticm.arithmetic.vectors import Vector, combine, dot, integral, negated, primitive
from exacticm.linear.simplex.sparse import support
from exacticm.linear.simplex.tableau import Tableau
from exacticm.meter import tick


def minimize_quadratic(tableau: Tableau, entries: Mapping[tuple[int, int], mpq]) -> Vector | None:
    """Move a feasible tableau to the minimum of Σ entries[i, j]·x[i]·x[j], or return a ray if there is none.

    The function must be convex, and x[0] is 1. At a degenerate point Bland's rule pivots until an edge leads downhill.
    After a step along it, the point goes to the minimum of a face, and takes in each row that blocks its way. The
    minima strictly fall, so no face is minimized twice.
    """
    program = _Program(tableau, entries)
    while (position := tableau.descending(gradient := program.slope(tableau.point), bland=True)) is not None:
        tick()
        edge = tableau.edges[position]
        if (row := tableau.blocking(edge)) and not dot(row, tableau.point):
            tableau.pivot(position, row, tableau.rates(row))
            continue
        tableau.basis = [None if price < 0 else held for held, price in zip(tableau.basis, tableau.rates(gradient))]
        if not program.advance(edge):
            return edge
        while any(price and held is None for held, price in zip(tableau.basis, program.prices())):
            if not program.advance(direction := program.newton_step()):
                return direction
    return None


class _Program:
    """A tableau with the sparse matrix of a quadratic, whose row and column 0 hold the linear part."""

    def __init__(self, tableau: Tableau, entries: Mapping[tuple[int, int], mpq]) -> None:
        self._tableau = tableau
        scale = lcm(*(value.denominator for value in entries.values()))
        self._hessian: list[dict[int, int]] = [{} for _ in tableau.point]
        for pair, value in entries.items():
            for i, j in (pair, pair[::-1]):
                self._hessian[i][j] = self._hessian[i].get(j, 0) + (scale * value).numerator

    def slope(self, along: Vector) -> Vector:
        """Return a positive multiple of the gradient at a point, or of the row that gives the slope along an edge."""
        total = [0] * len(along)
        for i in support(along):
            for j, entry in self._hessian[i].items():
                total[j] += entry * along[i]
        return primitive(total)

    def prices(self) -> list[int]:
        return self._tableau.rates(self.slope(self._tableau.point))

    def advance(self, direction: Vector) -> bool:
        """Go downhill until the slope vanishes or rows block the way, and hold those. Return False on a ray."""
        tableau, downhill = self._tableau, negated(self.slope(direction))
        if (row := tableau.blocking(direction, [downhill])) is None:
            return False
        tableau.point = combine(-dot(row, direction), tableau.point, -dot(row, tableau.point), direction)
        tableau.hold(tableau.in_the_way(direction))
        return True

    def newton_step(self) -> Vector:
        """Return the direction to a minimum on the held rows, or if there is none, one in which the value falls evenly.

        The unknowns are the columns and then a multiplier for each held row.
        """
        tableau, point = self._tableau, self._tableau.point
        held = [{j: row[j] for j in support(row)} for row in (*tableau.equations, *filter(None, tableau.basis))]
        stationary = [dict(row) for row in self._hessian]
        for multiplier, row in enumerate(held, len(point)):
            for j, entry in row.items():
                stationary[j][multiplier] = entry
        if values := any_solution([*held, *stationary[1:]]):
            target = integral([values.get(j, 0) for j in range(len(point))])
            return combine(point[0], target, target[0], point)
        flat = [row | {0: 0} for row in (*held, *self._hessian[1:])]
        if values := any_solution([*flat, dict(enumerate(self.slope(point))) | {0: 1}]):
            return integral([0, *(values.get(j, 0) for j in range(1, len(point)))])
        raise RuntimeError("a convex quadratic has neither a minimum nor a ray on a face")
