"""A corner of the audit's polytope, and the pivot that leads from it to the next."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import mul

from gmpy2 import divexact, mpq, mpz

from exacticm.arithmetic.packing import Packing
from exacticm.arithmetic.vectors import Vector, dot, identity
from exacticm.audit.geometry.measures import Term, moment_term, volume_term

_BITS = 24
"""The packing starts with room for vectors of this length, which is enough for the first tilt."""


def length_bits(direction: Sequence[int]) -> int:
    """Return a multiple of 8 such that the direction is shorter than 2 to that power."""
    return (sum(map(abs, direction)).bit_length() | 7) + 1


@lru_cache(maxsize=64)
def _packing(n: int, bits: int) -> Packing:
    """Return a packing that holds every minor of n vectors shorter than 2^bits, by Hadamard's bound."""
    return Packing(n, n * bits)


class Corner:
    """A basic solution: n tight rows, the point where they meet, and the n edges from it.

    `point` is homogeneous, and `point[0]` is the determinant of the held rows. Edge j raises the slack of the row whose
    bit is `held[j]` by `point[0]`, and keeps the other held rows tight.

    `lines[i]` packs coordinate i of all the edges, so that one dot product gives a direction's rate along each of them.
    Coordinates and rates are minors, and the packing holds them if the normals and the direction are below 2^`bits`.
    """

    __slots__ = ("bits", "held", "lines", "mask", "moments", "point", "vertex")

    def __init__(self, point: Sequence[int], held: list[int], lines: Sequence[int], bits: int) -> None:
        self.point, self.held, self.mask, self.lines, self.bits = point, held, sum(held), lines, bits
        self.vertex: Vector = ()
        self.moments: dict[Vector, Term] = {}

    @staticmethod
    def origin(n: int) -> Corner:
        """Return the origin with the axes as its edges. It holds no row yet."""
        return Corner([mpz(1), *[mpz(0)] * n], [0] * n, list(map(_packing(n, _BITS).pack, identity(n))), _BITS)

    @property
    def edges(self) -> list[Vector]:
        return list(zip(*map(_packing(len(self.held), self.bits).unpack, self.lines)))

    def rates(self, direction: Sequence[int], bits: int) -> list[int]:
        """Return the direction's dot product with each edge. `bits` are its `length_bits`."""
        if bits > self.bits or not direction:
            return [dot(direction, edge) for edge in self.edges]
        return _packing(len(direction), self.bits).unpack(sum(map(mul, direction, self.lines)))

    def volume(self, form: Vector, bits: int) -> mpq:
        """Return this corner's `volume_term` for a tilt with these `length_bits`."""
        return volume_term(dot(form, self.point[1:]), self.point[0], self.rates(form, bits))

    def moment(self, form: Vector) -> Term:
        if form not in self.moments:
            self.moments[form] = moment_term(self.point, self.edges, form)
        return self.moments[form]

    def pivots(
        self, normal: Vector, bits: int, slack: int, key: int, edges: Iterable[int]
    ) -> tuple[list[Corner], list[int]]:
        """Return the corners at which some edges meet a row, and the row's rate along every edge.

        The row is given by its normal, that normal's `length_bits`, its dot product with `point`, and its bit. The
        divisions are exact, as in Bareiss' elimination.
        """
        n, (old, *place) = len(self.held), self.point
        if bits > self.bits:
            self.lines, self.bits = list(map(_packing(n, bits).pack, zip(*self.edges))), bits
        lines, packing = self.lines, _packing(n, self.bits)
        packed = sum(map(mul, normal, lines))
        rates, found = packing.unpack(packed), []
        for j in edges:
            rate, along, held = rates[j], packing.across(lines, j), self.held[:]
            if rate < 0:
                rate, along = -rate, [-entry for entry in along]
            # With its own rate lowered by the determinant, the update turns edge j into `along`.
            others, held[j] = packed - packing.alone(old, j), key
            point = [rate, *[divexact(rate * x - slack * y, old) for x, y in zip(place, along)]]
            moved = [divexact(rate * line - y * others, old) for line, y in zip(lines, along)]
            found.append(Corner(point, held, moved, self.bits))
        return found, rates
