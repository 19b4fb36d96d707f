"""The recession cone of a model, as a model of its own. A ray that proves unboundedness is checked against it."""

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE
from exacticm.model.convexity.constants import applied
from exacticm.model.convexity.curvature import offender
from exacticm.model.convexity.squares import gradient_forms
from exacticm.model.expression import Atom, Constraint, Expression
from exacticm.model.functions import ABS, Huber, LogSumExp, Max, Scale
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range


def recession(model: Model) -> Model:
    """Return a model whose feasible points are recession directions of the given one.

    Let d satisfy its domains and constraints. Then x + t·d is feasible for every feasible x and t >= 0, up to
    integrality, and each step changes the objective by at most the new model's objective at d. All of it is
    homogeneous, so its bounds only fix a scale.
    """
    rates = _Rates()
    constraints = [
        Constraint(rates.of(each.expression), "==" if each.relation == "==" else "<=")
        for each in (*model.box, *model.domains, *model.constraints)
    ]
    objective = rates.of(model.objective)
    bounds = dict.fromkeys(model.names, Range(-ONE, ONE))
    return Model(bounds, 0, 1, objective, tuple(constraints), tuple(rates.needs))


class _Rates:
    """Bounds on how much an expression changes in one step along a direction, as expressions in that direction.

    They are upper bounds for a convex expression and lower bounds for a concave one, and hold where `needs` do.
    """

    def __init__(self) -> None:
        self.needs: dict[Constraint, None] = {}

    def of(self, expression: Expression) -> Expression:
        for form in gradient_forms(expression):
            self.needs |= {Constraint(form): None, Constraint(-form): None}
        parts = (self._atom(atom).scaled(c) for atom, c in expression.atoms() if atom.variables)
        return Expression.sum([expression.linear_part, *parts])

    def _atom(self, atom: Atom) -> Expression:
        function, rates = atom.function, [self.of(argument) for argument in atom.arguments]
        if isinstance(function, Scale):
            return applied(function, [atom.arguments[0], rates[1]], atom.text) if rates[1].terms else rates[1]
        if isinstance(function, Huber):
            return applied(ABS, rates, atom.text).scaled(2 * function.parameters[0])
        if isinstance(function, LogSumExp):
            return applied(Max(), rates, atom.text)
        if function.is_homogeneous or function == ABS:
            self.needs |= {Constraint(-rate): None for rate in rates if function.domain}
            return applied(function, rates, atom.text)
        # Any other function stays where it is, or improves, if no argument moves the wrong way.
        for argument, rate, trend in zip(atom.arguments, rates, function.trends(len(rates))):
            for side in [trend * function.curvature] if trend else [s for s in (1, -1) if not offender(argument, s)]:
                self.needs[Constraint(rate.scaled(mpq(side)))] = None
        return Expression({})
