"""Checks a proof against a problem, in one pass and without solving anything.

Suppose a feasible point beat the claim. Give each term its true value there. Then every fact holds at that point,
and so does one side of each split or lemma, so the point reaches a leaf. Each leaf shows that it cannot.
"""

from collections.abc import Sequence
from itertools import compress

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE
from exacticm.certificate.claim import Claim, Witness, assignment
from exacticm.certificate.document import (
    Combination,
    Document,
    Enumeration,
    Lemma,
    Lineality,
    Numbers,
    ProvenBox,
    Split,
    Stated,
    StatedTerm,
)
from exacticm.certificate.facts import CertificateRejected, Facts, require
from exacticm.certificate.regions import Fact, Regions
from exacticm.meter import tick
from exacticm.model.evaluation import first_failure
from exacticm.model.model import Model
from exacticm.model.ranges.intervals import Range
from exacticm.model.reductions.periods import loosened, narrowed
from exacticm.model.reductions.proven_box import boxed, faces


class Accepted(Claim):
    """A claim that the checker has found proven."""


def verify(model: Model, document: Document) -> Accepted:
    """Return the document's claim if its proof holds for the model, and else raise CertificateRejected."""
    bounds = document.lower_bound, document.upper_bound
    witness = Witness(model, Claim(document.status, document.variables, document.point, *bounds, document.ray))
    if document.status == "unbounded":
        return Accepted(**vars(witness.claim))
    checker = Checker(
        model, document.variables, document.terms, document.objective, document.lineality, document.proven_box
    )
    _walk(checker.regions, document, witness.level)
    return checker.accept(witness)


class Checker:
    """Judges one proof. Its steps go to `regions`, one at a time, and its claim may come last of all."""

    def __init__(
        self,
        model: Model,
        variables: list[str],
        terms: Sequence[StatedTerm] = (),
        objective: Numbers | None = None,
        lineality: Lineality | None = None,
        proven_box: ProvenBox | None = None,
    ) -> None:
        require(sorted(variables) == sorted(model.names), "variables", "not those of the problem")
        require(lineality is None or proven_box is None, "fence", "does not fit")
        self.model, self._variables, self._proven_box = model, variables, proven_box
        self._inside = self._narrow(lineality) if lineality else self._box_in(proven_box) if proven_box else model
        self.regions = Regions(Facts(self._inside, variables, terms, objective))

    def accept(self, witness: Witness) -> Accepted:
        """Return the witness's claim if the steps so far prove the rest of it, and else raise CertificateRejected."""
        regions, level = self.regions, witness.level
        require(witness.model is self.model and witness.claim.ray is None, "claim", "the steps prove another kind")
        require(not regions.open, "steps", "a branch is left open")
        if regions.level is not None:
            require(level is not None, "claim", "a claim of infeasibility has no goal")
            require(level is not None and level <= regions.level, "claim", "the steps prove only a weaker bound")
        for point, place in regions.points:
            require(witness.is_unbeaten_by(point), place, "the point may be feasible and beat the claim")
        if self._proven_box:
            self._check_proven_box(self._proven_box, witness)
        return Accepted(**vars(witness.claim))

    def _box_in(self, proven_box: ProvenBox) -> Model:
        require(len(proven_box.bounds) == len(self.model.names), "fence", "does not fit")
        bounds = {name: Range(*map(mpq, pair)) for name, pair in zip(self._variables, proven_box.bounds)}
        if (inside := boxed(self.model, bounds)) is None:
            raise CertificateRejected("fence: needs a model that is exactly convex")
        return inside

    def _check_proven_box(self, proven_box: ProvenBox, witness: Witness) -> None:
        """Check that the claim's point is inside the box and that no new face has one as good.

        So no point outside is.
        """
        if (best := witness.best) is None:
            raise CertificateRejected("fence: needs a feasible point")
        require(first_failure(self._inside.box, best)[0] is None, "fence", "the claim's point is outside it")
        require(witness.is_at_least(-ONE, best, -proven_box.level), "fence", "the claim's point misses its level")
        models = list(faces(self.model, self._inside, proven_box.level))
        require(len(models) == len(proven_box.faces), "fence", "needs one certificate for each new bound")
        for i, (face, proof) in enumerate(zip(models, proven_box.faces)):
            require(proof.status == "infeasible", f"face {i}", "is not claimed to be infeasible")
            try:
                verify(face, proof)
            except CertificateRejected as fault:
                raise CertificateRejected(f"face {i}, {fault}") from None

    def _narrow(self, lineality: Lineality) -> Model:
        """Return the model narrowed along its lineality. Every feasible point has a copy of the same value in it."""
        points = [
            assignment(self.model, self._variables, step, "valley") for step in (lineality.drift, *lineality.periods)
        ]
        drift, *steps = (tuple(point[name] for name in self.model.names) for point in points)
        loose = loosened(self.model, drift)
        if (model := loose and narrowed(loose, steps)) is None:
            raise CertificateRejected("valley: a step changes the problem, or moves no variable of its own")
        return model


def _walk(regions: Regions, document: Document, level: mpq | None) -> None:
    """Hand a document's facts and steps to the regions, which check them.

    The steps are a binary tree in preorder. `path` holds the side of each split or lemma above the current step.
    """

    def goal(place: str) -> mpq:
        if level is None:
            raise CertificateRejected(f"{place}: a claim of infeasibility has no goal")
        return level

    facts = []
    for i, fact in enumerate(document.facts):
        tick()
        place, is_goal = f"fact {i}", isinstance(fact, Stated) and fact.rule == "goal"
        facts.append(regions.goal(goal(place), place) if is_goal else regions.fact(fact, place))
    path, waiting = list[Fact](), list[tuple[int, Fact]]()
    for i, step in enumerate(document.steps):
        tick()
        place, region = f"step {i}", path[-1].region if path else regions.root
        if isinstance(step, Split | Lemma):
            if isinstance(step, Split):
                fits = len(step.direction) <= len(document.variables)
                require(fits, place, "the split involves something other than integer variables")
                direction = tuple(compress(enumerate(step.direction, 1), step.direction))
                first, second = regions.split(region, direction, step.level, place)
            else:
                first, second = regions.lemma(region, step.row, place)
            waiting.append((len(path), second))
            path.append(first)
            continue
        if isinstance(step, Combination):
            pools = (facts, step.facts), (path, step.splits)
            known = all(0 <= index < len(pool) for pool, pairs in pools for index, _ in pairs)
            require(known, place, "a multiplier has no such fact or split")
            regions.combine(region, [(pool[index], weight) for pool, pairs in pools for index, weight in pairs], place)
        elif isinstance(step, Enumeration):
            regions.enumeration(region, step, goal(place), place)
        else:
            require(all(0 <= depth < len(path) for depth in step.splits), place, "there is no such split")
            regions.single_point(region, step.point, [path[depth] for depth in step.splits], place)
        if not waiting:
            require(i + 1 == len(document.steps), f"step {i + 1}", "comes after the tree is complete")
            return
        depth, side = waiting.pop()
        path[depth:] = [side]
    raise CertificateRejected(f"step {len(document.steps)}: missing, so a branch is left open")
