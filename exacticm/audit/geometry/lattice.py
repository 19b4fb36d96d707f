"""The audit's search for a thin direction. It enumerates, and solves no linear program."""

import math
from collections.abc import Iterator

from gmpy2 import mpq

from exacticm.arithmetic.lattice import Axis, chord, thin_basis
from exacticm.arithmetic.matrices import determinant, kernel, product, transpose, unimodular_inverse
from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Vector, dot, identity, negated, primitive, rational_dot
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.meter import tick


def _long_chords(polytope: AuditPolytope) -> list[Axis]:
    """Return n chords, each longest in a direction orthogonal to the earlier ones. The polytope must have volume."""
    chords: list[Axis] = []
    for _ in range(polytope.n):
        direction = kernel([top for top, _ in chords], polytope.n)[0]
        chords.append(chord(*(primitive(polytope.summit(side).point) for side in (direction, negated(direction)))))
    return chords


def _thin_directions(chords: list[Axis]) -> list[Vector]:
    """Return a reduced basis of the integer directions. Whatever the reduction returns is checked to be a basis."""
    basis = thin_basis(identity(len(chords)), chords, spanning=True)
    if abs(determinant(basis)) != 1:
        raise RuntimeError("lattice reduction has lost part of the lattice")
    return basis


def long_axes(polytope: AuditPolytope) -> list[Vector]:
    """Return a basis of integer steps along which a polytope of positive volume is long."""
    return transpose(unimodular_inverse(_thin_directions(_long_chords(polytope))))


def thinner_direction(polytope: AuditPolytope, width: mpq) -> Vector | None:
    """Return an integer direction in which the polytope is thinner than `width`, or None if there is none.

    Such a v has |v·c| < width for each chord c, so over n chords the squares add up to less than n·width². Every
    lattice point of that ellipsoid is visited. The choice of chords and basis affects the speed alone.
    """
    if width == 0:
        return None
    if polytope.volume == 0:
        return primitive(kernel(list(polytope.vertices), polytope.n + 1)[0][1:])
    basis = _thin_directions(axes := _long_chords(polytope))
    chords = [[mpq(dot(row, top), bottom) for row in basis] for top, bottom in axes]
    gram = [[rational_dot(left, right) for right in zip(*chords)] for left in zip(*chords)]
    for i in range(polytope.n):
        for j in range(i + 1, polytope.n):
            ratio = gram[j][i] / gram[i][i]
            gram[j] = [below - ratio * above for above, below in zip(gram[i], gram[j])]
    for weights in _ellipsoid(gram, (), polytope.n * width * width):
        if any(weights) and all(abs(rational_dot(weights, each)) < width for each in chords):
            [direction] = product([weights], basis)
            if polytope.width(direction) < width:
                return direction
    return None


def _ellipsoid(upper: list[list[mpq]], tail: Vector, room: mpq) -> Iterator[Vector]:
    """Yield the integer points inside an ellipsoid up to sign, by Fincke and Pohst's enumeration.

    `upper` is the Gram matrix after elimination, `tail` holds the last coordinates, which are already fixed, and `room`
    is what they leave of the squared radius.
    """
    i = len(upper) - len(tail) - 1
    if i < 0:
        yield tail
        return
    tick()
    pivot = upper[i][i]
    centre = -rational_dot(upper[i][i + 1 :], tail) / pivot if tail else ZERO
    for start, step in ((math.ceil(centre), 1), (math.ceil(centre) - 1, -1))[: 2 if any(tail) else 1]:
        value = start
        while (used := pivot * (value - centre) ** 2) < room:
            yield from _ellipsoid(upper, (value, *tail), room - used)
            value += step
