"""Mixed-integer linear programs, from rows to an optimum. This is the paper's MILP oracle."""

from collections.abc import Sequence

from exacticm.arithmetic.vectors import Point, Vector, affine
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Unrecorded
from exacticm.linear.tree.rounding import Direction
from exacticm.linear.tree.search import Tree


def solve_milp(cost: Vector, rows: Sequence[Vector], integers: int, basis: Sequence[Vector]) -> Point | None:
    """A point that minimizes the form `cost`, with its first coordinates integer, or None if there is none."""
    tree = Tree(cost, integers)
    minimize_over(tree, rows, basis)
    return None if tree.best is None else affine(tree.best)


def minimize_over(tree: Tree, rows: Sequence[Vector], basis: Sequence[Vector]) -> None:
    """The cost must be bounded below on the rows. `basis` is a lattice basis that is roughly reduced for them."""
    tableau = Tableau(len(tree.cost) - 1, rows)
    if tableau.start():
        return
    if tableau.optimize(tree.cost):
        raise RuntimeError("a program that must be bounded has a ray")
    lattice_search(tree, tableau, [Direction((0, *row)) for row in basis], Unrecorded(), tree.patience(len(basis)))
