"""Starts the exact search, which branches on lattice directions, from a root whose relaxation is bounded."""

from dataclasses import dataclass

from exacticm.arithmetic.vectors import identity
from exacticm.auto.proof.request import follow
from exacticm.auto.tree import RelaxationTree
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Node
from exacticm.linear.tree.rounding import Direction


class Unsuited(Exception):
    """The steered search cannot take this model, so it is left to the lattice rule."""


@dataclass
class Root:
    """The root of a search tree. `tableau` is at the optimum of the relaxation, or None once `node` is closed."""

    tree: RelaxationTree
    node: Node
    tableau: Tableau | None


def explore(root: Root) -> Root:
    """Search the tree to its end, and return the closed root.

    The first branching directions are the coordinate axes, those with at most three values first, or else the reduced
    basis of a quadratic objective.
    """
    if root.tableau is not None:
        model, squares = root.tree.relaxation.model, root.tree.relaxation.reduced_squares
        bounds = list(model.bounds.values())[: model.integers]
        narrow = [low is not None and high is not None and high - low <= 2 for low, high in bounds]
        directions = [Direction((0, *axis), flag) for axis, flag in zip(identity(model.integers), narrow)]
        directions.sort(key=lambda direction: not direction.narrow)
        if squares and not all(narrow):
            directions = [Direction((0, *row)) for row in squares.directions]
        patience = root.tree.patience(model.integers) if squares or all(narrow) else 0
        follow(root.tree, root.node)
        lattice_search(root.tree, root.tableau, directions, root.node, patience, root.tree.reached)
        root.tableau = None
    return root
