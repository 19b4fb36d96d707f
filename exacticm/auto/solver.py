"""Carries out the turns of `plan.py`, one search at a time, until one of them finishes."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from gmpy2 import mpq

from exacticm import limits
from exacticm.auto.bounding.root import prepare
from exacticm.auto.explore import Root, Unsuited, explore
from exacticm.auto.plan import Planner, Turn, Way, Widths, brief_plan, is_subset_sum, plan
from exacticm.errors import InputError
from exacticm.meter import Allowance, within
from exacticm.model.model import Model
from exacticm.run.incumbent import Incumbent

if TYPE_CHECKING:
    from exacticm.auto.enumeration.enumerator import Enumerator
    from exacticm.auto.steered.exact_rows import ExactRows


def solve_auto(
    model: Model, incumbent: Incumbent, tolerance: mpq, prove: bool = False, *, may_enumerate: bool = True
) -> Root | Enumerator:
    """Leave an optimum in the incumbent, and return the search that finished, which holds the proof if one is wanted.

    A search that outgrows its allowance is dropped for the next in the plan, and only the incumbent is kept.
    Allowances grow without end, and the lattice rule takes every model, so some search finishes.
    """
    return _Solver(model, incumbent, tolerance, prove, plan, may_enumerate).run()


def search_briefly(model: Model, incumbent: Incumbent, tolerance: mpq) -> None:
    """Leave in the incumbent the best point that a small, fixed amount of work finds."""
    with suppress(_OutOfTurns):
        _Solver(model, incumbent, tolerance, False, brief_plan).run()


def _is_continuous_quadratic(model: Model) -> bool:
    """Say whether the model is a quadratic program with no integer variable, which its exact root already solves."""
    is_quadratic = model.objective.is_polynomial and not model.objective.is_affine and not model.domains
    return not model.integers and is_quadratic and all(each.expression.is_affine for each in model.constraints)


class _OutOfTurns(Exception):
    """A plan that has an end has reached it."""


class _Restart(Exception):
    """The next turn belongs to another way."""


class _Solver:
    """The state that outlives a turn. Most models end in the first, so what later turns need is imported late."""

    def __init__(
        self,
        model: Model,
        incumbent: Incumbent,
        tolerance: mpq,
        prove: bool,
        planner: Planner,
        may_enumerate: bool = True,
    ) -> None:
        if len(model.names) * len(model.constraints) > limits.ENTRIES:
            raise InputError(
                f"the model has {len(model.names):,} variables and {len(model.constraints):,} constraints, and their "
                f"product may be at most {limits.ENTRIES:,}: it is too large for an exact method in low dimension"
            )
        self.model, self.incumbent, self.tolerance, self.prove = model, incumbent, tolerance, prove
        self._enumerator: Enumerator | None = None
        self._unused_rows: ExactRows | None = None
        self._unsuited: set[Way] = set()
        is_enumerable = self._is_enumerable if may_enumerate else lambda: False
        self._turns = planner(len(model.names), model.integers, is_enumerable, self._widths)
        self._turn = self._next_turn()

    def _next_turn(self) -> Turn:
        for turn in self._turns:
            if turn.way not in self._unsuited:
                return turn
        raise _OutOfTurns

    def run(self) -> Root | Enumerator:
        while True:
            try:
                with suppress(_Restart), within(Allowance(self._turn.work, self._renew)):
                    return self._search(self._turn.way)
            except Unsuited:
                self._unsuited.add(self._turn.way)
                self._turn = self._next_turn()

    def _renew(self) -> int:
        """Begin the next turn. If it is of the same way, the search goes on with the work that is returned."""
        before, self._turn = self._turn, self._next_turn()
        if self._turn.way is not before.way:
            raise _Restart
        return self._turn.work

    def _search(self, way: Way) -> Root | Enumerator:
        if way is Way.LATTICE:
            return explore(prepare(self.model, self.incumbent, self.tolerance, self.prove))
        if way is Way.ENUMERATION and self._enumerator:
            return self._enumerator.run()
        from exacticm.auto.steered.start import steer

        rows, self._unused_rows = self._unused_rows or self._new_rows(), None
        return steer(rows, with_cuts=way is Way.STEERED_WITH_CUTS)

    def _is_enumerable(self) -> bool:
        from exacticm.auto.enumeration.enumerator import Enumerator

        self._enumerator = Enumerator.of(self.model, self.incumbent)
        return self._enumerator is not None

    def _widths(self) -> Widths | None:
        if _is_continuous_quadratic(self.model):
            return None
        try:
            self._unused_rows = self._new_rows()
        except (InputError, Unsuited):
            return None
        equations = (row for row in self._unused_rows.rows if row.is_equation and self.model.is_pure)
        if any(is_subset_sum(len(self.model.names), [entry for _, entry in row.entries]) for row in equations):
            return None
        return self._unused_rows.widths()

    def _new_rows(self) -> ExactRows:
        from exacticm.auto.steered.start import exact_rows

        return exact_rows(self.model, self.incumbent, self.tolerance, self.prove)
