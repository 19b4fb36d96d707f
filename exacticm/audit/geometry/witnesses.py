"""Checks a witness that no integer point satisfies some rows. Nothing in the witness is taken on trust."""

from collections.abc import Sequence

from gmpy2 import mpz

from exacticm.arithmetic.matrices import determinant
from exacticm.arithmetic.vectors import Vector, dot, dots
from exacticm.arithmetic.witness import Combination, Node, Rebased, Split
from exacticm.meter import tick

_INTEGERS = frozenset([int, mpz])


class Flaw(Exception):
    """The witness does not show what it should. The argument says what is wrong with it."""


def is_lattice_vector(vector: Sequence[int], n: int) -> bool:
    is_whole = _INTEGERS.issuperset(map(type, vector)) or all(getattr(x, "denominator", 0) == 1 for x in vector)
    return is_whole and len(vector) == n


def rule_out(node: Node, rows: Sequence[Vector], free: int, fixed: Vector = ()) -> None:
    """Raise Flaw unless the node shows that each integer point which ends in `fixed` violates one of the rows."""
    if isinstance(node, Rebased):
        rule_out(node.inner, _rebased(node, rows, free, fixed), free)
    elif isinstance(node, Split):
        tick()
        if not free or not is_lattice_vector((node.first,), 1):
            raise Flaw("a split is not at the integer values of a free coordinate")
        end = node.first + len(node.slices)
        for side, step, height in ((node.below, -1, node.first - 1), (node.above, 1, end)):
            if step * _refuting(side, rows, free - 1, (height, *fixed))[free] > 0:
                raise Flaw("a combination does not rule out all the slices on its side")
        for height, inner in enumerate(node.slices, node.first):
            rule_out(inner, rows, free - 1, (height, *fixed))
    else:
        _refuting(node, rows, free, fixed)


def _rebased(node: Rebased, rows: Sequence[Vector], free: int, fixed: Vector) -> list[Vector]:
    """Return the rows in the node's coordinates, after checking that these reach every integer point."""
    origin, axes, _ = node
    if len(axes) != free or not all(is_lattice_vector(vector, free) for vector in (origin, *axes)):
        raise Flaw("a change of coordinates is not integer")
    if abs(determinant(axes)) != 1:
        raise Flaw("a change of coordinates is not unimodular")
    forms = [(1, *origin, *fixed), *[(0, *axis, *[0] * len(fixed)) for axis in axes]]
    return list(zip(*[dots(form, rows) for form in forms]))


def _refuting(node: object, rows: Sequence[Vector], free: int, fixed: Vector) -> list[int]:
    """Return the row that a combination adds up to, after checking that it is a negative constant on the section."""
    if not isinstance(node, Combination):
        raise Flaw("a branch is missing")
    places, multipliers = node
    if not places or not _INTEGERS.issuperset(map(type, places)) or min(places) < 0 or max(places) >= len(rows):
        raise Flaw("a combination names no row, or one that is not there")
    if not is_lattice_vector(multipliers, len(places)) or min(multipliers) < 0:
        raise Flaw("a multiplier is missing, negative or no integer")
    total = dots(multipliers, zip(*[rows[place] for place in places]))
    if any(total[1 : free + 1]):
        raise Flaw("a combination depends on a free coordinate")
    if total[0] + dot(total[free + 1 :], fixed) >= 0:
        raise Flaw("a combination leaves room for a better point")
    return total
