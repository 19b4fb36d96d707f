"""exacticm, through its public interface."""

import json
import math
from typing import Any

import exacticm as icm
from benchmarks.problems import POWERS, UNIT, Answer, File, Function, Program, Question, Volume, Width, names, spelled
from benchmarks.solvers import Clock


def solve(question: Question, clock: Clock, **options: Any) -> Answer:
    """A linear program goes to `milp` unless there are options, which are those of `solve`."""
    if "check" in options and not hasattr(icm.Result, "checked"):
        # A baseline from before `check` never checks.
        del options["check"]
    try:
        return _solve(question, clock, **options)
    except icm.InputError as error:
        return Answer(f"refused: {error}"[:200])


def _solve(question: Question, clock: Clock, certified: bool = False, **options: Any) -> Answer:
    if isinstance(question, File):
        return _file(question, clock, **options)
    if isinstance(question, Volume):
        with clock():
            polytope = icm.Polytope([row[:-1] for row in question.rows], [-row[-1] for row in question.rows])
            return Answer("optimal", polytope.volume, polytope.centroid)
    if isinstance(question, Width):
        with clock():
            return Answer("optimal", *icm.Polytope.from_vertices(question.points).lattice_width())
    if certified:
        return _check(question, clock)
    with clock():
        if question.oracle:
            result = _by_oracle(question, **options)
        else:
            by_matrices = question.is_linear and options.keys() <= {"check"}
            result = _milp(question, **options) if by_matrices else icm.solve(problem(question), **options)
    stats: dict[str, float] = {"calls": result.stats.oracle_calls}
    if result.certificate:
        stats["kilobytes"] = len(json.dumps(result.certificate)) / 1000
    return Answer(str(result.status), result.fun, _point(question, result.x), result.lower_bound, stats=stats)


def _file(question: File, clock: Clock, **options: Any) -> Answer:
    # A file is solved once, so no median hides an import that only some problems need.
    import highspy  # noqa: F401

    with clock():
        result = icm.solve(icm.read(question.path), **options)
    if options.get("check", True) and not getattr(result, "checked", True):
        return Answer(f"not checked: {result.message}"[:200])
    point = result.x and tuple(result.x[name] for name in sorted(result.x))
    ends = result.lower_bound, result.upper_bound
    gap = math.inf if None in ends else float(ends[1] - ends[0])
    return Answer(str(result.status), result.fun, point, stats={"gap": gap})


def _by_oracle(program: Program, **options: Any) -> icm.Result:
    f, rest = program.objective, (0,) * (program.n - 1)
    oracle, declared = {
        "values": (f, {}),
        "plane": (lambda x: (f(x), (1, *rest)), {"delta": "max"}),
        "line": (lambda x: (f(x), (1 if x[0] else -1, *rest)), {"delta": "max", "epsilon": 1, "accuracy": 3}),
    }[program.oracle]
    return icm.minimize(oracle, n=program.n, B=program.high, **declared, **options)


def _check(program: Program, clock: Clock) -> Answer:
    certificate = icm.solve(problem(program), certificate=True).certificate
    with clock():
        proven = icm.check(problem(program), certificate)
    return Answer(str(proven.status), proven.upper_bound, _point(program, proven.x), proven.lower_bound)


def _point(program: Program, x: Any) -> Any:
    return tuple(x[name] for name in names(program.n)) if isinstance(x, dict) else x


def _milp(program: Program, **options: Any) -> icm.Result:
    sides: list[object] = []
    for rows in ([constraint.affine for constraint in program.constraints], program.equations):
        sides += [[row[:-1] for row in rows], [-row[-1] for row in rows]] if rows else [None, None]
    bounds = (program.low, program.high)
    return icm.milp(program.objective.affine[:-1], *sides, bounds=bounds, integrality=program.integrality, **options)


def problem(program: Program) -> icm.Problem:
    variables = list(zip(names(program.n), program.integrality))
    return icm.Problem(
        minimize=text(program.objective),
        subject_to=[f"{text(constraint)} <= 0" for constraint in program.constraints]
        + [f"{spelled(equation)} == 0" for equation in program.equations],
        integer={name: (program.low, program.high) for name, integer in variables if integer},
        continuous={name: (program.low, program.high) for name, integer in variables if not integer},
    )


def text(function: Function) -> str:
    power = POWERS.get(function.kind)
    terms = [f"({spelled(form)})^{power}" if power else f"abs({spelled(form)})" for form in function.forms]
    if function.kind == "max-norm":
        terms = [f"max({', '.join(terms)})"]
    elif function.kind == "log":
        terms = [f"(-log({spelled(form)}))" for form in function.forms]
    elif function.kind in ("exp", "log-sum-exp"):
        terms = [f"exp({sign}({spelled(form)})/{UNIT})" for form in function.forms for sign in ("", "-")]
        terms = terms if function.kind == "exp" else [f"log({' + '.join(terms)})"]
    return " + ".join([*terms, spelled(function.affine)])
