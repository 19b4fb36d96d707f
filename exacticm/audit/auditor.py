"""Follows a run step by step, on polytopes of its own, and checks each step against the claims that apply to it.

Throughout, an integer point of the box lies in an open subproblem, or the ledger rules it out. So once the first
subproblem has been left, the ledger rules out every point.
"""

import math
from collections.abc import Iterable

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, Vector, at_most, identity, rational_dot
from exacticm.arithmetic.witness import Witness
from exacticm.audit import constants
from exacticm.audit.checks import Check, Tally, bounded_by, holds, not_applicable
from exacticm.audit.claims import branches, cuts, programs, values
from exacticm.audit.constants import Section
from exacticm.audit.geometry.lattice import long_axes
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.audit.geometry.witnesses import is_lattice_vector
from exacticm.audit.ledger import Functions, Replies, Testimony
from exacticm.audit.subproblem import Subproblem
from exacticm.run import steps
from exacticm.run.oracle import Reply
from exacticm.run.steps import Why

FORCED = "the oracle's error forced a branch"
BY_VALUES = "the search went by function values"
OWN_RULE = "the rule is not one of the paper's"
LIPSCHITZ = "a Lipschitz bound let a cut remove less than C/2"


class Auditor:
    """The listener that checks each step of the paper's loop. It raises ClaimViolated at the step that fails."""

    def __init__(self, ledger: Functions | Replies, section: Section, tally: Tally) -> None:
        self.ledger, self.section, self.tally, self.add = ledger, section, tally, tally.add
        self.is_covered = False
        """Whether every integer point of the box has been accounted for."""
        self.thin_axes: list[Vector] = []
        """Short steps along which the latest polytopes were long, in the box's coordinates."""
        self.seen: dict[str, object] = {}
        """The latest step as the audit has confirmed it, under the names of an event's fields."""
        self._stack: list[Subproblem] = []
        self._calls = 0
        self._excuse = "" if section.method else OWN_RULE

    def __call__(self, step: steps.Step) -> None:
        self.seen = {}
        if isinstance(step, steps.Entered):
            self._enter(step)
            return
        self._require("every step belongs to an open subproblem", bool(self._stack))
        here = self._stack[-1]
        match step:
            case steps.Queried():
                self._calls += 1
                self._require("a query was put to the oracle", self.ledger.testimony(step.reply.point) is not None)
                self.seen = here.event("query", point=step.reply.point)
            case steps.Chosen():
                self._choose(*step.query, here)
            case steps.Cut():
                self._cut(step, here)
            case steps.Levelled():
                self._level(step, here)
            case steps.Sieving():
                self._leave_the_paper(here, BY_VALUES)
                self._require("only a line is sieved", here.n == 1)
                here.sieved = []
            case steps.Shadow():
                self.add(values.shadow(self._functions(), here, step))
                here.sieved = here.sieved or []
                here.sieved.append((min(step.point, step.last), max(step.point, step.last)))
            case steps.Branched():
                self._branch(step, here)
            case steps.Left():
                self._leave(here)
                self.seen = {} if here.cover else here.event("leaf", polytope=here.polytope)

    def _require(self, note: str, truth: bool, **numbers: object) -> None:
        """Report a violation unless `truth` holds. Successes count once, when the subproblem ends."""
        if not truth:
            self.add(holds("subproblem", note, False, self._stack[-1].polytope if self._stack else None, **numbers))

    def _require_same(self, note: str, polytope: AuditPolytope, corners: Iterable[Vector]) -> None:
        if (theirs := set(corners)) != polytope.vertices:
            self._require(
                note, False, missing=sorted(polytope.vertices - theirs), extra=sorted(theirs - polytope.vertices)
            )

    def _functions(self) -> Functions:
        if not isinstance(self.ledger, Functions):
            raise RuntimeError("an oracle that gives no values was searched by values")
        return self.ledger

    def _enter(self, step: steps.Entered) -> None:
        if not self._stack:
            box = self.ledger.box
            self._stack.append(Subproblem(AuditPolytope.box(box), (0,) * len(box), tuple(identity(len(box)))))
        elif (cover := self._stack[-1].cover) is None or (part := step.part) is None:
            self._require("a slice comes from a branch", False)
        elif isinstance(
            section := cover.section(part.height, part.chart.origin, part.chart.axes, part.body.corners), Check
        ):
            self.add(section)
        else:
            self._stack.append(self._stack[-1].sliced(section, part.chart.origin, part.chart.axes))
        here, chart = self._stack[-1], step.chart
        self._require_same("a subproblem starts from the box, or from its slice", here.polytope, step.body.corners)
        note = "a slice's coordinates are composed with those around it"
        self._require(note, (chart.origin, chart.axes) == (here.origin, here.axes), **vars(chart))

    def _choose(self, point: Vector | None, scale: mpq, witness: Witness | None, here: Subproblem) -> None:
        """Check the point x* and the λ* that the rule has returned."""
        polytope, here.chosen = here.polytope, (point, scale)
        self._require("a rule is asked only at a volume of at least 1", polytope.volume >= 1, volume=polytope.volume)
        self._require("a rule's point is integer", point is None or is_lattice_vector(point, here.n))
        if self.section.method:
            program = programs.milp_1 if self.section.method == "centroid" else programs.milp_2
            self.add(program(polytope, point, scale, witness))
        else:
            own = 0 if point is None else programs.depth(polytope, point)
            self._require("a rule's point lies in the polytope, at the depth reported", scale == own >= 0)

    def _evidence(self, here: Subproblem, reply: Reply | None) -> tuple[Vector, mpq, Point, Testimony]:
        """Return the chosen point, its λ, the oracle's direction restricted to the slice, and its whole testimony."""
        point, scale = here.chosen or (None, mpq(0))
        said = None if point is None else self.ledger.testimony(here.place(point), reply)
        if point is None or said is None:
            self._require("the oracle was asked at the rule's point", False, point=point)
            raise RuntimeError("a violated claim did not stop the run")
        self._require("only a deep point is queried", not self.section.method or self.section.is_deep(scale))
        return point, scale, here.restrict(said.direction), said

    def _cut(self, cut: steps.Cut, here: Subproblem) -> None:
        """Check that a cut follows from the oracle's reply and removes enough, and apply it to the audit's polytope."""
        polytope, share = here.polytope, self.section.share(here.n)
        point, scale, normal, said = self._evidence(here, cut.reply)
        self._require("a cut is made at the rule's point, before any branch", cut.point == point and not here.cover)
        if cut.values is not None:
            self._leave_the_paper(here, BY_VALUES)
            row = at_most(cut.normal, rational_dot(cut.normal, point) + cut.correction)
            self.add(values.value_cut(self._functions(), here, point, cut.values, row))
            after, normal = polytope.cut(row), cut.normal
        else:
            note = "a cut is the oracle's direction at its point, moved out by N·B·δ"
            agrees = (cut.normal, cut.correction) == (normal, said.correction) and any(normal)
            self._require(
                note, agrees, normal=cut.normal, correction=cut.correction, expected=(normal, said.correction)
            )
            after = cuts.below(polytope, point, normal, said.correction)
        self._require_same("a cut leaves the polytope's part on its side", after, cut.after.corners)
        if any(normal):
            self._balance(polytope, point, normal, scale)
        if cut.values is None:
            truth = said.truth and here.restrict(said.truth)
            self.add(cuts.observation_4(polytope, point, truth, normal, said.correction))
            if said.correction:
                central = self.section.method == "centroid"
                self.add(*cuts.shifts(polytope, point, normal, said.correction, scale, share, central=central))
            self.add(self._drop(here, after, share))
        shown = {"point": here.place(point), "local_point": point, "normal": normal, "correction": cut.correction}
        self.seen = here.event("cut", polytope=after, before=polytope, scale=scale, **shown)
        here.cuts += 1
        here.last_cut, here.polytope, here.chosen = polytope, after, None

    def _balance(self, polytope: AuditPolytope, point: Vector, normal: Point, scale: mpq) -> None:
        """Assert Lemma 6 for Section 3, or Observation 8 and Lemma 9 for Section 4.

        At a point that a user's rule chose, both lemmas apply, each with that point's own λ.
        """
        method = self.section.method
        if method != "milp":
            self.add(cuts.lemma_6(polytope, point, normal, scale if method else programs.gauge(polytope, point)))
        if method == "milp":
            self.add(cuts.observation_8(polytope, point, scale))
        if method != "centroid":
            self.add(cuts.lemma_9(polytope, point, normal, scale))

    def _drop(self, here: Subproblem, after: AuditPolytope, share: mpq) -> Check:
        if not self.section.method:
            return not_applicable("volume-drop", OWN_RULE)
        check = cuts.volume_drop(here.polytope, after, share)
        if check.verdict == "violated" and self.ledger.errors and self.ledger.errors.lipschitz is not None:
            here.excuse = self._excuse = LIPSCHITZ
            return cuts.volume_drop(here.polytope, after, share * 2 / 2**here.n, "the share C/2^n")
        return check

    def _leave_the_paper(self, here: Subproblem, excuse: str) -> None:
        """Note that the paper's counts no longer apply, and check that the oracle's own cut was indeed too shallow."""
        point, _, normal, said = self._evidence(here, None)
        here.excuse = self._excuse = excuse
        part = cuts.removed(here.polytope, cuts.below(here.polytope, point, normal, said.correction))
        is_shallow = said.correction > 0 and (2 * part < self.section.share(here.n) or not self.section.method)
        self._require("the oracle's cut is given up only if it is too shallow", is_shallow, point=point, removed=part)

    def _level(self, step: steps.Levelled, here: Subproblem) -> None:
        """Check a reply that ends a subproblem because no point in it can be much lower."""
        point, _, normal, said = self._evidence(here, step.reply)
        fall, errors = said.correction - cuts.spread(here.polytope, point, normal)[0], self.ledger.errors
        here.levelled = fall == 0 or bool(
            errors and errors.lipschitz is not None and errors.lipschitz * fall <= errors.slack
        )
        self._require("a reply ends a subproblem only if nothing in it is much lower", here.levelled, normal=normal)
        if step.everywhere:
            is_zero = not any(said.direction) and said.correction == 0
            self._require("only the zero vector ends the whole run", is_zero, direction=said.direction)
            for each in self._stack[::-1]:
                each.levelled, each.cover = True, None
                self._leave(each)

    def _branch(self, branch: steps.Branched, here: Subproblem) -> None:
        """Check a branch's lattice width, its reason, and the number of its slices."""
        polytope, width, why, section = here.polytope, branch.width, branch.why, self.section
        self._require("a subproblem branches once, and is not empty", not here.cover and bool(polytope.corners))
        self._require("a branch's direction is integer", is_lattice_vector(branch.direction, here.n))
        self.add(branches.observation_2(polytope, width, branch.direction), branches.lemma_3(polytope, width))
        shown = {"scale": here.chosen and here.chosen[1], "direction": branch.direction, "width": width}
        self.seen = here.event("branch", polytope=polytope, before=polytope, **shown)
        here.cover, most = branches.Cover(polytope, branch.direction), None
        if why is Why.SMALL:
            self._require("a branch for small volume has a volume below 1", polytope.volume < 1, volume=polytope.volume)
            most = constants.slices_when_small(here.n)
        elif why is Why.HOLLOW:
            self._hollow(here, width)
            most = constants.slices_when_hollow(section, here.n)
        elif why is Why.THIN:
            self._leave_the_paper(here, BY_VALUES)
            self.add(values.thin(polytope, self._evidence(here, None)[0], width))
        elif why is Why.FORCED:
            self._leave_the_paper(here, FORCED)
            errors = self.ledger.errors
            has_excuse = errors is None or errors.epsilon > 0 or errors.quasiconvex
            self._require("exact values of a convex function force no branch", has_excuse)
        else:
            self._require("only a user's rule branches at will", not section.method)
        if most is None:
            self.add(not_applicable("slice-count", here.excuse or OWN_RULE))
        else:
            note, count = f"a branch has at most {'φ' if why is Why.SMALL else 'ψ'} slices", mpq(here.cover.needed)
            self.add(bounded_by("slice-count", note, count, mpq(most), polytope, direction=branch.direction))

    def _hollow(self, here: Subproblem, width: mpq) -> None:
        """Assert the flatness of a polytope with no deep point, which is Observation 7 or Lemma 10."""
        polytope, chosen, section = here.polytope, here.chosen, self.section
        if chosen is None or not section.method or section.is_deep(chosen[1]):
            self._require("a branch for want of a deep point has none", False)
        elif section.method == "centroid":
            self.add(branches.observation_7(polytope, width, chosen[1]))
        else:
            self.add(branches.lemma_10(polytope, width, chosen[1]), branches.lemma_10_sharp(polytope, width, chosen[1]))

    def _leave(self, here: Subproblem) -> None:
        if here.cover:
            self.add(here.cover.complete())
        done = bool(here.cover) or here.levelled or not here.polytope.corners or self._is_asked_throughout(here)
        note = "a subproblem starts right, and ends only when each of its points is asked for or ruled out"
        self.add(holds("subproblem", note, done, here.polytope, origin=here.origin))
        if here.n:
            self.add(self._iterations(here))
        if here.last_cut and isinstance(self.ledger, Functions):
            self.thin_axes = [*self.thin_axes, *map(here.step, long_axes(here.last_cut))][-12:]
        self._stack.pop()
        self.is_covered = not self._stack

    def _is_asked_throughout(self, here: Subproblem) -> bool:
        """Return whether this is a point or a line whose integer points were all queried or ruled out by a chord."""
        if here.n == 0:
            return self.ledger.testimony(here.origin) is not None
        if here.n > 1:
            return False
        low, high = here.polytope.extent((1,))
        position: int = math.ceil(low)
        end = math.floor(high) + 1
        for first, last in sorted([*(here.sieved or ()), (end, end)]):
            if not all(self.ledger.testimony(here.place((y,))) for y in range(position, min(first, end))):
                return False
            position = max(position, last + 1)
        return True

    def _iterations(self, here: Subproblem) -> Check:
        if excuse := here.excuse or (not self.section.method and OWN_RULE):
            return not_applicable("iteration-count", excuse)
        if here.start == 0:
            return not_applicable("iteration-count", "the subproblem has no volume")
        most = constants.most_iterations(here.start, self.section.share(here.n))
        return bounded_by("iteration-count", "the cuts stay within their bound", mpq(here.cuts), mpq(most), here.first)

    def conclude(self) -> None:
        """Check that the finished search has covered the box, and kept to Theorem 1's bound on the oracle calls."""
        if not self.is_covered:
            self.add(holds("answer", "the cuts and slices cover every integer point of the box", False, None))
        if self._excuse:
            self.add(not_applicable("theorem-1", self._excuse))
            return
        box = self.ledger.box
        most = constants.most_calls(self.section, len(box), max((high - low for low, high in box), default=0))
        note = "the oracle calls stay within the recursion's bound"
        self.add(bounded_by("theorem-1", note, mpq(self._calls), mpq(most), AuditPolytope.box(box)))
