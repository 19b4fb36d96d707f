"""Exact branch-and-bound on the linear relaxation, which is tightened by tangents (outer approximation)."""

from collections import Counter
from collections.abc import Sequence

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Point, Vector, affine, dot, negated
from exacticm.auto.plan import close_calls_allowed
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.tangents import separate, tangents_at
from exacticm.linear.simplex.tableau import Goal, Refutation, Tableau
from exacticm.linear.tree.lattice_rule import Refuted
from exacticm.linear.tree.nodes import Node
from exacticm.linear.tree.rounding import Direction
from exacticm.linear.tree.search import Tree
from exacticm.meter import count
from exacticm.run.incumbent import Candidate, Doubt, Incumbent, assess

_PROBE_ROUNDS = 12
_SETTLED_ROUNDS = 8


def larger(old: mpq | None, new: mpq) -> mpq:
    """Return the better of two lower bounds, of which the first may be missing."""
    return new if old is None else max(old, new)


class RelaxationTree(Tree):
    """The tree for a model whose variables are all integer, or whose terms are all polyhedral.

    Its leaves need no continuous solver. The relaxation only has to be tight enough to steer and to prune, since each
    integer point is evaluated in the model itself. The *cost* is the objective without its constant, scaled to
    integer coefficients.
    """

    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, tolerance: mpq) -> None:
        super().__init__(relaxation.objective.vector, relaxation.model.integers)
        self.relaxation, self.incumbent, self.tolerance = relaxation, incumbent, tolerance
        vector, denominator = relaxation.objective
        self._constant = mpq(vector[0], denominator)
        self._scale = next((mpq(a, b * denominator) for a, b in zip(vector[1:], self.cost[1:]) if b), ONE)
        self.level: mpq | None = None
        """The objective value that the goal asks to beat."""
        self._known: Candidate | None = None
        self._at_best: list[Vector] = []
        self._at_tie: list[Vector] = []
        self._close_calls = 0
        self._crowding: Doubt | None = None
        self._irrational = not all(term.is_rational for term in relaxation.terms)

    def bound(self, tableau: Tableau) -> mpq:
        return self.in_objective_units(tableau.value(self.cost))

    def in_objective_units(self, cost: mpq) -> mpq:
        return self._constant + self._scale * cost

    def in_cost_units(self, value: mpq) -> mpq:
        return (value - self._constant) / self._scale

    def allowance(self, value: mpq) -> mpq:
        """Return half of the absolute error that the tolerance permits at this objective value."""
        return self.tolerance * max(ONE, abs(value)) / 2

    def aim_below(self, level: mpq) -> None:
        """From now on, seek only points whose objective value is below the level."""
        if self.level is None or level < self.level:
            self.level = level
            row, strict = self.demand(self.in_cost_units(level))
            self.goal = Goal(self.relaxation.noted(row, "goal"), strict)

    def doubt(self) -> Doubt | None:
        """Return the reason why points within the tolerance of the best one are given up, or None if they are not.

        Irrational values can tie, or crowd together, on more points than could ever be evaluated.
        """
        return self._crowding

    def accept(self, candidate: Candidate) -> None:
        """Offer a candidate to the incumbent, and lower the goal to the best value, less any tolerance conceded."""
        before, known, ties = self.incumbent.best, self._known, self.incumbent.concessions.get(Doubt.TIE)
        self.incumbent.offer(candidate)
        best = self._known = self.incumbent.best
        if best is None or best.high is None:
            return
        if self._irrational and before is not None and before.point != candidate.point:
            if abs(candidate.low - before.low) <= self.allowance(best.high):
                self._close_calls += 1
                if self.incumbent.concessions.get(Doubt.TIE) != ties:
                    self._crowding = Doubt.TIE
                elif self._close_calls >= close_calls_allowed(self.integers):
                    self._crowding = self._crowding or Doubt.CROWDED
            elif best is not before:
                self._close_calls, self._crowding = 0, None
        # A point from cutting planes is long, and exact tangents there would make the next one longer still.
        exact = self.relaxation.model.is_pure or self.relaxation.squares
        if exact and not candidate.doubt and candidate.low <= best.high:
            rows = tangents_at(self.relaxation, candidate.point)
            self._at_best, self._at_tie = (self._at_best, rows) if best is known else (rows, [])
        if (doubt := self.doubt()) and not self.granular:
            self.incumbent.concede(best.high - self.allowance(best.high), doubt)
            self.aim_below(best.high - self.allowance(best.high))
        else:
            self.aim_below(best.high)

    def reached(self, cost: mpq) -> None:
        """Note a lower bound on the cost in all open nodes. Only a search of the whole model may call this."""
        self.incumbent.relaxed = larger(self.incumbent.relaxed, self.in_objective_units(cost))

    def variables(self, tableau: Tableau) -> Point:
        return affine(tableau.point[: len(self.relaxation.model.names) + 1])

    def offer(self, tableau: Tableau) -> None:
        if candidate := assess(self.relaxation.model, self.variables(tableau), self.tolerance):
            self.accept(candidate)
        elif self.relaxation.is_polyhedral:
            raise RuntimeError("a point satisfies the rows of a polyhedral model, but not the model")

    def settle(self, tableau: Tableau, node: Node) -> None:
        node.close(self.variables(tableau))

    def tighten(self, tableau: Tableau) -> bool:
        """Add tangents that cut off the tableau's point, and return whether there were any.

        The tangents at the best points come first. They are exact, so they close a region that merely ties.
        """
        known = [row for row in (*self._at_best, *self._at_tie) if dot(row, tableau.point) < 0]
        cuts = known + separate(self.relaxation, tableau.point)
        tableau.cuts += cuts
        count("tangents", len(cuts))
        return bool(cuts)

    def forget(self, tableau: Tableau, keep: int) -> None:
        """Drop all cuts but those in the basis and the newest `keep` of each term. A cut's length tells its term."""
        held, seen, kept = set(map(id, tableau.basis)), Counter[int](), []
        for row in reversed(tableau.cuts):
            seen[len(row)] += 1
            if seen[len(row)] <= keep or id(row) in held:
                kept.append(row)
        tableau.cuts = kept[::-1]

    def restore(self, tableau: Tableau) -> Refutation | None:
        """Reoptimize by the dual simplex method, and return a refutation if the region holds no better point.

        A strict inequality, such as a logarithm's domain, refutes a region in which its row is 0 throughout.
        """
        if refutation := tableau.restore(self.cost, self.goal):
            return refutation
        for row in self.relaxation.strict:
            if dot(row, tableau.point) == 0:
                trial = tableau.copy()
                if not trial.optimize(negated(row)) and dot(row, trial.point) == 0:
                    return trial.refutation(row)
        return None

    def relax(self, tableau: Tableau, directions: Sequence[Direction]) -> Refutation | None:
        """Add rounds of tangents, and return a refutation if they close the region.

        The rounds end once the optimum moves by at most 1/4 along each direction and its value no longer approaches
        the goal quickly.
        """
        before: list[mpq] = []
        rounds = settled = 0
        while not (refutation := self.restore(tableau)):
            if not (directions and self.relaxation.curved):
                break
            now = [self.bound(tableau), *(tableau.value(form) for form, _ in directions)]
            if before:
                gain, *moves = (abs(new - old) for new, old in zip(now, before))
                if 4 * max(moves) <= 1:
                    settled += 1
                    # Under a vertical tangent the value can near the goal for ever, and not reach it.
                    if self.level is None or 8 * gain <= self.level - now[0] or settled > _SETTLED_ROUNDS:
                        break
            if not before or now[0] > before[0]:
                self.forget(tableau, 4 + rounds // 2)
            if not self.tighten(tableau):
                break
            before, rounds = now, rounds + 1
        return refutation

    def probe(self, tableau: Tableau, form: Vector) -> Vector:
        """Return a point that roughly minimizes the form over the region, or a ray along which it falls."""
        start = tableau.value(form)
        if ray := tableau.optimize(form):
            return ray
        for _ in range(_PROBE_ROUNDS):
            before = tableau.value(form)
            if not self.tighten(tableau):
                break
            if refutation := tableau.restore(form):
                raise Refuted(refutation)
            if 8 * (tableau.value(form) - before) <= max(start - tableau.value(form), ZERO):
                break
        return tableau.point
