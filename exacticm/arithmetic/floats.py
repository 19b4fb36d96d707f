"""Binary floats of any library and width, read from their bits, so that no print setting has a say."""

import math
import sys
from bisect import bisect_left
from decimal import Decimal
from typing import Any

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.near_misses import note
from exacticm.errors import InputError

_DOUBLE = 53


def is_float(value: object) -> bool:
    """Return whether this is a binary floating-point number of Python, NumPy, gmpy2, mpmath or SymPy."""
    names = {kind.__name__ for kind in type(value).__mro__}
    return not names.isdisjoint({"float", "floating", "mpfr", "mpf", "Float"})


def binary_value(value: Any) -> mpq:
    """Return the exact rational that a finite float holds."""
    if value != value:
        raise InputError("'nan' is not a number")
    if not hasattr(value, "_mpf_"):
        return mpq(*map(int, value.as_integer_ratio()))
    negative, mantissa, exponent, _ = value._mpf_
    if mantissa and max(abs(exponent), mantissa.bit_length()) > 4 * limits.DIGITS:
        raise InputError(f"the float has more than {limits.DIGITS:,} digits, which is the limit")
    return mpq(-int(mantissa) if negative else int(mantissa)) * mpq(2) ** int(exponent if mantissa else 0)


def written_value(value: Any) -> mpq:
    """Return the number that a user means by a finite float.

    That is the float itself if it is whole, and otherwise the shortest decimal that rounds to it. A double that was
    converted to a wider type is still read as a double.
    """
    exact = binary_value(value)
    bits = _precision(value)
    if exact.denominator == 1:
        if abs(exact) > 2 ** (bits := max(bits, _DOUBLE)):
            shown = nearest_double(exact) if _is_double(exact) else value
            raise InputError(
                f'the float {shown} is above 2^{bits}, where floats skip integers: write the string "{shown}" or an int'
            )
        return exact
    bits = max(bits, exact.numerator.bit_length())
    written = (
        shortest_decimal(nearest_double(exact)) if bits >= _DOUBLE and _is_double(exact) else _shortest(exact, bits)
    )
    note(written)
    return written


def no_limit_sign(value: Any) -> int:
    """Return the sign of a float of size 1e20 or more, which solvers in floats take as no limit, and otherwise 0."""
    return (1 if value >= 1e20 else -1 if value <= -1e20 else 0) if isinstance(value, float) else 0


def nearest_double(value: mpq) -> float:
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def shortest_decimal(double: float) -> mpq:
    return mpq(*Decimal(repr(double)).as_integer_ratio())


def _is_double(value: mpq) -> bool:
    double = nearest_double(value)
    return math.isfinite(double) and mpq(*double.as_integer_ratio()) == value


def _precision(value: Any) -> int:
    """Return the number of bits in the significand. A number of mpmath takes that of its context."""
    if isinstance(value, float):
        return _DOUBLE
    if hasattr(value, "dtype"):
        return int(sys.modules["numpy"].finfo(value.dtype).nmant) + 1
    return int(getattr(value, "precision", 0) or getattr(value, "_prec", 0) or value.context.prec)


def _shortest(value: mpq, bits: int) -> mpq:
    """Return the shortest decimal that rounds to the value among floats with so many bits.

    It bisects on the number of decimal places. Just below a power of two, the floats lie twice as close.
    """
    size = abs(value)
    above = mpq(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - bits)
    below = above / 2 if size.numerator == 1 else above

    def fitting(decimals: int) -> mpq | None:
        step = mpq(10) ** -decimals
        down = math.floor(size / step)
        nearest_first = sorted((down, down + 1), key=lambda count: (abs(count * step - size), count % 2))
        return next((count * step for count in nearest_first if -below < count * step - size < above), None)

    decimals = bisect_left(range(size.denominator.bit_length()), True, key=lambda k: fitting(k) is not None)
    found = fitting(decimals) or size
    return found if value > 0 else -found
