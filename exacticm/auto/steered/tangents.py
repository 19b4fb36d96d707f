"""Picks, in floats, the terms that need a tangent. The tangents themselves are exact, and are kept for reuse."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.vectors import Vector
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.tangents import separate_term
from exacticm.auto.relaxation.terms import Form, NonlinearTerm
from exacticm.errors import InputError
from exacticm.linear.simplex.sparse import support
from exacticm.linear.tree.nodes import SparseRow
from exacticm.meter import count, spend
from exacticm.model.functions import AbsPower, Exp, Function, Log, Perspective, Power

_GRID = 2**44
_NEWEST, _ALL_NEWEST = 12, 600
_KEPT, _ENTRIES = 128, 10**7
"""Each term keeps at most so many tangents, and all of them together at most so many entries."""


def _in_floats(function: Function) -> Callable[[Sequence[float]], float]:
    """Return a float estimate of the function inside its domain. The shortcuts for common functions only save time."""
    if type(function) in (AbsPower, Power):
        exponent = float(function.parameters[0])
        return lambda u: math.pow(abs(u[0]), exponent)
    if function in (Exp(), Log()):
        formula = math.exp if function == Exp() else math.log
        return lambda u: formula(u[0])
    if isinstance(function, Perspective):
        inner = _in_floats(function.inner)
        return lambda u: u[-1] * inner([entry / u[-1] for entry in u[:-1]])

    def enclosed(u: Sequence[float]) -> float:
        with balls.precision(64):
            low = balls.lower(function.value([mpq(*entry.as_integer_ratio()) for entry in u]))
        return math.nan if low is None else float(low)

    return enclosed


def _floats(vector: Sequence[int], denominator: int) -> list[float]:
    """Return the quotients as floats, or raise OverflowError if one is beyond their range."""
    unit = int(denominator)
    return [int(entry) / unit for entry in vector]


class _Curve:
    """A curved term and its tangents. Each of `lines` is scaled so that it measures the term's own column."""

    def __init__(self, term: NonlinearTerm, room: int) -> None:
        self.room = room
        self.term, self.column, self.curvature = term, term.column, term.function.curvature
        self.value = _in_floats(term.function)
        self.positive = [i for i, domain in enumerate(term.function.domains(len(term.arguments))) if domain]
        self.arguments = [(support(v), _floats([v[j] for j in support(v)], unit)) for v, unit in term.arguments]
        self.places = sorted({0, term.column, *(j for places, _ in self.arguments for j in places)})
        self.rows: list[SparseRow] = []
        self.lines = np.empty((0, len(self.places)))

    def gap(self, point: list[float]) -> float:
        """Return how far the term's column is on the wrong side of the graph, or infinity if floats cannot tell."""
        arguments = [sum([point[j] * a for j, a in zip(*argument)], 0.0) for argument in self.arguments]
        if self.positive and any(arguments[i] <= 0 for i in self.positive):
            return math.inf
        try:
            gap = self.curvature * (self.value(arguments) - point[self.column])
        except (ArithmeticError, ValueError):
            return math.inf
        return math.inf if math.isnan(gap) else gap

    def keep(self, vector: Vector) -> tuple[SparseRow, list[float]] | None:
        """Add a tangent to the pool, and return it as a row and in floats, or None if floats cannot hold it."""
        try:
            line = _floats([vector[j] for j in self.places], abs(vector[self.column]))
        except ArithmeticError:
            return None
        if max(map(abs, line)) > 1e100:
            return None
        self.rows = [*self.rows[-self.room :], SparseRow.of(vector)]
        self.lines = np.vstack([self.lines[-self.room :], line])
        return self.rows[-1], line

    def deepest(self, point: list[float]) -> tuple[SparseRow | None, float]:
        """Return the pooled tangent that the point violates most, and by how much."""
        if not self.rows:
            return None, 0.0
        slacks = self.lines.dot([point[j] for j in self.places])
        best = int(slacks.argmin())
        return self.rows[best], -float(slacks[best])


class Cutter:
    """The separator of tangents for HiGHS's points.

    A term needs a tangent if its gap shows in the objective, breaks a constraint, or feeds another term.
    """

    def __init__(self, relaxation: Relaxation, rows: Sequence[SparseRow]) -> None:
        self.relaxation = relaxation
        room = min(_KEPT, _ENTRIES // (1 + len(relaxation.curved) * relaxation.columns) + 1)
        self._curves = {term.column: _Curve(term, room) for term in relaxation.curved}
        inner = (form for term in relaxation.terms for form in term.arguments)
        self._inner = {j for form in inner for j in support(form.vector) if j in self._curves}
        self._objective = self._uses(relaxation.objective)
        curved = (row for row in rows if row.vector and any(j in self._curves for j, _ in row.entries))
        self._constraints = [self._uses(Form(row.vector or (), max(abs(a) for _, a in row.entries))) for row in curved]

    def _uses(self, form: Form) -> tuple[list[tuple[int, float]], list[tuple[int, float]]]:
        """Return a form's entries, and the absolute values of those on curved terms."""
        places = support(form.vector)
        entries = list(zip(places, _floats([form.vector[j] for j in places], form.denominator)))
        return entries, [(j, abs(entry)) for j, entry in entries if j in self._curves]

    def _needy(self, point: list[float], gaps: dict[int, float], accuracy: float) -> set[int]:
        needy = {j for j in self._inner if gaps[j] > accuracy * (1 + abs(point[j]))}
        for use in (self._objective, *self._constraints):
            errors = [size * gaps[j] for j, size in use[1]]
            if (total := sum(errors)) > 0:
                slack = sum([entry * point[j] for j, entry in use[0]])
                if use is self._objective:
                    allowed = accuracy * max(1.0, abs(slack))
                else:
                    allowed = max(slack, 0.0) + accuracy * sum([size * (0.01 + abs(point[j])) for j, size in use[1]])
                if total > allowed:
                    least = min(max(errors), allowed + total / len(errors)) / 16
                    needy.update(j for (j, _), error in zip(use[1], errors) if error >= least)
        return needy

    def cuts(self, point: list[float], accuracy: float) -> list[SparseRow]:
        """Return tangents that cut off the point, unless it fits the model to this relative accuracy."""
        spend(20 * len(self._curves))
        gaps = {j: curve.gap(point) for j, curve in self._curves.items()}
        found: list[SparseRow] = []
        exact: Vector = ()
        for column in sorted(self._needy(point, gaps, accuracy)):
            curve, gap = self._curves[column], gaps[column]
            row, depth = curve.deepest(point)
            noise = (accuracy if gap == math.inf else 1e-10) * (0.01 + abs(point[column]))
            if row is not None and depth > noise and 2 * depth >= gap:
                found.append(row)
                continue
            spend(1500)
            exact = exact or tuple([round(entry * _GRID) for entry in point])
            try:
                vectors = separate_term(self.relaxation, curve.term, exact)
            except InputError:
                # That the term is too large at HiGHS's point is no fault of the model's.
                continue
            for kept in map(curve.keep, vectors):
                if kept and sum([point[j] * entry for j, entry in zip(curve.places, kept[1])]) < -noise:
                    found.append(kept[0])
                    count("tangents")
        return found

    def newest(self) -> list[SparseRow]:
        """Return the last few pooled tangents of each term, and fewer of each if there are many terms."""
        number = min(_NEWEST, 1 + _ALL_NEWEST // (1 + len(self._curves)))
        return [row for curve in self._curves.values() for row in curve.rows[-number:]]

    def adopt(self, vectors: Sequence[Vector]) -> list[SparseRow]:
        """Take over the exact simplex's tangents, each of which ends in its term's column."""
        return [kept[0] for vector in vectors if (kept := self._curves[len(vector) - 1].keep(vector))]
