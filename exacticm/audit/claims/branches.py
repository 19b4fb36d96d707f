"""The claims about a branch: that the polytope is flat, and that its slices lose nothing."""

import math
from collections.abc import Iterable

from gmpy2 import mpq

from exacticm.arithmetic.matrices import determinant
from exacticm.arithmetic.vectors import Vector, dot, primitive
from exacticm.audit.checks import Check, bounded_by, holds, not_applicable
from exacticm.audit.constants import flatness, least_volume
from exacticm.audit.geometry.lattice import thinner_direction
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.audit.geometry.witnesses import is_lattice_vector


def observation_2(polytope: AuditPolytope, width: mpq, direction: Vector) -> Check:
    """Check that the `width` which the MILP returned is the lattice width, and that `direction` attains it."""
    actual = polytope.width(direction)
    thinner = thinner_direction(polytope, actual) if actual == width else None
    note = "the MILP's value is its direction's width, and no direction is thinner"
    truth = any(direction) and actual == width and thinner is None
    return holds(
        "observation-2", note, truth, polytope, value=width, direction=direction, width=actual, thinner=thinner
    )


def volume_by_width(polytope: AuditPolytope, width: mpq) -> Check:
    """Check the explicit bound on the volume that implies Lemma 3. Here and below, `width` is the lattice width."""
    n, note = polytope.n, "the volume is at least a constant times width^n"
    return bounded_by("lemma-3", note, lambda: least_volume(n) * width**n, polytope.volume, polytope, width=width)


def small_is_flat(polytope: AuditPolytope, width: mpq) -> Check:
    """Check that a polytope of volume below 1 has a lattice width of at most Flt(n), which is Lemma 3."""
    if polytope.volume >= 1:
        return not_applicable("lemma-3", "the volume is not below 1")
    note = "a body of volume below 1 has width at most Flt(n)"
    return bounded_by("lemma-3", note, width, lambda: flatness(polytope.n), polytope, volume=polytope.volume)


def lemma_3(polytope: AuditPolytope, width: mpq) -> Check:
    """Check both forms of the bound on a small polytope's width, and return the one that is violated or tighter."""
    checks = volume_by_width(polytope, width), small_is_flat(polytope, width)
    return max(checks, key=lambda check: (check.verdict == "violated", check.ratio or 0))


def observation_7(polytope: AuditPolytope, width: mpq, scale: mpq) -> Check:
    """Check that the lattice width is at most Flt(n)/λ*, where `scale` is the optimum λ* of MILP-1."""
    if scale == 0:
        return not_applicable("observation-7", "λ* is 0")
    note = "the width is at most Flt(n)/λ*"
    return bounded_by("observation-7", note, width, lambda: flatness(polytope.n) / scale, polytope, scale=scale)


def lemma_10(polytope: AuditPolytope, width: mpq, scale: mpq) -> Check:
    """Check that the width is at most n·Flt(n)/(1 - 2nλ*), for the optimum λ* of MILP-2, or 0 if it has none."""
    n = polytope.n
    if 2 * n * scale >= 1:
        return not_applicable("lemma-10", "λ* is not below 1/(2n)")
    note = "the width is at most n·Flt(n)/(1 - 2nλ*)"
    return bounded_by("lemma-10", note, width, lambda: n * flatness(n) / (1 - 2 * n * scale), polytope, scale=scale)


def lemma_10_sharp(polytope: AuditPolytope, width: mpq, scale: mpq) -> Check:
    """Check that the lattice width is at most Flt(n)/(1 - (n + 1)λ*), which is Theorem E."""
    n = polytope.n
    if (rest := 1 - (n + 1) * scale) <= 0:
        return not_applicable("lemma-10-sharp", "λ* is not below 1/(n + 1)")
    note = "the width is at most Flt(n)/(1 - (n + 1)λ*)"
    return bounded_by("lemma-10-sharp", note, width, lambda: flatness(n) / rest, polytope, scale=scale)


class Runs:
    """A set of integers, kept as runs, so that a forced branch needs no memory for each slice."""

    def __init__(self) -> None:
        self._last_by_first: dict[int, int] = {}
        self._first_by_last: dict[int, int] = {}

    def add(self, value: int) -> bool:
        """Insert an integer, and return whether it was new."""
        if any(first <= value <= last for first, last in self._last_by_first.items()):
            return False
        first, last = self._first_by_last.pop(value - 1, value), self._last_by_first.pop(value + 1, value)
        self._last_by_first[first], self._first_by_last[last] = last, first
        return True


class Cover:
    """Checks, one slice at a time, that the slices of a branch hold every integer point of the polytope."""

    def __init__(self, polytope: AuditPolytope, direction: Vector) -> None:
        self.polytope, self.direction = polytope, direction
        low, high = polytope.extent(direction)
        self.first, self.last = math.ceil(low), math.floor(high)
        self.needed, self.count = self.last - self.first + 1, 0
        self._seen = Runs()

    def section(
        self, height: int, origin: Vector, axes: tuple[Vector, ...], corners: Iterable[Vector]
    ) -> AuditPolytope | Check:
        """Return the audit's own copy of a slice that the search reports, or the violated check if it is wrong.

        It must lie at a new height, have unimodular coordinates, and have the `corners` that the audit finds.
        """
        self.count += 1
        direction = self.direction
        if not self.first <= height <= self.last or not self._seen.add(height):
            note = "each slice has its own height within the polytope"
        elif dot(direction, origin) != height or any(dot(direction, axis) for axis in axes):
            note = "a slice's coordinates run within its hyperplane"
        elif not self._is_unimodular(origin, axes):
            note = "the change of coordinates is unimodular"
        elif (section := self.polytope.pulled_back(origin, axes)).vertices != set(corners):
            note = "a slice, mapped back, is the polytope cut by its hyperplane"
        else:
            return section
        numbers = {"direction": direction, "height": height, "origin": origin, "axes": axes}
        return holds("slice-cover", note, False, self.polytope, **numbers)

    def _is_unimodular(self, origin: Vector, axes: tuple[Vector, ...]) -> bool:
        """Return whether the axes are a basis of the hyperplane's lattice, for which |det(d, axes)| must be d·d."""
        direction, n = self.direction, self.polytope.n
        fits = len(axes) == n - 1 and all(is_lattice_vector(vector, n) for vector in (direction, origin, *axes))
        cell = dot(direction, direction)
        return fits and primitive(direction) == direction and abs(determinant([direction, *axes])) == cell

    def complete(self) -> Check:
        note = "every integer height of the polytope gets a slice"
        numbers = {"direction": self.direction, "heights": self.needed, "slices": self.count}
        return holds("slice-cover", note, self.count == self.needed, self.polytope, **numbers)
