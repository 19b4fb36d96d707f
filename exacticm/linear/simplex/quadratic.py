"""Convex quadratic programs, solved exactly by Beale's variant of the simplex method."""

from collections.abc import Sequence

from gmpy2 import lcm, mpq

from exacticm.arithmetic.vectors import Vector, dot, negated, primitive
from exacticm.linear.simplex.sparse import support
from exacticm.linear.simplex.tableau import Tableau
from exacticm.meter import tick


def minimize_quadratic(tableau: Tableau, cost: Vector, squares: Sequence[tuple[mpq, Vector]]) -> Vector | None:
    """Move a feasible tableau to the minimum of cost·x + Σ weight·(form·x)², or return a ray if there is none.

    A step follows an edge until a row blocks it or the slope along it vanishes. In the second case the other edges are
    made conjugate to it, and it is left free. Free edges go first, so each face's minimum is reached in finitely many
    steps and no face is minimized twice. Bland's rule serves at degenerate points.
    """
    scale = lcm(*(weight.denominator for weight, _ in squares))
    sparse = [((2 * scale * weight).numerator, [(j, form[j]) for j in support(form)]) for weight, form in squares]

    def slope(base: Sequence[int], along: Vector) -> Vector:
        """Return a positive multiple of base + Σ 2·weight·(form·along)·form."""
        total = [scale * entry for entry in base] + [0] * (len(along) - len(base))
        for weight, entries in sparse:
            if factor := weight * sum([entry * along[j] for j, entry in entries]):
                for j, entry in entries:
                    total[j] += factor * entry
        return primitive(total)

    while True:
        tick()
        gradient = slope([tableau.point[0] * entry for entry in cost], tableau.point)
        if (position := tableau.descending(gradient, bland=True)) is None:
            return None
        edge = tableau.edges[position]
        downhill = negated(slope([dot(cost, edge)], edge))
        if (row := tableau.blocking(position, [downhill])) is None:
            return edge
        tableau.pivot(position, row, tableau.rates(row))
        if row is downhill:
            tableau.basis[position] = None
