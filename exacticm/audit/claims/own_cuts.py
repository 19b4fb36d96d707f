"""Proves an answer from the run's own cuts, for a formula of so many pieces that a certificate would be huge.

The run has covered its box, so it remains to show that the oracle told the truth. Like the certificate checker, this
takes no slope on trust: a line counts only if the function's own intercept makes it tangent.
"""

from collections import defaultdict

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.vectors import Point, integral, rational_dot
from exacticm.audit.checks import Check, holds
from exacticm.audit.ledger import Replies
from exacticm.meter import tick
from exacticm.model.evaluation import Assignment
from exacticm.model.expression import Atom, Expression
from exacticm.model.model import Model
from exacticm.run.outcome import Answer

Linearization = tuple[mpq, dict[str, mpq]]
"""The value at a point, and the slopes of a line that supports the graph there."""


class _Inexact(Exception):
    """Some number is irrational, or some line is not tangent."""


def from_own_cuts(model: Model, ledger: Replies, answer: Answer) -> Check | None:
    """Check that every cut was a true tangent, and that the answer is the best feasible point that was queried.

    Returns None where the cuts prove nothing, as when the box was derived or a reply is not exact.
    """
    if model.domains or not model.is_pure or _declared(model) != ledger.box:
        return None
    values: dict[Point, mpq] = {}
    try:
        for point, reply in ledger.replies():
            tick()
            inside = all(x.denominator == 1 and low <= x <= high for x, (low, high) in zip(point, ledger.box))
            if not inside or len(point) != len(ledger.box):
                return holds(
                    "answer", "the oracle is asked only at integer points of the box", False, None, point=point
                )
            where = dict(zip(model.names, map(mpq, point)))
            sides = [(_line(each.expression, where), each.relation) for each in model.constraints]
            lines = [line for line, relation in sides if line[0] > 0 or (line[0] and relation == "==")]
            signs = [1 if value > 0 else -1 for value, _ in lines]
            if not lines:
                lines, signs = [_line(model.objective, where)], [1]
                values[tuple(where.values())] = lines[0][0]
            if reply.delta or reply.concessions:
                return None
            slopes = ([sign * line.get(name, mpq(0)) for name in model.names] for sign, (_, line) in zip(signs, lines))
            if integral(reply.direction) not in map(integral, slopes):
                note = "the oracle's direction is a subgradient of f, or of a broken constraint"
                return holds("answer", note, False, None, point=point, direction=reply.direction)
    except _Inexact:
        return None
    best = min(values.values(), default=None)
    status = "infeasible" if best is None else "optimal"
    right = answer[2:] == (best,) * 3 and answer.status == status and values.get(answer.point or ()) == best
    note = "every cut is a true tangent, and the answer is the best feasible point asked for"
    return holds("answer", note, right, None, best=best, **answer._asdict())


def _declared(model: Model) -> list[tuple[int | None, ...]]:
    return [tuple(None if end is None else end.numerator for end in bound) for bound in model.bounds.values()]


def _line(expression: Expression, point: Assignment) -> Linearization:
    """Return an expression's exact value and subgradient at a point, or raise _Inexact."""
    total, slopes = mpq(0), defaultdict[str, mpq](mpq)
    for term, coefficient in expression.terms.items():
        value, own = _atom(term, point) if isinstance(term, Atom) else _monomial(term, point)
        total += coefficient * value
        for name, slope in own.items():
            slopes[name] += coefficient * slope
    return total, slopes


def _monomial(names: tuple[str, ...], point: Assignment) -> Linearization:
    value, slopes = mpq(1), dict[str, mpq]()
    for name in names:
        slopes = {other: slope * point[name] for other, slope in slopes.items()}
        slopes[name], value = slopes.get(name, mpq(0)) + value, value * point[name]
    return value, slopes


def _atom(atom: Atom, point: Assignment) -> Linearization:
    inner = [_line(argument, point) for argument in atom.arguments]
    heights = [height for height, _ in inner]
    with balls.precision(64):
        value, found = atom.function.value(heights), atom.function.slopes(heights)[0]
        weights = [weight for weight in found if not isinstance(weight, balls.Ball)]
        intercept = atom.function.intercept(weights) if len(weights) == len(heights) else None
    if isinstance(value, balls.Ball) or intercept != value - rational_dot(weights, heights):
        raise _Inexact
    # At the kink of abs(u) a slope of either sign is tangent, but only one keeps a curved u convex.
    for weight, height, trend, u in zip(weights, heights, atom.function.trends(len(inner)), atom.arguments):
        if weight and not (height or trend or u.is_affine):
            raise _Inexact
    slopes = defaultdict[str, mpq](mpq)
    for weight, (_, own) in zip(weights, inner):
        for name, slope in own.items():
            slopes[name] += weight * slope
    return value, slopes
