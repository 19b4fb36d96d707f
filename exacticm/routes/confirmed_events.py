"""Confirms what an event and its polytopes show, before a user's claim or callback sees them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.matrices import rank
from exacticm.arithmetic.numbers import ONE, Number, rational, rational_vector
from exacticm.arithmetic.vectors import Vector, affine, at_most, dot, homogeneous
from exacticm.audit.auditor import Auditor
from exacticm.audit.checks import Check, Tally, holds
from exacticm.audit.claims import branches, programs
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.audit.ledger import Functions
from exacticm.geometry.lattice.programs import Query, deepest_point, nearest_to_centroid
from exacticm.geometry.polytope import Coordinates, Polytope, body_of, polytope_of
from exacticm.model.evaluation import enclose, first_failure
from exacticm.model.model import Model
from exacticm.run.outcome import Answer

_Optimum = tuple[tuple[int, ...], Number] | None


class ConfirmedPolytope(Polytope):
    """Its vertices, facets, equations, dimension and volume are confirmed at once, and the rest when it is asked for.

    A figure that is wrong raises ClaimViolated. The audit has no centroid and no optimum for a flat polytope.
    """

    def __init__(self, polytope: Polytope, region: AuditPolytope, tally: Tally) -> None:
        self._body, self._region, self._tally = body_of(polytope), region, tally
        self._require("vertices", list(self.vertices) == sorted(map(affine, region.vertices)))
        dimension = rank(list(region.vertices)) - 1
        self._require("dimension", (self.dimension, self.ambient_dimension) == (dimension, region.n))
        self._require("facets", not region.vertices or self._has_the_facets())
        self._require("equations", not region.vertices or self._has_the_equations(region.n - dimension))
        self._require("volume", self.volume == region.volume, shown=self.volume, volume=region.volume)

    def stands_for(self, polytope: Polytope, region: AuditPolytope) -> bool:
        """Whether this very polytope has been confirmed against this very region."""
        return self._body is body_of(polytope) and self._region is region

    def _require(self, what: str, truth: bool, **numbers: object) -> None:
        note = f"an event's polytope has the {what} that the audit finds"
        self._object_to(holds("subproblem", note, truth, self._region, **numbers))

    def _object_to(self, check: Check) -> None:
        if check.verdict == "violated":
            self._tally.add(check)

    def _on(self, row: Vector) -> frozenset[Vector]:
        return frozenset(vertex for vertex in self._region.vertices if dot(row, vertex) == 0)

    def _has_the_facets(self) -> bool:
        """A facet is a maximal set of vertices, short of all, that lie on one of the region's rows."""
        vertices, rows = self._region.vertices, [at_most(a, rational(b, "b")) for a, b in self.facets]
        faces = set(map(self._on, self._region.rows.values())) - {vertices, frozenset()}
        facets = {face for face in faces if not any(face < other for other in faces)}
        are_valid = all(dot(row, vertex) >= 0 for row in rows for vertex in vertices)
        return are_valid and len(rows) == len(facets) and set(map(self._on, rows)) == facets

    def _has_the_equations(self, count: int) -> bool:
        rows = [at_most(a, rational(b, "b")) for a, b in self.equations]
        return len(rows) == rank(rows) == count and all(self._on(row) == self._region.vertices for row in rows)

    @cached_property
    def centroid(self) -> Coordinates:
        found = super().centroid
        self._require("centroid", not self._has_volume or found == self._region.centroid, shown=found)
        return found

    @property
    def _has_volume(self) -> bool:
        return self._region.n > 0 and self._region.volume > 0

    def width(self, direction: object) -> Number:
        found = super().width(direction)
        scale, *whole = homogeneous(rational_vector(direction, "direction"))
        self._require("width", found == self._region.width(whole) / scale, shown=found)
        return found

    def lattice_width(self) -> tuple[Number, tuple[int, ...]]:
        width, direction = super().lattice_width()
        self._object_to(branches.observation_2(self._region, rational(width, "width"), direction))
        return width, direction

    def nearest_to_centroid(self) -> _Optimum:
        return self._optimal(super().nearest_to_centroid(), nearest_to_centroid, programs.milp_1)

    def deepest_point(self) -> _Optimum:
        return self._optimal(super().deepest_point(), deepest_point, programs.milp_2)

    def _optimal(self, found: _Optimum, program: Callable[..., Query], judge: Callable[..., Check]) -> _Optimum:
        """Confirm the optimum that is shown. The public method keeps no witness, so the program is solved for one."""
        if self._has_volume:
            point, scale = found or (None, 0)
            self._object_to(judge(self._region, point, rational(scale, "scale"), program(self._body).witness))
        return found

    def cut(self, a: object, b: object) -> Polytope:
        part = super().cut(a, b)
        row = at_most(rational_vector(a, "a"), rational(b, "b"))
        return ConfirmedPolytope(part, self._region.cut(row), self._tally)

    def slices(self, direction: object) -> Iterator[tuple[Polytope, tuple[int, ...], tuple[tuple[int, ...], ...]]]:
        parts = super().slices(direction)
        if not self._region.vertices:
            return parts
        normal = tuple(entry.numerator for entry in rational_vector(direction, "direction"))
        cover = branches.Cover(self._region, normal)

        def confirmed() -> Iterator[tuple[Polytope, tuple[int, ...], tuple[tuple[int, ...], ...]]]:
            for part, origin, axes in parts:
                section = cover.section(dot(normal, origin), origin, axes, body_of(part).corners)
                if isinstance(section, Check):
                    self._object_to(section)
                else:
                    yield ConfirmedPolytope(part, section, self._tally), origin, axes
            self._object_to(cover.complete())

        return confirmed()

    def __contains__(self, point: object) -> bool:
        found, where = super().__contains__(point), homogeneous(rational_vector(point, "point"))
        inside = bool(self._region.vertices) and all(dot(row, where) >= 0 for row in self._region.rows.values())
        self._require("points", found == inside)
        return found

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is a plain polytope, which leaves the run behind."""
        return polytope_of, (self._body,)


_MARGIN = mpq(1, 10**9)
"""The relative error allowed to the rational that stands for an irrational value."""


class EventJudge:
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
