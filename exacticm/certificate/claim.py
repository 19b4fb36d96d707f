"""What a proof claims, and the half of that claim which a point or a ray proves by itself."""

from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import ONE, bit_size
from exacticm.certificate.document import Numbers
from exacticm.certificate.facts import require
from exacticm.errors import excerpt
from exacticm.model.evaluation import Assignment, compare_at, first_failure, size_of, value_at
from exacticm.model.model import Model
from exacticm.model.reductions.recession import recession


@dataclass(frozen=True)
class Claim:
    """A status, with the point, the bounds and the ray that go with it. The bounds are in the problem's own sense."""

    status: str
    variables: list[str]
    point: Numbers | None
    lower_bound: mpq | None
    upper_bound: mpq | None
    ray: Numbers | None = None


def assignment(model: Model, variables: list[str], numbers: Numbers, place: str) -> Assignment:
    """Return a point by its variables' names.

    It is rejected unless it has the right length and is whole where it must be.
    """
    require(len(numbers) == len(model.names), place, "the point has the wrong length")
    point = dict(zip(variables, map(mpq, numbers)))
    whole = all(point[name].denominator == 1 for name in model.names[: model.integers])
    require(whole, place, "the point is fractional in an integer variable")
    return point


class Witness:
    """Checks a claim's point, which proves one bound, and its ray.

    The steps must refute every objective value below `level`, or every feasible point if that is None.
    """

    def __init__(self, model: Model, claim: Claim) -> None:
        self.model, self.claim = model, claim
        self.best: Assignment | None = None
        self.level: mpq | None = None
        require(sorted(claim.variables) == sorted(model.names), "variables", "not those of the problem")
        if claim.status == "unbounded":
            self._check_ray()
        else:
            require(claim.ray is None, "claim", "only an unbounded problem has a ray")
            self._check_bounds()

    def _feasible(self, numbers: Numbers) -> Assignment:
        model = self.model
        point = assignment(model, self.claim.variables, numbers, "claim")
        failing, _ = first_failure((*model.box, *model.domains, *model.constraints), point)
        require(failing is None, "claim", f"the point does not provably satisfy '{excerpt(str(failing))}'")
        return point

    def _check_ray(self) -> None:
        """Check that the point is feasible, and that the objective falls along the ray, a recession direction."""
        claim, cone = self.claim, recession(self.model)
        require((claim.lower_bound, claim.upper_bound) == (None, None), "claim", "an unbounded problem has no bound")
        self._feasible(claim.point or [])
        ray = assignment(self.model, claim.variables, claim.ray or [], "ray")
        require(
            first_failure((*cone.domains, *cone.constraints), ray)[0] is None,
            "ray",
            "may leave the feasible set or make a term worse",
        )
        falls = balls.decided_sign(lambda: value_at(cone.objective, ray), size_of(ray)) == -1
        require(falls, "ray", "the objective does not provably improve along it")

    def _check_bounds(self) -> None:
        """Check the point against the claimed bounds, and set the level that the steps must refute."""
        claim, sense = self.claim, self.model.sense
        bounds = (claim.lower_bound, claim.upper_bound)[::sense]
        lower, upper = (None if bound is None else sense * bound for bound in bounds)
        if claim.status == "infeasible":
            require((claim.point, lower, upper) == (None,) * 3, "claim", "an infeasible problem has no point or bound")
            return
        require(claim.status in ("optimal", "approximate"), "claim", "the status is unknown")
        require(lower is not None, "claim", "the bound that the tree should prove is missing")
        require((claim.point is None) == (upper is None), "claim", "a point and its bound go together")
        self.level = lower
        if claim.point is not None and lower is not None and upper is not None:
            self.best = self._feasible(claim.point)
            require(self.is_at_least(-ONE, self.best, -upper), "claim", "the point's value is worse than claimed")
            require(self.is_at_least(ONE, self.best, lower), "claim", "the point's value is outside the bounds")
        if claim.status == "optimal":
            require(self.best is not None, "claim", "an optimum needs a point")
            self.level = upper

    def is_at_least(self, sign: mpq, point: Assignment, bound: mpq) -> bool:
        """Whether sign·objective >= bound is proven at the point."""
        size = max(map(bit_size, (bound, *point.values())))
        return balls.decided_sign(lambda: sign * value_at(self.model.objective, point) - bound, size) in (0, 1)

    def is_unbeaten_by(self, point: Assignment) -> bool:
        """Whether the point's value is provably no better than what the claim says is the best possible."""
        if self.best is not None and self.claim.status == "optimal":
            return point == self.best or compare_at(self.model.objective, point, self.best) in (0, 1)
        return self.level is not None and self.is_at_least(ONE, point, self.level)
