"""Strategies for optimization problems, and for the errors of their oracles."""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from hypothesis import strategies as st

from exacticm.model.problem import Problem
from exacticm.routes.noise import Noise, max_delta
from exacticm.run.oracle import Box
from exacticm.strategies.maps import Integers, skewed_basis
from exacticm.strategies.options import HUGE, dimensions, public_strategy, read_bound, read_dimension
from exacticm.strategies.sizes import between, magnitude, small_vectors, spread, vector

_SHAPES = st.sampled_from(("{}", "({})^2", "abs({})", "max({}, {})"))
_KINDS = st.sampled_from(("level", "ellipsoid", "slab", "equation"))


@st.composite
def _boxes(draw: st.DrawFn, n: int, bound: int) -> Box:
    size = magnitude(draw, bound)
    return [(-spread(draw, size), spread(draw, size)) for _ in range(n)]


@st.composite
def _points(draw: st.DrawFn, box: Box) -> Integers:
    return tuple(low + spread(draw, high - low) for low, high in box)


def _height(normal: Integers, point: Integers) -> int:
    return sum(a * x for a, x in zip(normal, point))


def _normal(draw: st.DrawFn, n: int, bound: int) -> Integers:
    return vector(draw, n, magnitude(draw, min(bound, 1000) + 2))


def _names(n: int) -> list[str]:
    return list("xyz"[:n]) if n <= 3 else [f"x{i + 1}" for i in range(n)]


@public_strategy
def convex_problems(
    *, min_dimension: int = 1, max_dimension: int | None = None, bound: int = HUGE
) -> st.SearchStrategy[Problem]:
    """Return a strategy for Problems in integer variables, made of squares, abs and max, so that they take `noise`.

    `min_dimension`, `max_dimension` and `bound` limit the box, as in `polytopes`.
    """
    return _convex_problems(*dimensions(min_dimension, max_dimension), read_bound(bound))


@st.composite
def _convex_problems(draw: st.DrawFn, least: int, most: int, bound: int) -> Problem:
    n = draw(st.integers(least, most))
    terms = draw(_lists(_terms(n, most, bound), 1))
    if draw(st.booleans()):
        terms.append(draw(_bowls(n, bound)))
    constraints = draw(_lists(_constraints(n, most, bound), 0))
    # The box comes last, so that Hypothesis can drop a variable and keep everything that was drawn before it.
    size = magnitude(draw, bound)
    box, centre, anchor = zip(*(draw(_variables(size, bool(constraints))) for _ in range(n)))
    # All constraints pass near one point, or else nearly every problem with several would be infeasible.
    return Problem(
        minimize=" + ".join(term.at(centre) for term in terms),
        subject_to=[constraint.at(anchor) for constraint in constraints],
        integer=dict(zip(_names(n), box)),
    )


class _Formula(NamedTuple):
    """A text with a gap for each of its affine functions, which are given by their normals and their offsets."""

    text: str
    forms: list[tuple[Integers, Fraction]]

    def at(self, point: Integers) -> str:
        """Return the text in which each affine function has its offset as its value at the point."""
        gaps = []
        for normal, offset in self.forms:
            products = (f"({a})*{name}" for a, name in zip(normal, _names(len(normal))))
            gaps.append(" + ".join([*products, f"({offset - _height(normal, point)})"]))
        return self.text.format(*gaps)


# The strategies of the parts are cached, because building one anew takes longer than drawing from it.
@cache
def _lists(formulas: st.SearchStrategy[_Formula], least: int) -> st.SearchStrategy[list[_Formula]]:
    return st.lists(formulas, min_size=least, max_size=3)


@cache
@st.composite
def _variables(draw: st.DrawFn, size: int, anchored: bool) -> tuple[tuple[int, int], int, int]:
    """Draw a variable's bounds, and its values at the objective's centre and at the constraints' anchor."""
    low, high = -spread(draw, size), spread(draw, size)
    return (low, high), low + spread(draw, high - low), (low + spread(draw, high - low) if anchored else low)


def _affine(draw: st.DrawFn, normal: Integers) -> tuple[Integers, Fraction]:
    """Draw an offset for the normal. It is in thirds, which keeps continuous optima off the lattice."""
    return normal, Fraction(between(draw, -3, 3), 3)


@cache
@st.composite
def _terms(draw: st.DrawFn, n: int, most: int, bound: int) -> _Formula:
    shape = draw(_SHAPES)
    return _Formula(shape, [_affine(draw, _normal(draw, most, bound)[:n]) for _ in range(shape.count("{}"))])


@cache
@st.composite
def _bowls(draw: st.DrawFn, n: int, bound: int) -> _Formula:
    """Draw a convex function that is round in a skewed lattice basis, so its level sets may be thin."""
    rows = skewed_basis(draw, n, magnitude(draw, min(bound, 1000)))
    return _Formula(" + ".join(["({})^2"] * n), [_affine(draw, row) for row in rows])


@cache
@st.composite
def _constraints(draw: st.DrawFn, n: int, most: int, bound: int) -> _Formula:
    kind, room = draw(_KINDS), spread(draw, magnitude(draw, bound))
    if kind in ("level", "ellipsoid"):
        text, forms = draw(_terms(n, most, bound) if kind == "level" else _bowls(n, bound))
        return _Formula(f"{text} <= {room if kind == 'level' else room**2}", forms)
    text = f"0 <= {{}} <= {room}/2" if kind == "slab" else "{} == 0"
    return _Formula(text, [_affine(draw, _normal(draw, most, bound)[:n])])


@public_strategy
def milps(
    *, min_dimension: int = 1, max_dimension: int | None = None, bound: int = HUGE
) -> st.SearchStrategy[dict[str, Any]]:
    """Return a strategy for dicts of arguments for `milp`, with integer data. A program may be unbounded.

    The keys `c` and `bounds` are always there, and the others only where they say something. `min_dimension`,
    `max_dimension` and `bound` limit the variables and their finite bounds, as in `polytopes`.
    """
    return _milps(*dimensions(min_dimension, max_dimension), read_bound(bound))


@st.composite
def _milps(draw: st.DrawFn, least: int, most: int, bound: int) -> dict[str, Any]:
    n = draw(st.integers(least, most))
    box = draw(_boxes(most, bound))
    anchor = draw(_points(box))
    program: dict[str, Any] = {"c": _normal(draw, most, bound)[:n], "bounds": tuple(box[:n])}

    def add(suffix: str, normal: Integers, side: int) -> None:
        for key, entry in ((f"A_{suffix}", normal), (f"b_{suffix}", side)):
            program[key] = (*program.get(key, ()), entry)

    for kind in draw(st.lists(st.sampled_from(("row", "row", "slab", "equation")), max_size=2 * n + 1)):
        normal = _normal(draw, most, bound)[:n]
        height = _height(normal, anchor) + draw(st.integers(-1, 1))
        if kind == "equation":
            add("eq", normal, height)
            continue
        add("ub", normal, height + spread(draw, magnitude(draw, bound)))
        if kind == "slab":
            add("ub", tuple(-a for a in normal), -height)
    sometimes = st.sampled_from((False, False, True))
    if draw(sometimes):
        program["bounds"] = tuple(tuple(None if draw(st.booleans()) else end for end in ends) for ends in box)[:n]
    if draw(sometimes):
        program["integrality"] = tuple(1 - flag for flag in draw(small_vectors(most, 0, 1)))[:n]
    return program


@public_strategy
def noises(*, n: int, B: int) -> st.SearchStrategy[Noise]:
    """Return a strategy for a Noise that both proofs of Theorem 1 admit at the default Λ.

    It suits up to `n` variables and a box of side up to `B`, and shrinks to no error at all.
    """
    dimension, side = read_dimension(n, "n"), read_bound(B, "B")
    largest = Fraction(min(max_delta(dimension, side, method) for method in ("centroid", "milp")))
    return st.builds(
        Noise,
        epsilon=st.sampled_from((0, 1, Fraction(1, 2), Fraction(1, 1000), Fraction(1, HUGE), 10, 1000)),
        delta=st.sampled_from((0, largest, largest / 2, largest / 1000)),
        seed=st.integers(0, 2**32),
    )
