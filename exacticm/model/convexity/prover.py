"""What the rules of rewriting share: the signs that are known, and the domain that has been required so far."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from exacticm.errors import excerpt
from exacticm.model.algebra import Condition
from exacticm.model.convexity.constants import applied, sign_of
from exacticm.model.convexity.curvature import Unproven, require_composable
from exacticm.model.expression import Atom, Constraint, Expression
from exacticm.model.functions import Function
from exacticm.model.ranges.implied import EFFORTS, Implied
from exacticm.model.ranges.intervals import Range, Ranges

T = TypeVar("T")
_PATIENCE = 10 * EFFORTS[-1]
"""Rules also ask for signs that do not exist. After so many steps in vain, the greatest effort is no longer made."""


class Prover(ABC):
    """Proves the signs that the rules of rewriting ask for, and collects the domain on which the results hold.

    A sign is taken from the bounds if they give it, and else from the linear ones among `rows` and `conditions`.

    What such a sign rests on joins `domains`, so nothing is ever evaluated where its rewriting would not hold.
    """

    def __init__(
        self,
        bounds: Mapping[str, Range],
        integers: Collection[str],
        rows: Iterable[Constraint],
        conditions: Collection[Condition],
    ) -> None:
        self.box, self._integers = Ranges(bounds), integers
        self.rows = [*rows, *(Constraint(-argument) for argument, relation in conditions if relation != "!=")]
        self._nonzero = {argument.primitive for argument, relation in conditions if relation != "<="}
        self.domains: dict[Constraint, None] = {}
        self._implied: dict[int, Implied] = {}
        self._wasted = 0
        self.knows_cones = False
        """Whether `implied` has learnt the linear inequalities that follow from cones."""
        self.converted: dict[Atom, Expression | Unproven] = {}

    @abstractmethod
    def convert(self, expression: Expression) -> Expression:
        """Return the same function, written in atoms that pass the composition rule. Raises Unproven."""

    @abstractmethod
    def require(self, argument: Expression, relation: str, text: str) -> None:
        """Narrow the domain to where 0 stands in `relation` to the argument. Raises Unproven unless that is convex."""

    def apply(self, function: Function, arguments: Sequence[Expression], text: str) -> Expression:
        """Return a function's atom at converted arguments, after checking its composition and requiring its domain.

        This is the only way in which a curved atom enters a model.
        """
        atom = Atom(function, tuple(arguments), text)
        require_composable(atom, self.has_side)
        for argument, relation in zip(arguments, function.domains(len(arguments))):
            if relation:
                self.require(argument, relation, text)
        result = self.converted[atom] = applied(function, arguments, text)
        return result

    def implied(self, steps: int = EFFORTS[-1]) -> Implied:
        """Return the bounds that the linear constraints and the domain imply, at the given effort."""
        if steps not in self._implied:
            self._implied[steps] = Implied(self.box.bounds, self._integers, [*self.rows, *self.domains], steps)
        return self._implied[steps]

    def restrict(self, domain: Constraint) -> None:
        """Add a convex constraint to the domain."""
        if domain not in self.domains:
            for implied in self._implied.values():
                implied.learn(domain)
            self.domains[domain] = None

    def _first(self, test: Callable[[Ranges], T]) -> T:
        """Run a test on ever tighter ranges, and return its first true answer, or else its last one."""
        if answer := test(self.box):
            return answer
        for implied in map(self.implied, EFFORTS if self._wasted < _PATIENCE else EFFORTS[:-1]):
            before = implied.work
            if answer := test(implied):
                self.domains |= implied.facts
                break
            self._wasted += implied.work - before
        return answer

    def has_side(self, expression: Expression, side: int) -> bool:
        """Whether side·expression >= 0 is proved, where `side` is 1 or -1."""
        if not expression.variables:
            return sign_of(expression) in (0, side)
        return self._first(lambda ranges: ranges.of(expression).has_side(side))

    def side(self, expression: Expression) -> int:
        """Return 1 if the expression is provably never negative, -1 if never positive, and else 0."""
        return (
            self._first(lambda ranges: ranges.of(expression).side) if expression.variables else sign_of(expression) or 0
        )

    def is_positive(self, expression: Expression) -> bool:
        return self._first(lambda ranges: ranges.is_positive(expression))

    def is_nonzero(self, expression: Expression) -> bool:
        """Whether the expression is never 0, by its sign or because the problem divides by it or takes its log."""
        both = (expression, -expression)
        return any(u.primitive in self._nonzero for u in both) or any(map(self.is_positive, both))


def unsigned(expression: Expression, text: str) -> Unproven:
    """Return the refusal for an expression whose sign is needed and not known."""
    return Unproven(text, f"the bounds and linear constraints do not fix the sign of '{excerpt(str(expression))}'")


def first_proved(*rules: Callable[[], Expression | None]) -> Expression | None:
    """Return the result of the first rule that applies and succeeds, or None if none applies.

    If all that apply fail, the first one's refusal is raised.
    """
    refusal = None
    for rule in rules:
        try:
            if (result := rule()) is not None:
                return result
        except Unproven as error:
            refusal = refusal or error
    if refusal:
        raise refusal
    return None
