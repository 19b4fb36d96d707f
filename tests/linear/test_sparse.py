import inspect
import sys

from hypothesis import given
from hypothesis import strategies as st

from exacticm.arithmetic.vectors import at_most, identity
from exacticm.linear.simplex.sparse import Supports
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Unrecorded
from exacticm.linear.tree.rounding import Direction
from exacticm.linear.tree.search import Tree
from tests import drawn


@given(drawn.systems(), st.data())
def test_sparse_rows_and_any_guessed_basis_reach_the_dense_optimum(system, data):
    A, b, bounds = system
    rows, cost = [at_most(row, bound) for row, bound in zip(A, b)], (0, *data.draw(drawn.vectors(len(bounds))))
    dense, sparse = Tableau(len(bounds), rows), Tableau(len(bounds), rows)
    sparse.supports = Supports()
    sparse.hold(data.draw(st.permutations(rows)))
    dense_value, sparse_value = (
        None if tableau.restore() or tableau.optimize(cost) else tableau.value(cost) for tableau in (dense, sparse)
    )
    assert dense_value == sparse_value


def test_hyperplanes_nest_deeper_than_python_recurses():
    class Blind(Tree):
        """Takes no point until every variable is fixed."""

        def offer(self, tableau):
            pass

        def settle(self, tableau, node):
            Tree.offer(self, tableau)

        def patience(self, dimension):
            return 10**9

    n, limit = 60, sys.getrecursionlimit()
    axes = [(0, *axis) for axis in identity(n)]
    tree, tableau = Blind((0, *[1] * n), n), Tableau(n, axes)
    tableau.hold(axes)
    sys.setrecursionlimit(len(inspect.stack(0)) + n)
    try:
        lattice_search(tree, tableau, list(map(Direction, axes)), Unrecorded(), 10**9)
    finally:
        sys.setrecursionlimit(limit)
    assert tree.best == (1, *[0] * n)
