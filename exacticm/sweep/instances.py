"""Seeded families of convex integer problems on the box [0, B]^n, as plain data that JSON can hold.

All are built from polynomials, abs and max, so each can also be given a hostile oracle.
"""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypedDict

GENERATOR = 1
"""The version of the generator, which goes up whenever a seed comes to give another instance."""

_Vector = Sequence[int | Fraction]
_Statement = tuple[str, list[str]]


class Instance(TypedDict):
    """One drawn problem. `problem` holds the arguments of Problem, and `noise` those of Noise."""

    index: int
    family: str
    problem: dict[str, Any]
    noise: dict[str, Any] | None


class _Draw(random.Random):
    n: int
    side: int

    def integer_point(self) -> list[int]:
        return [self.randint(0, self.side) for _ in range(self.n)]

    def target(self) -> list[Fraction]:
        """Return a rational point, which at times lies outside the box and so puts the optimum on its boundary."""
        margin = self.side * self.choice((0, 0, 0, 2))
        return [Fraction(self.randint(-margin, 7 * self.side + margin), 7) for _ in range(self.n)]

    def normal(self, size: int = 9) -> list[int]:
        entries = [self.randint(-size, size) for _ in range(self.n)]
        return entries if any(entries) else self.normal(size)

    def axes(self) -> list[list[int]]:
        return [[int(i == j) for j in range(self.n)] for i in range(self.n)]

    def round_matrix(self) -> list[list[int]]:
        """Return a diagonally dominant matrix, which is therefore nonsingular."""
        return [[self.randint(-3, 3) + (3 * self.n + 1) * entry for entry in axis] for axis in self.axes()]

    def unimodular_matrix(self) -> list[list[int]]:
        rows = self.axes()
        for step in range(2 * self.n if self.n > 1 else 0):
            factor = self.choice((-1, 1)) * self.randint(1, 6)
            changed, other = step % self.n, (step + self.randrange(1, self.n)) % self.n
            rows[changed] = [a + factor * b for a, b in zip(rows[changed], rows[other])]
        return rows


def _form(normal: Sequence[int], through: _Vector) -> str:
    """normal·(x - through), multiplied out."""
    terms = [{1: "", -1: "-"}.get(a, f"{a}*") + f"x{i}" for i, a in enumerate(normal, 1) if a]
    constant = -sum(a * x for a, x in zip(normal, through))
    return " + ".join([*terms, str(constant)] if constant else terms).replace("+ -", "- ")


def _powers(rows: Sequence[Sequence[int]], centre: _Vector, degree: int) -> str:
    return " + ".join(f"({_form(row, centre)})^{degree}" for row in rows)


def _quadratic(draw: _Draw) -> _Statement:
    return _powers(draw.round_matrix(), draw.target(), 2), []


def _piecewise(draw: _Draw) -> _Statement:
    centre = draw.target()
    pieces = [f"abs({_form(row, centre)})" for row in (*draw.round_matrix(), draw.normal())]
    return draw.choice((" + ".join(pieces), f"max({', '.join(pieces)})")), []


def _quartic(draw: _Draw) -> _Statement:
    return f"{_powers(draw.round_matrix(), draw.target(), 4)} + {_powers([draw.normal()], draw.target(), 2)}", []


def _skewed(draw: _Draw) -> _Statement:
    centre = draw.target()
    return " + ".join(f"{100**i}*{_powers([row], centre, 2)}" for i, row in enumerate(draw.unimodular_matrix())), []


def _constrained(draw: _Draw) -> _Statement:
    """A ball and half-spaces, all of which hold one integer point."""
    inside, centre = draw.integer_point(), draw.target()
    radius_squared = sum((a - b) ** 2 for a, b in zip(inside, centre))
    constraints = [f"{_powers(draw.axes(), centre, 2)} <= {radius_squared}"]
    constraints += [f"{_form(draw.normal(), inside)} <= {draw.randint(0, draw.side)}" for _ in range(draw.n)]
    linear = _form(draw.normal(), [0] * draw.n)
    return draw.choice((linear, _quadratic(draw)[0])), constraints


def _infeasible(draw: _Draw) -> _Statement:
    """A slab between two lattice hyperplanes, a ball inside a lattice cell, or a ball beyond a half-space."""
    point, normal = draw.integer_point(), draw.normal()
    middle, radius = [x + Fraction(1, 2) for x in point], draw.randint(1, draw.side)
    choices = (
        [f"1/4 <= {_form(normal, point)} <= 3/4"],
        [f"{_powers(draw.axes(), middle, 2)} <= {Fraction(draw.n, 5)}"],
        [f"{_powers(draw.axes(), point, 2)} <= {radius**2}", f"{_form([1] * draw.n, point)} >= {draw.n * radius + 1}"],
    )
    return _quadratic(draw)[0], draw.choice(choices)


def _ties(draw: _Draw) -> _Statement:
    """Return a problem with many optima: along a valley, at the corners of a cell, or on a plateau."""
    point = draw.integer_point()
    middle = [x + Fraction(1, 2) for x in point]
    distance = " + ".join(f"abs({_form(axis, point)})" for axis in draw.axes())
    choices = (
        f"({_form(draw.normal(3), point)} - 1/2)^2",
        _powers(draw.axes(), middle, 2),
        f"max({distance}, {draw.randint(1, 3)})",
    )
    return draw.choice(choices), []


FAMILIES: dict[str, Callable[[_Draw], _Statement]] = {
    "quadratic": _quadratic,
    "piecewise": _piecewise,
    "quartic": _quartic,
    "skewed": _skewed,
    "constrained": _constrained,
    "infeasible": _infeasible,
    "ties": _ties,
}


def instance(seed: int, index: int, dimensions: Sequence[int], bounds: Sequence[int]) -> Instance:
    """Return the instance with this index, which depends on nothing but the arguments.

    The first 14·|dimensions|·|bounds| instances hold each size in each family, once exact and once not.
    """
    draw = _Draw(f"{seed} {index}")
    lap, size = divmod(index, len(dimensions) * len(bounds))
    draw.n, draw.side = dimensions[size % len(dimensions)], bounds[size // len(dimensions)]
    # The number of families is odd, so this one counter runs through every pair of a family and a parity.
    kind = lap + size
    family = list(FAMILIES)[kind % len(FAMILIES)]
    objective, constraints = FAMILIES[family](draw)
    box = {f"x{i}": ["0", str(draw.side)] for i in range(1, draw.n + 1)}
    noise = {"epsilon": draw.choice(("0", "1/1000", "1/10", "5")), "delta": "max", "seed": draw.randrange(10**6)}
    problem = {"minimize": objective, "subject_to": constraints, "integer": box}
    return {"index": index, "family": family, "problem": problem, "noise": noise if kind % 2 else None}
