"""What a route has found, and the answer that this amounts to."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point
from exacticm.model.model import Model
from exacticm.run.functions import Errors
from exacticm.run.incumbent import Candidate, Incumbent, incumbent_for

if TYPE_CHECKING:
    from exacticm.certificate.checker import Accepted


@dataclass
class Outcome:
    """All that a route has found. It is filled as the route goes, so a run that is stopped has one too.

    `enumerated` holds the dimensions in which the search had to enumerate. A `ray` is a feasible point and a direction
    from it along which the objective falls without end. `accepted` is the checker's verdict on the proof, and
    `is_proof_too_large` says that no copy of that proof could be kept as the `certificate`.
    """

    method: str
    incumbent: Incumbent
    errors: Errors = field(default_factory=Errors)
    enumerated: set[int] = field(default_factory=set)
    ray: tuple[Point, Point] | None = None
    certificate: dict[str, Any] | None = None
    is_proof_too_large: bool = False
    accepted: Accepted | None = None


def fresh(model: Model, method: str, start: Candidate | None = None) -> Outcome:
    """Return an outcome that holds nothing but the feasible point `start`, if one is known."""
    outcome = Outcome(method, incumbent_for(model))
    if start:
        outcome.incumbent.offer(start)
    return outcome


class Answer(NamedTuple):
    """What a result claims, stated for a minimization and with the point in the model's order of variables."""

    status: str
    point: Point | None
    value: mpq | None
    lower: mpq | None
    upper: mpq | None
