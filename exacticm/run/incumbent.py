"""The best point of a run so far, and what is proven about the optimum."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point
from exacticm.errors import excerpt
from exacticm.meter import count
from exacticm.model.evaluation import compare_at, enclose, first_failure
from exacticm.model.model import Model


class Doubt(Enum):
    """Each value is the message that the user reads. One that contains `{}` is completed by `about`."""

    TIE = "two points have objective values that no precision up to the limit tells apart"
    CROWDED = "many points have values within the tolerance of the best one"
    WITHIN_TOLERANCE = "the continuous variables are optimized to the tolerance"
    NO_FEASIBLE_POINT = "no provably feasible point was found within the tolerance of the optimum"
    TOO_LARGE = "every value is too large for the continuous subproblems"
    FLAT = "the objective ties, or is flat, to within every precision up to the limit"
    EDGE = "a constraint is violated so slightly that no precision up to the limit gives a cut"
    UNDECIDED = "no precision up to the limit decides whether a point satisfies '{}'"
    ROUNDED = "the equation for '{}' gives no known rational, so its value is rounded"
    MAY_BREAK_G = "the point may violate a constraint by up to {}"

    def about(self, detail: str) -> "DetailedDoubt":
        return DetailedDoubt(self, detail)

    def __str__(self) -> str:
        return self.value


class DetailedDoubt(NamedTuple):
    """A doubt together with the constraint, variable or amount that its message names."""

    kind: Doubt
    detail: str

    def __str__(self) -> str:
        return self.kind.value.format(self.detail)


AnyDoubt = Doubt | DetailedDoubt


@dataclass(frozen=True)
class Candidate:
    """A point whose objective value lies in [low, high]. `high` is None if it is too large to write.

    `doubt` says why the point is not provably feasible, and is None if it is.
    """

    point: Point
    low: mpq
    high: mpq | None
    doubt: AnyDoubt | None = None


class Incumbent:
    """The best point found so far, together with the lower bounds and doubts that limit what may be claimed of it.

    A search may discard only points that are no better than a candidate it has offered. Otherwise it must `concede` a
    value that the discarded points may reach. When the enclosures of two values overlap, `compare` returns the sign
    of their difference, or None if no precision decides it.
    """

    def __init__(self, compare: Callable[[Point, Point], int | None] | None = None) -> None:
        self._compare = compare
        self.best: Candidate | None = None
        self.proven: Candidate | None = None
        """The best of the provably feasible points."""
        self.on_improvement: Callable[[], object] = lambda: None
        self.relaxed: mpq | None = None
        """A lower bound on what the search has not yet closed."""
        self.concessions: dict[AnyDoubt, mpq | None] = {}
        self.rounded: Callable[[Point], list[str]] = lambda point: []
        """It returns the variables that equations define and that have no known rational value at a point."""

    def concede(self, value: mpq | None, reason: AnyDoubt) -> None:
        """Note that points as good as `value` may have been discarded. None means that no bound on them is known."""
        known = self.concessions.get(reason, value)
        self.concessions[reason] = None if value is None or known is None else min(value, known)

    def offer(self, new: Candidate) -> None:
        """Keep the candidate if it is better than the best so far. An undecidable tie is conceded."""
        old = self.best
        order = -1 if old is None else self._order(new, old)
        if old is not None and order is None:
            self.concede(min(new.low, old.low), Doubt.TIE)
        if order is None:
            order = -1 if _lower_high(new, old) else 0
        if order < 0 or (order == 0 and old and old.doubt and not new.doubt and new.high == old.high):
            self.best = replace(new, high=old.high) if old and _lower_high(old, new) else new
        if self.best and not self.best.doubt:
            self.proven = self.best
        elif not new.doubt and _lower_high(new, self.proven):
            self.proven = new
        if self.best is not old:
            self.on_improvement()

    def _order(self, new: Candidate, old: Candidate) -> int | None:
        """Return the sign of the new value minus the old one, or None if it cannot be decided."""
        if new.high is not None and new.high < old.low:
            return -1
        if old.high is not None and old.high < new.low:
            return 1
        if new.point == old.point or new.low == new.high == old.low == old.high:
            return 0
        return self._compare(new.point, old.point) if self._compare else None

    @property
    def doubts(self) -> list[AnyDoubt]:
        """The reasons why a finished search has proven neither that its best point is optimal nor that none exists."""
        high = self.best.high if self.best else None
        reasons = [why for why, value in self.concessions.items() if value is None or high is None or value < high]
        if self.best and (names := self.rounded(self.best.point)):
            reasons.append(Doubt.ROUNDED.about(excerpt(names[0])))
        return [self.best.doubt, *reasons] if self.best and self.best.doubt else reasons

    @property
    def upper(self) -> mpq | None:
        return self.proven.high if self.proven else None

    @property
    def lower(self) -> mpq | None:
        """A lower bound on the optimum, which is valid only once the search has ended."""
        return self._least()

    @property
    def lower_so_far(self) -> mpq | None:
        """A lower bound on the optimum that is valid while the search is still open, or None."""
        return self._least(self.relaxed)

    def _least(self, *more: mpq | None) -> mpq | None:
        values = [*more, *self.concessions.values(), *([self.best.low] if self.best else [])]
        known = [value for value in values if value is not None]
        return min(known, default=None) if len(known) == len(values) else None


def _lower_high(left: Candidate, right: Candidate | None) -> bool:
    return left.high is not None and (right is None or right.high is None or left.high < right.high)


def incumbent_for(model: Model) -> Incumbent:
    """Return an empty incumbent that settles near ties by evaluating the model's objective more precisely."""

    def compare(left: Point, right: Point) -> int | None:
        return compare_at(model.objective, dict(zip(model.names, left)), dict(zip(model.names, right)))

    incumbent = Incumbent(compare)
    incumbent.rounded = model.rounded
    return incumbent


def is_in_box(model: Model, point: Point) -> bool:
    """Say whether each coordinate lies within its variable's bounds."""
    return all(is_between(x, *ends) for x, ends in zip(point, model.bounds.values(), strict=True))


def is_between(value: mpq, low: mpq | int | None, high: mpq | int | None) -> bool:
    """Say whether a value lies within two bounds, either of which may be missing."""
    return (low is None or low <= value) and (high is None or value <= high)


def assess(model: Model, point: Point, tolerance: mpq) -> Candidate | None:
    """Return the point as a candidate, or None if it provably breaks a constraint. Bounds are not checked."""
    count("points")
    values = dict(zip(model.names, point))
    constraint, fails = first_failure((*model.lineality.loosened, *model.domains, *model.constraints), values)
    if fails:
        return None
    if constraint is None:
        return Candidate(point, *enclose(model.objective, values, tolerance))
    doubt = Doubt.UNDECIDED.about(excerpt(str(constraint)))
    return Candidate(point, *enclose(model.objective, values, tolerance), doubt)
