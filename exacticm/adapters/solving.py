"""What both solvers share: the options that they pass on, and the numbers that they hand back."""

import inspect
import math
from collections.abc import Iterable, Mapping
from typing import Any

from gmpy2 import mpq

from exacticm.api.solve import solve
from exacticm.arithmetic.floats import binary_value, is_float, nearest_double
from exacticm.arithmetic.numbers import ONE, Number, rational
from exacticm.errors import InputError, excerpt, suggestion
from exacticm.result import Result


def solve_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments for `exacticm.solve`, from the options given to an adapter.

    cvxpy keeps the word `method` for itself, so `algorithm` stands for it.
    """
    known = [*list(inspect.signature(solve).parameters)[1:], "algorithm"]
    for name in given:
        if name not in known:
            hint = suggestion(str(name), known) or f"; the options are {', '.join(known)}"
            raise InputError(f"unknown option '{excerpt(str(name))}'{hint}")
    if "algorithm" in given and "method" in given:
        raise InputError("give only one of method and algorithm")
    return {"method" if name == "algorithm" else name: value for name, value in given.items()}


def start_from(values: Iterable[tuple[str, Any]]) -> dict[str, Any] | None:
    """Return the `start` for the variables' present values, by name, without any that are not finite."""
    known = [(name, x) for name, x in values if x is not None and (not is_float(x) or math.isfinite(x))]
    return {name: binary_value(x) if is_float(x) and abs(x) > 2**53 else x for name, x in known} or None


def is_within_tolerance(result: Result, options: Mapping[str, Any]) -> bool:
    """Whether the point is proved feasible, and its value proved as near the optimum as was asked."""
    low, high, asked = result.lower_bound, result.upper_bound, options.get("tolerance")
    if not result.success or low is None or high is None:
        return False
    tolerance = mpq(1, 10**9) if asked is None else rational(asked, "tolerance")
    below, above = rational(low, "the lower bound"), rational(high, "the upper bound")
    return above - below <= tolerance * max(ONE, abs(below), abs(above))


def plain(value: Number) -> int | float:
    """The nearest float, except that an integer which no float holds stays an int."""
    double = nearest_double(mpq(value.numerator, value.denominator))
    return int(value) if isinstance(value, int) and double != value else double
