"""Explains why a problem is infeasible, by an irreducible infeasible subsystem of its constraints."""

import warnings
from typing import Any

from exacticm.errors import InputError, InputWarning, excerpt
from exacticm.meter import metered
from exacticm.model.problem import Labelled, Problem, feasibility_model, given_of, model_of, typed_of
from exacticm.result import Status
from exacticm.routes.options import read_options
from exacticm.run.outcome import Answer
from exacticm.studies.trials import Trials


def conflict(problem: Problem) -> list[Any]:
    """Return a list of constraints of `problem` that are infeasible together, but not without any one of them.

    They come in order and as they were given, or by row name. The variables' bounds and the objective's domain hold
    throughout. An InputWarning names any constraint that was not shown to be needed. Raises InputError unless the
    problem is proved infeasible.
    """
    model = model_of(problem)
    search = Filter(problem, Trials(read_options()))
    verdict = search.is_feasible(search.kept)
    if verdict is True:
        raise InputError("the problem is feasible, so its constraints are not in conflict")
    if verdict is not False:
        raise InputError(f"the problem is not proved infeasible: {verdict}")
    from exacticm.audit.as_typed.cross_check import cross_check

    if fault := cross_check(
        typed_of(problem), model, Answer("infeasible", None, None, None, None), None, thorough=True
    ):
        raise RuntimeError(f"the answer failed its check, which is a fault in exacticm: {fault}")
    search.reduce()
    for doubt in search.doubts():
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return search.constraints()


class Filter:
    """A deletion filter, which drops constraints by halves. Whenever it is stopped, those `kept` are infeasible."""

    def __init__(self, problem: Problem, trials: Trials) -> None:
        self.problem, self.trials = problem, trials
        self.given = [item.label if isinstance(item, Labelled) else item for item in given_of(problem)]
        self.kept = list(range(len(self.given)))
        self._unsettled: dict[int, str] = {}

    def constraints(self) -> list[Any]:
        return [self.given[index] for index in self.kept]

    def doubts(self) -> list[str]:
        return [
            f"'{excerpt(str(self.given[index]))}' may not be needed for the conflict; without it, {reason}"
            for index, reason in self._unsettled.items()
        ]

    def reduce(self) -> None:
        """Drop constraints until each one that is kept is needed, or cannot be decided.

        A constraint that is needed stays so in any smaller conflict. One whose need is unsettled may only have given
        another the sign that makes it convex, so it is tried again when others have gone.
        """
        before = len(self.kept)
        self._drop(self.kept)
        while self._unsettled and len(self.kept) < before:
            before, again, self._unsettled = len(self.kept), sorted(self._unsettled), {}
            self._drop(again)

    def _drop(self, block: list[int]) -> None:
        """Drop a block of constraints if the rest stay infeasible, and otherwise try each half of it."""
        dropped = set(block)
        rest = [index for index in self.kept if index not in dropped]
        verdict = self.is_feasible(rest) if block else False
        if verdict is False:
            self.kept = rest
        elif len(block) > 1:
            self._drop(block[len(block) // 2 :])
            self._drop(block[: len(block) // 2])
        elif verdict is not True:
            self._unsettled[block[0]] = verdict

    def is_feasible(self, indices: list[int]) -> bool | str:
        """Return whether these constraints have a common point, or the reason why neither answer is proved."""
        try:
            with metered(self.trials.meter):
                model = feasibility_model(self.problem, indices)
            result = self.trials.solve(model)
        except InputError as error:
            return str(error)
        if result.status is Status.INFEASIBLE:
            return False
        return result.upper_bound is not None or f"feasibility is undecided. {result.message}"
