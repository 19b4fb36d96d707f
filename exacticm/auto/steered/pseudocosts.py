"""Chooses the variable to branch on, from what branching on each has gained so far."""

import math
from collections.abc import Callable, Sequence

_TRIALS = 8
"""At one node, at most so many variables with no history are tried out."""
_LEAST = 0.05
"""A gain counts as at least this share of both sides' average gains, so that blame decides where nothing is gained."""


class PseudoCosts:
    """The average gain in the bound for each unit that branching moved a variable, by side and column.

    Column 0 sums all the others, and stands in for a column that has no history.
    """

    def __init__(self, integers: int) -> None:
        self._totals = [[0.0] * (integers + 1) for _ in range(2)]
        self._counts = [[0] * (integers + 1) for _ in range(2)]

    def learn(self, column: int, side: int, distance: float, gain: float) -> None:
        """Note the gain from moving this side of a column's range by the distance."""
        if distance > 1e-6 and math.isfinite(gain):
            for j in (0, column):
                self._totals[side][j] += max(gain, 0.0) / distance
                self._counts[side][j] += 1

    def gains(self, column: int, value: float) -> tuple[float, float]:
        """Return the expected gains from branching up and from branching down at this value."""
        up, down = (
            totals[column] / counts[column] if counts[column] else totals[0] / counts[0] if counts[0] else 1.0
            for totals, counts in zip(self._totals, self._counts)
        )
        return up * (1 - value % 1), down * (value % 1)

    def choose(
        self, point: Sequence[float], columns: list[int], trial: Callable[[int, int], float], blame: list[float]
    ) -> int:
        """Return the column to branch on by reliability branching, or 0 if there is none.

        `trial` returns the gain from really moving one side of a column. It is used where the history is short.
        A column is also preferred by its `blame` for the regions that were closed lately.
        """
        average = sum(totals[0] / (counts[0] or 1) for totals, counts in zip(self._totals, self._counts))
        floor = _LEAST * (average or 1.0)

        def score(gains: Sequence[float], column: int) -> tuple[float, float]:
            merit = max(gains[0], floor) * max(gains[1], floor) * (1 + blame[column]) ** 2
            return merit, -abs(point[column] % 1 - 0.5)

        scores = {j: score(self.gains(j, point[j]), j) for j in columns}
        untried = [j for j in columns if min(self._counts[0][j], self._counts[1][j]) < 2] if len(columns) > 1 else []
        for column in sorted(untried, key=scores.__getitem__, reverse=True)[:_TRIALS]:
            gains = [trial(column, side) for side in (0, 1)]
            for side, distance in enumerate((1 - point[column] % 1, point[column] % 1)):
                self.learn(column, side, distance, gains[side])
            if math.inf in gains:
                return column
            scores[column] = score(gains, column)
        return max(columns, key=scores.__getitem__, default=0)
