"""Lattice width and a flatness direction, by mixed-integer linear programs (Observation 2, repaired)."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exacticm.arithmetic.lattice import chord, thin_basis
from exacticm.arithmetic.matrices import product
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Vector, dots, identity, negated, primitive, unit
from exacticm.geometry.shape import AnyPolytope
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Unrecorded
from exacticm.linear.tree.rounding import Direction
from exacticm.linear.tree.search import Tree


def reduced_basis(body: AnyPolytope) -> list[Vector]:
    """Return a basis of the integer directions, roughly thinnest first."""
    first, *others = body.corners
    return thin_basis(identity(body.n), [chord(first, other) for other in others], spanning=body.is_full)


def lattice_width(body: AnyPolytope, basis: Sequence[Vector] | None = None) -> tuple[mpq, Vector]:
    """Return the least width of a nonempty polytope over all nonzero integer directions, and such a direction.

    The paper's programs (F^i) measure a set larger than P - P. These use the vertices: minimize u - l subject
    to l <= v·p <= u at every vertex p, with v integer. In a reduced basis, program i asks for v_i >= 1 and
    v_j = 0 for j > i, so that together they cover every direction once, up to its sign.

    Few vertices matter. The programs start with the extreme ones along the basis, and ask for a direction in which
    those are thinner than the best width so far. If there is one, its extreme vertices join them.
    """
    basis = basis or reduced_basis(body)
    if not body.is_full:
        return ZERO, _oriented(basis[0])
    corners = dict.fromkeys(body.corners if len(body.corners) <= 4 * body.n else ())

    def measured(directions: Sequence[Vector]) -> tuple[mpq, Vector]:
        ends = body.farthest([*directions, *map(negated, directions)])
        corners.update(dict.fromkeys(corner for _, corner in ends))
        widths = [top + bottom for (top, _), (bottom, _) in zip(ends, ends[len(directions) :])]
        return min(widths), directions[widths.index(min(widths))]

    best, known = measured(basis), None
    while len(corners) != known and (found := _thinner(corners, basis, best[0])):
        known = len(corners)
        best = min(best, measured([found]))
    return best[0], _oriented(best[1])


def _thinner(corners: Iterable[Vector], basis: Sequence[Vector], width: mpq) -> Vector | None:
    """Return the integer direction in which these corners are thinnest, if its width is below `width`.

    Program 0 is left out, since it would only find basis[0], which the caller has measured.
    """
    n = len(basis)
    rows: list[Vector] = []
    for scale, *vertex in corners:
        heights = dots(vertex, basis)
        rows += [(0, *negated(heights), scale), (0, *heights, 0, -scale)]
    tree = Tree((0, *(0,) * n, 1, -1), n)
    tree.demand(width)
    for i in range(1, n):
        tableau = Tableau(n + 2, [*rows, (-1, *unit(n, i))])
        for j in range(i + 1, n):
            tableau.fix(unit(n + 3, j + 1))
        # The cost is the sum of the two slacks of any one corner, so with these held no edge lowers it.
        tableau.hold(rows[:2])
        # A thin direction has few admissible multiples of the widest basis vector, so that one is fixed first.
        directions = [Direction(unit(n + 1, j + 1)) for j in range(i, -1, -1)]
        lattice_search(tree, tableau, directions, Unrecorded(), tree.patience(n))
    return None if tree.best is None else primitive(product([tree.best[1 : n + 1]], basis)[0])


def _oriented(direction: Vector) -> Vector:
    return max(direction, negated(direction))
