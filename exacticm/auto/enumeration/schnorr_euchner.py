"""Schnorr and Euchner's enumeration, with bounds on some of the coordinates."""

from collections.abc import Iterator, Sequence
from math import isqrt
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.matrices import Matrix, transpose
from exacticm.arithmetic.vectors import Vector, dot
from exacticm.auto.relaxation.reduced_squares import along
from exacticm.meter import count, spend, tick

Ends = tuple[int | None, int | None]
_STRIDE = 500
"""The clock is read once in this many nodes."""
_NODE = 20
"""A node counts for this much work."""


class _Level(NamedTuple):
    """The coordinate y costs weight·(y - centre)² + slope·(y - end), where centre = -(row·later ones)/pivot.

    The cost is least at centre - pull/pivot. `weight` is rounded down, and both it and `slope` are scaled.
    """

    row: Vector
    pivot: int
    weight: int
    pull: int
    slope: int
    end: int
    low: int | None
    high: int | None


class Walk:
    """An enumeration of the points x = Σ y[k]·basis[k] at which F(x) = (x, 1)·gram·(x, 1) is below a given value.

    The last coordinates are the variables `tight` themselves, and keep within their `ends`. F is written as a sum of
    squares plus Σ 2·pull·(x - end) over these variables, each at the end that makes its term nonnegative. The pulls
    are halved Lagrange multipliers. Any values are valid, and good ones move the centre of the squares into the box.
    The cost of each level is rounded down, in units of 2^-bits, so no point is lost, and the caller must evaluate
    each point exactly.
    """

    def __init__(
        self, gram: Matrix, basis: list[Vector], tight: Sequence[int], ends: Sequence[Ends], pulls: dict[int, int]
    ) -> None:
        self.basis, self._columns = basis, transpose(basis)
        n, shifted = len(basis), [list(row) for row in gram]
        anchors = {j: ends[j][pull < 0] or 0 for j, pull in pulls.items()}
        for j, pull in pulls.items():
            shifted[j][n] = shifted[n][j] = shifted[j][n] - pull
            shifted[n][n] += 2 * pull * anchors[j]
        rows = along(shifted, basis)
        pivots = [1, *(row[k] for k, row in enumerate(rows))]
        self.least = mpq(pivots[n + 1], pivots[n])
        sizes = [pivots[k + 1].bit_length() - pivots[k].bit_length() for k in range(n)]
        self._places = 24 + max(sizes) - min(sizes)
        extra = max(0, self._places - min(sizes))
        self.bits = 2 * self._places + extra
        variables = [*[-1] * (n - len(tight)), *tight]
        self.pulls = [pulls.get(j, 0) for j in variables]
        self._levels = []
        for k, (j, pull) in enumerate(zip(variables, self.pulls)):
            weight = int((pivots[k + 1] << extra) // pivots[k])
            linear = pull * pivots[k], 2 * pull << self.bits, anchors.get(j, 0)
            self._levels.append(
                _Level(rows[k][:k:-1], rows[k][k], weight, *linear, *(ends[j] if j >= 0 else (None, None)))
            )
        self._radius = 0

    def aim_below(self, value: mpq | int) -> None:
        self._radius = int(-((-value.numerator << self.bits) // value.denominator))
        self._radius -= int((self.least.numerator << self.bits) // self.least.denominator)

    def _children(self, path: list[int], spent: int) -> Iterator[tuple[int, int]]:
        """Yield the next coordinate's values, each with the cost so far, cheapest first.

        `path` holds 1 and then the coordinates that are already fixed, from the last one down.
        """
        row, pivot, weight, pull, slope, end, low, high = self._levels[-len(path)]
        places, total = self._places, -sum(map(mul, row, path))
        centre = int((total << places) // pivot)
        down = int((total - pull) // pivot) if pull else centre >> places
        if high is not None and down > high:
            down = high
        elif low is not None and down < low:
            down = low - 1
        up = down + 1

        def cost(y: int) -> int:
            gap = (y << places) - centre
            if gap > 0:
                gap -= 1
            return spent + weight * gap * gap + slope * (y - end)

        # A side that has left the box is priced out for good, since the radius never grows.
        below = cost(down) if low is None or down >= low else self._radius
        above = cost(up) if high is None or up <= high else self._radius
        while below < self._radius or above < self._radius:
            if below <= above:
                yield down, below
                down -= 1
                below = cost(down) if low is None or down >= low else self._radius
            else:
                yield up, above
                up += 1
                above = cost(up) if high is None or up <= high else self._radius

    def points(self) -> Iterator[Vector]:
        """Yield every point of the box below the value aimed at, and perhaps others. The aim may fall meanwhile."""
        path, n, nodes = [1], len(self.basis), 0
        stack = [self._children(path, 0)]
        while stack:
            if (child := next(stack[-1], None)) is None:
                stack.pop()
                path.pop()
                continue
            if len(path) < n:
                path.append(child[0])
                stack.append(self._children(path, child[1]))
            else:
                coordinates = [child[0], *path[:0:-1]]
                yield tuple([dot(column, coordinates) for column in self._columns])
            if (nodes := nodes + 1) == _STRIDE:
                count("nodes", nodes)
                spend(_NODE * nodes)
                tick()
                nodes = 0
        count("nodes", nodes)

    def ranges(self) -> Iterator[int]:
        """Yield, for each node in preorder, the first value of its next coordinate and the number of its children."""
        pending, n = [([1], 0)], len(self.basis)
        while pending:
            path, spent = pending.pop()
            children = self._descending(path, spent)
            yield children[-1][0] if children else self._turning_point(path)
            yield len(children)
            if len(path) < n:
                for y, cost in children:
                    pending.append(([*path, y], cost))

    def _descending(self, path: list[int], spent: int) -> list[tuple[int, int]]:
        """Return the children from the highest value down. Without bounds, a square root gives their range."""
        row, pivot, weight, _, _, _, low, high = self._levels[-len(path)]
        if low is not None or high is not None or spent >= self._radius:
            return sorted(self._children(path, spent), reverse=True)
        places, reach, children = self._places, isqrt((self._radius - spent - 1) // weight), []
        centre = int((-sum(map(mul, row, path)) << places) // pivot)
        for y in range((centre + reach + 1) >> places, (centre - reach - 1) >> places, -1):
            gap = (y << places) - centre
            children.append((y, spent + weight * (gap - (gap > 0)) ** 2))
        return children

    def _turning_point(self, path: list[int]) -> int:
        """Return the least value from which on the next coordinate's cost rises, as far as the box allows."""
        level = self._levels[-len(path)]
        first = int((-dot(level.row, path) - level.pull) // level.pivot) + 1
        first = first if level.high is None else min(first, level.high + 1)
        return first if level.low is None else max(first, level.low)
