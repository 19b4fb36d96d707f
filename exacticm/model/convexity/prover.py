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
    """A sign is taken from the bounds if they give it, and else from the linear ones among `rows` and `conditions`.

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
        """The same function, in atoms that curve as their functions do. Raises Unproven."""

    @abstractmethod
    def require(self, argument: Expression, relation: str, text: str) -> None:
        """Narrow the domain to where 0 stands in `relation` to the argument. Raises Unproven unless that is convex."""

    def apply(self, function: Function, arguments: Sequence[Expression], text: str) -> Expression:
        """An atom of converted arguments. It is the only way in which a curved one enters a model."""
        atom = Atom(function, tuple(arguments), text)
        require_composable(atom, self.has_side)
        for argument, relation in zip(arguments, function.domains(len(arguments))):
            if relation:
                self.require(argument, relation, text)
        result = self.converted[atom] = applied(function, arguments, text)
        return result

    def implied(self, steps: int = EFFORTS[-1]) -> Implied:
        if steps not in self._implied:
            self._implied[steps] = Implied(self.box.bounds, self._integers, [*self.rows, *self.domains], steps)
        return self._implied[steps]

    def restrict(self, domain: Constraint) -> None:
        for implied in self._implied.values() if domain not in self.domains else ():
            implied.learn(domain)
        self.domains[domain] = None

    def _first(self, test: Callable[[Ranges], T]) -> T:
        """The first true answer, with ever more effort."""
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
        if not expression.variables:
            return sign_of(expression) in (0, side)
        return self._first(lambda ranges: ranges.of(expression).has_side(side))

    def side(self, expression: Expression) -> int:
        """1 if it is never negative, -1 if it is never positive, else 0."""
        return (
            self._first(lambda ranges: ranges.of(expression).side) if expression.variables else sign_of(expression) or 0
        )

    def is_positive(self, expression: Expression) -> bool:
        return self._first(lambda ranges: ranges.is_positive(expression))

    def is_nonzero(self, expression: Expression) -> bool:
        """Also if the problem itself divides by it, or takes its logarithm."""
        both = (expression, -expression)
        return any(u.primitive in self._nonzero for u in both) or any(map(self.is_positive, both))


def unsigned(expression: Expression, text: str) -> Unproven:
    return Unproven(text, f"the bounds and linear constraints do not fix the sign of '{excerpt(str(expression))}'")


def first_proved(*rules: Callable[[], Expression | None]) -> Expression | None:
    """What the first rule gives that applies and succeeds. If all that apply fail, the first one's refusal stands."""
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
