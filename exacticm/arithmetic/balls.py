"""Real numbers: an mpq where the value is rational and known, else an Arb ball that contains it."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flint import arb, ctx, fmpq
from gmpy2 import iroot, mpq

from exacticm import limits
from exacticm.arithmetic.identities import Formula, rational_value
from exacticm.arithmetic.numbers import ONE, ZERO, bit_size


class Ball:
    """A ball is an interval that is proven to contain a real number.

    Arithmetic is done at the precision of the enclosing `precision` block. `formula` records how the number was
    computed, which can prove an equality that no precision would.
    """

    __slots__ = ("formula", "inner")

    def __init__(self, inner: Any, formula: Formula = None) -> None:
        self.inner, self.formula = inner, formula

    def __add__(self, other: Real | int) -> Ball:
        if not other:
            return self
        return Ball(self.inner + _arb(other), ("+", self.formula, _formula(other)))

    def __sub__(self, other: Real | int) -> Ball:
        return Ball(self.inner - _arb(other), ("-", self.formula, _formula(other)))

    def __rsub__(self, other: mpq | int) -> Ball:
        return Ball(_arb(other) - self.inner, ("-", other, self.formula))

    def __mul__(self, other: Real | int) -> Real:
        if not isinstance(other, Ball) and other in (0, 1, -1):
            return ZERO if not other else self if other > 0 else -self
        return Ball(self.inner * _arb(other), ("*", self.formula, _formula(other)))

    def __truediv__(self, other: Real | int) -> Ball:
        return Ball(self.inner / _arb(other), ("/", self.formula, _formula(other)))

    def __rtruediv__(self, other: mpq | int) -> Real:
        return Ball(_arb(other) / self.inner, ("/", other, self.formula)) if other else ZERO

    def __neg__(self) -> Ball:
        return Ball(-self.inner, ("-", 0, self.formula))

    __radd__ = __add__
    __rmul__ = __mul__


Real = mpq | Ball


def _formula(value: Real | int) -> Formula:
    return value.formula if isinstance(value, Ball) else value


def _arb(value: Real | int) -> Any:
    if isinstance(value, Ball):
        return value.inner
    return arb(fmpq(int(value.numerator), int(value.denominator)))


_turn = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_turn.acquire, after_in_parent=_turn.release, after_in_child=_turn.release)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute with balls of this precision inside the block.

    FLINT has one precision for the whole process, so threads take turns, and the old value is always restored.
    """
    with _turn:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def precisions(size: int = 0) -> Iterator[int]:
    """Yield the rising precisions at which a question about numbers of `size` bits is tried."""
    bits = 128
    while bits <= limits.PRECISION:
        yield bits + 2 * size
        bits *= 2


def resolution() -> mpq:
    """Return 2^-p, where p is the current precision."""
    return mpq(1, 2**ctx.prec)


def unknown() -> Ball:
    """Return a ball that says nothing, for a value that the current precision cannot determine."""
    return Ball(arb("nan"))


def pi() -> Ball:
    return Ball(arb.pi())


def absolute(value: Real) -> Real:
    if not isinstance(value, Ball):
        return abs(value)
    if (side := sign(value)) is not None:
        return -value if side < 0 else value
    return Ball(abs(value.inner), ("max", value.formula, (-value).formula))


def exp(value: Real) -> Real:
    return ONE if value == 0 else Ball(_arb(value).exp(), ("exp", _formula(value)))


def log(value: Real) -> Real:
    return ZERO if value == 1 else Ball(_arb(value).log(), ("log", _formula(value)))


def power(base: Real, exponent: mpq) -> Real:
    """Return base^exponent, exactly if it is rational and short enough.

    The base must be known to be at least 0, and above 0 if the exponent is negative.
    """
    if not exponent:
        return ONE
    if not isinstance(base, Ball):
        if not base or base == ONE:
            return base
        p, q, size = int(exponent.numerator), int(exponent.denominator), bit_size(base)
        short = abs(p) <= (limits.DEGREE + 1) * q and abs(p) * size <= 2**26 * q
        if short and q == 1:
            return base**p
        if short and q < size:
            top, top_exact = iroot(base.numerator, q)
            bottom, bottom_exact = iroot(base.denominator, q)
            if top_exact and bottom_exact:
                return mpq(top, bottom) ** p
    ball, formula = _arb(base), ("^", _formula(base), exponent)
    if exponent > 0 and not ball > 0:
        return ZERO if ball.is_zero() else Ball(arb(0).union(ball.abs_upper() ** _arb(exponent)), formula)
    return Ball(ball ** _arb(exponent), formula)


def maximum(left: Real, right: Real) -> Real:
    order = sign(left - right)
    if order is None:
        return Ball(_arb(left).max(_arb(right)), ("max", _formula(left), _formula(right)))
    return left if order >= 0 else right


def between(left: Real, right: Real) -> Real:
    """Return an enclosure of every number between the two."""
    low, high = simplified(left), simplified(right)
    return low if sign(high - low) == 0 else Ball(_arb(left).union(_arb(right)))


def sign(value: Real) -> int | None:
    """Return 1, 0 or -1, or None if the ball does not decide the sign."""
    if not isinstance(value, Ball):
        return (1 if value > ZERO else -1) if value else 0
    ball = value.inner
    return 1 if ball > 0 else -1 if ball < 0 else 0 if ball.is_zero() else None


def is_finite(value: Real) -> bool:
    """Return False if Arb has overflowed or has met the edge of a domain, and True otherwise."""
    return not isinstance(value, Ball) or bool(value.inner.is_finite())


def is_wide(value: Real) -> bool:
    """Return whether the enclosure is too wide to be useful.

    Even without overflow, the exponential of a large ball reaches down to 0.
    """
    if not isinstance(value, Ball):
        return False
    return not is_finite(value) or bool(value.inner.rad() > 1 and value.inner.rel_accuracy_bits() < 16)


def simplified(value: Real) -> Real:
    """Return the number as a rational if its formula shows it to be one, and otherwise unchanged."""
    exact = rational_value(value.formula) if isinstance(value, Ball) and is_finite(value) else None
    return value if exact is None else exact


def decided_sign(compute: Callable[[], Real], size: int = 0) -> int | None:
    """Return the sign of a number that is recomputed at rising precision, or None if no precision decides it."""
    for bits in precisions(size):
        with precision(bits):
            value = compute()
            if (found := sign(value)) is not None or (found := sign(simplified(value))) is not None:
                return found
    return None


def ceiling(compute: Callable[[], Real]) -> int:
    """Return the ceiling of a number of moderate size.

    It may be 1 too high if no precision tells the number from an integer.
    """
    for bits in precisions():
        with precision(bits):
            low, high = ends(compute())
        if math.ceil(low) == math.ceil(high):
            break
    return math.ceil(high)


def ends(value: Real) -> tuple[mpq, mpq]:
    """Return rational lower and upper bounds on a number, or raise OverflowError if they are too long to write."""
    low, high = lower(value), upper(value)
    if low is None or high is None:
        raise OverflowError("a ball is too large for rational bounds")
    return low, high


def lower(value: Real) -> mpq | None:
    """Return a rational lower bound on the value, or None if it would be too long to write."""
    if not isinstance(value, Ball):
        return value
    if not value.inner.is_finite():
        return None
    mantissa, exponent = map(int, value.inner.lower().man_exp())
    magnitude = mantissa.bit_length() + exponent
    if magnitude > limits.MAGNITUDE:
        return mpq(2) ** limits.MAGNITUDE if mantissa > 0 else None
    if magnitude < -(smallest := 4 * ctx.prec):
        return ZERO if mantissa >= 0 else -(mpq(2) ** -smallest)
    return mpq(mantissa << exponent) if exponent >= 0 else mpq(mantissa, 1 << -exponent)


def upper(value: Real) -> mpq | None:
    bound = lower(-value)
    return None if bound is None else -bound


def rounded(value: mpq, bits: int) -> mpq:
    """Return the nearest multiple of 2^-bits."""
    scale = mpq(2) ** bits
    return round(value * scale) / scale


def magnitude(value: mpq) -> int:
    """Return log2 |value| to within 1, for a nonzero value."""
    return value.numerator.bit_length() - value.denominator.bit_length()
