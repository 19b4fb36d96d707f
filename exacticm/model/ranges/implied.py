"""Ranges that linear constraints imply, by Fourier and Motzkin's elimination.

Every row that it derives is a positive combination of true ones. So it may drop rows and stop early, which it does in
large systems, and the checker of certificates needs no linear program.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from gmpy2 import isqrt, mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.meter import tick
from exacticm.model.convexity.squares import complete_squares
from exacticm.model.expression import Constraint, Expression
from exacticm.model.functions import AbsPower, Norm
from exacticm.model.ranges.intervals import Range, Ranges, total

EFFORTS = (0, 1_000, 30_000)
"""The `steps` to try in turn. Most signs need few."""
_ROWS, _PAIRS = 120, 24
_FORM = ("",)
"""Stands for the form that is being bounded. No variable has an empty name."""


class Implied(Ranges):
    """Interval bounds that hold wherever the given linear constraints do.

    `facts` gathers the linear inequalities that the bounds so far rest on. `steps` limits the work on one bound. If it
    is 0, only constraints on a single variable count.
    """

    def __init__(
        self,
        bounds: Mapping[str, Range],
        integers: Collection[str],
        given: Iterable[Constraint],
        steps: int = EFFORTS[-1],
    ) -> None:
        super().__init__(bounds)
        self._steps, self.work = steps, 0
        self.facts: dict[Constraint, None] = {}
        self._integers, self._declared, self._box = set(integers), Ranges(bounds), dict(bounds)
        self._rows: dict[str, list[Expression]] = defaultdict(list)
        self._floors: dict[Expression, mpq | None] = {}
        for constraint in given:
            self.learn(constraint)

    def learn(self, constraint: Constraint) -> None:
        """Use one more constraint in all later bounds. One that is not linear is ignored."""
        expression = constraint.expression
        if not expression.is_affine:
            return
        self._floors.clear()
        self._known = {(): self._known[()]}
        for row in (expression, -expression)[: 1 + (constraint.relation == "==")]:
            if len(names := sorted(row.variables)) == 1:
                self._tighten(names[0], row.terms[names[0],], row.constant)
            else:
                for name in names:
                    self._rows[name].append(row)

    def _tighten(self, name: str, slope: mpq, constant: mpq) -> None:
        """Narrow a variable's bounds by slope·x + constant <= 0."""
        side = ONE if slope > 0 else -ONE
        (low, high), end = self._box[name].scaled(side), -constant / abs(slope)
        end = mpq(math.floor(end)) if name in self._integers else end
        self._box[name] = Range(low, end if high is None else min(high, end)).scaled(side)

    def _variable(self, name: str) -> Range:
        return self._linear(Expression.variable(name))

    def _termwise(self, expression: Expression) -> Range:
        linear = expression.linear_part
        return total([self._linear(linear), super()._termwise(expression - linear)])

    def _linear(self, form: Expression) -> Range:
        low, opposite = self._floor(form), self._floor(-form)
        return Range(low, None if opposite is None else -opposite)

    def _floor(self, form: Expression) -> mpq | None:
        """Return a lower bound on a linear form, or None. It joins `facts` if the declared bounds do not give it."""
        if form not in self._floors:
            low = max(self._floors_by_elimination(form), default=None)
            if low is not None and form.variables <= self._integers:
                low = math.ceil(low / form.content) * form.content
            if low is not None and low != self._declared.of(form).low:
                self.facts[Constraint(Expression.number(low) - form)] = None
            self._floors[form] = low
        return self._floors[form]

    def _floors_by_elimination(self, form: Expression) -> Iterator[mpq]:
        """Yield lower bounds on a linear form while variables are eliminated one by one. Each row means row <= 0."""
        box, steps = Ranges(self._box), self._steps
        rows = [form - Expression({_FORM: ONE}), *self._nearby(form)]
        while True:
            tick()
            bounding = [
                row.scaled(-1 / row.terms[_FORM]) + Expression({_FORM: ONE}) for row in rows if _FORM in row.terms
            ]
            yield from (low for row in bounding if (low := box.of(row).low) is not None)
            names = sorted({name for row in bounding for name in row.variables if self._rows.get(name)})
            if not names or steps <= 0:
                return
            uses = Counter(term for row in rows for term in row.terms)
            rows, work = self._eliminate(rows, min(names, key=lambda name: uses[name,]))
            steps, self.work = steps - work, self.work + work

    def _nearby(self, form: Expression) -> list[Expression]:
        """Return a limited number of the rows that are linked to the form by shared variables, the nearest first."""
        most = min(_ROWS, self._steps // 100)
        names, found = sorted(form.variables), dict[Expression, None]()
        for name in names:
            short = (row for row in self._rows.get(name, ()) if len(row.terms) <= 2 * most)
            for row in sorted(short, key=lambda row: len(row.terms))[: most - len(found)]:
                found[row] = None
                names += sorted(row.variables.difference(names))
        return list(found)

    def _eliminate(self, rows: list[Expression], name: str) -> tuple[list[Expression], int]:
        """Return the rows after one Fourier-Motzkin step that removes a variable, and the work that it took."""
        variable, ends = Expression.variable(name), zip((-ONE, ONE), self._box[name])
        rows = rows + [(variable - Expression.number(end)).scaled(side) for side, end in ends if end is not None]
        sides: dict[int, list[Expression]] = {-1: [], 0: [], 1: []}
        for row in rows:
            slope = row.terms.get((name,), ZERO)
            sides[(slope > 0) - (slope < 0)].append(row.scaled(1 / abs(slope)) if slope else row)
        tightest: dict[Expression, mpq] = {}
        derived = [*sides[0], *(a + b for a in sides[1][:_PAIRS] for b in sides[-1][:_PAIRS])]
        for row in derived:
            if (linear := row.linear_part).terms:
                normal, constant = linear.primitive, row.constant / linear.content
                tightest[normal] = max(tightest.get(normal, constant), constant)
        kept = sorted(tightest, key=lambda normal: (_FORM not in normal.terms, len(normal.terms)))[:_ROWS]
        return [normal + Expression.number(tightest[normal]) for normal in kept], sum(len(r.terms) for r in derived)


def slabs(constraint: Constraint, ranges: Ranges) -> Iterator[Constraint]:
    """Yield constraints -r <= u <= r that follow from one which bounds a square, a power or a norm of u.

    For example, x² + y <= 30 with y >= -70 gives x² <= 100. Each r is rounded up to an integer, which here is 11.
    """
    squares, rest = complete_squares(constraint.expression) or ([], constraint.expression)
    if (low := ranges.of(rest).low) is not None:
        for weight, base in squares:
            yield from _slab(base, -low / weight)
    for atom, c in constraint.expression.atoms():
        function = atom.function
        if c > 0 and isinstance(function, AbsPower | Norm):
            low = ranges.of(constraint.expression - Expression({atom: c})).low
            if low is None:
                continue
            for weight, base in zip(function.parameters if isinstance(function, Norm) else [ONE], atom.arguments):
                yield from _slab(base, max(-low / c, ONE) ** 2 / weight)


def _slab(base: Expression, square: mpq) -> list[Constraint]:
    """Return two constraints that follow from base² <= square."""
    radius = Expression.number(mpq(isqrt(max(math.ceil(square), 0)) + 1))
    return [Constraint(base - radius), Constraint(-base - radius)]


def integer_ranges(
    bounds: Mapping[str, Range], integers: int, constraints: Iterable[Constraint]
) -> tuple[dict[str, Range], list[Constraint]]:
    """Return the integer variables' ranges, tightened by linear constraints on one variable, and the other constraints.

    The first `integers` of `bounds` are the integer variables. The ends of a range cross if it is empty.
    """
    ranges, others = dict(list(bounds.items())[:integers]), []
    for constraint in constraints:
        expression = constraint.expression
        name = min(expression.variables, default="")
        if (
            constraint.relation == "<"
            or not expression.is_affine
            or len(expression.variables) > 1
            or name not in ranges
        ):
            others.append(constraint)
            continue
        slope, (low, high) = expression.terms[name,], ranges[name]
        end = -expression.constant / slope
        if (slope > 0 or constraint.relation == "==") and (high is None or end < high):
            high = mpq(math.floor(end))
        if (slope < 0 or constraint.relation == "==") and (low is None or end > low):
            low = mpq(math.ceil(end))
        ranges[name] = Range(low, high)
    return ranges, others
