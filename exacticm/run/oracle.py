"""The interface between the paper's search and its first-order oracle."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.arithmetic.vectors import Point, Vector, max_norm
from exacticm.run.functions import Errors
from exacticm.run.incumbent import AnyDoubt, Candidate

Box = list[tuple[int, int]]
"""A box gives the least and the greatest value of each integer variable."""


@dataclass(frozen=True)
class Reply:
    """A reply says that every x with direction·(x - point) >= N·B·delta is infeasible or no better than a queried
    point.

    The direction has maximum norm 1, or is zero. It belongs to f if there is a `candidate`, and else to g. A zero
    direction with a positive delta says nothing. With `concessions` (reason, value), those x are only known not to beat
    the least such value. `value` and `excess` are f and g as a black box reported them. It is not asked for f where g
    rules a point out.
    """

    point: Vector
    direction: Point
    delta: mpq = ZERO
    candidate: Candidate | None = None
    concessions: tuple[tuple[AnyDoubt, mpq | None], ...] = ()
    value: mpq | None = None
    excess: mpq | None = None


class Oracle(ABC):
    """An oracle answers queries at the integer points of a box.

    `span` is the paper's N·B: the number of variables times the box's longest side.
    """

    errors: Errors | None = None
    """A black box has declared errors, and its replies carry values. Any other oracle can be refined instead."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self.side = max((high - low for low, high in box), default=0)
        self.span = len(box) * self.side

    @abstractmethod
    def ask(self, point: Vector) -> Reply: ...

    def refinements(self, point: Vector) -> Iterator[Reply]:
        """Yield ever more precise replies at the point, the last with δ = 0.

        An oracle with fixed errors yields none.
        """
        return iter(())


def unit_direction(vector: Point) -> Point:
    """Return the vector scaled to maximum norm 1. The zero vector stays zero."""
    length = max_norm(vector)
    return tuple(entry / length for entry in vector) if length else vector
