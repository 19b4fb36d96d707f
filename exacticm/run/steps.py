"""The steps that the paper's search reports to its listeners, as plain data.

Coordinates are those of the current slice, except inside a reply, which uses those of the original box.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, Vector
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.lattice.slices import Chart, Slice
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.run.oracle import Reply


class Why(Enum):
    """These are the reasons for which the search branches."""

    SMALL = "the volume is below 1"
    HOLLOW = "no integer point lies deep inside"
    THIN = "the polytope is too thin for a cut from values"
    FORCED = "the oracle's error leaves the cut too shallow"
    DECLINED = "the rule named no point"
    STALLED = "the cut at the rule's point removes nothing"


@dataclass(frozen=True)
class Entered:
    """A subproblem starts. It is the whole box, or a `part` of the body that last branched."""

    body: VertexPolytope
    chart: Chart
    part: Slice | None


@dataclass(frozen=True)
class Chosen:
    """The rule has chosen the pair (x*, λ*) for the present body."""

    query: Query


@dataclass(frozen=True)
class Queried:
    """The oracle has answered a query."""

    reply: Reply


class Stencil(NamedTuple):
    """The quick cut rests on the values at a point, and one step from it either way along each axis."""

    point: Vector
    axes: tuple[Vector, ...]


class ValueCone(NamedTuple):
    """The cone cut rests on the apex being no better than the `others`. `normals` are of their hull's facets there."""

    apex: Vector
    others: tuple[Vector, ...]
    normals: tuple[Vector, ...]


@dataclass(frozen=True)
class Cut:
    """The search has cut `body` down to `after` by normal·(y - point) <= correction, at the `query`'s point.

    The normal is that of the reply at the point, unless the cut comes from `values`.
    """

    body: VertexPolytope
    after: VertexPolytope
    point: Vector
    query: Query
    normal: Point
    correction: mpq
    reply: Reply
    values: Stencil | ValueCone | None = None


@dataclass(frozen=True)
class Levelled:
    """The reply at the chosen point ends the subproblem: along it, the function falls too little or not at all.

    With `everywhere` the reply is the zero vector, and ends the run.
    """

    reply: Reply
    everywhere: bool


@dataclass(frozen=True)
class Sieving:
    """A line on which the cut failed is searched by its values."""


@dataclass(frozen=True)
class Shadow:
    """On a line that is searched by values, those at `anchor` and `point` rule out all from `point` to `last`."""

    anchor: int
    point: int
    last: int


@dataclass(frozen=True)
class Enumerating:
    """The search is about to list `count` slices or points of a body of dimension `n`, which no bound covers."""

    n: int
    count: int


@dataclass(frozen=True)
class Branched:
    """The body is divided into slices along `direction`, in which it has this `width`.

    `query` is None if the rule was not asked for a point.
    """

    body: VertexPolytope
    why: Why
    query: Query | None
    width: mpq
    direction: Vector


@dataclass(frozen=True)
class Left:
    """A subproblem has ended, with all its slices."""

    body: VertexPolytope


Step = Entered | Chosen | Queried | Cut | Levelled | Sieving | Shadow | Enumerating | Branched | Left
Listener = Callable[[Step], None]
