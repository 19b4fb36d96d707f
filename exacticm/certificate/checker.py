"""Checks a certificate against a problem, in one pass and without solving anything.

Suppose a feasible point beat the claim. Give each term its true value there. Then every fact holds at that point,
and so does one side of each split or lemma, so the point reaches a leaf. Each leaf shows that it cannot.
"""

from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.matrices import rank
from exacticm.arithmetic.numbers import ONE, bit_size, brief
from exacticm.arithmetic.vectors import Vector, negated, rational_dot
from exacticm.certificate.document import (
    Combination,
    Document,
    Enumeration,
    Fence,
    Lemma,
    Numbers,
    SinglePoint,
    Split,
    Valley,
)
from exacticm.certificate.enumeration import listed_points
from exacticm.certificate.facts import CertificateRejected, Fact, Facts, require
from exacticm.errors import excerpt
from exacticm.meter import tick
from exacticm.model.evaluation import Assignment, compare_at, first_failure, size_of, value_at
from exacticm.model.fences import faces, fenced
from exacticm.model.model import Model
from exacticm.model.periods import loosened, narrowed
from exacticm.model.ranges import Range
from exacticm.model.recession import recession

__all__ = ["Accepted", "CertificateRejected", "verify"]


@dataclass(frozen=True)
class Accepted:
    """A claim that the checker has found proven. The bounds are in the problem's own sense, as in a certificate."""

    status: str
    variables: list[str]
    point: Numbers | None
    lower_bound: mpq | None
    upper_bound: mpq | None
    ray: Numbers | None = None


def verify(model: Model, document: Document) -> Accepted:
    """Raises CertificateRejected unless the claim is proven."""
    _Checker(model, document).run()
    bounds = document.lower_bound, document.upper_bound
    return Accepted(document.status, document.variables, document.point, *bounds, document.ray)


class _Checker:
    def __init__(self, model: Model, document: Document) -> None:
        self.model, self.document = model, document
        self.conditions = (*model.box, *model.domains, *model.constraints)
        self.best: Assignment | None = None
        self.level: mpq | None = None
        """The tree refutes every objective value below this, or every feasible point if it is None."""

    def run(self) -> None:
        document = self.document
        require(sorted(document.variables) == sorted(self.model.names), "variables", "not those of the problem")
        if document.status == "unbounded":
            self.check_ray()
            return
        require(document.ray is None, "claim", "only an unbounded problem has a ray")
        self.check_claim()
        model = self.model if document.valley is None else self.narrow(document.valley)
        if document.fence is not None:
            model = self.fence_in(document.fence)
        self.facts = Facts(model, document, self.level)
        self.conditions = self.facts.conditions
        self.walk(self.facts.checked())

    def feasible(self, numbers: Numbers) -> Assignment:
        point = self.assignment(numbers, "claim")
        failing, _ = first_failure(self.conditions, point)
        require(failing is None, "claim", f"the point does not provably satisfy '{excerpt(str(failing))}'")
        return point

    def check_ray(self) -> None:
        document, cone = self.document, recession(self.model)
        require(
            (document.lower_bound, document.upper_bound) == (None, None), "claim", "an unbounded problem has no bound"
        )
        self.feasible(document.point or [])
        ray = self.assignment(document.ray or [], "ray")
        require(
            first_failure((*cone.domains, *cone.constraints), ray)[0] is None,
            "ray",
            "may leave the feasible set or make a term worse",
        )
        falls = balls.decided_sign(lambda: value_at(cone.objective, ray), size_of(ray)) == -1
        require(falls, "ray", "the objective does not provably improve along it")

    def fence_in(self, fence: Fence) -> Model:
        """The claim's point is inside, and no face has a point that is as good. So no point outside is."""
        require(self.document.valley is None and len(fence.bounds) == len(self.model.names), "fence", "does not fit")
        bounds = {name: Range(*map(mpq, pair)) for name, pair in zip(self.document.variables, fence.bounds)}
        if (inside := fenced(self.model, bounds)) is None or self.best is None:
            raise CertificateRejected("fence: needs a feasible point, and a model that is exactly convex")
        require(first_failure(inside.box, self.best)[0] is None, "fence", "the claim's point is outside it")
        require(self.is_at_least(-ONE, self.best, -fence.level), "fence", "the claim's point misses its level")
        models = list(faces(self.model, inside, fence.level))
        require(len(models) == len(fence.faces), "fence", "needs one certificate for each new bound")
        for i, (face, proof) in enumerate(zip(models, fence.faces)):
            require(proof.status == "infeasible", f"face {i}", "is not claimed to be infeasible")
            try:
                verify(face, proof)
            except CertificateRejected as fault:
                raise CertificateRejected(f"face {i}, {fault}") from None
        return inside

    def narrow(self, valley: Valley) -> Model:
        """Every feasible point has a copy of the same value in the narrowed model, so the tree may speak of that."""
        points = [self.assignment(step, "valley") for step in (valley.drift, *valley.periods)]
        drift, *steps = (tuple(point[name] for name in self.model.names) for point in points)
        loose = loosened(self.model, drift)
        if (model := loose and narrowed(loose, steps)) is None:
            raise CertificateRejected("valley: a step changes the problem, or moves no variable of its own")
        return model

    def check_claim(self) -> None:
        """The point proves one bound. The other becomes the level that the tree must prove."""
        document, sense = self.document, self.model.sense
        bounds = (document.lower_bound, document.upper_bound)[::sense]
        lower, upper = (None if bound is None else sense * bound for bound in bounds)
        if document.status == "infeasible":
            require(
                (document.point, lower, upper) == (None,) * 3,
                "claim",
                "an infeasible problem has no point or bound",
            )
            return
        require(document.status in ("optimal", "approximate"), "claim", "the status is unknown")
        require(lower is not None, "claim", "the bound that the tree should prove is missing")
        require((document.point is None) == (upper is None), "claim", "a point and its bound go together")
        self.level = lower
        if document.point is not None and lower is not None and upper is not None:
            self.best = self.feasible(document.point)
            require(self.is_at_least(-ONE, self.best, -upper), "claim", "the point's value is worse than claimed")
            require(self.is_at_least(ONE, self.best, lower), "claim", "the point's value is outside the bounds")
        if document.status == "optimal":
            require(self.best is not None, "claim", "an optimum needs a point")
            self.level = upper

    def assignment(self, numbers: Numbers, place: str) -> Assignment:
        require(len(numbers) == len(self.model.names), place, "the point has the wrong length")
        point = dict(zip(self.document.variables, map(mpq, numbers)))
        whole = all(point[name].denominator == 1 for name in self.model.names[: self.model.integers])
        require(whole, place, "the point is fractional in an integer variable")
        return point

    def is_at_least(self, sign: mpq, point: Assignment, bound: mpq) -> bool:
        """Whether sign·objective >= bound is proven at the point."""
        size = max(map(bit_size, (bound, *point.values())))
        return balls.decided_sign(lambda: sign * value_at(self.model.objective, point) - bound, size) in (
            0,
            1,
        )

    def walk(self, facts: list[Fact]) -> None:
        """The steps are a binary tree in preorder. `path` holds one row for each split or lemma above the step."""
        path: list[Fact] = []
        waiting: list[tuple[int, Vector]] = []
        for i, step in enumerate(self.document.steps):
            tick()
            place = f"step {i}"
            if isinstance(step, Split):
                numbers = [step.level, *step.direction]
                require(all(x.denominator == 1 for x in numbers), place, "the split is fractional")
                fits = len(step.direction) <= len(self.facts.is_integer) and self.facts.on_integers(step.direction)
                require(fits, place, "the split involves something other than integer variables")
                level, *direction = (x.numerator for x in numbers)
                waiting.append((len(path), (-level - 1, *direction)))
                path.append(Fact((level, *negated(direction))))
                continue
            if isinstance(step, Lemma):
                fits = 0 < len(step.row) <= len(self.facts.columns) and all(x.denominator == 1 for x in step.row)
                require(fits, place, "the row is fractional, or is not in the columns")
                waiting.append((len(path), row := tuple(x.numerator for x in step.row)))
                path.append(Fact(negated(row), strict=True))
                continue
            if isinstance(step, Combination):
                self.combine(step, facts, path, place)
            elif isinstance(step, Enumeration):
                self.enumeration(step, place)
            else:
                self.single_point(step, path, place)
            if not waiting:
                require(i + 1 == len(self.document.steps), f"step {i + 1}", "comes after the tree is complete")
                return
            depth, row = waiting.pop()
            path[depth:] = [Fact(row)]
        raise CertificateRejected(f"step {len(self.document.steps)}: missing, so a branch is left open")

    def combine(self, step: Combination, facts: list[Fact], path: list[Fact], place: str) -> None:
        total, strict = [0] * len(self.facts.columns), False
        for pool, pairs in ((facts, step.facts), (path, step.splits)):
            for index, weight in pairs:
                if not (0 <= index < len(pool) and weight > 0):
                    raise CertificateRejected(f"{place}: a multiplier is not positive, or has no such fact or split")
                for column, entry in pool[index].entries:
                    total[column] += weight * entry
                strict |= pool[index].strict
        require(not any(total[1:]), place, "the combination does not cancel every column")
        if not (total[0] < 0 or (total[0] == 0 and strict)):
            raise CertificateRejected(f"{place}: the combination gives {brief(total[0])} >= 0, no contradiction")

    def single_point(self, step: SinglePoint, path: list[Fact], place: str) -> None:
        """Pairs of opposite splits leave one point, which is evaluated."""
        point, n = self.assignment(step.point, place), len(self.document.variables)
        require(all(0 <= depth < len(path) for depth in step.splits), place, "there is no such split")
        rows = {path[depth].row for depth in step.splits}
        require(all(len(row) <= n + 1 for row in rows), place, "a split involves a term")
        equations = [row for row in rows if negated(row) in rows and row > negated(row)]
        require(
            not any(rational_dot(row, (1, *step.point)) for row in equations),
            place,
            "the point is off its splits",
        )
        normals = [row[1:] + (0,) * (n + 1 - len(row)) for row in equations]
        require(rank(normals) == n, place, "the splits leave more than one point")
        self.no_better(point, place)

    def enumeration(self, step: Enumeration, place: str) -> None:
        if self.level is None:
            raise CertificateRejected(f"{place}: a claim of infeasibility has no goal")
        for numbers in listed_points(self.model, self.document.variables, step, self.level, place):
            self.no_better(self.assignment(list(numbers), place), place)

    def no_better(self, point: Assignment, place: str) -> None:
        if first_failure(self.conditions, point)[1]:
            return
        if self.best is not None and self.document.status == "optimal":
            no_better = point == self.best or compare_at(self.model.objective, point, self.best) in (0, 1)
        else:
            no_better = self.level is not None and self.is_at_least(ONE, point, self.level)
        require(no_better, place, "the point may be feasible and beat the claim")
