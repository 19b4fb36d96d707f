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


def observation_2(region: AuditPolytope, width: mpq, direction: Vector) -> Check:
    """`width` and `direction` are what the MILP returned."""
    actual = region.width(direction)
    thinner = thinner_direction(region, actual) if actual == width else None
    note = "the MILP's value is its direction's width, and no direction is thinner"
    truth = any(direction) and actual == width and thinner is None
    return holds("observation-2", note, truth, region, value=width, direction=direction, width=actual, thinner=thinner)


def volume_by_width(region: AuditPolytope, width: mpq) -> Check:
    """The explicit bound that implies Lemma 3. Here and below, `width` is the lattice width."""
    n, note = region.n, "the volume is at least a constant times width^n"
    return bounded_by("lemma-3", note, lambda: least_volume(n) * width**n, region.volume, region, width=width)


def small_is_flat(region: AuditPolytope, width: mpq) -> Check:
    """Lemma 3 itself."""
    if region.volume >= 1:
        return not_applicable("lemma-3", "the volume is not below 1")
    note = "a body of volume below 1 has width at most Flt(n)"
    return bounded_by("lemma-3", note, width, lambda: flatness(region.n), region, volume=region.volume)


def lemma_3(region: AuditPolytope, width: mpq) -> Check:
    """The worse of the two."""
    checks = volume_by_width(region, width), small_is_flat(region, width)
    return max(checks, key=lambda check: (check.verdict == "violated", check.ratio or 0))


def observation_7(region: AuditPolytope, width: mpq, scale: mpq) -> Check:
    """`scale` is the optimum of MILP-1, so the region scaled by it is hollow."""
    if scale == 0:
        return not_applicable("observation-7", "λ* is 0")
    note = "the width is at most Flt(n)/λ*"
    return bounded_by("observation-7", note, width, lambda: flatness(region.n) / scale, region, scale=scale)


def lemma_10(region: AuditPolytope, width: mpq, scale: mpq) -> Check:
    """`scale` is the optimum of MILP-2, or 0 if that is infeasible."""
    n = region.n
    if 2 * n * scale >= 1:
        return not_applicable("lemma-10", "λ* is not below 1/(2n)")
    note = "the width is at most n·Flt(n)/(1 - 2nλ*)"
    return bounded_by("lemma-10", note, width, lambda: n * flatness(n) / (1 - 2 * n * scale), region, scale=scale)


def lemma_10_sharp(region: AuditPolytope, width: mpq, scale: mpq) -> Check:
    """Theorem E."""
    n = region.n
    if (rest := 1 - (n + 1) * scale) <= 0:
        return not_applicable("lemma-10-sharp", "λ* is not below 1/(n + 1)")
    note = "the width is at most Flt(n)/(1 - (n + 1)λ*)"
    return bounded_by("lemma-10-sharp", note, width, lambda: flatness(n) / rest, region, scale=scale)


class Runs:
    """A set of integers, kept as runs, so that a forced branch needs no memory for each slice."""

    def __init__(self) -> None:
        self._last_by_first: dict[int, int] = {}
        self._first_by_last: dict[int, int] = {}

    def add(self, value: int) -> bool:
        """Whether it was new."""
        if any(first <= value <= last for first, last in self._last_by_first.items()):
            return False
        first, last = self._first_by_last.pop(value - 1, value), self._last_by_first.pop(value + 1, value)
        self._last_by_first[first], self._first_by_last[last] = last, first
        return True


class Cover:
    """Watches the slices of one branch go by."""

    def __init__(self, region: AuditPolytope, direction: Vector) -> None:
        self.region, self.direction = region, direction
        low, high = region.extent(direction)
        self.first, self.last = math.ceil(low), math.floor(high)
        self.needed, self.count = self.last - self.first + 1, 0
        self._seen = Runs()

    def section(
        self, height: int, origin: Vector, axes: tuple[Vector, ...], corners: Iterable[Vector]
    ) -> AuditPolytope | Check:
        """The audit's own slice, if the part is the region's at a new height and in unimodular coordinates."""
        self.count += 1
        direction = self.direction
        if not self.first <= height <= self.last or not self._seen.add(height):
            note = "each slice has its own height within the polytope"
        elif dot(direction, origin) != height or any(dot(direction, axis) for axis in axes):
            note = "a slice's coordinates run within its hyperplane"
        elif not self._is_unimodular(origin, axes):
            note = "the change of coordinates is unimodular"
        elif (section := self.region.pulled_back(origin, axes)).vertices != set(corners):
            note = "a slice, mapped back, is the polytope cut by its hyperplane"
        else:
            return section
        numbers = {"direction": direction, "height": height, "origin": origin, "axes": axes}
        return holds("slice-cover", note, False, self.region, **numbers)

    def _is_unimodular(self, origin: Vector, axes: tuple[Vector, ...]) -> bool:
        """With d·d as the volume above a cell of the hyperplane's lattice, the axes span exactly one cell."""
        direction, n = self.direction, self.region.n
        fits = len(axes) == n - 1 and all(is_lattice_vector(vector, n) for vector in (direction, origin, *axes))
        cell = dot(direction, direction)
        return fits and primitive(direction) == direction and abs(determinant([direction, *axes])) == cell

    def complete(self) -> Check:
        note = "every integer height of the polytope gets a slice"
        numbers = {"direction": self.direction, "heights": self.needed, "slices": self.count}
        return holds("slice-cover", note, self.count == self.needed, self.region, **numbers)


def is_lattice_vector(vector: Vector, n: int) -> bool:
    return len(vector) == n and all(getattr(entry, "denominator", 0) == 1 for entry in vector)
