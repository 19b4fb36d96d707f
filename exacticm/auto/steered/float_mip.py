"""Asks HiGHS's own branch-and-bound for good integer points in a box. They are only proposals."""

import math
from collections.abc import Sequence
from threading import Event, Thread
from typing import Any

import highspy
import numpy as np

from exacticm.meter import tick

_OPTIONS: dict[str, bool | int] = {
    "output_flag": False,
    "threads": 1,
    "mip_improving_solution_save": True,
    # The rest save work that serves the bound more than it serves the points, or that repeats our own.
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_GLANCE, _GRACE = 0.02, 0.3
"""The seconds between two looks at the run's clock, and those for which a stopped run waits for HiGHS to end."""
_Highs: Any = highspy.Highs


def integer_points(program: Any, box: Sequence[tuple[int, int]], below: float, nodes: int) -> list[list[float]]:
    """Return the first columns of the points that HiGHS finds in so many nodes with a cost `below`, the best first.

    `program` is a linear program of HiGHS's, and `box` holds the ranges of its first columns, which are integer.
    No clock limits the search, so it repeats exactly.
    """
    highs, n = _Highs(), len(box)
    for name, setting in (_OPTIONS | {"mip_max_nodes": nodes, "objective_bound": below}).items():
        highs.setOptionValue(name, setting)
    if highs.passModel(program) == highspy.HighsStatus.kError:
        return []
    columns, (low, high) = np.arange(n, dtype=np.int32), np.array(box, dtype=float).T.copy()
    highs.changeColsBounds(n, columns, low, high)
    highs.changeColsIntegrality(n, columns, np.ones(n, dtype=np.uint8))
    _run_stoppably(highs)
    points = [list(found.col_value[:n]) for found in highs.getSavedMipSolutions()]
    if (last := highs.getSolution()).value_valid:
        points.append(last.col_value[:n])
    return [point for point in reversed(points) if math.isfinite(sum(point))]


def _run_stoppably(highs: Any) -> None:
    """Run HiGHS in a thread of its own, so that the time limit and Ctrl-C reach this one at once."""
    unwanted, ended = Event(), Event()

    def run() -> None:
        try:
            highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)
            ended.set()

    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(unwanted.is_set()))
    try:
        Thread(target=run, name="exacticm-highs").start()
        while not ended.wait(_GLANCE):
            tick()
    finally:
        unwanted.set()
        ended.wait(_GRACE)
