"""How large typed trees are, and which of them are polynomials by their very form."""

from collections.abc import Container

from exacticm.syntax.tree import Call, Node, Number, Polynomial, Power, Product, Variable, children

HIGH = 3
"""Stands for any degree above 2, and for whatever is not written as a polynomial with rational coefficients."""

_CALL_COST = 8


class Degrees:
    """Finds degrees, and counts in `size` the operations that it takes to evaluate the trees seen so far.

    The variables in `opaque` stand for other expressions, so their degree is not known.
    """

    def __init__(self, opaque: Container[str]) -> None:
        self._opaque = opaque
        self._known: dict[int, int] = {}
        self.size = 0

    def of(self, node: Node) -> int:
        """A bound on the degree of a tree: 0, 1, 2 or HIGH."""
        self.size += 1
        if isinstance(node, Number):
            return 0
        if isinstance(node, Variable):
            return HIGH if node.name in self._opaque else 1
        if id(node) not in self._known:
            self._known[id(node)] = min(self._compound(node), HIGH)
        return self._known[id(node)]

    def _compound(self, node: Node) -> int:
        if isinstance(node, Polynomial):
            self.size += len(node.terms)
            if self._opaque and any(name in self._opaque for names, _ in node.terms for name in names):
                return HIGH
            return max([len(names) for names, _ in node.terms], default=0)
        degrees = [self.of(child) for child in children(node)]
        if isinstance(node, Product):
            is_quotient = any(degree and factor.divides for factor, degree in zip(node.factors, degrees[1:]))
            return HIGH if is_quotient else sum(degrees)
        if isinstance(node, Power) and isinstance(node.exponent, Number):
            exponent = node.exponent.value
            if exponent.denominator == 1 and exponent > 0:
                return degrees[0] * int(exponent)
        if isinstance(node, Power | Call):
            self.size += _CALL_COST
            return HIGH
        return max(degrees, default=0)
