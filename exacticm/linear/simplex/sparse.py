"""Products with long rows that skip their zeros."""

from collections.abc import Callable, Sequence
from operator import itemgetter, mul
from typing import NamedTuple

from gmpy2 import divexact, gcd, mpq

from exacticm.arithmetic.vectors import Vector, support
from exacticm.meter import spend, tick

__all__ = ["Supports", "eliminated", "support"]

_WIDE = 200


class _Entries(NamedTuple):
    """These are the nonzero `values` of a row, and `pick` takes the entries at the same places from a vector.

    The `row` is kept alive so that its id, which is the key of the cache, is not reused.
    """

    row: Vector
    values: Vector
    pick: Callable[[Vector], Vector]
    largest: int


class Supports:
    """A cache of the places at which each row is nonzero, shared by a tableau and its copies."""

    def __init__(self) -> None:
        self._known: dict[int, _Entries] = {}
        self._most = 0

    def _learn(self, row: Vector) -> _Entries:
        places = support(row)
        first = places[0] if places else 0
        # Given one index, itemgetter would return no tuple.
        pick = itemgetter(*places) if len(places) > 1 else itemgetter(slice(first, first + 1))
        largest = max([abs(row[j]) for j in places if j], default=1)
        entries = self._known[id(row)] = _Entries(row, pick(row), pick, largest)
        return entries

    def across(self, row: Vector, vectors: Sequence[Vector]) -> list[int]:
        """Return the dot products of one row with many vectors."""
        _, values, pick, _ = self._known.get(id(row)) or self._learn(row)
        spend(len(values) * len(vectors) // 2)
        if len(vectors) >= _WIDE and len(values) > _WIDE // 8:
            # The edges of a wide tableau are mostly sparse, and most of them outlast a pivot.
            return self.down(vectors, row + (0,) * (len(vectors[0]) - len(row)))
        return [sum(map(mul, values, part)) if any(part) else 0 for part in map(pick, vectors)]

    def down(self, rows: Sequence[Vector], vector: Vector) -> list[int]:
        """Return the dot products of many rows with one vector."""
        known, self._most = self._known, max(self._most, len(rows))
        if len(known) > 3 * self._most + 1024:
            known.clear()
        entries = [known.get(id(row)) or self._learn(row) for row in rows]
        return [sum(map(mul, values, pick(vector))) for _, values, pick, _ in entries]

    def most_violated(self, rows: Sequence[Vector], slacks: Sequence[int]) -> Vector:
        """Return the row whose slack is most negative in proportion to its largest coefficient.

        The slacks must come from the latest call of `down`, which has cached these rows.
        """
        violated = [(row, slack) for row, slack in zip(rows, slacks) if slack < 0]
        return min(violated, key=lambda pair: mpq(pair[1], self._known[id(pair[0])].largest))[0]


def eliminated(vectors: Sequence[Vector], rates: Sequence[int], edge: Vector, rate: int) -> list[Vector]:
    """Return the vectors, each combined with the edge so that its rate becomes zero.

    The edge's `rate` must be positive.
    """
    entries = [(j, edge[j]) for j in support(edge)]
    result = list(vectors)
    for i in support(rates):
        tick()
        divisor = gcd(rate, rates[i])
        scale, step = rate // divisor, rates[i] // divisor
        moved = list(result[i]) if scale == 1 else [x and scale * x for x in result[i]]
        for j, entry in entries:
            moved[j] -= step * entry
        divisor = gcd(*filter(None, moved))
        result[i] = tuple([x and divexact(x, divisor) for x in moved] if divisor > 1 else moved)
    return result
