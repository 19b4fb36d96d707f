"""The stage that rewrites what people type into atoms whose composition is proved convex.

An atom that composes as it stands is kept. Only one that does not is handed to the rules of its family.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE
from exacticm.errors import InputError, excerpt
from exacticm.meter import tick
from exacticm.model.convexity.cones import as_cone, as_mean, without_denominator
from exacticm.model.convexity.constants import require_defined, scale
from exacticm.model.convexity.curvature import Unproven, offender, require_curvature
from exacticm.model.convexity.factors import factors_of, nonnegative_factors
from exacticm.model.convexity.logarithms import expanded_log
from exacticm.model.convexity.products import product
from exacticm.model.convexity.prover import Prover, unsigned
from exacticm.model.expression import Atom, Constraint, Expression
from exacticm.model.functions import AbsPower, Log, Mean, Power, Product, Scale


class Rewriter(Prover):
    """Converts the objective and the constraints of one problem, and collects their common domain."""

    def convert(self, expression: Expression) -> Expression:
        if expression.is_polynomial:
            return expression
        if (gathered := _gather_products(expression)) is None:
            return self._termwise(expression)
        with suppress(Unproven):
            converted = self._termwise(expression)
            if not (offender(converted, 1) and offender(converted, -1)):
                return converted
        with suppress(Unproven):
            return self._termwise(gathered)
        return self._termwise(expression)

    def _termwise(self, expression: Expression) -> Expression:
        parts = []
        for term, c in expression.terms.items():
            parts.append(
                self._atom(term).scaled(c) if isinstance(term, Atom) and term.variables else Expression({term: c})
            )
        return _gather_scales(Expression.sum(parts))

    def _atom(self, atom: Atom) -> Expression:
        """Return an atom converted, as it stands if it composes and else by a rule. Results and refusals are cached."""
        if isinstance(atom.function, Scale):
            return Expression({atom: ONE})
        if atom not in self.converted:
            tick()
            # A rule that leads back to the same atom meets this refusal.
            self.converted[atom] = Unproven(atom.text, "it multiplies nonlinear terms")
            try:
                if isinstance(atom.function, Product):
                    self.converted[atom] = self._rewritten(atom) or self.converted[atom]
                else:
                    self.converted[atom] = self.apply(atom.function, [*map(self.convert, atom.arguments)], atom.text)
            except Unproven as refusal:
                self.converted[atom] = refusal
                with suppress(Unproven):
                    self.converted[atom] = (atom.function.curvature and self._rewritten(atom)) or refusal
        if isinstance(result := self.converted[atom], Unproven):
            raise result
        return result

    def _rewritten(self, atom: Atom) -> Expression | None:
        """Return a product, a power or a logarithm converted by the rules of its family, or None if none applies."""
        if isinstance(atom.function, Product | AbsPower | Power):
            return product(self, factors_of(self, Expression({atom: ONE}), atom.text))
        expanded = expanded_log(self, atom.arguments[0], atom.text) if atom.function == Log() else None
        return None if expanded is None else self.convert(expanded)

    def require(self, argument: Expression, relation: str, text: str) -> None:
        if not argument.variables:
            require_defined(argument, relation, text)
        elif relation == "!=":
            self._exclude_zero(argument, text)
        elif (low := self.box.of(argument).low) is None or low < 0 or (low == 0 and relation == "<"):
            self._narrow(argument, relation, text)

    def _exclude_zero(self, argument: Expression, text: str) -> None:
        """Narrow the domain to where the argument is not 0, which is convex if each factor has a known sign."""
        if side := self.side(argument):
            self.require(argument.scaled(mpq(side)), "<", text)
            return
        factors = factors_of(self, argument, text)
        if factors.is_plain(argument):
            raise unsigned(argument, text)
        require_defined(factors.constant, "!=", text)
        for base in factors.powers:
            self._exclude_zero(base, text)

    def _narrow(self, argument: Expression, relation: str, text: str) -> None:
        """Narrow the domain to where the argument is at least 0, or above it. Raises Unproven unless that is convex."""
        with suppress(Unproven):
            if self._narrow_to_concave(self.convert(argument), relation, text):
                return
        if self.is_positive(argument) if relation == "<" else self.has_side(argument, 1):
            return
        factors = nonnegative_factors(self, factors_of(self, argument, text), nonzero=relation == "<")
        if factors and not factors.is_plain(argument):
            for base in factors.powers:
                self.require(base, relation, text)
            return
        with suppress(Unproven):
            cleared = without_denominator(self, argument, text)
            if cleared is not None and self._narrow_to_concave(cleared, relation, text):
                return
        raise Unproven(text, "", "defined on a convex set")

    def _narrow_to_concave(self, argument: Expression, relation: str, text: str) -> bool:
        """Narrow the domain if the converted argument is concave, and return whether it is."""
        if offender(argument, -1) is not None:
            return False
        root = argument.lone_atom
        if root and argument.terms[root] > 0 and isinstance(root.function, Power | Mean) and root.function.trend > 0:
            # A root is vertical at 0, where its own arguments make the better condition.
            for inner in root.arguments:
                self.require(inner, relation, text)
        else:
            self.restrict(Constraint(-argument, relation))
        return True

    def constraint(self, written: Constraint) -> Constraint:
        """Return a convex constraint with the same solutions, given the bounds, linear constraints and domain."""
        expression = written.expression
        if expression.is_affine:
            return written
        if written.relation == "==":
            return Constraint(self._equation(expression), "==")
        try:
            converted = self.convert(expression)
            require_curvature(converted, 1, "the constraint")
        except InputError:
            if (other := self._same_set(expression)) is None:
                raise
            return Constraint(other)
        return Constraint(converted)

    def _same_set(self, expression: Expression) -> Expression | None:
        """Return a convex expression that is at most 0 exactly where this one is, or None if no rule finds one."""
        text = excerpt(str(expression), 100)
        rules: list[Callable[[], Expression | None]] = [
            lambda: self.convert(expression),
            lambda: as_mean(self, expression, text),
            lambda: without_denominator(self, expression, text),
        ]
        for rule in rules:
            with suppress(Unproven):
                found = rule()
                if found is not None and (offender(found, 1) is None or (found := as_cone(self, found)) is not None):
                    return found
        return Expression({}) if self.has_side(expression, -1) else None

    def _equation(self, expression: Expression) -> Expression:
        converted = self.convert(expression)
        if part := offender(converted, 1) or offender(converted, -1):
            raise InputError(f"an equality must be affine or define a continuous variable, and this one has '{part}'")
        if not converted.is_affine:
            raise InputError("an equality must have rational coefficients, unless it defines a continuous variable")
        return converted


def _gather_scales(expression: Expression) -> Expression:
    """Return the expression with the polynomials that share an irrational factor added up.

    Such terms may curve the right way only together.
    """
    groups: dict[Expression, list[tuple[Atom, mpq]]] = defaultdict(list)
    for atom, c in expression.atoms():
        if isinstance(atom.function, Scale) and atom.arguments[1].is_polynomial:
            groups[atom.arguments[0]].append((atom, c))
    for factor, group in groups.items():
        if len(group) > 1 and not all(atom.arguments[1].is_affine for atom, _ in group):
            polynomial = Expression.sum(atom.arguments[1].scaled(c) for atom, c in group)
            expression += scale(factor, polynomial, group[0][0].text) - Expression.of(group)
    return expression


def _gather_products(expression: Expression) -> Expression | None:
    """Return the expression with the polynomials that multiply one atom, such as a denominator, added up.

    This undoes multiplying out. The result is None if there is nothing to gather.
    """
    groups: dict[Atom, list[tuple[Atom, mpq, Expression]]] = defaultdict(list)
    for atom, c in expression.atoms():
        if atom.function != Product((ONE, ONE)):
            continue
        for weight, other in (atom.arguments, atom.arguments[::-1]):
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
