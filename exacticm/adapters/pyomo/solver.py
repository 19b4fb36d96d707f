"""The solver that Pyomo's factory hands out."""

import math
import os
from collections.abc import Mapping
from importlib import import_module
from typing import Any, Self

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from exacticm.adapters.agreement import require_agreement
from exacticm.adapters.pyomo.evaluation import PyomoEvaluation
from exacticm.adapters.pyomo.translation import Translation
from exacticm.adapters.solving import is_within_tolerance, plain, solve_options, start_from
from exacticm.api.solve import solve
from exacticm.arithmetic.numbers import Number
from exacticm.errors import InputError
from exacticm.output import require_writable, write_atomically
from exacticm.result import Result, Status

_ENDINGS = {
    Status.OPTIMAL: (SolverStatus.ok, TerminationCondition.optimal, SolutionStatus.optimal),
    Status.APPROXIMATE: (SolverStatus.warning, TerminationCondition.other, SolutionStatus.unsure),
    Status.INFEASIBLE: (SolverStatus.warning, TerminationCondition.infeasible, None),
    Status.UNBOUNDED: (SolverStatus.warning, TerminationCondition.unbounded, None),
    Status.TIME_LIMIT: (SolverStatus.aborted, TerminationCondition.maxTimeLimit, SolutionStatus.stoppedByLimit),
    Status.INTERRUPTED: (SolverStatus.aborted, TerminationCondition.userInterrupt, SolutionStatus.stoppedByLimit),
}
_IDLE = ("keepfiles", "symbolic_solver_labels", "report_timing", "suffixes")


class Solver:
    """The solver that `SolverFactory("exacticm")` returns.

    Options of `exacticm.solve` go in `options`, here or in `solve`, or to `solve` as keywords.
    """

    name = type = "exacticm"

    def __init__(self, *, options: Mapping[str, Any] | None = None, solver_io: object = None, **given: Any) -> None:
        self.options = Bunch(**{**(options or {}), **given})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Do nothing, since the solver holds nothing that must be released."""

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def set_options(self, options: str | Mapping[str, Any]) -> None:
        """Add to the solver's `options`, from a mapping or from text such as "time_limit=10 verify=True"."""
        given = _parsed(options) if isinstance(options, str) else options
        self.options.update({name: value for name, value in given.items() if value is not None})

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in import_module("exacticm").__version__.split(".") if part.isdigit())

    def solve(
        self,
        model: Any,
        *,
        options: Mapping[str, Any] | None = None,
        timelimit: object = None,
        tee: bool = False,
        load_solutions: bool = True,
        options_string: str | None = None,
        logfile: str | os.PathLike[str] | None = None,
        warmstart: bool = False,
        **keywords: Any,
    ) -> Any:
        """Solve the `model`, and return Pyomo's SolverResults with the Result as its attribute `exact`.

        `timelimit`, `tee`, `load_solutions`, `logfile` and `warmstart` mean what they do in Pyomo. `options`,
        `options_string` and other `keywords` go to `solve`.
        """
        given = {**self.options, **(options or {}), **_parsed(options_string or "")}
        given |= {name: value for name, value in keywords.items() if name not in _IDLE}
        chosen = solve_options(given if timelimit is None else given | {"time_limit": timelimit})
        if logfile is not None:
            require_writable(os.fspath(logfile))
        translation = Translation(model)
        if warmstart:
            chosen.setdefault("start", start_from((name, x.value) for name, x in translation.variables.items()))
        result = solve(translation.problem, **chosen)
        constraints = [*translation.variables.values(), *translation.constraints]
        require_agreement(PyomoEvaluation, translation, constraints, result, chosen)
        log = f"exacticm: {result.status}. {result.message}"
        if tee:
            print(log)
        results = _results(model, translation, result, is_within_tolerance(result, chosen))
        if load_solutions and len(results.solution):
            _load(model, results)
        if logfile is not None:
            write_atomically(os.fspath(logfile), log + "\n")
        return results


def _parsed(text: str) -> dict[str, Any]:
    """Return the options in text of the form "name=value name=value", as Pyomo's own solvers read it."""
    try:
        return dict(OptSolver._options_string_to_dict(text))
    except ValueError as error:
        raise InputError(str(error)) from None


def _results(model: Any, translation: Translation, result: Result, within_tolerance: bool) -> Any:
    """Pyomo's SolverResults for an exact Result. For Pyomo, "optimal" means within the solver's tolerance."""
    results = SolverResults()
    solver, problem, integers = results.solver, results.problem, translation.problem.integer
    solver.status, solver.termination_condition, found = _ENDINGS[Status.OPTIMAL if within_tolerance else result.status]
    solver.name = Solver.name
    solver.time = solver.wallclock_time = result.stats.seconds
    solver.message = solver.termination_message = result.message
    problem.name, problem.sense = model.name, pyo.minimize if translation.sense > 0 else pyo.maximize
    problem.lower_bound, problem.upper_bound = _outward(result.lower_bound, -1), _outward(result.upper_bound, 1)
    problem.number_of_objectives = int(translation.objective is not None)
    problem.number_of_constraints = len(translation.constraints)
    problem.number_of_variables = len(translation.variables)
    problem.number_of_integer_variables = len(integers)
    problem.number_of_continuous_variables = len(translation.variables) - len(integers)
    # An ordinary attribute would become a section, which Pyomo could not write as JSON or YAML.
    vars(results)["exact"] = result
    results._smap_id = None
    if found is not None and result.x is not None:
        solution, symbols = Solution(), SymbolMap()
        solution.status = found
        for name, variable in translation.variables.items():
            symbols.addSymbol(variable, name)
            solution.variable[name] = {"Value": result.x[name] if name in integers else plain(result.x[name])}
        symbols.addSymbols((constraint, constraint.name) for constraint in translation.constraints)
        if translation.objective is not None and result.fun is not None:
            symbols.addSymbol(translation.objective, translation.objective.name)
            solution.objective[translation.objective.name] = {"Value": plain(result.fun)}
        results.solution.insert(solution)
        results._smap = symbols
    return results


def _load(model: Any, results: Any) -> None:
    """Write the solution into the model's variables.

    A block that is not a model has no `solutions`, so it borrows the class.
    """
    solutions = model.solutions if isinstance(model, pyo.Model) else ModelSolutions(model)
    solutions.load_from(results)
    results.solution.clear()


def _outward(bound: Number | None, side: int) -> int | float:
    """A bound rounded away from the optimum, so that it is still valid as a float."""
    if bound is None:
        return side * math.inf
    near = plain(bound)
    return math.nextafter(near, side * math.inf) if (near < bound if side > 0 else near > bound) else near
