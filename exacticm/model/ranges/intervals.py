"""Interval bounds on expressions over the variables' bounds. Convexity takes its signs from them."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.model import functions
from exacticm.model.convexity.squares import complete_squares, quadratic_part
from exacticm.model.expression import Atom, Expression, Term


class Range(NamedTuple):
    """A closed interval. None is an infinite end."""

    low: mpq | None
    high: mpq | None

    def scaled(self, factor: mpq) -> "Range":
        """Return the range of factor·u."""
        low, high = (None if end is None else factor * end for end in self)
        return Range(low, high) if factor > 0 else Range(high, low)

    @property
    def side(self) -> int:
        """The common sign of its numbers: 1 if none is negative, else -1 if none is positive, else 0."""
        if self.low is not None and self.low >= 0:
            return 1
        return -1 if self.high is not None and self.high <= 0 else 0

    def has_side(self, side: int) -> bool:
        """Whether side·u >= 0 throughout. [0, 0] has both sides."""
        low = self.scaled(mpq(side)).low
        return low is not None and low >= 0

    @property
    def sizes(self) -> "Range":
        """The range of absolute values."""
        if self.side:
            return self.scaled(mpq(self.side))
        return Range(ZERO, None if self.low is None or self.high is None else max(-self.low, self.high))


def total(ranges: Iterable[Range]) -> Range:
    """Return the range of a sum, given the ranges of its parts."""
    low: mpq | None = ZERO
    high: mpq | None = ZERO
    for part in ranges:
        low = None if low is None or part.low is None else low + part.low
        high = None if high is None or part.high is None else high + part.high
    return Range(low, high)


def _product(left: Range, right: Range) -> Range:
    corners = [a * b for a in left for b in right if a is not None and b is not None]
    if len(corners) == 4:
        return Range(min(corners), max(corners))
    if left.side and right.side:
        return Range((left.sizes.low or ZERO) * (right.sizes.low or ZERO), None).scaled(mpq(left.side * right.side))
    for signed, other in ((left, right), (right, left)):
        if signed.side and (most := signed.sizes.high) is not None:
            return other.scaled(most or ONE).scaled(mpq(signed.side))
    return Range(None, None)


def _inverse(size: Range) -> Range:
    """Return the range of 1/u, for numbers u that are known to be positive."""
    return Range(
        1 / size.high if size.high and size.high > 0 else ZERO, 1 / size.low if size.low and size.low > 0 else None
    )


def _image(function: functions.Function, arguments: list[Range]) -> Range:
    """Return an interval that contains the function's values over the given ranges of its arguments."""
    if isinstance(function, functions.Product):
        powers = [(u, u.sizes if k > 0 else _inverse(u.sizes), k) for u, k in zip(arguments, function.parameters)]
        return reduce(_product, (u if k == 1 else _signed_power(u, size, k) for u, size, k in powers))
    if isinstance(function, functions.Perspective) and function.trend is None:
        *numerators, v = arguments
        v = Range(max(v.low or ZERO, ZERO), v.high)
        return _product(v, _image(function.inner, [_product(u, _inverse(v)) for u in numerators]))
    if isinstance(function, functions.XLogX):
        low, high = (None if end is None else max(end, ONE) for end in arguments[0])
        rising = _monotone_image(function, [Range(low, high)])
        return rising if low is not None and low > 1 else Range(mpq(-3, 8), rising.high)
    if isinstance(function, functions.RoundedCone):
        return total([arguments[0], Range(ZERO, function.width)])
    found = _monotone_image(function, arguments)
    if found.low is None and isinstance(function, functions.Max | functions.LogSumExp):
        return Range(max((u.low for u in arguments if u.low is not None), default=None), found.high)
    return found


def _signed_power(u: Range, size: Range, k: mpq) -> Range:
    power = _monotone_image(functions.AbsPower((abs(k),)), [size])
    side = u.side if k.numerator % 2 else 1
    return power.scaled(mpq(side)) if side else _product(power, Range(-ONE, ONE))


def _monotone_image(function: functions.Function, arguments: list[Range]) -> Range:
    """Return the image of a function that is monotone in its arguments or their sizes, from the ends alone."""
    if function.trend == 0:
        arguments = [argument.sizes for argument in arguments]
    lows = [argument.low for argument in arguments if argument.low is not None]
    highs = [argument.high for argument in arguments if argument.high is not None]
    if function.domain:
        lows, highs = ([end for end in ends if end > 0] for ends in (lows, highs))
    with balls.precision(64):
        first, last = (function.value(ends) if len(ends) == len(arguments) else None for ends in (lows, highs))
        if function.trend == -1:
            first, last = last, first
        low = None if first is None else balls.lower(first)
        high = None if last is None else balls.upper(last)
    if function.is_nonnegative:
        low = ZERO if low is None else max(low, ZERO)
    return Range(low, high)


class Ranges:
    """Interval arithmetic for expressions.

    Its bounds hold at every point of the box where the expression is defined.
    """

    def __init__(self, bounds: Mapping[str, Range]) -> None:
        self.bounds = bounds
        self._known: dict[Term, Range] = {(): Range(ONE, ONE)}

    def is_positive(self, expression: Expression) -> bool:
        """Whether the expression is provably above 0, even if it comes arbitrarily near, as exp(x) does."""
        low = self.of(expression).low
        if low is None or low != 0:
            return low is not None and low > 0
        strict = (c > 0 and self._term(atom).low == 0 and self._stays_positive(atom) for atom, c in expression.atoms())
        return any(strict)

    def _stays_positive(self, atom: Atom) -> bool:
        function, arguments = atom.function, atom.arguments
        if function.is_positive:
            return True
        if function.trend == 0:
            return any(self.is_positive(u) or self.is_positive(-u) for u in arguments)
        if isinstance(function, functions.Max):
            return any(map(self.is_positive, arguments))
        return isinstance(function, functions.Power | functions.Mean | functions.Product) and all(
            map(self.is_positive, arguments)
        )

    def of(self, expression: Expression) -> Range:
        """Return an interval that contains every value of the expression over the box."""
        low, high = self._termwise(expression)
        if quadratic_part(expression).terms:
            lows = [end for end in (low, self._convex_floor(expression)) if end is not None]
            ceiling = self._convex_floor(-expression)
            highs = [end for end in (high, None if ceiling is None else -ceiling) if end is not None]
            return Range(max(lows, default=None), min(highs, default=None))
        return Range(low, high)

    def _termwise(self, expression: Expression) -> Range:
        return total(self._term(term).scaled(value) for term, value in expression.terms.items())

    def _convex_floor(self, expression: Expression) -> mpq | None:
        """Return a lower bound found by completing squares, or None if that gives none."""
        if (completed := complete_squares(expression)) is None:
            return None
        squares, rest = completed
        parts = [_image(functions.SQUARE, [self._termwise(base)]).scaled(weight) for weight, base in squares]
        return total([*parts, self._termwise(rest)]).low

    def _variable(self, name: str) -> Range:
        return self.bounds[name]

    def _term(self, term: Term) -> Range:
        if term not in self._known:
            if isinstance(term, Atom):
                found = _image(term.function, [self.of(argument) for argument in term.arguments])
            elif len(term) == 1:
                found = self._variable(term[0])
            elif term[0] == term[1]:
                found = _image(functions.SQUARE, [self._term(term[:1])])
            else:
                found = _product(self._term(term[:1]), self._term(term[1:]))
            self._known[term] = found
        return self._known[term]
