"""Finds the integer directions in which a region is thin, from a few of its extreme points."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from exacticm.arithmetic.lattice import Axis, chord, reach, split_lattice, thin_basis
from exacticm.arithmetic.matrices import product
from exacticm.arithmetic.vectors import Vector, combine, dot, identity, negated
from exacticm.meter import spend, tick, ticking


class Direction(NamedTuple):
    """An integer direction v as the form (0, v). It is `narrow` if the region meets few of its hyperplanes."""

    form: Vector
    narrow: bool = False


Probe = Callable[[Vector], Vector]
"""A probe returns a point of the region that minimizes a form, or a ray along which the form falls."""


def thin_directions(directions: Sequence[Direction], probe: Probe) -> list[Direction]:
    """Return another basis of the same lattice, with the directions in which the region is thinnest first.

    As in Lenstra's rounding, each step takes a form that vanishes on the chords and rays found so far, and finds its
    two extremes. The chords then span a simplex that approximates the region within a factor that depends on the
    dimension alone, and the rays span all directions in which it is unbounded.
    """
    forms = [direction.form for direction in directions]
    chords: list[Axis] = []
    rays: list[Vector] = []
    pending = identity(len(forms))
    while pending:
        tick()
        spend(4 * len(forms) ** 2)
        weights = pending.pop(0)
        [form] = product([weights], forms)
        first = probe(form)
        last = probe(negated(form)) if first[0] else first
        start, end = ((point[0], *(dot(own, point) for own in forms)) for point in (first, last))
        if last[0]:
            chords.append(chord(start, end))
        else:
            rays.append(end[1:])
        axis = chords[-1][0] if last[0] else rays[-1]
        if rate := dot(weights, axis):
            pending = [combine(rate, other, dot(other, axis), weights) for other in ticking(pending)]
    spend(len(forms) ** 4 // 8)
    finite, infinite = split_lattice(identity(len(forms)), rays) if rays else (identity(len(forms)), [])
    finite = thin_basis(finite, chords)
    infinite = thin_basis(infinite, [(ray, max(map(abs, ray))) for ray in rays])
    narrow = [reach(row, chords) <= 2 for row in ticking(finite)] + [False] * len(infinite)
    return list(map(Direction, product(finite + infinite, forms), narrow))
