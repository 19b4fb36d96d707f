"""A witness that no integer point satisfies some rows, as the solver of MILP-1 and MILP-2 hands it to the audit.

It is a tree of plain data. Each node speaks of the integer points of a lattice section, in which the first
coordinates are free and the others are fixed. At the root, all are free.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from exacticm.arithmetic.vectors import Vector


class Combination(NamedTuple):
    """The rows at these `places`, times nonnegative `multipliers`, add up to one that is negative throughout."""

    places: Sequence[int]
    multipliers: Sequence[int]


class Split(NamedTuple):
    """The last free coordinate takes the values `first`, `first` + 1 and so on, one in each of the `slices`.

    `below` rules out all lesser values, and `above` all greater ones.
    """

    below: Combination
    first: int
    slices: Sequence[Node]
    above: Combination


class Rebased(NamedTuple):
    """The free coordinates are origin + Σ y[i]·axes[i] for a basis of their lattice, and `inner` speaks of y."""

    origin: Vector
    axes: Sequence[Vector]
    inner: Node


Node = Combination | Split | Rebased


class Witness(NamedTuple):
    """The `tree` shows that no integer point raises all the `rows` to the levels that would beat the optimum.

    The levels are left out, since whoever checks the witness must work them out anyway.
    """

    rows: Sequence[Vector]
    tree: Node
