"""Converts and prints numbers: a user's number comes in as an mpq, and goes out as an int or a Fraction."""

import math
import operator
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz

from exacticm import limits
from exacticm.arithmetic.floats import is_float, written_value
from exacticm.arithmetic.whole import Whole
from exacticm.errors import InputError, excerpt

Number = int | Fraction
"""Users receive numbers of these types."""

ZERO, HALF, ONE = mpq(0), mpq(1, 2), mpq(1)

_EXACT = (int, mpz, mpq, Whole)
_MAX_BITS = limits.DIGITS * 3322 // 1000 + 1
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_INFINITY = re.compile(r"([+-]?)\s*(?:inf|infinity|oo|∞)", re.IGNORECASE)


def from_decimal(text: str) -> mpq:
    """Return the exact value of a decimal such as 12, -.5 or 1.5e-3."""
    if text.isascii() and text.isdigit() and len(text) <= limits.DIGITS:
        return mpq(mpz(text))
    match = _DECIMAL.fullmatch(text)
    if match is None:
        raise InputError(f"'{excerpt(text)}' is not a number")
    sign, whole, fraction, exponent = match.groups(default="")
    shift = mpz(exponent.lstrip("+") or 0) - len(fraction)
    if max(len(whole) + len(fraction) + max(shift, 0), -shift) > limits.DIGITS:
        raise InputError(f"{excerpt(text, 30)} has more than {limits.DIGITS:,} digits, which is the limit")
    value = mpz(whole + fraction) * mpq(10) ** shift
    return -value if sign == "-" else value


def from_text(text: str) -> mpq:
    """Return the exact value of a decimal, a power such as 10^9, or a quotient of two of these."""
    plain = text.strip().replace("−", "-").replace("**", "^")
    negative = plain.startswith("-")
    parts = [part.split("^") for part in (plain[1:] if plain[:1] in "+-" else plain).split("/")]
    if len(parts) > 2 or not all(
        len(part) <= 2 and all(_DECIMAL.fullmatch(piece.strip()) for piece in part) for part in parts
    ):
        hint = ": write a decimal point, and no thousands separator" if "," in text else ""
        raise InputError(f"'{excerpt(text)}' is not a number{hint}")
    values = []
    for base, *rest in parts:
        exponent = from_decimal(rest[0].strip()) if rest else ONE
        if exponent.denominator != 1:
            raise InputError(f"the exponent in '{excerpt(text)}' must be an integer")
        values.append(bounded_power(from_decimal(base.strip()), exponent.numerator))
    value = values[0] * bounded_power(values[1], -1) if len(values) == 2 else values[0]
    return -value if negative else value


def bit_size(value: mpq) -> int:
    """Return the number of bits in the longer of the numerator and the denominator."""
    top, bottom = value.numerator.bit_length(), value.denominator.bit_length()
    return top if top > bottom else bottom


def bounded_size(value: mpq) -> int:
    """Return the value's size in bits, or raise InputError if it passes the limit on digits."""
    if (size := bit_size(value)) > _MAX_BITS:
        raise InputError(f"a number has more than {limits.DIGITS:,} digits, which is the limit")
    return size


def bounded(value: mpq) -> mpq:
    """Return the value unchanged, or raise InputError if it passes the limit on digits."""
    bounded_size(value)
    return value


def bounded_power(base: mpq, exponent: int) -> mpq:
    """Return base^exponent, or raise InputError if it passes the limit on digits.

    A far larger power is never computed.
    """
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    if abs(base) in (0, 1):
        return base ** (2 - exponent % 2 if exponent else 0)
    if (bit_size(base) - 1) * abs(exponent) > _MAX_BITS:
        raise InputError(f"a power has more than {limits.DIGITS:,} digits, which is the limit")
    return bounded(base**exponent)


def infinite_sign(value: object) -> int:
    """Return 1 or -1 for any spelling of an infinity, and 0 for anything else."""
    if type(value) in _EXACT:
        return 0
    if is_float(value):
        return 1 if value == math.inf else -1 if value == -math.inf else 0
    if isinstance(value, str | Decimal) or type(value).__name__.endswith("Infinity"):
        match = _INFINITY.fullmatch(str(value).strip().replace("−", "-"))
        if match:
            return -1 if match[1] == "-" else 1
    return 0


def rational(value: Any, name: str) -> mpq:
    """Return the exact value of a user's number. An error message calls it by `name`."""
    if type(value) in _EXACT:
        return mpq(value)
    try:
        return _convert(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _convert(value: Any) -> mpq:
    if infinite_sign(value):
        raise InputError("must be finite")
    if isinstance(value, str | Decimal):
        return from_text(str(value))
    if is_float(value):
        return bounded(written_value(value))
    if type(value).__name__ in ("bool", "bool_"):
        return mpq(int(value))
    parts = (getattr(value, "numerator", value), getattr(value, "denominator", 1))
    try:
        return mpq(operator.index(parts[0]), operator.index(parts[1]))
    except TypeError:
        shown = type(value).__name__ if isinstance(value, Iterable) else excerpt(repr(value))
        raise InputError(f"expected a rational number, not {shown}") from None


def integer(value: object, name: str) -> int:
    exact = rational(value, name)
    if exact.denominator != 1:
        raise InputError(f"{name} must be an integer, not {brief(exact)}")
    return int(exact)


def items(values: Any, name: str) -> list[Any]:
    """Return the elements of a list, a NumPy array or a SymPy or FLINT matrix. Those of a matrix are its rows."""
    if type(values) in (list, tuple):
        return list(values)
    if hasattr(values, "tolist"):
        kind = getattr(values, "dtype", None)
        values = _narrowed(values.tolist(), kind) if getattr(kind, "kind", "") == "f" else values.tolist()
    if isinstance(values, str | bytes | Mapping | set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, not {type(values).__name__}")
    return list(values)


def _narrowed(value: Any, dtype: Any) -> Any:
    """Return nested lists with each float converted back to the array's own type.

    NumPy's tolist() widens a float32 to a double, which would stand for another decimal.
    """
    if isinstance(value, list):
        return [_narrowed(item, dtype) for item in value]
    return dtype.type(value) if isinstance(value, float) else value


def is_list(value: object) -> bool:
    if type(value) in _EXACT:
        return False
    if hasattr(value, "tolist"):
        return bool(getattr(value, "shape", True))
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def entries(values: object, name: str) -> list[Any]:
    """Return the entries of a vector, which may also be given as a matrix of one row or one column."""
    found = items(values, name)
    if found and all(map(is_list, found)):
        rows = [items(row, name) for row in found]
        if len(rows) == 1 or all(len(row) == 1 for row in rows):
            return [entry for row in rows for entry in row]
    return found


def rational_vector(values: object, name: str, length: int | None = None) -> tuple[mpq, ...]:
    found = entries(values, name)
    if length is not None and len(found) != length:
        raise InputError(f"{name} has length {len(found)}, expected {length}")
    return tuple(rational(value, f"{name}[{i}]") for i, value in enumerate(found))


def rational_matrix(rows: object, name: str, columns: int | None = None) -> list[tuple[mpq, ...]]:
    matrix: list[tuple[mpq, ...]] = []
    for i, row in enumerate(items(rows, name)):
        matrix.append(rational_vector(row, f"{name}[{i}]", len(matrix[0]) if matrix else columns))
    return matrix


def public(value: mpq | int) -> Number:
    """Return the value as users receive it: a Fraction or, if it is whole, an int that divides exactly.

    This is for any quantity that could have been a fraction. One that could not, such as a count, is a plain int.
    """
    numerator, denominator = int(value.numerator), int(value.denominator)
    return Whole(numerator) if denominator == 1 else Fraction(numerator, denominator)


def public_vector(values: Iterable[mpq | int]) -> tuple[Number, ...]:
    return tuple(map(public, values))


def public_point(values: Iterable[mpq | int], integers: int) -> tuple[Number, ...]:
    """Return the values of a problem's variables. The first `integers` belong to integer ones, and are plain ints."""
    return tuple(int(x) if i < integers and x.denominator == 1 else public(x) for i, x in enumerate(values))


def plain_vector(values: Iterable[mpq | int]) -> tuple[int, ...]:
    """Return a vector that is integer by its nature, such as a lattice point or direction, in plain ints."""
    return tuple(map(int, values))


def to_text(value: mpq | Number) -> str:
    """Return the number written in full as p or p/q, however long it is."""
    return str(mpq(value.numerator, value.denominator))


def decade(value: mpq) -> int:
    """Return the integer e with 10^e <= |value| < 10^(e+1), for a nonzero value."""
    size = abs(value)
    exponent = (size.numerator.bit_length() - size.denominator.bit_length()) * 30103 // 100000
    while mpq(10) ** exponent > size:
        exponent -= 1
    while mpq(10) ** (exponent + 1) <= size:
        exponent += 1
    return exponent


def brief(value: mpq | Number, digits: int = 15) -> str:
    """Return the number as text for people: in full if it is short, else its leading digits, with ~ if any are lost."""
    exact = mpq(value.numerator, value.denominator)
    if len(text := str(exact)) <= (40 if exact.denominator == 1 else 24):
        return text
    exponent = decade(exact) - digits + 1
    scaled = exact / mpq(10) ** exponent
    if scaled.denominator != 1:
        return f"~{Decimal(f'{round(scaled)}e{exponent}'):g}"
    leading = str(scaled).rstrip("0")
    return f"{Decimal(f'{leading}e{exponent + len(str(scaled)) - len(leading)}'):g}"


def brief_vector(values: Iterable[mpq | Number], digits: int = 15) -> str:
    return f"({', '.join(brief(value, digits) for value in values)})"


def describe(value: object) -> str:
    """Return the repr of a nested result, free of the interpreter's limit on the digits of an int."""
    if isinstance(value, Fraction):
        return f"Fraction({to_text(value.numerator)}, {to_text(value.denominator)})"
    if type(value) is int or type(value) is Whole:
        return to_text(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {describe(item)}" for key, item in value.items()) + "}"
    if type(value) is list:
        return "[" + ", ".join(map(describe, value)) + "]"
    if type(value) is tuple:
        return "(" + ", ".join(map(describe, value)) + ("," if len(value) == 1 else "") + ")"
    return repr(value)
