"""Solves the many derived models that one question needs, under one time limit."""

from dataclasses import replace

from exacticm.meter import Meter, TimeUp
from exacticm.model.model import Model
from exacticm.result import Result, Status
from exacticm.routes.choice import solve_model
from exacticm.routes.options import Options
from exacticm.routes.runner import Run
from exacticm.syntax.tree import TypedProblem


class Trials:
    """A series of runs of `auto` on one clock. A stop ends the whole series, so it is raised and not returned."""

    def __init__(self, options: Options, meter: Meter | None = None) -> None:
        self.options = replace(options, method="auto", certificate=False)
        self.meter = meter or Meter(options.time_limit)
        self.count = 0

    def time_left(self) -> int | None:
        """Return the nanoseconds that are left, or None without a limit. Raises TimeUp if the limit has passed."""
        left = None if self.meter.limit is None else self.meter.limit - self.meter.elapsed
        if left is not None and left < 0:
            raise TimeUp
        return left

    def solve(self, model: Model, typed: TypedProblem | None = None) -> Result:
        self.count += 1
        result = solve_model(Run(replace(self.options, time_limit=self.time_left()), model), model, typed=typed)
        if result.status is Status.TIME_LIMIT:
            raise TimeUp
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        return result
