"""The reasons why an answer may be only approximate."""

from enum import Enum
from typing import NamedTuple


class Doubt(Enum):
    """Each value is the message that the user reads. One that contains `{}` is completed by `about`."""

    TIE = "two points have objective values that no precision up to the limit tells apart"
    CROWDED = "many points have values within the tolerance of the best one"
    WITHIN_TOLERANCE = "the continuous variables are optimized to the tolerance"
    NO_FEASIBLE_POINT = "no provably feasible point was found within the tolerance of the optimum"
    TOO_LARGE = "every value is too large for the continuous subproblems"
    FLAT = "the objective ties, or is flat, to within every precision up to the limit"
    EDGE = "a constraint is broken too slightly for any precision up to the limit to cut with"
    UNDECIDED = "no precision up to the limit decides whether a point satisfies '{}'"
    ROUNDED = "the equation for '{}' gives no known rational, so its value is rounded"
    MAY_BREAK_G = "the point may break g by up to {}"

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
