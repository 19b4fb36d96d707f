"""The oracles of a model. They evaluate its expressions, or solve for its continuous variables if it has any."""

from collections.abc import Iterator
from dataclasses import replace

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.directions import normalized
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Vector, identity, negated
from exacticm.auto.continuous import tree_for
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.linear.simplex.tableau import Refutation, Tableau
from exacticm.linear.tree.lattice_rule import lattice_search
from exacticm.linear.tree.nodes import Unrecorded, multipliers
from exacticm.model.evaluation import Assignment, first_failure, holds, subgradient_at, value_at, vast_minorant
from exacticm.model.expression import Expression
from exacticm.model.functions import Exp
from exacticm.model.model import Model
from exacticm.run.incumbent import Candidate, Doubt, assess, incumbent_for
from exacticm.run.oracle import Box, Oracle, Reply, unit_direction


class ExpressionOracle(Oracle):
    """This oracle returns subgradients of the model's expressions, exactly where they are rational.

    Elsewhere Arb proves each reply's δ, and more precision lowers it. At a point outside a function's domain, the
    domain's own condition acts as g.
    """

    def __init__(self, box: Box, model: Model, tolerance: mpq) -> None:
        super().__init__(box)
        self.model, self.tolerance = model, tolerance
        self._precisions = list(balls.precisions(len(box) * self.side.bit_length() // 2))

    def ask(self, point: Vector) -> Reply:
        return next(self._replies(point, self._precisions[:1]))

    def refinements(self, point: Vector) -> Iterator[Reply]:
        return self._replies(point, self._precisions[1:])

    def _replies(self, point: Vector, precisions: list[int]) -> Iterator[Reply]:
        """Yield a reply for each precision, and then the last one again with δ = 0, conceding what that risks."""
        coordinates = tuple(map(mpq, point))
        values = dict(zip(self.model.names, coordinates))
        candidate = assess(self.model, coordinates, self.tolerance)
        function = self.model.objective if candidate else self._worst_constraint(values)
        with balls.precision(self._precisions[0]):
            function = vast_minorant(function, values) or function
        size = max((entry.bit_length() for entry in point), default=0)
        for bits in precisions:
            with balls.precision(bits + size):
                reply, floor = self._reply(point, candidate, function, values)
            yield reply
        if candidate is None:
            safe = floor is not None and floor > 0
            yield replace(reply, delta=ZERO, concessions=() if safe else ((Doubt.EDGE, None),))
        else:
            yield replace(reply, delta=ZERO, concessions=((Doubt.FLAT, floor and min(floor, candidate.low)),))

    def _worst_constraint(self, values: Assignment) -> Expression:
        """Return the expression that acts as g: a violated domain condition, or else the most violated constraint."""
        domain, fails = first_failure(self.model.domains, values)
        if domain and fails:
            return domain.expression
        broken = []
        for constraint in self.model.constraints:
            if holds(constraint, values) is False:
                with balls.precision(self._precisions[0]):
                    excess = balls.lower(value_at(constraint.expression, values)) or ZERO
                flipped = constraint.relation == "==" and excess < 0
                broken.append((-excess, -constraint.expression) if flipped else (excess, constraint.expression))
        return max(broken, key=lambda pair: pair[0])[1]

    def _reply(
        self, point: Vector, candidate: Candidate | None, function: Expression, values: Assignment
    ) -> tuple[Reply, mpq | None]:
        """Return a reply, and a lower bound on the function over what its cut would remove without a correction."""
        gradient, slack = subgradient_at(function, values)
        entries = [gradient.get(name, ZERO) for name in self.model.names]
        exact = tuple(entry for entry in entries if not isinstance(entry, balls.Ball))
        if len(exact) == len(entries) and slack == 0:
            return Reply(point, unit_direction(exact), ZERO, candidate), None
        found = normalized(entries)
        # A subgradient with slack s is as good as an exact one whose cut is s/|h| farther out.
        extra = balls.upper(slack / found[2]) if found else None
        if found is None or extra is None:
            reply = Reply(point, (ZERO,) * len(point), ONE, candidate)
            loss: Real = sum(map(balls.absolute, entries), ZERO) * self.side
        else:
            direction, error, length = found
            reply = Reply(point, tuple(direction), error + extra / max(self.span, 1), candidate)
            loss = length * (error * self.span)
        return reply, balls.lower(value_at(function, values) - slack - loss)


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
