"""Chooses the variable to branch on, by the gains that branching on each has brought so far."""

import math
from collections.abc import Callable, Sequence

_TRIALS = 8
"""At one node, at most so many variables with no history are tried out."""


def fractional(point: Sequence[float], columns: Sequence[int]) -> list[int]:
    return [j for j in columns if 1e-6 < point[j] % 1 < 1 - 1e-6]


class PseudoCosts:
    """By side and column: the gains in the bound for each unit that the variable moved. Column 0 sums all others."""

    def __init__(self, integers: int) -> None:
        self._totals = [[0.0] * (integers + 1) for _ in range(2)]
        self._counts = [[0] * (integers + 1) for _ in range(2)]

    def learn(self, column: int, side: int, distance: float, gain: float) -> None:
        """`side` is that of the bound that was moved."""
        if distance > 1e-6 and math.isfinite(gain):
            for j in (0, column):
                self._totals[side][j] += max(gain, 0.0) / distance
                self._counts[side][j] += 1

    def gains(self, column: int, value: float) -> tuple[float, float]:
        """What is expected of raising the lower bound past this value, and of lowering the upper one."""
        up, down = (
            totals[column] / counts[column] if counts[column] else totals[0] / counts[0] if counts[0] else 1.0
            for totals, counts in zip(self._totals, self._counts)
        )
        return up * (1 - value % 1), down * (value % 1)

    def choose(self, point: Sequence[float], columns: list[int], trial: Callable[[int, int], float]) -> int:
        """`trial` gives the true gain of moving a column's bound on one side. 0 if there is no column."""
        floor = 1e-6 * (sum(totals[0] / (counts[0] or 1) for totals, counts in zip(self._totals, self._counts)) or 1.0)

        def score(gains: Sequence[float], column: int) -> tuple[float, float]:
            return max(gains[0], floor) * max(gains[1], floor), -abs(point[column] % 1 - 0.5)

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
