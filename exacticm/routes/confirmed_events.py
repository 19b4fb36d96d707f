"""Confirms what an event shows, before a user's claim or callback sees it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE
from exacticm.audit.auditor import Auditor
from exacticm.audit.checks import Tally, holds
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.audit.ledger import Functions
from exacticm.model.evaluation import enclose, first_failure
from exacticm.model.model import Model
from exacticm.routes.confirmed_polytope import ConfirmedPolytope
from exacticm.run.outcome import Answer

_MARGIN = mpq(1, 10**9)
"""The relative error allowed to the rational that stands for an irrational value."""


class Witness:
    """Holds each event against the `auditor`, once there is one. An exact problem in formulas has its `model`.

    Only a failure is tallied, so a run counts the same checks whether or not anybody listens.
    """

    def __init__(self, tally: Tally, model: Model | None) -> None:
        self.tally, self.model = tally, model
        self.auditor: Auditor | None = None
        self._evaluated: Answer | None = None
        self._polytope: ConfirmedPolytope | None = None

    def __call__(self, fields: dict[str, Any], best: Answer) -> dict[str, Any]:
        """The same fields, with polytopes that are confirmed. Raises ClaimViolated if anything is not as shown."""
        if not all(self._about_the_best(best)):
            note = "an event shows the best point so far, and its value"
            self.tally.add(holds("answer", note, False, None, point=best.point, value=best.value))
        if fields == {"kind": "best"}:
            return fields
        seen = self.auditor.seen if self.auditor else {}
        names = ("before", *sorted((seen.keys() | fields.keys()) - {"before"}))
        return {name: self._field(name, fields.get(name), seen.get(name)) for name in names}

    def _field(self, name: str, shown: Any, own: object) -> Any:
        if isinstance(own, AuditPolytope) and shown is not None:
            # One step mostly starts from the polytope that the last one left.
            if self._polytope is None or not self._polytope.stands_for(shown, own):
                self._polytope = ConfirmedPolytope(shown, own, self.tally)
            return self._polytope
        if shown != own:
            self.tally.add(holds("subproblem", f"an event shows the {name} that the audit has found", False, None))
        return shown

    def _about_the_best(self, best: Answer) -> Iterator[bool]:
        ledger, model = self.auditor.ledger if self.auditor else None, self.model
        if isinstance(ledger, Functions):
            points: set[object] = {*ledger.best_points} or {None}
            yield best.value == ledger.best and best.point in points
        elif best.point is None or model is None:
            yield (best.point, best.value) == (None, None) and (ledger is None or ledger.safest is None)
        else:
            if best != self._evaluated:
                yield from self._about_the_point(model, best.point, best.value)
                self._evaluated = best
            if ledger and ledger.safest is not None and model.is_pure:
                yield best.value is not None and best.value <= ledger.safest + _MARGIN * max(abs(best.value), ONE)

    @staticmethod
    def _about_the_point(model: Model, point: tuple[mpq, ...], value: mpq | None) -> Iterator[bool]:
        where = dict(zip(model.names, point))
        yield len(point) == len(model.names) and all(x.denominator == 1 for x in point[: model.integers])
        yield not first_failure((*model.box, *model.domains, *model.constraints), where)[1]
        low, high = enclose(model.objective, where, _MARGIN)
        if value is None or high is None:
            yield value is high is None
        else:
            margin = 0 if low == high else _MARGIN * max(abs(value), ONE)
            yield low - margin <= value <= high + margin
