"""The paper's closing remark: the methods extend to mixed-integer problems, and to quasi-convex functions."""

import math
from fractions import Fraction
from functools import partial

import exacticm as icm
from proofs.harness.planted import Answer, Planted
from proofs.harness.runs import Function, Trial, finished, keep_their_promise, problems, within_the_recursion
from proofs.harness.verdicts import Effort, Finding, sampled, statement


def _mixed(problem: Planted) -> icm.Problem:
    """A mixed-integer form of the problem, in which each term is the least sum of two over a continuous w."""
    parts = []
    for i, term in enumerate(problem.terms):
        u = " + ".join(f"({a})*(x{j} - {z})" for j, (a, z) in enumerate(zip(term.row, problem.optimum)))
        shape = "2*({})^2 + 2*({})^2" if term.power == 2 else "3*abs({}) + abs({})"
        parts.append(f"{term.weight}*({shape.format(f'{u} - w{i}', f'w{i} - ({term.centre})')})")
    return icm.Problem(
        minimize=" + ".join(parts),
        integer={f"x{j}": (0, problem.side) for j in range(problem.n)},
        continuous={f"w{i}": (None, None) for i in range(problem.n)},
    )


@statement(
    "mixed-integer",
    "The methods extend to continuous variables",
    "the integer part is optimal, the proven bounds hold the optimum, and calls ≤ T(n)",
    "the continuous subproblems can be solved precisely enough",
)
def mixed_integer(effort: Effort) -> Finding:
    right, few = [], []
    for problem, method in problems(effort, {1: (2, 30), 2: (2, 24), 3: (0, 6)}, ("kinked", "round", "needle")):
        result = finished(icm.solve(_mixed(problem), method=method, verify=True))
        point = tuple(result.x[f"x{j}"] for j in range(problem.n))
        low, least, high = result.lower_bound, problem.least, result.upper_bound
        is_bracketed = low is not None and least is not None and high is not None and low <= least <= high
        right.append(point == problem.optimum and is_bracketed)
        few.append(result.claims["theorem-1"].held > 0)
    return sampled(len(right), {"the answers are optimal": all(right), "the calls keep the bound": all(few)}, "")


def _staircase(problem: Planted, function: Function) -> Function:
    """A rising step function of the value, whose plateaus double in length. It keeps g's sign and f's minimizers."""
    base = (problem.least or 0) if function == problem.f else 0

    def stepped(point: tuple[int, ...]) -> Answer:
        value, direction = function(point)
        step = math.ceil(value - base)
        return Fraction(step.bit_length() * (1 if step > 0 else -1)), direction

    return stepped


@statement(
    "quasi-convex",
    "The methods extend to quasi-convex functions, given separating directions",
    "the answer is optimal, and calls ≤ T(n), for step functions of convex f and g",
    "δ = 0; with δ > 0 a plateau can force enumeration",
)
def quasi_convex(effort: Effort) -> Finding:
    drawn = problems(effort, {1: (3, 35), 2: (4, 28), 3: (0, 7)})
    trials = (
        Trial(problem, method, options={"quasiconvex": True}, disguise=partial(_staircase, problem))
        for problem, method in drawn
    )
    return keep_their_promise(trials, within_the_recursion)


STATEMENTS = (mixed_integer, quasi_convex)
