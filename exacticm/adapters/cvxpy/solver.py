"""Solves a cvxpy problem, and leaves the answer where cvxpy's own solvers do."""

import math
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import cvxpy
import numpy as np
from cvxpy.problems.problem import SolverStats
from cvxpy.reductions.solution import Solution
from scipy.sparse import diags_array

from exacticm.adapters.agreement import require_agreement
from exacticm.adapters.cvxpy.arrays import Array, dense, each
from exacticm.adapters.cvxpy.evaluation import CvxpyEvaluation
from exacticm.adapters.cvxpy.translation import Translation
from exacticm.adapters.solving import is_within_tolerance, plain, solve_options, start_from
from exacticm.api.solve import solve
from exacticm.arithmetic.numbers import Number
from exacticm.errors import InputError, warn
from exacticm.result import Result, Status

_STATUS = {
    Status.OPTIMAL: cvxpy.OPTIMAL,
    Status.APPROXIMATE: cvxpy.OPTIMAL_INACCURATE,
    Status.INFEASIBLE: cvxpy.INFEASIBLE,
    Status.UNBOUNDED: cvxpy.UNBOUNDED,
    Status.TIME_LIMIT: cvxpy.USER_LIMIT,
    Status.INTERRUPTED: cvxpy.USER_LIMIT,
}
_IDLE = ("enforce_dpp", "ignore_dpp", "canon_backend", "bibtex", "solver_verbose")
_REFUSED = ("gp", "qcp", "nlp", "requires_grad")


def solve_problem(
    problem: Any, solver: object = None, *, verbose: bool = False, warm_start: bool = False, **given: Any
) -> int | float | None:
    """Solve a cvxpy problem, return its optimal value, and leave the Result in `solver_stats.extra_stats`.

    `verbose` prints the status, and `warm_start` starts from the variables' present values. Other keywords `given` go
    to `solve`, whose `method` is called `algorithm` here.
    """
    if solver is not None:
        raise InputError(f"method='exacticm' uses no other solver: leave out solver={solver!r}")
    for name in filter(given.get, _REFUSED):
        raise InputError(f"{name}=True is not supported")
    options = solve_options({name: value for name, value in given.items() if name not in _IDLE + _REFUSED})
    translation = Translation(problem)
    if warm_start:
        options.setdefault("start", start_from(_present_values(problem, translation)))
    result = solve(translation.problem, **options)
    # cvxpy solves with the exponents that it has rounded, but evaluates with those that were written.
    if not translation.has_rounded_exponents:
        with np.errstate(all="ignore"):
            bounds = [constraint for variable in problem.variables() for constraint in variable.domain]
            require_agreement(CvxpyEvaluation, translation, [*bounds, *problem.constraints], result, options)
    if verbose:
        print(f"exacticm: {result.status}. {result.message}")
    _store(problem, translation, result)
    if result.status is Status.APPROXIMATE and result.x is None:
        raise cvxpy.SolverError(f"exacticm found no point. {result.message}")
    if problem.status in (cvxpy.OPTIMAL_INACCURATE, cvxpy.USER_LIMIT) and not is_within_tolerance(result, options):
        warnings.warn(f"Solution may be inaccurate. {result.message}", stacklevel=3)
    value: int | float | None = problem.value
    return value


def _present_values(problem: Any, translation: Translation) -> Iterator[tuple[str, Any]]:
    for variable in problem.variables():
        if (value := variable.value if variable.sparse_idx is None else variable.value_sparse) is not None:
            pairs = zip(translation.names[variable.id].flat, dense(value).flat)
            yield from ((name, entry) for name, entry in pairs if name is not None)


def _store(problem: Any, translation: Translation, result: Result) -> None:
    """Write the answer into the problem and its variables.

    `Problem.unpack` does the same, but would evaluate the objective again, in floats.
    """
    problem._clear_solution()
    status, values = _STATUS[result.status], {}
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        problem._value = translation.sense * (math.inf if result.status is Status.INFEASIBLE else -math.inf)
    elif result.x is not None:
        for variable in problem.variables():
            values[variable.id] = _value(variable, translation.names[variable.id], result.x)
            variable.save_value(values[variable.id])
        problem._value = None if result.fun is None else plain(result.fun)
    elif result.status is Status.APPROXIMATE:
        status = cvxpy.SOLVER_ERROR
    problem._status = status
    problem._solution = Solution(status, problem._value, values, {}, {})
    problem._solver_stats = SolverStats(
        "exacticm", solve_time=result.stats.seconds, num_iters=result.stats.oracle_calls, extra_stats=result
    )


def _value(variable: Any, names: Array, point: Mapping[str, Number]) -> Any:
    exact = each(lambda name: 0 if name is None else point[name], names)
    rounded = each(plain, exact)
    if all(isinstance(entry, float) for entry in rounded.flat):
        values = np.array(rounded, dtype=float)
        return diags_array(values.diagonal()) if variable.attributes["diag"] else values
    message = f"{variable.name()} has an integer that no float holds, so its value is an array of Python numbers"
    warn(message)
    return each(lambda entry: entry if isinstance(entry, int) else plain(entry), exact)
