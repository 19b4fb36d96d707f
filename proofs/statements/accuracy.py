"""After Theorem 1: no method can promise less than 2ε, even one that asks for every point.

On the points 0 and 1, two V-shaped functions lean opposite ways, and one oracle is legal for both. Whichever point a
method returns is 2ε too high for one of them.
"""

from fractions import Fraction
from typing import Any

import sympy
from sympy import Rational, Symbol

import exacticm as icm
from proofs.harness.algebra import is_positive, is_zero
from proofs.harness.runs import METHODS, finished
from proofs.harness.verdicts import Effort, Finding, proved, sampled, statement

LEANS, POINTS, REACH = (1, -1), (0, 1), 10


def vee(lean: int, x: Any, epsilon: Any) -> Any:
    """A multiple of an absolute value plus a linear function, hence convex."""
    return epsilon * (2 * abs(2 * x - 1) + lean * (2 * x - 1))


def reported(x: int, epsilon: Any) -> tuple[Any, tuple[int]]:
    return 2 * epsilon, (2 * x - 1,)


@statement(
    "accuracy",
    "No method can promise less than 2ε: one oracle is legal for two problems",
    "on {0, 1}, f = ε(2|2x - 1| ± (2x - 1)) may both be reported as 2ε",
)
def two_problems_one_oracle(effort: Effort) -> Finding:
    epsilon, x = Symbol("ε", positive=True), Symbol("x", real=True)
    errors, slopes = [], []
    for lean in LEANS:
        for point in POINTS:
            value, (direction,) = reported(point, epsilon)
            errors.append(vee(lean, Rational(point), epsilon) - value)
            slopes.append(vee(lean, x, epsilon).diff(x).subs(x, point) * direction)
    excess = [sympy.Max(*(vee(lean, p, epsilon) - vee(lean, 1 - p, epsilon) for lean in LEANS)) for p in POINTS]
    return proved(
        {
            "each value is off by ε": all(is_zero(abs(error) - epsilon) for error in errors),
            "each direction is exact": all(map(is_positive, slopes)),
            "each point is 2ε too high for one function": all(is_zero(gap - 2 * epsilon) for gap in excess),
        }
    )


def _errors_in_f(method: str, epsilon: Fraction) -> list[Fraction]:
    """The true errors of the answers, in order, for functions that are each fixed before their run.

    Each oracle is exact away from 0 and 1.
    """
    errors = []
    for lean in LEANS:

        def f(point: tuple[int, ...], lean: int = lean) -> tuple[Fraction, tuple[int]]:
            [x] = point
            return reported(x, epsilon) if x in POINTS else (vee(lean, x, epsilon), (2 * x - 1,))

        [x] = finished(icm.minimize(f, bounds=[(-REACH, REACH)], epsilon=epsilon, method=method, verify=True)).x
        errors.append(vee(lean, x, epsilon) - min(vee(lean, y, epsilon) for y in range(-REACH, REACH + 1)))
    return sorted(errors)


def _error_in_g(method: str, epsilon: Fraction) -> Fraction:
    """The true value of g at the answer, for f = -x and g = εx, where g is reported ε too low."""
    f, g = (lambda point: (-point[0], (-1,))), (lambda point: (epsilon * point[0] - epsilon, (1,)))
    [x] = finished(icm.minimize(f, g, bounds=[(-REACH, REACH)], epsilon=epsilon, method=method, verify=True)).x
    return epsilon * Fraction(x)


@statement(
    "accuracy-attained",
    "Both methods use up the 2ε, in f and in g",
    f"on [-{REACH}, {REACH}], f is off by 0 for one of those problems and 2ε for the other; with g = εx, g ends at 2ε",
)
def theorem_is_tight(effort: Effort) -> Finding:
    cases = [(method, epsilon) for epsilon in (Fraction(1, 10**9), Fraction(1000)) for method in METHODS]
    in_f = [tuple(error / (2 * epsilon) for error in _errors_in_f(method, epsilon)) for method, epsilon in cases]
    in_g = [_error_in_g(method, epsilon) / (2 * epsilon) for method, epsilon in cases]
    facts = {
        "the errors in f are 0 and 2ε": set(in_f) == {(Fraction(0), Fraction(1))},
        "the error in g is 2ε": set(in_g) == {1},
    }
    return sampled(3 * len(cases), facts, "", closest={1: max(*in_g, *map(max, in_f))})


STATEMENTS = (two_problems_one_oracle, theorem_is_tight)
