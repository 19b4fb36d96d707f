"""The options that say how large a drawn value may be, and the numbers drawn under them."""

from hypothesis import strategies as st

from exacticm import limits
from exacticm.arithmetic.numbers import brief, integer
from exacticm.errors import InputError

HUGE = 10**18
_LARGEST_BOUND = 10**1000


def within(value: object, name: str, least: int, most: int) -> int:
    number = integer(value, name)
    if not least <= number <= most:
        raise InputError(f"{name} must be from {least} to {brief(most, 1).lstrip('~')}, not {brief(number)}")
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


def magnitudes(bound: int) -> st.SearchStrategy[int]:
    """Sizes up to the bound. Most are small, because that is where lattice points make a difference."""
    return st.sampled_from([min(size, bound) for size in (3, 3, 10, 10, 100, 10**6, bound)])


def vectors(n: int, size: int) -> st.SearchStrategy[tuple[int, ...]]:
    return st.tuples(*[st.integers(-size, size)] * n)


@st.composite
def spread(draw: st.DrawFn, size: int) -> int:
    """Integers from 0 to `size`, spread over the whole range.

    On a wide range Hypothesis favours short integers, so the leading digit is drawn separately.
    """
    step = size // 10
    return draw(st.integers(0, 9)) * step + draw(st.integers(0, size - 9 * step))
