"""Checks the options of a strategy, and makes its repr the call that made it."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any, ParamSpec, TypeVar

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from exacticm import limits
from exacticm.arithmetic.numbers import brief, integer
from exacticm.errors import InputError

HUGE = 10**18
_LARGEST_BOUND = 10**1000
_Options = ParamSpec("_Options")
_Value = TypeVar("_Value")


class InvalidOption(InputError, InvalidArgument):
    """A strategy was given a bad option. It can be caught as our error or as Hypothesis's."""


def public_strategy(
    build: Callable[_Options, st.SearchStrategy[_Value]],
) -> Callable[_Options, st.SearchStrategy[_Value]]:
    """Wrap a function that builds a strategy, so that it raises InvalidOption and the strategy prints as its call."""

    def drawn(draw: st.DrawFn, /, **options: Any) -> Any:
        return draw(build(**options))  # type: ignore[call-arg]

    # A composite strategy prints as a call of the function that draws it.
    drawn.__name__ = drawn.__qualname__ = build.__name__
    first = Parameter("draw", Parameter.POSITIONAL_OR_KEYWORD)
    vars(drawn)["__signature__"] = Signature([first, *signature(build).parameters.values()])
    named = st.composite(drawn)

    @wraps(build)
    def checked(*arguments: _Options.args, **options: _Options.kwargs) -> st.SearchStrategy[_Value]:
        try:
            build(*arguments, **options)
        except InputError as error:
            raise InvalidOption(str(error)) from None
        return named(**options)

    return checked


def read_flag(value: object, name: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be True or False, not {type(value).__name__}")
    return value


def within(value: object, name: str, least: int, most: int) -> int:
    number = integer(value, name)
    if not least <= number <= most:
        raise InputError(f"{name} must be from {least} to {brief(most, 1).lstrip('~≈')}, not {brief(number)}")
    return number


def read_dimension(value: object, name: str, least: int = 1) -> int:
    return within(value, name, least, limits.POLYTOPE_DIMENSION)


def read_bound(value: object, name: str = "bound") -> int:
    """The validated option that bounds the size of drawn numbers.

    Hypothesis prints numbers with `repr`, which the interpreter refuses past 4,300 digits.
    """
    return within(value, name, 1, _LARGEST_BOUND)


def dimensions(min_dimension: object, max_dimension: object) -> tuple[int, int]:
    """The validated least and greatest dimension.

    Values are drawn in the greater dimension and then projected, so that Hypothesis can lower it alone.
    """
    least = read_dimension(min_dimension, "min_dimension")
    most = max(least, 3) if max_dimension is None else read_dimension(max_dimension, "max_dimension", least)
    return least, most
