"""The continuous subproblem that is left when every integer variable is fixed."""

from fractions import Fraction
from typing import NamedTuple

from gmpy2 import isqrt, mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import public
from exacticm.arithmetic.vectors import Point, affine, identity, integral
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.tangents import first_tangents, tangents_at
from exacticm.auto.tree import RelaxationTree
from exacticm.linear.simplex.quadratic import minimize_quadratic
from exacticm.linear.simplex.tableau import Refutation, Tableau
from exacticm.linear.tree.nodes import Node
from exacticm.model.evaluation import enclose, holds, value_at
from exacticm.model.expression import Constraint
from exacticm.run.incumbent import Candidate, Doubt, Incumbent, assess

_REPAIR_ROUNDS = 16


class QuadraticOptimum(NamedTuple):
    """The optimal `point` of a quadratic program, with the `tableau` whose basis holds it there."""

    point: Point
    tableau: Tableau


def quadratic_optimum(relaxation: Relaxation, leaf: Tableau | None = None) -> QuadraticOptimum | None:
    """Return the exact optimum of a quadratic program, or None if it is infeasible or unbounded.

    The integer variables keep their values in the `leaf`, whose vertex is also where the search starts. Without a leaf,
    they are treated as continuous.
    """
    rows = relaxation.rows + first_tangents(relaxation, (term for term in relaxation.terms if term.is_polyhedral))
    if leaf is None:
        tableau, equations = Tableau(relaxation.columns, rows), relaxation.equations
    else:
        tableau, kept, fixed = leaf.copy(), set(rows), affine(leaf.point[: relaxation.model.integers + 1])
        tableau.rows, tableau.cuts, tableau.basis = rows, [], [row if row in kept else None for row in leaf.basis]
        equations = [integral((-value, *axis)) for value, axis in zip(fixed, identity(len(fixed)))]
    if tableau.start(equations) or minimize_quadratic(tableau, relaxation.quadratic_objective()):
        return None
    return QuadraticOptimum(affine(tableau.point[: len(relaxation.model.names) + 1]), tableau)


def closed_at(tree: RelaxationTree, optimum: QuadraticOptimum) -> Refutation | None:
    """Accept the optimum of a quadratic program without integer variables, and return the refutation of better points.

    The tangents there and the rows that hold it are the optimality conditions, so no linear program is needed.
    """
    relaxation, (point, tableau) = tree.relaxation, optimum
    # The tangent of a square of a piecewise linear term may need rows that are not in the basis.
    if tree.integers or not all(term.is_plain_square for term in relaxation.curved):
        return None
    if not (candidate := assess(relaxation.model, point, tree.tolerance)):
        return None
    tree.accept(candidate)
    return Refutation(tableau.equations, (*tableau.basis, *tangents_at(relaxation, point)), by_goal=True)


class MixedTree(RelaxationTree):
    """The tree for a model with continuous variables and curved terms.

    A leaf is solved exactly if it is a quadratic program, and otherwise to the tolerance by Kelley's cutting planes.
    """

    def doubt(self) -> Doubt | None:
        return Doubt.WITHIN_TOLERANCE if self.relaxation.squares is None else None

    def offer(self, tableau: Tableau) -> None:
        """Do nothing, since an integer optimum of the relaxation says little before its continuous part is solved."""

    def settle(self, tableau: Tableau, node: Node) -> None:
        node.close(self.close(tableau))

    def close(self, tableau: Tableau) -> Refutation:
        """Offer the best point of the leaf, and refute every better one."""
        if self.relaxation.squares is not None:
            optimum = quadratic_optimum(self.relaxation, tableau)
            if optimum and self._try(optimum.point):
                self.forget(tableau, 0)
                tableau.cuts += tangents_at(self.relaxation, optimum.point)
        before, stalls = None, 0
        while not (refutation := self.restore(tableau)):
            bound, point = self.bound(tableau), self.variables(tableau)
            feasible = self._try(point)
            if before is not None and bound > before:
                self.forget(tableau, 8)
            tightened = self.tighten(tableau)
            stalled = before is not None and 4 * (bound - before) <= self.allowance(bound)
            stalls += stalled
            # Repairs fail for good where the feasible set has no interior, so they are tried ever less often.
            if not feasible and (not tightened or (stalled and isqrt(stalls) ** 2 == stalls)):
                self._try(self._simplified(point))
                self._repair(tableau.copy())
            if not tightened and not (self.goal and self.goal.excludes(tableau.point)):
                self._give_up(point, bound)
            before = bound
        return refutation

    def _try(self, point: Point | None) -> bool:
        """Accept the point if it is provably feasible, and return whether it is."""
        candidate = None if point is None else assess(self.relaxation.model, point, self.tolerance)
        if candidate is None or candidate.doubt:
            return False
        self.accept(candidate)
        return True

    def _simplified(self, point: Point) -> Point | None:
        """Return a nearby point with small denominators, which may hit a feasible set that has no interior."""
        near = [Fraction(public(value)).limit_denominator(10**6) for value in point]
        simple = tuple(mpq(value.numerator, value.denominator) for value in near)
        values = dict(zip(self.relaxation.model.names, simple))
        return simple if all(holds(bound, values) for bound in self.relaxation.model.box) else None

    def _repair(self, trial: Tableau) -> None:
        """Look for a feasible point by adding a margin to each broken constraint.

        Cutting planes approach the feasible set from outside, and the margins make them cross its boundary.
        """
        model = self.relaxation.model
        tightened: set[Constraint] = set()
        for _ in range(_REPAIR_ROUNDS):
            values = dict(zip(model.names, self.variables(trial)))
            outside = next((domain for domain in model.domains if not holds(domain, values)), None)
            broken = [outside] if outside else [each for each in model.constraints if not holds(each, values)]
            if not broken:
                self._try(self.variables(trial))
                return
            for constraint in (each for each in broken if each not in tightened):
                with balls.precision(self.relaxation.bits):
                    excess = balls.upper(value_at(constraint.expression, values))
                margin = excess if excess and excess > 0 else self.tolerance**2
                trial.rows.append(self.relaxation.with_margin(constraint, mpq(2) ** (balls.magnitude(margin) + 1)))
                tightened.add(constraint)
            self.tighten(trial)
            if trial.restore(self.cost):
                return

    def _give_up(self, point: Point, bound: mpq) -> None:
        """Concede the bound of a relaxation that cannot be tightened, and offer its point as doubtfully feasible."""
        model = self.relaxation.model
        values = dict(zip(model.names, point))
        if all(holds(domain, values) for domain in model.domains):
            self.incumbent.offer(
                Candidate(point, *enclose(model.objective, values, self.tolerance), Doubt.NO_FEASIBLE_POINT)
            )
        self.incumbent.concede(bound, Doubt.NO_FEASIBLE_POINT)
        self.aim_below(bound)


def tree_for(relaxation: Relaxation, incumbent: Incumbent, tolerance: mpq) -> RelaxationTree:
    simple = relaxation.model.is_pure or relaxation.is_polyhedral
    return (RelaxationTree if simple else MixedTree)(relaxation, incumbent, tolerance)
