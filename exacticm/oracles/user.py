"""Reads what a user's oracle returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.floats import binary_value, is_float
from exacticm.arithmetic.numbers import (
    Number,
    describe,
    entries,
    infinite_sign,
    is_list,
    public,
    public_vector,
    rational,
)
from exacticm.arithmetic.vectors import Vector
from exacticm.errors import InputError, excerpt
from exacticm.run.functions import BlackBoxFunction, Reading

UserFunction = Callable[[tuple[int, ...]], Any]


class DistortedAnswer(tuple[Number, tuple[Number, ...]]):
    """A plain (value, subgradient) pair that also remembers the exact answer."""

    reading: Reading

    @staticmethod
    def of(reading: Reading) -> DistortedAnswer | Number:
        """Return a reading as a user's oracle would: a pair, or a plain number if it has no direction."""
        if reading.direction is None:
            return public(reading.value)
        answer = DistortedAnswer((public(reading.value), public_vector(reading.direction)))
        answer.reading = reading
        return answer


def read_answer(answer: Any, name: str, point: Vector, *, floats: bool) -> Reading:
    """Return the reading for a user's value or (value, subgradient) pair, or raise InputError if it is malformed."""
    if isinstance(answer, DistortedAnswer):
        return answer.reading
    try:
        if answer is not None and not isinstance(answer, bool) and not is_list(answer):
            return Reading(_number(answer, "the value", floats), None)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise InputError(f"expected a pair (value, subgradient) or a value, not {excerpt(describe(answer))}")
        value, slopes = answer
        direction = entries(slopes, "the subgradient") if is_list(slopes) else None
        if direction is None or len(direction) != len(point):
            raise InputError(
                f"the subgradient must be a sequence of length {len(point)}, not {excerpt(describe(slopes))}"
            )
        return Reading(
            _number(value, "the value", floats),
            tuple(_number(entry, "the subgradient", floats) for entry in direction),
        )
    except InputError as error:
        raise InputError(f"{name} at {excerpt(describe(public_vector(point)))}: {error}") from None


def _number(value: Any, name: str, floats: bool) -> mpq:
    if not is_float(value) or infinite_sign(value) or value != value:
        return rational(value, name)
    if not floats:
        raise InputError(
            f"{name} holds the float {value}, but the oracle claims to be exact: "
            "return int or Fraction, or state its errors as epsilon and delta"
        )
    # Here a float is a result, not a spelling, so its binary value counts.
    return binary_value(value)


def checked(function: UserFunction, name: str, *, floats: bool) -> BlackBoxFunction:
    """Return the user's function as a black box whose answers are validated.

    `floats` says whether they may be floats.
    """
    if not callable(function):
        advice = ": combine several constraints by returning the max of their replies"
        kind = type(function).__name__ + advice * (name == "g" and is_list(function))
        raise InputError(f"{name} must be a function of an integer point, not {kind}")

    def ask(point: Vector) -> Reading:
        coordinates = tuple(map(int, point))
        try:
            answer = function(coordinates)
        except TypeError as error:
            if error.__traceback__ and error.__traceback__.tb_next:
                raise  # It arose inside the function, so it is the user's own.
            raise InputError(f"{name} must take one argument, the point as a tuple: {error}") from error
        return read_answer(answer, f"the oracle {name}", point, floats=floats)

    return ask
