"""Brings products, powers and calls into normal form. Whether the result is convex is left to `convexity`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.numbers import HALF, ONE, bounded_power, bounded_size
from exacticm.errors import InputError, excerpt, suggestion
from exacticm.model import functions
from exacticm.model.convexity.constants import applied, require_defined, sign_of
from exacticm.model.convexity.curvature import offender
from exacticm.model.convexity.squares import complete_squares, require_few_coupled
from exacticm.model.expression import UNIT, Atom, Expression
from exacticm.model.ranges.intervals import Range, Ranges
from exacticm.syntax.parser import require_room
from exacticm.syntax.tree import FUNCTIONS


class Condition(NamedTuple):
    """A condition for being defined: 0 must stand in `relation`, which is "<=", "<" or "!=", to the argument."""

    argument: Expression
    relation: str


class Algebra:
    """Builds the expressions of one problem. Each `text` is the source of the result, for messages.

    `conditions` collects what must hold for everything built so far to be defined, each with its text. It keeps
    the condition of a term that later cancels.
    """

    def __init__(self, bounds: Mapping[str, Range]) -> None:
        self.bounds = bounds
        self.ranges = Ranges(bounds)
        self.conditions: dict[Condition, str] = {}
        self._bits = 0

    def counted(self, expression: Expression) -> Expression:
        """Return the expression itself, after counting its size towards the limit for the whole problem."""
        for coefficient in expression.terms.values():
            self._bits += bounded_size(coefficient) + 64
        require_room(self._bits)
        return expression

    def multiply(self, left: Expression, right: Expression, text: str) -> Expression:
        """Return the product as a polynomial or a single power if possible, and else as a `Product` atom."""
        if left.is_number:
            return self.counted(right.scaled(left.constant))
        if right.is_number:
            return self.counted(left.scaled(right.constant))
        if left.is_affine and right.is_affine:
            require_few_coupled(len(left.variables | right.variables))
            return self.counted(left.times(right))
        if left == right:
            return self.power(left, Expression.number(mpq(2)), text)
        (a, base, p), (b, other, q) = self._as_power(left), self._as_power(right)
        if base == other:
            return self.power(base, Expression.number(p + q), text).scaled(a * b)
        if p.denominator != 1 and (p - q).denominator == 1 and base.is_number != other.is_number:
            # SymPy writes sqrt(2*x) as sqrt(2)*sqrt(x).
            (number, p), (other, q) = ((base, p), (other, q))[:: 1 if base.is_number else -1]
            merged = self.power(other.scaled(number.constant), Expression.number(q), text)
            return merged.scaled(a * b * number.constant ** (p - q).numerator)
        return self._product([(left, ONE), (right, ONE)], text)

    def _product(self, factors: list[tuple[Expression, mpq]], text: str) -> Expression:
        """Return the `Product` atom of the given bases and integer exponents, with nested products flattened."""
        flat: list[tuple[Expression, mpq]] = []
        scale = ONE
        for base, k in factors:
            if k == 1 and (atom := base.lone_atom) and isinstance(atom.function, functions.Product):
                flat += zip(atom.arguments, atom.function.parameters)
                scale *= base.terms[atom]
            else:
                flat.append((base, k))
        bases, exponents = zip(*flat)
        self._require_degree(sum(abs(k) * max(base.degree, ONE) for base, k in flat), text)
        return self.counted(Expression({Atom(functions.Product(exponents), bases, text): scale}))

    def _require_degree(self, degree: mpq | int, text: str) -> None:
        if degree > limits.DEGREE:
            raise InputError(f"'{excerpt(text)}' has a degree above {limits.DEGREE:,}, which is the limit")

    def _as_power(self, expression: Expression) -> tuple[mpq, Expression, mpq]:
        """Return (c, u, p) with the expression equal to c·u^p, so that x*x*x is read as x^3."""
        if len(expression.terms) == 1:
            [(term, coefficient)] = expression.terms.items()
            if isinstance(term, tuple) and len(set(term)) == 1:
                return coefficient, Expression.variable(term[0]), mpq(len(term))
            if isinstance(term, Atom) and isinstance(term.function, functions.AbsPower | functions.Power):
                base, exponent = term.arguments[0], term.function.parameters[0]
                side = self.ranges.of(base).side
                if isinstance(term.function, functions.Power) or side > 0 or (exponent / 2).denominator == 1:
                    return coefficient, base, exponent
                if side < 0 and exponent.denominator == 1:
                    return -coefficient, base, exponent
        squares, rest = complete_squares(expression) or ([], expression)
        return (*squares[0], mpq(2)) if len(squares) == 1 and not rest.terms else (ONE, expression, ONE)

    def divide(self, left: Expression, right: Expression, text: str) -> Expression:
        return self.multiply(left, self.power(right, Expression.number(-ONE), text), text)

    def power(self, base: Expression, exponent: Expression, text: str) -> Expression:
        """Return base^exponent, where the exponent is a rational number or the base is a positive constant."""
        if not exponent.is_number:
            return self._exponential(base, exponent, text)
        p = exponent.constant
        whole = p.denominator == 1
        if base.is_number and whole:
            return self.counted(Expression.number(bounded_power(base.constant, p.numerator)))
        self._require_degree(abs(p) * max(base.degree, ONE), text)
        if p in (0, 1):
            return base if p else Expression.number(ONE)
        if p == 2 and base.is_affine:
            return self.multiply(base, base, text)
        if not whole:
            return self._fractional_power(base, p, text)
        if p > 0 and p.numerator % 2 == 0:
            return self._apply(functions.AbsPower((p,)), [base], text)
        factor, inner, k = self._as_power(base)
        if p < 0 and k > 1:
            return self.power(inner, Expression.number(k * p), text).scaled(bounded_power(factor, p.numerator))
        side = self.ranges.of(base).side if base.variables else sign_of(base)
        if not side:
            if p < 0:
                self._require(base, "!=", text)
            return self._product([(base, p)], text)
        function = functions.AbsPower((p,)) if p > 0 else functions.Power((p,))
        return self._apply(function, [base.scaled(mpq(side))], text).scaled(mpq(side) ** p.numerator)

    def _exponential(self, base: Expression, exponent: Expression, text: str) -> Expression:
        if base.variables:
            raise InputError(f"in '{excerpt(text)}' the exponent must be a rational number, or the base a constant")
        if sign_of(base) != 1:
            raise InputError(f"the base of '{excerpt(text)}' must be positive")
        if not base.is_number:
            return self._apply(
                functions.Exp(), [self.multiply(self._apply(functions.Log(), [base], text), exponent, text)], text
            )
        if base.constant < 1:
            return self._apply(functions.Exp((1 / base.constant,)), [-exponent], text)
        return UNIT if base == UNIT else self._apply(functions.Exp((base.constant,)), [exponent], text)

    def _fractional_power(self, base: Expression, p: mpq, text: str) -> Expression:
        if p >= HALF and offender(base, -1) is not None and (norm := self._root_as_norm(base, text)):
            return self.power(norm, Expression.number(2 * p), text)
        if p < 1:
            return self._apply(functions.Power((p,)), [base], text)
        self._require(base, "<=", text)
        return self._apply(functions.AbsPower((p,)), [base], text)

    def _root_as_norm(self, radicand: Expression, text: str) -> Expression | None:
        """Return the square root of a sum of squares as a norm, or None if the radicand is no such sum.

        That root is convex, though the composition rule does not show it.
        """
        if (completed := complete_squares(radicand)) is None:
            return None
        squares, rest = completed
        for term, weight in rest.terms.items():
            if weight > 0 and term == ():
                squares.append((weight, Expression.number(ONE)))
            elif weight > 0 and isinstance(term, Atom) and term.function == functions.SQUARE:
                squares.append((weight, term.arguments[0]))
            else:
                return None
        weights, bases = zip(*squares)
        return self._apply(functions.ABS if weights == (ONE,) else functions.Norm(weights), bases, text)

    def call(self, name: str, arguments: Sequence[Expression], text: str) -> Expression:
        """Return the normal form of a call to one of the FUNCTIONS, after checking its arguments."""
        if name not in FUNCTIONS:
            hint = suggestion(name, list(FUNCTIONS)) or f"; the functions are {', '.join(FUNCTIONS)}"
            raise InputError(f"unknown function '{excerpt(name)}'{hint}")
        if name in ("max", "min"):
            side = ONE if name == "max" else -ONE
            distinct = list(dict.fromkeys(argument.scaled(side) for argument in arguments))
            return (self._apply(functions.Max(), distinct, text) if len(distinct) > 1 else distinct[0]).scaled(side)
        if name == "norm" and len(arguments) > 1:
            return self._apply(functions.Norm((ONE,) * len(arguments)), arguments, text)
        if name == "logsumexp":
            return self._apply(
                functions.Log(), [Expression.sum(self._apply(functions.Exp(), [u], text) for u in arguments)], text
            )
        if name == "huber":
            width = arguments[1] if len(arguments) > 1 else UNIT
            if len(arguments) > 2 or not width.is_number or width.constant <= 0:
                raise InputError("write huber(u), or huber(u, M) with a rational number M above 0")
            return self._apply(functions.Huber((width.constant,)), arguments[:1], text)
        if name == "rel_entr":
            if len(arguments) != 2:
                raise InputError(f"rel_entr takes two arguments, not {len(arguments)}")
            return self._apply(functions.Perspective.of(functions.XLogX()), arguments, text)
        if name == "log" and len(arguments) == 2:
            raise InputError(
                "log takes one argument: for the base b write log(u)/log(b), and a decimal as 1.5, not 1,5"
            )
        if len(arguments) != 1:
            raise InputError(f"{name} takes one argument, not {len(arguments)}; a decimal is written 1.5, not 1,5")
        if name == "sqrt":
            return self.power(arguments[0], Expression.number(HALF), text)
        if name == "entr":
            return -self._apply(functions.XLogX(), arguments, text)
        if name in ("log2", "log10"):
            rate = self._apply(functions.Log(), [Expression.number(mpq(name[3:]))], text)
            return self.divide(self._apply(functions.Log(), arguments, text), rate, text)
        return self._apply(
            {"exp": functions.Exp(), "log": functions.Log(), "ln": functions.Log()}.get(name, functions.ABS),
            arguments,
            text,
        )

    def _apply(self, function: functions.Function, arguments: Sequence[Expression], text: str) -> Expression:
        for argument, relation in zip(arguments, function.domains(len(arguments))):
            if relation:
                self._require(argument, relation, text)
        result = applied(function, arguments, text)
        return self.counted(result) if result.is_number else result

    def _require(self, argument: Expression, relation: str, text: str) -> None:
        """Record a condition on an argument, or check it at once if the argument is a constant."""
        if argument.variables:
            self.conditions.setdefault(Condition(argument, relation), text)
        else:
            require_defined(argument, relation, text)
