"""Solves a general mixed-integer linear program that is given by its rows.

Integer hulls, tests for hollowness and cuts from values use it. The paper's MILP-1 and MILP-2 go to `linear/maximin`
instead.
"""

from collections.abc import Sequence

from exacticm.arithmetic.vectors import Point, Vector, affine
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Unrecorded
from exacticm.linear.tree.rounding import Direction
from exacticm.linear.tree.search import Tree


def solve_milp(cost: Vector, rows: Sequence[Vector], integers: int, basis: Sequence[Vector]) -> Point | None:
    """Return a point that minimizes `cost` with its first `integers` coordinates integer, or None if none exists."""
    tree = Tree(cost, integers)
    minimize_over(tree, rows, basis)
    return None if tree.best is None else affine(tree.best)


def minimize_over(tree: Tree, rows: Sequence[Vector], basis: Sequence[Vector]) -> None:
    """Run the tree's search over the rows, and leave the optimum in `tree.best`.

    The cost must be bounded below on the rows. `basis` is a lattice basis that is roughly reduced for them.
    """
    tableau = Tableau(len(tree.cost) - 1, rows)
    if tableau.start():
        return
    if tableau.optimize(tree.cost):
        raise RuntimeError("a program that must be bounded has a ray")
    lattice_search(tree, tableau, [Direction((0, *row)) for row in basis], Unrecorded(), tree.patience(len(basis)))
