"""Undoes multiplying out, where the terms curve the right way only together."""

from collections import defaultdict

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE
from exacticm.model.convexity.constants import scale
from exacticm.model.expression import Atom, Expression
from exacticm.model.functions import Product, Scale


def gather_scales(expression: Expression) -> Expression:
    """Polynomials that have the same irrational factor become one."""
    groups: dict[Expression, list[tuple[Atom, mpq]]] = defaultdict(list)
    for atom, c in expression.atoms():
        if isinstance(atom.function, Scale) and atom.arguments[1].is_polynomial:
            groups[atom.arguments[0]].append((atom, c))
    for factor, group in groups.items():
        if len(group) > 1 and not all(atom.arguments[1].is_affine for atom, _ in group):
            polynomial = Expression.sum(atom.arguments[1].scaled(c) for atom, c in group)
            expression += scale(factor, polynomial, group[0][0].text) - Expression.of(group)
    return expression


def gather_products(expression: Expression) -> Expression | None:
    """Polynomials that multiply the same atom, such as a denominator, become one. None if there are none."""
    groups: dict[Atom, list[tuple[Atom, mpq, Expression]]] = defaultdict(list)
    for atom, c in expression.atoms():
        for weight, other in (atom.arguments, atom.arguments[::-1]) if atom.function == Product((ONE, ONE)) else ():
            if weight.is_polynomial and (shared := other.lone_atom) and shared.variables:
                groups[shared].append((atom, c, weight.scaled(c * other.terms[shared])))
    result = expression
    for shared, group in groups.items():
        own = Expression.of((atom, c) for atom, c in expression.atoms() if atom == shared)
        if len(group) + len(own.terms) > 1:
            weight = Expression.sum([*(part for _, _, part in group), *map(Expression.number, own.terms.values())])
            whole = Atom(Product((ONE, ONE)), (weight, Expression({shared: ONE})), group[0][0].text)
            result += Expression({whole: ONE}) - own - Expression.of((atom, c) for atom, c, _ in group)
    return None if result is expression else result
