"""Turns the steps of the paper's loop into events. It needs the geometry, so it is loaded only if a user listens."""

from typing import Any

from exacticm.arithmetic.numbers import plain_vector, public, public_vector
from exacticm.geometry.lattice.slices import Chart
from exacticm.geometry.polytope import polytope_of
from exacticm.run import steps


class Translator:
    """A listener that returns the fields of a step's Event, all but `x` and `fun`, or None if it has no event."""

    def __init__(self) -> None:
        self._charts: list[Chart] = []
        self._is_leaf = False

    def __call__(self, step: steps.Step) -> dict[str, Any] | None:
        match step:
            case steps.Entered():
                self._charts.append(step.chart)
                self._is_leaf = True
            case steps.Queried(reply):
                return self._placed("query", point=plain_vector(reply.point))
            case steps.Cut():
                return self._placed(
                    "cut",
                    point=plain_vector(step.reply.point),
                    local_point=plain_vector(step.point),
                    polytope=polytope_of(step.after),
                    before=polytope_of(step.body),
                    normal=public_vector(step.normal),
                    correction=public(step.correction),
                    scale=public(step.query.scale),
                )
            case steps.Branched():
                self._is_leaf = False
                return self._placed(
                    "branch",
                    polytope=polytope_of(step.body),
                    before=polytope_of(step.body),
                    scale=None if step.query is None else public(step.query.scale),
                    direction=plain_vector(step.direction),
                    width=public(step.width),
                )
            case steps.Left(body):
                leaf = self._placed("leaf", polytope=polytope_of(body)) if self._is_leaf else None
                self._charts.pop()
                self._is_leaf = False
                return leaf
        return None

    def _placed(self, kind: str, **more: Any) -> dict[str, Any]:
        """Return the fields, together with the origin and the axes of the current slice."""
        chart = self._charts[-1]
        return {
            "kind": kind,
            "origin": plain_vector(chart.origin),
            "axes": tuple(map(plain_vector, chart.axes)),
        } | more
