"""Strategies for optimization problems, and for the errors of their oracles."""

from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from exacticm.model.problem import Problem
from exacticm.routes.noise import Noise, max_delta
from exacticm.run.oracle import Box
from exacticm.strategies.maps import Integers, skewed_basis
from exacticm.strategies.options import HUGE, dimensions, public_strategy, read_bound, read_dimension
from exacticm.strategies.sizes import between, magnitude, spread, vector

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
    """Return a strategy for convex problems in integer variables, by default up to 3.

    Their boxes lie inside [-bound, bound]^n.
    They use squares, abs and max only, so every value is rational and `solve` accepts `noise` for them.
    A bad option raises an InputError that is also Hypothesis's InvalidArgument.
    """
    return _convex_problems(*dimensions(min_dimension, max_dimension), read_bound(bound))


@st.composite
def _convex_problems(draw: st.DrawFn, least: int, most: int, bound: int) -> Problem:
    n = draw(st.integers(least, most))
    box = draw(_boxes(most, bound))
    centre, anchor = draw(_points(box)), draw(_points(box))
    terms = draw(st.lists(_terms(n, centre, bound), min_size=1, max_size=3))
    if draw(st.booleans()):
        terms.append(draw(_bowls(n, centre, bound)))
    # All constraints pass near one point, or else nearly every problem with several would be infeasible.
    constraints = draw(st.lists(_constraints(n, anchor, bound), max_size=3))
    return Problem(minimize=" + ".join(terms), subject_to=constraints, integer=dict(zip(_names(n), box)))


def _affine(draw: st.DrawFn, normal: Integers, through: Integers) -> str:
    """Draw the text of an affine function that is nearly zero at the point `through`.

    Its offset in thirds keeps continuous optima off the lattice.
    """
    constant = Fraction(between(draw, -3, 3), 3) - _height(normal, through)
    return " + ".join([*(f"({a})*{name}" for a, name in zip(normal, _names(len(normal)))), f"({constant})"])


@st.composite
def _terms(draw: st.DrawFn, n: int, through: Integers, bound: int) -> str:
    shape = draw(_SHAPES)
    return shape.format(
        *(_affine(draw, _normal(draw, len(through), bound)[:n], through) for _ in range(shape.count("{}")))
    )


@st.composite
def _bowls(draw: st.DrawFn, n: int, through: Integers, bound: int) -> str:
    """Draw the text of a convex function that is round in a skewed lattice basis, so its level sets may be thin."""
    rows = skewed_basis(draw, n, magnitude(draw, min(bound, 1000)))
    return " + ".join(f"({_affine(draw, row, through)})^2" for row in rows)


@st.composite
def _constraints(draw: st.DrawFn, n: int, anchor: Integers, bound: int) -> str:
    kind, room = draw(_KINDS), spread(draw, magnitude(draw, bound))
    if kind == "level":
        return f"{draw(_terms(n, anchor, bound))} <= {room}"
    if kind == "ellipsoid":
        return f"{draw(_bowls(n, anchor, bound))} <= {room**2}"
    form = _affine(draw, _normal(draw, len(anchor), bound)[:n], anchor)
    return f"0 <= {form} <= {room}/2" if kind == "slab" else f"{form} == 0"


@public_strategy
def milps(
    *, min_dimension: int = 1, max_dimension: int | None = None, bound: int = HUGE
) -> st.SearchStrategy[dict[str, Any]]:
    """Return a strategy for keyword arguments of `exacticm.milp`, by default in up to 3 variables, with integer data.

    `c` and `bounds` are always there, and the other keys only where they say something. Each of the bounds is
    None or lies in [-bound, bound], so a program may be unbounded.
    A bad option raises an InputError that is also Hypothesis's InvalidArgument.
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
        program["integrality"] = draw(st.tuples(*[st.sampled_from((1, 0))] * most))[:n]
    return program


@public_strategy
def noises(*, n: int, B: int) -> st.SearchStrategy[Noise]:
    """Return a strategy for errors that both proofs of Theorem 1 admit, in up to n variables and a box of side B.

    They hold at the default Λ.
    `Noise.wrap` and `solve(..., noise=)` turn one into a legal oracle. They shrink to no error at all.
    A bad option raises an InputError that is also Hypothesis's InvalidArgument.
    """
    dimension, side = read_dimension(n, "n"), read_bound(B, "B")
    largest = Fraction(min(max_delta(dimension, side, method) for method in ("centroid", "milp")))
    return st.builds(
        Noise,
        epsilon=st.sampled_from((0, 1, Fraction(1, 2), Fraction(1, 1000), Fraction(1, HUGE), 10, 1000)),
        delta=st.sampled_from((0, largest, largest / 2, largest / 1000)),
        seed=st.integers(0, 2**32),
    )
