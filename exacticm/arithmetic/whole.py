"""The integer that users receive in place of a fraction that happens to be whole."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any


def _quotient(top: int, bottom: int) -> int | Fraction:
    if not bottom:
        raise ZeroDivisionError("division by zero")
    return Fraction(top, bottom) if top % bottom else top // bottom


def _power(base: int, exponent: int, modulus: int | None = None) -> int | Fraction:
    if exponent < 0 and modulus is None:
        return _quotient(1, base**-exponent)
    return pow(base, exponent, modulus)


def _is_numpy_integer(value: Any) -> bool:
    return getattr(value, "shape", None) == () and getattr(getattr(value, "dtype", None), "kind", "") in ("i", "u")


def _exact(operation: Callable[..., int | Fraction], *, reflected: bool = False) -> Any:
    """Return the method for an operation on two integers, Python's or NumPy's. Any other operand decides for itself."""

    def method(self: int, other: Any, *modulus: int | None) -> Any:
        if not (isinstance(other, int) or _is_numpy_integer(other)):
            return NotImplemented
        left, right = (other, self) if reflected else (self, other)
        result = operation(int(left), int(right), *modulus)
        return Whole(result) if isinstance(result, int) else result

    return method


_REFLECTIONS = {
    "add": "__radd__",
    "subtract": "__rsub__",
    "multiply": "__rmul__",
    "divide": "__rtruediv__",
    "remainder": "__rmod__",
    "power": "__rpow__",
}
"""The method that answers for each of NumPy's operations when one of its integers stands on the left."""


class Whole(int):
    """An int that stays exact wherever a Fraction would: a quotient or a negative power is never a float.

    Its sums, differences, products and remainders are again of this class, so that a later division is exact too. What
    is a plain int for a Fraction, such as `x // 2` or `x.numerator`, is a plain int here. Pickles name this class, so
    it must keep its name and its module.
    """

    __slots__ = ()

    __add__ = __radd__ = _exact(operator.add)
    __mul__ = __rmul__ = _exact(operator.mul)
    __sub__, __rsub__ = _exact(operator.sub), _exact(operator.sub, reflected=True)
    __mod__, __rmod__ = _exact(operator.mod), _exact(operator.mod, reflected=True)
    __truediv__, __rtruediv__ = _exact(_quotient), _exact(_quotient, reflected=True)
    __pow__, __rpow__ = _exact(_power), _exact(_power, reflected=True)

    def __neg__(self) -> int:
        return Whole(-int(self))

    def __pos__(self) -> int:
        return self

    def __abs__(self) -> int:
        return Whole(abs(int(self)))

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """Stay exact beside one of NumPy's integers, and be a plain int to it otherwise.

        Only a plain int takes on an array's type. NumPy would read a subclass as an int64 or, if long, as an object.
        """
        if method == "__call__" and not options and ufunc.__name__ in _REFLECTIONS and _is_numpy_integer(inputs[0]):
            return getattr(self, _REFLECTIONS[ufunc.__name__])(inputs[0])
        return getattr(ufunc, method)(*(int(x) if isinstance(x, Whole) else x for x in inputs), **options)
