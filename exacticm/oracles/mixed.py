"""The oracle of a model with continuous variables, which solves a continuous subproblem for each query."""

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Vector, identity, negated
from exacticm.auto.continuous import tree_for
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.linear.simplex.tableau import Refutation, Tableau
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Unrecorded, multipliers
from exacticm.model.functions import Exp
from exacticm.run.doubt import Doubt
from exacticm.run.incumbent import incumbent_for
from exacticm.run.oracle import Box, Oracle, Reply, unit_direction


class MixedOracle(Oracle):
    """This oracle's f(z) is the optimum over the continuous variables when the integer ones are fixed at z.

    That subproblem ends in a refutation of every better value, or of feasibility. Its multipliers on the equations that
    fix z are the direction, as in a Benders cut. The same refutation holds wherever that direction rises, so δ is 0.

    A subproblem is abandoned once it cannot beat an earlier one. Until there is an earlier one, a model with
    exponentials is cut off at a large ceiling instead.
    """

    def __init__(self, box: Box, relaxation: Relaxation, root: Tableau, tolerance: mpq) -> None:
        super().__init__(box)
        self.relaxation, self.root, self.tolerance = relaxation, root, tolerance
        self._level: mpq | None = None
        self._ceiling: mpq | None = None
        if any(isinstance(getattr(term.function, "inner", term.function), Exp) for term in relaxation.terms):
            self._ceiling = (1 + abs(relaxation.objective.at(root.point))) * 2**limits.PRECISION

    def ask(self, point: Vector) -> Reply:
        incumbent = incumbent_for(self.relaxation.model)
        tree = tree_for(self.relaxation, incumbent, self.tolerance)
        if (level := self._ceiling if self._level is None else self._level) is not None:
            tree.aim_below(level)
        # At full length these differ from every row of the model, which omit their trailing zeros.
        pins = [(-value, *axis) for value, axis in zip(point, identity(self.relaxation.columns))]
        tableau, node = self.root.copy(), Unrecorded()
        if refutation := next(filter(None, (tableau.fix(pin, tree.cost) for pin in pins)), None):
            node.outcome = refutation
        else:
            lattice_search(tree, tableau, [], node, 0)
        if not isinstance(node.outcome, Refutation):
            raise RuntimeError("a continuous subproblem has ended without a refutation")
        weights = dict(multipliers(node.outcome, tree.goal and tree.goal.row))
        direction = tuple(mpq(weights.get(pin, 0) - weights.get(negated(pin), 0)) for pin in pins)
        if self._level is None and tree.level == self._ceiling and node.outcome.by_goal:
            incumbent.concede(self._ceiling, Doubt.TOO_LARGE)
        elif node.outcome.by_goal:
            self._level = tree.level
        return Reply(point, unit_direction(direction), ZERO, incumbent.best, tuple(incumbent.concessions.items()))
