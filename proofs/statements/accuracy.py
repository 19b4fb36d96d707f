"""After Theorem 1: no method can promise less than 2ε, even one that asks for every point.

Two V-shaped functions lean opposite ways, and one oracle is legal for both at every real x. They are Theorem A's, with
the constant -ε for the dip. Whichever integer a method returns is at least 2ε too high for one of them.
"""

from fractions import Fraction
from typing import Any

import sympy

import exacticm as icm
from proofs.harness.algebra import is_nonnegative, is_positive, is_zero, slacks
from proofs.harness.hidden_dip import terms
from proofs.harness.runs import METHODS, finished
from proofs.harness.verdicts import Effort, Finding, proved, sampled, statement

LEANS, REACH = (1, -1), 10


def vee(lean: int, x: Any, epsilon: Any) -> tuple[Any, Any, Any]:
    """The three convex terms whose maximum is f. It is lean·ε at 0, and -lean·ε at 1."""
    return terms(x, 4 * epsilon, lean * epsilon, -lean * epsilon)


def reported(x: Any, epsilon: Any) -> tuple[Any, Any, Any]:
    """The three terms whose maximum is the reported value. The reported direction is the sign of x - 1/2."""
    return terms(x, 4 * epsilon)


@statement(
    "accuracy",
    "No method can promise less than 2ε: one oracle is legal for two problems",
    "f = ε·max{±1 - 12x, 4|x - 1/2| - 4, ∓1 + 12(x - 1)} may both be reported without the ±1, at every real x",
    "the subgradients of a maximum are the convex hull of those of its active terms",
)
def two_problems_one_oracle(effort: Effort) -> Finding:
    epsilon, x, [d] = sympy.Symbol("ε", positive=True), sympy.Symbol("x", real=True), slacks("d")
    errors, gaps, slopes = [], [], []
    for lean in LEANS:
        errors += [sympy.expand(true - said) for true, said in zip(vee(lean, x, epsilon), reported(x, epsilon))]
        before, after = (vee(lean, sympy.S.Half + way * d, epsilon) for way in (-1, 1))
        gaps += [before[1] - before[2], after[1] - after[0]]
        slopes += [term.diff(d) for term in (before[0], before[1], after[1], after[2])]
    # An integer is -d or 1 + d. It is on the high side of one function, whose low side has 1 or 0.
    answers = vee(1, -d, epsilon)[0], vee(-1, 1 + d, epsilon)[2]
    lows = sympy.Max(*vee(1, 1, epsilon)), sympy.Max(*vee(-1, 0, epsilon))
    return proved(
        {
            "at every x, each value is within ε": all(is_nonnegative(epsilon - abs(error)) for error in errors),
            "the far term is never active": all(map(is_positive, gaps)),
            "the others rise away from x = 1/2, so each direction is exact": all(map(is_positive, slopes)),
            "each integer has f ≥ ε for one function": all(is_nonnegative(term - epsilon) for term in answers),
            "that function is -ε at 0 or 1": all(is_zero(low + epsilon) for low in lows),
        }
    )


def _errors_in_f(method: str, epsilon: Fraction) -> list[Fraction]:
    """The true errors, in order, of the one answer that a method gives for both functions."""

    def f(point: tuple[int, ...]) -> tuple[Fraction, tuple[int]]:
        return max(reported(point[0], epsilon)), (2 * point[0] - 1,)

    [x] = finished(icm.minimize(f, bounds=[(-REACH, REACH)], epsilon=epsilon, method=method, verify=True)).x
    values = [{y: max(vee(lean, y, epsilon)) for y in range(-REACH, REACH + 1)} for lean in LEANS]
    return sorted(value[x] - min(value.values()) for value in values)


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
