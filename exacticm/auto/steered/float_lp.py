"""The linear program in floats, solved by HiGHS. Nothing that it says is trusted."""

import itertools
import math
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from exacticm.arithmetic.vectors import Vector
from exacticm.auto.steered.basis import Basis
from exacticm.auto.steered.boxes import Bookmark, Start
from exacticm.linear.tree.nodes import Exact, SparseRow, Weighted
from exacticm.meter import spend, tick

_HUGE = 10**15
_BITS = 80
"""A multiplier keeps this many binary places."""
_IDLE = 40
"""A cut leaves after so many solutions that gave it no multiplier."""
_PIVOTS = 20_000
"""One program may take this many pivots. HiGHS gets them in short stints, so that the run can be stopped."""
_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": 1,
    "small_matrix_value": 1e-12,
}
_STRICT = {"simplex_scale_strategy": 0, "primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-9}
"""Rows are met as closely as HiGHS allows, since a looser solution falls just short of closing a region that ties."""
_LENIENT = {"simplex_scale_strategy": 2, "primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7}
_Highs: Any = highspy.Highs
_Status = highspy.HighsModelStatus


class FloatSolution(NamedTuple):
    """An untrusted optimum, with integer multipliers for the rows and the multiplier `scale` for the cost.

    The point has a 1 before its columns. For a region that seems empty, `value` is infinite, the point is empty,
    `scale` is 0, and the multipliers are a Farkas ray.
    """

    value: float
    point: list[float]
    rows: list[tuple[SparseRow, int]]
    scale: int


def fractional(point: Sequence[float], columns: Sequence[int]) -> list[int]:
    return [j for j in columns if 1e-6 < point[j] % 1 < 1 - 1e-6]


def rough(value: Exact | None, default: float) -> float:
    """Return the value as a float, or the default if it is missing or too large for HiGHS."""
    return default if value is None or not -_HUGE <= value <= _HUGE else float(value)


def _shift(entries: Sequence[int], headroom: int) -> int:
    """Return the exponent of a power of two that scales the entries to around 1, and to about 2^headroom at most."""
    sizes = [entry.bit_length() for entry in entries if entry] or [1]
    return max((max(sizes) + min(sizes)) // 2, max(sizes) - headroom) - 1


def release_threads() -> None:
    """End the scheduler that HiGHS keeps after a run, which would make the user's own choice of `threads` fail."""
    _Highs.resetGlobalScheduler(True)


class FloatLP:
    """A HiGHS model of the relaxation, in which each row is scaled by a power of two.

    The first rows stay for good. Later ones are dropped after a long time without a multiplier, unless they are
    `lasting`.
    """

    def __init__(self, cost: Vector, rows: Sequence[SparseRow], ends: Sequence[Sequence[Exact | None]]) -> None:
        self._highs = highs = _Highs()
        highs.disableCallbacks()
        self._set(_OPTIONS | _STRICT)
        low, high = (np.array([rough(end, far) for end in side[1:]]) for side, far in zip(ends, (-np.inf, np.inf)))
        highs.addVars(len(low), low, high)
        self._cost_shift = _shift(cost, 16)
        self.unit = 1 << self._cost_shift
        """HiGHS sees the cost divided by this."""
        costs = np.array([int(entry) / self.unit for entry in cost[1:]])
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self.rows: Sequence[SparseRow] = []
        """This list is replaced and never changed, because bookmarks share it."""
        self._at: Bookmark | None = None
        self._shifts: list[int] = []
        self._used: list[float] = []
        self._moved: dict[int, tuple[int | None, int | None]] = {}
        self._columns, self.solved = len(low), 0
        self._given = self.add(rows, lasting=True)
        self._stint = 100 + 1_000_000 // (len(rows) + len(low) + 100)
        self._set({"simplex_iteration_limit": self._stint})

    def _set(self, options: Mapping[str, bool | float | str]) -> None:
        for name, setting in options.items():
            self._highs.setOptionValue(name, setting)

    def add(self, rows: Sequence[SparseRow], *, lasting: bool = False) -> int:
        """Add rows, and return how many were taken. A row that floats cannot hold is left to the exact simplex."""
        low, high, values = list[float](), list[float](), list[float]()
        starts, columns, taken = list[int](), list[int](), list[SparseRow]()
        for row in rows:
            shift = _shift([entry for _, entry in row.entries], 12)
            unit = 1 << shift
            if -_HUGE * unit <= row.constant <= _HUGE * unit:
                low.append(-int(row.constant) / unit)
                high.append(low[-1] if row.is_equation else math.inf)
                starts.append(len(columns))
                columns += [column - 1 for column, _ in row.entries]
                values += [entry / unit for _, entry in row.entries]
                taken.append(row)
                self._shifts.append(shift)
                self._used.append(math.inf if lasting else self.solved)
        if low:
            self.rows = [*self.rows, *taken]
            places = np.array(starts, dtype=np.int32), np.array(columns, dtype=np.int32)
            self._highs.addRows(len(low), np.array(low), np.array(high), len(values), *places, np.array(values))
        return len(low)

    def retire(self) -> None:
        """Drop idle cuts, in batches, since each change of the rows costs a new factorization."""
        idle = {self.rows[i] for i in range(self._given, len(self.rows)) if self.solved - self._used[i] > _IDLE}
        if len(idle) >= 10 + len(self.rows) // 8:
            self.drop_slack(idle)

    def drop_slack(self, rows: Container[SparseRow]) -> None:
        """Drop those of the given rows whose slack is basic in the last solution."""
        states = zip(self.rows, self._highs.getBasis().row_status)
        tight = {row for row, state in states if state != highspy.HighsBasisStatus.kBasic}
        self.drop({row for row in self.rows if row in rows and row not in tight})

    def drop(self, rows: Container[SparseRow]) -> None:
        if places := [i for i, row in enumerate(self.rows) if row in rows]:
            self._highs.deleteRows(len(places), np.array(places, dtype=np.int32))
            self.rows = [row for row in self.rows if row not in rows]
        for i in reversed(places):
            del self._shifts[i], self._used[i]

    def confine(self, column: int, low: int | None, high: int | None) -> None:
        """Set a column's bounds for the next solution."""
        self._moved[column - 1] = low, high

    def _run(self) -> highspy.HighsModelStatus:
        spend(2000 + 10 * max(len(self.rows), self._columns))
        self.solved, self._at = self.solved + 1, None
        if moved := sorted(self._moved.items()):
            low = np.array([rough(low, -math.inf) for _, (low, _) in moved])
            high = np.array([rough(high, math.inf) for _, (_, high) in moved])
            self._highs.changeColsBounds(len(moved), np.array([j for j, _ in moved], dtype=np.int32), low, high)
            self._moved.clear()
        for _ in range(0, _PIVOTS, self._stint):
            tick()
            self._highs.run()
            status: highspy.HighsModelStatus = self._highs.getModelStatus()
            if status != _Status.kIterationLimit:
                break
        return status

    def estimate(self) -> float:
        """Return only the optimal value, which is infinite if the program seems infeasible, and NaN if HiGHS fails."""
        status = self._run()
        if status == _Status.kOptimal:
            return float(self._highs.getObjectiveValue())
        return math.inf if status == _Status.kInfeasible else math.nan

    def solve(self) -> FloatSolution | None:
        """Return the solution, or None if HiGHS fails or finds no minimum. A failure is retried with looser
        tolerances.
        """
        highs, status = self._highs, self._run()
        if status not in (_Status.kOptimal, _Status.kInfeasible):
            highs.clearSolver()
            self._set(_LENIENT)
            try:
                status = self._run()
            finally:
                self._set(_STRICT)
        if status in (_Status.kOptimal, _Status.kUnknown) and (solution := highs.getSolution()).dual_valid:
            return self._solution(highs.getObjectiveValue(), [1.0, *solution.col_value], solution.row_dual)
        if status == _Status.kInfeasible:
            _, found, ray = highs.getDualRay()
            return self._solution(math.inf, [], ray.tolist() if found else [])
        return None

    def _solution(self, value: float, point: list[float], duals: Sequence[float]) -> FloatSolution | None:
        """Convert the duals to integer multipliers of the unscaled rows. Return None if the numbers are absurdly
        large.
        """
        places = [i for i, dual in zip(range(len(self.rows)), duals) if not -1e-15 < dual < 1e-15]
        size = sum(map(abs, point), abs(value) if point else 0.0) + sum([abs(duals[i]) for i in places])
        if not size < 1e100:
            return None
        shifts, factor = self._shifts, 2.0**_BITS
        top = max([self._cost_shift, *(shifts[i] for i in places)])
        for i in places:
            self._used[i] = max(self._used[i], self.solved)
        rows = [(self.rows[i], int(duals[i] * factor) << top - shifts[i]) for i in places]
        return FloatSolution(value, point, rows, 1 << _BITS + top - self._cost_shift if point else 0)

    def isolating(self, columns: Sequence[int]) -> Iterator[tuple[Weighted, int]]:
        """Yield the row of the basis inverse for each given column that is basic, as weights and their denominator."""
        status, basic = self._highs.getBasicVariables()
        places = {j + 1: i for i, j in enumerate(basic.tolist())} if status == highspy.HighsStatus.kOk else {}
        top = max(self._shifts, default=0)
        for place in (places[j] for j in columns if j in places):
            weights = zip(self.rows, self._highs.getBasisInverseRow(place)[1].tolist(), self._shifts)
            rows = [(row, int(y * 2.0**_BITS) << top - shift) for row, y, shift in weights if 1e-11 < abs(y) < _HUGE]
            yield rows, 1 << _BITS + top

    def program(self) -> Any:
        """Return a copy of the linear program as HiGHS holds it, with the bounds of the last solution."""
        return self._highs.getLp()

    def basis(self) -> Basis:
        """Return the basis of the last solution."""
        basis, status = self._highs.getBasis(), highspy.HighsBasisStatus
        basic, upper = int(status.kBasic), int(status.kUpper)
        tight = [row for row, state in zip(self.rows, map(int, basis.row_status)) if state != basic]
        states = enumerate(map(int, basis.col_status), 1)
        return Basis(tight, {j: int(state == upper) for j, state in states if state != basic})

    def bookmark(self) -> Bookmark:
        """Return the basis of the last solution, so that later programs can start from it."""
        self._at = Bookmark(self._highs.getBasis(), self.rows)
        return self._at

    def resume(self, bookmark: Bookmark | None) -> None:
        """Start the next program from an earlier basis. Its tight rows come back, and newer rows count as slack."""
        if bookmark is None or bookmark is self._at:
            return
        basis, slack = bookmark.basis, highspy.HighsBasisStatus.kBasic
        if bookmark.rows is not self.rows:
            basic, held = int(slack), set(self.rows)
            tight = {row: state for row, state in zip(bookmark.rows, basis.row_status) if int(state) != basic}
            self.add([row for row in tight if row not in held])
            basis = highspy.HighsBasis()
            basis.col_status, basis.row_status = bookmark.basis.col_status, [tight.pop(row, slack) for row in self.rows]
            basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)

    def start(self) -> Start:
        """Return the basis of the last solution as a warm start for the exact simplex."""
        basis, solution, status = self._highs.getBasis(), self._highs.getSolution(), highspy.HighsBasisStatus
        sides = {status.kLower: 0, status.kUpper: 1}
        columns = zip(itertools.count(1), basis.col_status, solution.col_dual)
        tight: list[tuple[bool, int, SparseRow | tuple[int, int]]] = [
            (abs(dual) < 1e-11, 0, (sides[state], j)) for j, state, dual in columns if state in sides
        ]
        for row, state, dual in zip(self.rows, basis.row_status, solution.row_dual):
            if state != status.kBasic and not row.is_equation:
                tight.append((abs(dual) < 1e-11, len(row.entries), row))
        # There may be more than the equations leave room for, so those that bear on the cost come first.
        tight.sort(key=lambda entry: entry[:2])
        return Start([row.vector for row in self.rows[self._given :] if row.vector], [entry[2] for entry in tight])
