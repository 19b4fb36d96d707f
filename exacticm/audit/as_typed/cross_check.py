"""The judge that reads the problem as it was typed, where every other judge reads the rewritten model.

It evaluates the text at the returned point and along a ray, looks for a point that contradicts the answer, and
compares text and model at sample points. These are cross-checks and no proof: they can miss a fault. They report
only what is certain, so a comparison that the balls do not decide is never a fault.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import bit_size
from exacticm.arithmetic.vectors import Point
from exacticm.audit.as_typed.agreement import Agreement, Fault, Reading
from exacticm.audit.as_typed.samples import Samples
from exacticm.audit.as_typed.tangents import atoms_of, wrong_tangent
from exacticm.meter import tick
from exacticm.model.model import Model
from exacticm.run.outcome import Answer
from exacticm.syntax.evaluator import sign
from exacticm.syntax.tree import TypedProblem


class Effort(NamedTuple):
    """The text is evaluated at about `operations` / size points, but at no fewer than `fewest` or more than `most`.

    One in `share` of them is also compared with the model. `tangents` is how many are tried for each function.
    """

    operations: int
    fewest: int
    most: int
    share: int
    tangents: int


_PLAIN = Effort(operations=3_000, fewest=3, most=100, share=8, tangents=2)
_THOROUGH = Effort(operations=60_000, fewest=12, most=2_000, share=1, tangents=8)
_BISECTIONS = 12
_STRIDES = (0, 1, 2**5, 2**20, 2**60)


def cross_check(
    typed: TypedProblem, model: Model, answer: Answer, ray: tuple[Point, Point] | None, *, thorough: bool
) -> str | None:
    """Return a sentence that names the first definite fault in the answer or the model, or None if none is found.

    The answer's point and the ray list the model's variables, and its values are those of a minimization.
    """
    length = max(map(bit_size, chain(answer.point or (), *(ray or ()))), default=0)
    try:
        with balls.precision(next(balls.precisions(length))):
            _Judge(typed, model, answer, _THOROUGH if thorough else _PLAIN).run(ray)
    except Fault as fault:
        return str(fault)
    return None


class _Judge:
    def __init__(self, typed: TypedProblem, model: Model, answer: Answer, effort: Effort) -> None:
        self.typed, self.model, self.answer, self.effort = typed, model, answer, effort
        self.agreement = Agreement(typed, model)

    def read(self, point: Point) -> Reading:
        tick()
        return Reading(self.typed, self.model, point)

    def run(self, ray: tuple[Point, Point] | None) -> None:
        self.agreement.compare_declarations()
        centre = self.answer.point
        if centre is not None:
            self.check_point(self.read(centre))
        if ray is not None:
            self.check_ray(*ray)
            centre = ray[0]
        is_same = self.agreement.compare_polynomials()
        if any(low is not None and high is not None and low > high for low, high in self.model.bounds.values()):
            return
        # A model that lacks a bound may be reduced to a bounded one, which equal polynomials do not vouch for.
        needed = self.model.integers if self.model.objective.is_affine else None
        is_reduced = any(None in bound for bound in islice(self.model.bounds.values(), needed))
        if self.effort is _THOROUGH or not is_same or is_reduced:
            self.explore(Samples(self.model, centre), is_anchored=centre is not None)
        if function := wrong_tangent(
            [] if is_same else atoms_of(self.model), self.agreement.inside, self.effort.tangents
        ):
            raise Fault(f"A tangent of the function {function.label} crosses its graph.")

    def check_point(self, reading: Reading) -> None:
        """Raise Fault if the returned point is infeasible or worse than its value, as typed.

        An approximate answer whose `upper` is not its value does not claim a feasible point, and is let pass.
        """
        status, _, value, _, upper = self.answer
        is_claimed = status == "optimal" or (upper is not None and upper == value)
        if is_claimed and (violated := reading.violation()):
            raise Fault(f"The returned point, {reading}, violates {violated} of the problem as typed.")
        if is_claimed and value is not None and reading.objective is not None and sign(reading.objective - value) == 1:
            raise Fault(f"The objective as typed is worse than the returned value at the returned point, {reading}.")

    def check_ray(self, start: Point, direction: Point) -> None:
        """Raise Fault unless the text is feasible and keeps improving at sample points along the ray."""
        before = None
        for stride in _STRIDES:
            reading = self.read(tuple([x + stride * step for x, step in zip(start, direction)]))
            if violated := reading.violation():
                raise Fault(f"The ray violates {violated} of the problem as typed at {reading}.")
            if before is not None and reading.objective is not None and sign(reading.objective - before) in (0, 1):
                raise Fault(f"The objective as typed does not improve along the ray, up to {reading}.")
            before = reading.objective

    def explore(self, samples: Samples, is_anchored: bool) -> None:
        # Operations on long numbers cost more.
        size = self.agreement.size * (1 + max(map(bit_size, samples.centre), default=0) // 64)
        points = max(self.effort.fewest, min(self.effort.most, self.effort.operations // size))
        compared = max(self.effort.fewest, points // self.effort.share)
        box = samples.whole_box(points)
        if box is None and not is_anchored:
            # Few points are feasible, so the samples are centred on one that is as nearly feasible as can be found.
            samples.descend(lambda point: self.read(point).shortfall(), points)
        spread = [*dict.fromkeys(islice(samples.spread(), points if box is None else 2 * compared))]
        for i, point in enumerate(dict.fromkeys([samples.centre, *spread, *(box or ())])):
            self.visit(point, compare=i <= compared)
        if box is None:
            for point in islice(samples.axes(), points // 12):
                self.visit(point, compare=True)
            for point in islice(samples.diagonals(), points // 4):
                self.visit(point, compare=False)
        if box is None or len(box) > compared:
            for point in islice(self.boundaries(samples), max(2, compared // 3)):
                self.visit(point, compare=True)

    def visit(self, point: Point, compare: bool) -> None:
        reading, lower = self.read(point), self.answer.lower
        if self.answer.status == "infeasible" and reading.is_feasible:
            raise Fault(f"The problem is called infeasible, but as typed it is feasible at {reading}.")
        is_better = lower is not None and reading.objective is not None and balls.sign(reading.objective - lower) == -1
        if is_better and reading.is_feasible:
            raise Fault(f"The point {reading} is feasible as typed, and better than the answer's bound.")
        if compare:
            self.agreement.compare_at(reading)

    def boundaries(self, samples: Samples) -> Iterator[Point]:
        """Yield points on both sides of the boundary of the feasible set, and of each constraint that was rewritten."""
        sides = [(which, [*inside], [*outside]) for which, (inside, outside) in self.agreement.sides.items() if inside]
        tests = {which: cache(self.test(which)) for which, _, _ in sides}
        for turn in range(max((len(outside) for _, _, outside in sides), default=0)):
            for which, inside, outside in sides:
                if turn < len(outside):
                    yield from samples.boundary(inside[turn % len(inside)], outside[~turn], tests[which], _BISECTIONS)

    def test(self, which: int | None) -> Callable[[Point], bool]:
        if which is None:
            return lambda point: self.read(point).is_feasible is not False
        return lambda point: self.read(point).verdict(self.typed.constraints[which]) is not False
