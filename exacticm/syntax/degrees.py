"""How large typed trees are, and which of them are polynomials by their very form."""

from collections.abc import Container

from exacticm.syntax import tree

HIGH = 3
"""Stands for any degree above 2, and for whatever is not written as a polynomial with rational coefficients."""

_CALL_COST = 8


class Degrees:
    """Bounds on the degrees of a problem's nodes. `size` is about how many operations it takes to evaluate them all.

    The variables in `opaque` stand for other expressions, so their degree is not known.
    """

    def __init__(self, problem: tree.TypedProblem, opaque: Container[str]) -> None:
        self._opaque = opaque
        self._known: dict[int, int] = {}
        self.size = 0
        for node in tree.bottom_up(problem):
            self._known[id(node)] = degree = min(self._degree(node), HIGH)
            is_costly = degree == HIGH and isinstance(node, tree.Power | tree.Call)
            self.size += (
                len(node.terms if isinstance(node, tree.Polynomial) else tree.children(node)) + _CALL_COST * is_costly
            )

    def of(self, node: tree.Node) -> int:
        """Return a bound on the node's degree, which is 0, 1, 2 or HIGH."""
        if isinstance(node, tree.Number):
            return 0
        if isinstance(node, tree.Variable):
            return HIGH if node.name in self._opaque else 1
        return self._known[id(node)]

    def _degree(self, node: tree.Node) -> int:
        if isinstance(node, tree.Polynomial):
            if self._opaque and any(name in self._opaque for names, _ in node.terms for name in names):
                return HIGH
            return max([len(names) for names, _ in node.terms], default=0)
        degrees = [self.of(child) for child in tree.children(node)]
        if isinstance(node, tree.Product):
            is_quotient = any(degree and factor.divides for factor, degree in zip(node.factors, degrees[1:]))
            return HIGH if is_quotient else sum(degrees)
        if isinstance(node, tree.Power) and isinstance(node.exponent, tree.Number):
            exponent = node.exponent.value
            if exponent.denominator == 1 and exponent > 0:
                return degrees[0] * int(exponent)
        return HIGH if isinstance(node, tree.Power | tree.Call) else max(degrees, default=0)
