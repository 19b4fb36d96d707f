"""The search of a line by function values alone, for an oracle whose directions say too little.

Beyond two points of a line, a convex function stays above their chord. So each pair of values casts a shadow in which
no point is both feasible and worth having. A gap is a run of integers that are neither queried nor in a shadow,
and the sieve queries the middle of every gap until none is left. With exact values there are at most two gaps at a
time. With errors, those of a plateau remain until the slack in the accuracy covers them.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator

from gmpy2 import mpq

from exacticm.meter import tick
from exacticm.run.functions import Errors
from exacticm.run.incumbent import Incumbent
from exacticm.run.oracle import Reply
from exacticm.run.steps import Enumerating, Listener, Shadow

Gap = tuple[int, int]
_FEW_GAPS = 4


class Sieve:
    """The search of one line. `ask` queries the oracle at an integer of the line, and updates the incumbent."""

    def __init__(self, ask: Callable[[int], Reply], errors: Errors, incumbent: Incumbent, emit: Listener) -> None:
        self.ask, self.errors, self.incumbent, self.emit = ask, errors, incumbent, emit
        self._readings: dict[int, tuple[mpq | None, mpq | None]] = {}

    def search(self, low: int, high: int) -> None:
        """Query or rule out every integer from `low` to `high`."""
        gaps = [(low, high)] if low <= high else []
        while gaps:
            if len(gaps) > _FEW_GAPS and not self.errors.slack:
                self.emit(Enumerating(1, len(gaps)))
            halves = []
            for first, last in gaps:
                middle = (first + last) // 2
                reply = self.ask(middle)
                self._readings[middle] = reply.value, reply.excess
                halves += [gap for gap in ((first, middle - 1), (middle + 1, last)) if gap[0] <= gap[1]]
            gaps = _mirrored(self._shaded(_mirrored(self._shaded(halves, 1)), -1))

    def _shaded(self, gaps: list[Gap], side: int) -> list[Gap]:
        """Remove from the gaps the shadows that fall to the right. With `side` -1, the line is mirrored."""
        if not gaps:
            return []
        asked, end = sorted(side * point for point in self._readings), gaps[-1][1]
        start, lit = max(bisect_left(asked, gaps[0][0]) - 1, 0), []
        longest = Shadow(0, 0, gaps[0][0] - 1)
        for first, last in gaps:
            tick()
            stop = bisect_right(asked, first)
            for shadow in self._shadows(asked, range(start, stop), side, end):
                longest = shadow if shadow.last > longest.last else longest
            start = stop
            if longest.last >= first:
                self.emit(Shadow(side * longest.anchor, side * longest.point, side * min(longest.last, last)))
            if longest.last < last:
                lit.append((max(first, longest.last + 1), last))
        return lit

    def _shadows(self, asked: list[int], indices: range, side: int, end: int) -> Iterator[Shadow]:
        """Yield the shadows beyond these queried points, from chords to the points 1, 2, 4, ... queries back.

        A short chord is steeper, while a long one suffers less from the errors in the values.
        """
        for index in indices:
            point = asked[index]
            for back in {min(1 << k, index) for k in range(index.bit_length() + 1)} - {0}:
                anchor = asked[index - back]
                yield Shadow(anchor, point, point + self._reach(side * anchor, side * point, end - point))

    def _reach(self, anchor: int, point: int, most: int) -> int:
        """Count the points beyond `point` that the chord shows to be infeasible, or not better by the accuracy."""
        errors, best, reach = self.errors, self.incumbent.best, 0
        floor = best.low - errors.slack if best else None
        for near, far, level, strict in zip(self._readings[point], self._readings[anchor], (floor, mpq(0)), (0, 1)):
            if near is None or far is None or level is None:
                continue
            margin, fall = near - errors.epsilon - level, far - near + 2 * errors.epsilon
            if margin < 0 or (strict and margin == 0):
                continue
            if fall < 0 or (fall == 0 and not errors.quasiconvex):
                return most
            if not errors.quasiconvex:
                steps = margin * abs(point - anchor) / fall
                reach = max(reach, math.ceil(steps) - 1 if strict else math.floor(steps))
        return reach


def _mirrored(gaps: list[Gap]) -> list[Gap]:
    return [(-last, -first) for first, last in reversed(gaps)]
