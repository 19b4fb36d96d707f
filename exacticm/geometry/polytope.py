"""The public `Polytope`, which checks its input and answers in Python's own numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, reduce
from os import PathLike
from typing import Any

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.near_dependence import warn_of_dependent_pairs
from exacticm.arithmetic.near_misses import watching_floats
from exacticm.arithmetic.numbers import (
    HALF,
    ONE,
    ZERO,
    Number,
    describe,
    is_list,
    plain_vector,
    public,
    public_vector,
    rational,
    rational_matrix,
    rational_vector,
)
from exacticm.arithmetic.vectors import Vector, at_most, dot, homogeneous, integral, negated, rational_dot
from exacticm.display import renderer
from exacticm.errors import InputError
from exacticm.geometry.lattice.hulls import homothet, integer_hull, minkowski_sum
from exacticm.geometry.lattice.points import count_points, in_own_lattice, integer_points, is_hollow
from exacticm.geometry.lattice.programs import Query, deepest_point, nearest_to_centroid
from exacticm.geometry.lattice.slices import Chart, slices
from exacticm.geometry.lattice.width import lattice_width, reduced_basis
from exacticm.geometry.measure.lawrence import measures
from exacticm.geometry.measure.triangulation import Triangulation
from exacticm.geometry.vertex_polytope import VertexPolytope

Coordinates = tuple[Number, ...]
Halfspace = tuple[tuple[int, ...], Number]


class Polytope:
    """The set of all x with `A`·x <= `b`, in dimension up to 12. It may be flat, a point or empty.

    A polytope never changes, and is hashable. Raises InputError if the set is unbounded. An empty polytope raises it
    when asked for a centroid, width or plot, and so do operands in different spaces.
    """

    # So that NumPy leaves `array + polytope` to this class.
    __array_ufunc__ = None

    @watching_floats()
    def __init__(self, A: object, b: object) -> None:
        normals = rational_matrix(A, "A")
        bounds = rational_vector(b, "b", len(normals))
        if not normals:
            raise InputError("A has no rows, so the polyhedron is unbounded")
        warn_of_dependent_pairs([(-bound, *normal) for normal, bound in zip(normals, bounds)])
        self._body = VertexPolytope.from_rows(require_dimension(len(normals[0])), map(at_most, normals, bounds))

    @staticmethod
    @watching_floats()
    def from_vertices(points: object) -> Polytope:
        """Return the convex hull of one or more `points`. This is a static method."""
        rows = rational_matrix(points, "points")
        if not rows:
            raise InputError("points is empty, which leaves the dimension unknown")
        return polytope_of(VertexPolytope.from_points(require_dimension(len(rows[0])), rows))

    @property
    def dimension(self) -> int:
        """The dimension of the affine hull, or -1 if the polytope is empty."""
        return self._body.dimension

    @property
    def ambient_dimension(self) -> int:
        """The dimension of the surrounding space."""
        return self._body.n

    @cached_property
    def vertices(self) -> tuple[Coordinates, ...]:
        """The vertices, in lexicographic order."""
        return tuple(map(public_vector, sorted(self._body.vertices)))

    @cached_property
    def facets(self) -> tuple[Halfspace, ...]:
        """A pair (a, b) for each facet a·x <= b, where a is a primitive integer vector."""
        return tuple(sorted(map(_halfspace, self._body.rows)))

    @cached_property
    def equations(self) -> tuple[Halfspace, ...]:
        """Independent pairs (a, b) for the equations a·x = b of the affine hull. The empty polytope has 0·x = -1."""
        if self._body.is_empty:
            return (((0,) * self._body.n, public(-1)),)
        return tuple(sorted(max(_halfspace(row), _halfspace(negated(row))) for row in self._body.equations))

    @cached_property
    def triangulation(self) -> tuple[tuple[Coordinates, ...], ...]:
        """Simplices that tile the polytope, each as its vertices."""
        points = list(map(public_vector, self._body.vertices))
        simplices = Triangulation(self._body).simplices() if points else ()
        return tuple(tuple(points[i] for i in simplex) for simplex in simplices)

    @cached_property
    def volume(self) -> Number:
        """The volume, which is 0 for a flat polytope."""
        return public(measures(self._body).volume if self._body.is_full else 0)

    @cached_property
    def centroid(self) -> Coordinates:
        """The centre of gravity, taken within the affine hull."""
        self._require_points("centroid")
        return public_vector(measures(self._body).centroid)

    def width(self, direction: object) -> Number:
        """Return the maximum of `direction`·x less its minimum."""
        self._require_points("width")
        return public(self._body.width(rational_vector(direction, "direction", self._body.n)))

    def lattice_width(self) -> tuple[Number, tuple[int, ...]]:
        """Return the least width over nonzero integer directions, and a direction that attains it."""
        self._require_points("lattice width")
        if self._body.n == 0:
            raise InputError("a space of dimension 0 has no direction")
        width, direction = lattice_width(self._body)
        return public(width), plain_vector(direction)

    @watching_floats()
    def cut(self, a: object, b: object) -> Polytope:
        """Return the part where `a`·x <= `b`."""
        return polytope_of(self._body.cut(at_most(rational_vector(a, "a", self._body.n), rational(b, "b"))))

    def slices(self, direction: object) -> Iterator[tuple[Polytope, tuple[int, ...], tuple[tuple[int, ...], ...]]]:
        """Yield (slice, origin, axes) for each integer value of `direction`·x, from the middle outward.

        The direction is a primitive integer vector. The map y -> origin + Σ yⱼ·axesⱼ takes the slice back, and its
        integer points onto those of the hyperplane.
        """
        vector = rational_vector(direction, "direction", self._body.n)
        if not any(vector) or integral(vector) != vector:
            raise InputError("direction must be a nonzero integer vector whose entries have no common divisor")
        found = () if self._body.is_empty else slices(self._body, integral(vector), reduced_basis(self._body))
        return (
            (polytope_of(s.body), plain_vector(s.chart.origin), tuple(map(plain_vector, s.chart.axes))) for s in found
        )

    def integer_points(self) -> Iterator[tuple[int, ...]]:
        """Yield each integer point once, in no promised order."""
        return map(plain_vector, integer_points(self._body, Chart.whole(self._body.n)))

    def count_integer_points(self) -> int:
        """Return the number of integer points, without listing them."""
        return int(count_points(self._body))

    def integer_hull(self) -> Polytope:
        """Return the convex hull of the integer points, which may be empty.

        Raises InputError after a few seconds if the hull is likely to have thousands of facets.
        """
        return polytope_of(integer_hull(self._body, patient=False))

    @cached_property
    def is_hollow(self) -> bool:
        """Whether no integer point is interior. A flat polytope is hollow."""
        return is_hollow(self._body)

    def nearest_to_centroid(self) -> tuple[tuple[int, ...], Number] | None:
        """Return (x, λ) for the least λ at which the polytope, scaled by λ about its centroid, holds an integer x.

        This is MILP-1. The result is None if the affine hull has no integer point.
        """
        self._require_points("centroid")
        return self._optimum(nearest_to_centroid, ZERO)

    def deepest_point(self) -> tuple[tuple[int, ...], Number] | None:
        """Return (x, λ) for the greatest λ <= 1/2 at which an integer x has x + λ·(P - P) inside P.

        This is MILP-2. The result is None if the polytope has no integer point.
        """
        return self._optimum(deepest_point, HALF)

    def _optimum(
        self, program: Callable[[VertexPolytope], Query], of_a_point: mpq
    ) -> tuple[tuple[int, ...], Number] | None:
        if (own := in_own_lattice(self._body)) is None:
            return None
        body, chart = own
        query = program(body) if body.n else Query((), of_a_point)
        return None if query.point is None else (plain_vector(chart.point(query.point)), public(query.scale))

    @watching_floats()
    def image(self, matrix: object, shift: object = None) -> Polytope:
        """Return the image under x -> `matrix`·x + `shift`. The matrix may be singular or not square."""
        rows = rational_matrix(matrix, "matrix", self._body.n)
        if not (m := require_dimension(len(rows))):
            raise InputError("matrix has no rows")
        offset = [ZERO] * m if shift is None else rational_vector(shift, "shift", m)
        points = [[rational_dot(row, vertex) + t for row, t in zip(rows, offset)] for vertex in self._body.vertices]
        return polytope_of(VertexPolytope.from_points(m, points))

    def polar(self) -> Polytope:
        """Return the polar about the origin. Raises InputError unless the origin is interior."""
        body = self._body
        if not body.is_full:
            cause = "the polytope is empty" if body.is_empty else "the polytope is flat, so it has no interior"
        elif (least := min((row[0] for row in body.rows), default=1)) <= 0:
            where = "outside the polytope" if least < 0 else "on the polytope's boundary"
            cause = f"the origin lies {where}. Shift it first, as in (p - p.centroid).polar()"
        else:
            return polytope_of(VertexPolytope.from_rows(body.n, (at_most(vertex, 1) for vertex in body.vertices)))
        raise InputError(f"the polar is bounded only if the origin is an interior point, but {cause}")

    def write(self, path: str | PathLike[str]) -> None:
        """Write the inequalities if `path` ends in .ine, or the vertices if in .ext.

        A further .gz compresses the file. It is written whole or not at all, and InputError says why it was not.
        """
        renderer("PolytopeFile").write(self, path)

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the polytope, in dimension 2 or 3, and return the Matplotlib figure.

        A new figure may skew its axes to suit the polytope. Your own axes `ax` keep the true coordinates. Raises
        InputError if Matplotlib is missing.
        """
        self._require_points("picture")
        return renderer("PolytopeFigure").plot(self._body, ax)

    def __and__(self, other: object) -> Polytope:
        """Return the intersection."""
        if not isinstance(other, Polytope):
            return NotImplemented
        return polytope_of(reduce(VertexPolytope.cut, self._alongside(other, "intersect").inequalities, self._body))

    def __le__(self, other: object) -> bool:
        """Say whether this polytope lies in the other."""
        if not isinstance(other, Polytope):
            return NotImplemented
        rows = self._alongside(other, "compare").inequalities
        return all(dot(row, corner) >= 0 for row in rows for corner in self._body.corners)

    def _alongside(self, other: Polytope, verb: str) -> VertexPolytope:
        """Return the other polytope's body, or raise InputError if it lies in another space."""
        if other._body.n != self._body.n:
            raise InputError(f"cannot {verb} polytopes that lie in dimensions {self._body.n} and {other._body.n}")
        return other._body

    def __add__(self, other: object) -> Polytope:
        """Return the Minkowski sum with a polytope, or the shift by a vector."""
        return self._plus(other, ONE)

    __radd__ = __add__

    def __sub__(self, other: object) -> Polytope:
        """Return the sum with the other's negative, so `p - p` is the difference body."""
        return self._plus(other, -ONE)

    def __rsub__(self, other: object) -> Polytope:
        return -self + other

    @watching_floats()
    def _plus(self, other: object, sign: mpq) -> Polytope:
        n = self._body.n
        if isinstance(other, Polytope):
            return polytope_of(minkowski_sum(self._body, homothet(self._alongside(other, "add"), sign)))
        if not is_list(other):
            raise InputError(f"only a Polytope or a vector can be added to a Polytope, not {type(other).__name__}")
        return polytope_of(homothet(self._body, ONE, [sign * x for x in rational_vector(other, "shift", n)]))

    @watching_floats()
    def __mul__(self, factor: object) -> Polytope:
        """Return the polytope scaled about the origin."""
        return polytope_of(homothet(self._body, rational(factor, "factor")))

    __rmul__ = __mul__

    @watching_floats()
    def __truediv__(self, divisor: object) -> Polytope:
        """Return the polytope scaled by the reciprocal."""
        if not (number := rational(divisor, "divisor")):
            raise InputError("division by zero")
        return self * (1 / number)

    def __neg__(self) -> Polytope:
        """Return the reflection in the origin."""
        return self * -1

    def _require_points(self, quantity: str) -> None:
        if self._body.is_empty:
            raise InputError(f"the polytope is empty, so it has no {quantity}")

    @watching_floats()
    def __contains__(self, point: object) -> bool:
        """Say whether the polytope holds the point."""
        where = homogeneous(rational_vector(point, "point", self._body.n))
        return all(dot(row, where) >= 0 for row in self._body.inequalities)

    def __eq__(self, other: object) -> bool:
        """Say whether the two sets are equal."""
        if not isinstance(other, Polytope):
            return NotImplemented
        return (self._body.n, self.vertices) == (other._body.n, other.vertices)

    def __hash__(self) -> int:
        return hash(self.vertices)

    def __repr__(self) -> str:
        if self._body.is_empty:
            return f"Polytope({[[0] * self._body.n]}, [-1])"
        return f"Polytope.from_vertices({describe(list(self.vertices))})"

    def _repr_html_(self) -> str:
        return str(renderer("Polytope").as_html(self._body))


def polytope_of(body: VertexPolytope) -> Polytope:
    """Wrap an internal polytope for a user."""
    polytope = Polytope.__new__(Polytope)
    polytope._body = body
    return polytope


def body_of(polytope: object) -> VertexPolytope:
    """Unwrap a user's polytope. Raises InputError for anything else."""
    if not isinstance(polytope, Polytope):
        raise InputError(f"expected a Polytope, not {type(polytope).__name__}")
    return polytope._body


def require_dimension(n: int) -> int:
    if n > limits.POLYTOPE_DIMENSION:
        raise InputError(f"a polytope in dimension {n:,} is past the limit of {limits.POLYTOPE_DIMENSION}")
    return n


def _halfspace(row: Vector) -> Halfspace:
    normal = integral(negated(row[1:]))
    divisor = next(-old // new for old, new in zip(row[1:], normal) if new)
    return plain_vector(normal), public(rational(row[0], "b") / divisor)
