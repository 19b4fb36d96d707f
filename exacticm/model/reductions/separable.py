"""A second form of some constraints, with one small term for each argument, which tangents close in on sooner."""

from exacticm.model.expression import Constraint, Expression
from exacticm.model.functions import Norm

_MANY = 6


def separated(constraint: Constraint) -> Constraint:
    """A long norm(u) <= r is Σ u² <= r². Any other constraint is returned as it is."""
    expression = constraint.expression
    if len(expression.terms) != 2 or expression.constant >= 0 or constraint.relation != "<=":
        return constraint
    for atom, c in expression.atoms():
        affine = all(u.is_affine for u in atom.arguments)
        if isinstance(atom.function, Norm) and c > 0 and len(atom.arguments) >= _MANY and affine:
            radius = -expression.constant / c
            squares = Expression.sum(u.times(u).scaled(w) for w, u in zip(atom.function.parameters, atom.arguments))
            # The scale makes both forms break by the same amount, to first order.
            return Constraint((squares - Expression.number(radius**2)).scaled(c / (2 * radius)))
    return constraint
