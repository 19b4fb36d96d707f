"""Notices floats that narrowly miss a short decimal or a simple fraction, as 1.1 * 3 misses 3.3.

Such a number is still read as written. Its reader only warns, once for a whole problem or polytope.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal

from gmpy2 import mpq

from exacticm.errors import warn

Noted = dict[mpq, int | None]
"""The long decimals that have been read, each with its offset in a file if it came from one."""

_noted: ContextVar[Noted | None] = ContextVar("noted", default=None)

_NEAR = mpq(5, 10**15)
"""The largest relative error that counts as rounding. It covers a double that was printed with 15 digits."""
_LAST_PLACE = mpq(1, 10**16)
_DENOMINATOR = 1000
_CHANCE = mpq(1, 10**5)
"""About how likely it is that random data, of any amount, raises the warning."""

IN_PYTHON = "round it, or give the number that is meant as a string or a Fraction"


def note(value: mpq, offset: int | None = None) -> None:
    """Record a number that was given as a float or as a decimal, if it has about as many digits as a double."""
    if 40 <= value.numerator.bit_length() <= 57 and value.denominator != 1 and (noted := _noted.get()) is not None:
        noted.setdefault(value, offset)


@contextmanager
def watching_floats(remedy: str = IN_PYTHON, where: Callable[[int | None], str] | None = None) -> Iterator[Noted]:
    """Warn once, after the block, if a number that was read in it is a near miss. It also serves as a decorator.

    Of nested blocks only the outermost warns. `where` turns an offset into the place that the warning names.
    """
    if (noted := _noted.get()) is not None:
        yield noted
        return
    token = _noted.set(noted := {})
    try:
        yield noted
    finally:
        _noted.reset(token)
    count = max(len(noted), 100)
    misses = [
        (value, written, meant) for value in noted if (meant := _meant(value, count)) and (written := _print(value))
    ]
    if misses:
        value, written, meant = misses[0]
        place = f"{where(noted[value])}: " if where else ""
        more = f" (and {len(misses) - 1:,} more like it)" if len(misses) > 1 else ""
        warn(
            f"{place}the float {written} is read as written, which is not {meant}{more}. "
            f"Such a rounding error can change an exact answer: {remedy}"
        )


def _print(value: mpq) -> str | None:
    """Return the value as a program prints a double, or None if no double is printed so and a person has chosen it."""
    double = int(value.numerator) / int(value.denominator)
    prints = (repr(double), f"{double:.16g}", f"{double:.17g}")
    return next((text for text in prints if mpq(*Decimal(text).as_integer_ratio()) == value), None)


def _meant(value: mpq, count: int) -> str | None:
    """Return the short decimal or simple fraction that the value, one of `count`, is too near for chance, or None.

    A random number lies within a relative distance e of a decimal whose digits spell at most k, or of a fraction p/q
    with p·q at most k, with a probability of about k·e.
    """
    if value.denominator.bit_length() > 1000:
        return None
    size = abs(float(value))
    for text, simple, complexity in _proposals(size):
        error = abs(abs(value) / simple - 1)
        if 0 < error <= _NEAR and complexity * max(error, _LAST_PLACE) * count <= _CHANCE:
            return "-" * (value < 0) + text
    return None


def _proposals(size: float) -> Iterator[tuple[str, mpq, int]]:
    """Yield the simple numbers that floats find near a positive one, each as its text, value and complexity."""
    if abs(float(text := f"{size:.10g}") - size) < 1e-14 * size:
        digits = text.partition("e")[0].replace(".", "").strip("0")
        yield text, mpq(*Decimal(text).as_integer_ratio()), int(digits)
    # These are the convergents of the continued fraction.
    rest, (p, q), (old_p, old_q) = size % 1, (math.floor(size), 1), (1, 0)
    while rest * _DENOMINATOR >= 0.5:
        whole, rest = divmod(1 / rest, 1)
        p, q, old_p, old_q = int(whole) * p + old_p, int(whole) * q + old_q, p, q
        if q > _DENOMINATOR:
            return
        if abs(p / q - size) < 1e-14 * size:
            yield f"{p}/{q}", mpq(p, q), p * q
