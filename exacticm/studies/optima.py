"""Lists every optimal point of an all-integer problem."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.numbers import Number, brief_vector, public, rational
from exacticm.arithmetic.vectors import Point
from exacticm.errors import InputError, excerpt
from exacticm.model.evaluation import compare_at, first_failure
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import Model
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.model.ranges.intervals import Range
from exacticm.result import Result, Status
from exacticm.routes.options import read_options
from exacticm.studies.trials import Trials

Ranges = tuple[Range, ...]

_PATIENCE = 4
"""After this many fruitless runs for each variable, two more for each are spent on a box around all the optima."""


class IncompleteList(InputError):
    """There may be optimal points beyond those that were listed."""


def optima(problem: Problem) -> Iterator[dict[str, Number]]:
    """Yield each optimal point of an all-integer `problem` once, as a dict.

    An infeasible problem has none, and there may be infinitely many. Raises InputError if the problem is unbounded, or,
    after the points that are proved, if a tie cannot be decided.
    """
    model = model_of(problem)
    require_integers(problem)

    def points() -> Iterator[dict[str, Number]]:
        trials = Trials(read_options())
        yield from optimal_points(model, trials.solve(model, typed_of(problem)), trials)

    return points()


def require_integers(problem: Problem) -> None:
    if continuous := problem.continuous:
        name = excerpt(next(iter(continuous)))
        raise InputError(f"the optimal points are listed only if all variables are integer, and '{name}' is continuous")


def optimal_points(model: Model, answer: Result, trials: Trials) -> Iterator[dict[str, Number]]:
    """Yield the optimal points of a model, beginning with that of `answer`, the result of a finished run on it."""
    if answer.status is Status.UNBOUNDED:
        raise InputError("the problem is unbounded, so no point is optimal")
    if answer.status is Status.APPROXIMATE:
        raise IncompleteList(f"the optimal points cannot be listed, since ties cannot be decided. {answer.message}")
    if answer.status is Status.OPTIMAL:
        for point in _Level(model, answer, trials).points():
            yield dict(zip(model.names, map(public, point)))


class _Part(NamedTuple):
    """The points of `box` that agree with `point` before the coordinate `axis`, and lie to one `side` of it there."""

    box: Ranges
    point: Point
    axis: int
    side: int

    def bounds(self) -> Ranges:
        start, (low, high) = self.point[self.axis] + self.side, self.box[self.axis]
        rest = Range(start, high) if self.side > 0 else Range(low, start)
        return (*(Range(x, x) for x in self.point[: self.axis]), rest, *self.box[self.axis + 1 :])

    def neighbour(self) -> Point:
        return tuple(x + self.side * (axis == self.axis) for axis, x in enumerate(self.point))


class _Level:
    """The feasible points that are as good as a known optimum.

    Around each point found, the rest of its box falls into disjoint parts, so no point comes twice. The parts wait in
    a queue, so each point comes in finite time even if there are infinitely many.
    """

    def __init__(self, model: Model, answer: Result, trials: Trials) -> None:
        self.model, self.trials = model, trials
        self.best = self._point(answer)
        self.doubt = ""
        self.extent: Ranges = tuple(model.bounds.values())
        """A box that holds every optimal point."""
        self.fruitless = 0
        low, high = (rational(end, "a bound") for end in (answer.lower_bound, answer.upper_bound))
        level = Constraint(model.objective - Expression.number(high if model.sense > 0 else -low))
        # Below a rational optimum any point will do. Below an upper bound on an irrational one, only the best.
        objective = Expression({}) if low == high else model.objective
        self.within = replace(model, objective=objective, constraints=(*model.constraints, level))

    def points(self) -> Iterator[Point]:
        yield self.best
        parts = deque(_parts(self.extent, self.best))
        while parts:
            self.trials.time_left()
            if self.fruitless == _PATIENCE * len(self.best):
                self.fruitless += 1
                self.extent = tuple(self._range(name) for name in self.model.names)
            part = parts.popleft()
            if (point := self._search(part)) is not None:
                yield point
                parts += _parts(part.bounds(), point)
        if self.doubt:
            raise IncompleteList(f"there may be more optimal points: {self.doubt}")

    def _search(self, part: _Part) -> Point | None:
        """Return an optimal point of the part, or None. A search that was not conclusive leaves a `doubt`."""
        box, neighbour = part.bounds(), part.neighbour()
        if self.extent[part.axis][part.side > 0] == part.point[part.axis]:
            return None
        verdict = self._is_optimal(neighbour)
        if verdict:
            return neighbour
        # On a line the optimal points lie side by side, by convexity.
        if verdict is False and all(low is not None and low == high for low, high in box[part.axis + 1 :]):
            return None
        try:
            result = self.trials.solve(replace(self.within, bounds=dict(zip(self.model.names, box))))
        except InputError as error:
            self.doubt = self.doubt or str(error)
            return None
        if result.status is Status.INFEASIBLE:
            self.fruitless += 1
            return None
        verdict = None if result.x is None else self._is_optimal(self._point(result))
        if verdict:
            return self._point(result)
        if verdict is None or result.status is not Status.OPTIMAL:
            where = "" if result.x is None else f" at {excerpt(brief_vector(result.x.values()), 200)}"
            self.doubt = self.doubt or f"a tie{where} cannot be decided at any precision up to the limit"
        return None

    def _range(self, name: str) -> Range:
        """Return proven bounds on a variable over the optimal points. A part beyond them needs no run."""
        ends: list[mpq | None] = []
        for sign, known in zip((1, -1), self.model.bounds[name]):
            try:
                goal = replace(self.within, sense=1, objective=Expression.variable(name).scaled(mpq(sign)))
                least = self.trials.solve(goal).lower_bound
            except InputError:
                least = None
            ends.append(known if least is None else mpq(sign * math.ceil(least)))
        return Range(*ends)

    def _is_optimal(self, point: Point) -> bool | None:
        """Say whether a point within the bounds is optimal, or return None if no precision decides that."""
        model = self.model
        values = dict(zip(model.names, point))
        constraint, fails = first_failure((*model.domains, *model.constraints), values)
        if constraint is not None:
            return False if fails else None
        order = compare_at(model.objective, values, dict(zip(model.names, self.best)))
        if order is not None and order < 0:
            raise RuntimeError("a feasible point is better than the proven optimum")
        return None if order is None else order == 0

    def _point(self, result: Result) -> Point:
        return tuple(mpq(result.x[name]) for name in self.model.names)


def _parts(box: Ranges, point: Point) -> Iterator[_Part]:
    """Yield disjoint parts that cover the box without the point, the last coordinate's first, as they are smallest."""
    for axis in reversed(range(len(box))):
        for side, end in zip((-1, 1), box[axis]):
            if point[axis] != end:
                yield _Part(box, point, axis, side)
