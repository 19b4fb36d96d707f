"""The words for each step of a run."""

from collections.abc import Iterator
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, Vector, integral, max_norm
from exacticm.geometry.lattice.programs import Query
from exacticm.paper.rules import Rule
from exacticm.report.drawing.curves import Patience
from exacticm.report.drawing.view import form_text
from exacticm.report.page.subject import Subject
from exacticm.report.page.trace import ShownStep, SubproblemNode
from exacticm.report.text.notebook import counted
from exacticm.report.text.symbols import long, long_vector, short, short_vector, stated, with_approx
from exacticm.result import Result
from exacticm.run import steps
from exacticm.run.oracle import Reply


@dataclass(frozen=True)
class Story:
    """Puts the steps of one run into words."""

    subject: Subject
    rule: Rule
    root: SubproblemNode | None
    result: Result
    patience: Patience

    def names(self, node: SubproblemNode) -> list[str]:
        """Return the names of the variables in which a subproblem is shown."""
        return [self.subject.names[j] for j in node.coordinates.variables]

    def equation(self, node: SubproblemNode) -> str:
        """Return the equation that sets a slice apart within its parent."""
        if node.parent is None or node.parent.branch is None or node.height is None:
            return "the box"
        user = node.parent.coordinates.user_form(node.parent.branch.direction)
        return f"{form_text(user.form, self.subject.names)} = {long(user.at(node.height))}"

    def place(self, node: SubproblemNode) -> str:
        if node.parent is None:
            return ""
        path, here = list[str](), node
        while here.parent:
            path, here = [self.equation(here), *path], here.parent
        units = " Volumes and widths count in steps of the slice's own lattice." * bool(node.n)
        return f"In the slice {', '.join(path)}.{units}"

    def _on_line(self, node: SubproblemNode, *heights: int) -> list[mpq]:
        """Return the values that the variable of a line takes at some of its lattice points."""
        return list(map(node.coordinates.user_form((1,)).at, heights))

    def heading(self, frame: ShownStep) -> str:
        match frame.step:
            case steps.Cut(values=None):
                return "Cut by the objective" if frame.step.reply.candidate else "Cut by a constraint"
            case steps.Cut():
                return "Cut from values"
            case steps.Branched():
                return "Branch"
            case steps.Levelled():
                return "Nothing lower"
            case steps.Sieving():
                return "Sieve a line"
            case steps.Shadow():
                return "Shadow of a chord"
            case steps.Left() if frame.node and frame.node.parent:
                return "Slice done" if frame.node.n else "Single point"
            case steps.Left():
                return "Box done"
        return "The answer" if self.result.success or self.result.status in ("infeasible", "unbounded") else "Stopped"

    def detail(self, frame: ShownStep) -> str:
        """Return a few words about a step, for the table of steps."""
        step, node = frame.step, frame.node
        if isinstance(step, steps.Cut | steps.Levelled):
            return f"at {short_vector(step.reply.point)}"
        if isinstance(step, steps.Branched) and node:
            return f"of width {short(step.width)}"
        if isinstance(step, steps.Shadow) and node:
            first, last = map(short, self._on_line(node, step.point, step.last))
            return f"from {self.names(node)[0]} = {first} to {last}"
        return f"at {short_vector(node.chart.origin)}" if step and node and node.parent and not node.n else ""

    def sentences(self, frame: ShownStep) -> Iterator[str]:
        step, node = frame.step, frame.node
        if node and frame.query:
            yield self._choice(node, frame.query)
        if node is None or step is None:
            yield with_approx(self.result.message)
        elif isinstance(step, steps.Cut):
            yield from self._cut(frame, node, step)
        elif isinstance(step, steps.Branched):
            yield self._branch(node, step)
        elif isinstance(step, steps.Levelled):
            where = "the whole run" if step.everywhere else "this subproblem"
            yield f"{_said(step.reply)} Its direction leaves nothing in P to gain, which ends {where}."
        elif isinstance(step, steps.Sieving):
            yield (
                "The oracle's direction gives no cut that is deep enough, so this line is searched by values: "
                "the middle of each gap is asked for, until no gap is left."
            )
        elif isinstance(step, steps.Shadow):
            name = self.names(node)[0]
            anchor, point, last = map(long, self._on_line(node, step.anchor, step.point, step.last))
            yield (
                f"Beyond two points, a convex function stays above their chord. So the values at {name} = "
                f"{anchor} and {point} rule out every point from there to {last}: "
                "each is infeasible, or beats the best by no more than the accuracy allows."
            )
        elif not node.n:
            yield "No freedom is left, so the oracle's reply at this one point settles it."
        else:
            counts = f"{counted(node.cuts, 'cut')} and {counted(node.slices, 'slice')}"
            yield f"After {counts}, each of its integer points has been asked for or ruled out."

    def _choice(self, node: SubproblemNode, query: Query) -> str:
        section, scale = self.rule.section, stated("λ*", query.scale)
        if query.point is None:
            return "MILP-2 finds no integer point in P." if section else "Your rule names no point."
        point = f"x* = {long_vector(node.chart.point(query.point))}"
        if section is None:
            return f"Your rule chooses {point}. The largest copy of P − P around it in P has the factor {scale}."
        threshold = stated("Λ", self.rule.threshold)
        if section == "centroid":
            found = f"MILP-1 scales P about its centroid until it just holds an integer point, {point}, at {scale}."
            return f"{found} That is {'at most' if self.rule.is_deep(query) else 'above'} {threshold}."
        found = f"MILP-2 finds the integer point with the largest copy of P − P around it in P: {point}, at {scale}."
        return f"{found} That is {'above' if self.rule.is_deep(query) else 'at most'} {threshold}."

    def _cut(self, frame: ShownStep, node: SubproblemNode, cut: steps.Cut) -> Iterator[str]:
        yield _said(cut.reply)
        if isinstance(cut.values, steps.Stencil):
            where = long_vector(node.chart.point(cut.values.point))
            yield f"The oracle's direction says too little, so the values next to {where} bracket the slopes there."
        elif isinstance(cut.values, steps.ValueCone):
            apex = long_vector(node.chart.point(cut.values.apex))
            yield (
                f"The oracle's direction says too little. Of {len(cut.values.others) + 1} points around x*, {apex} "
                "is the worst, so nothing in the cone behind it is better."
            )
        normal, correction = readable(node.coordinates.coefficients(cut.normal), cut.correction)
        variables = f", in ({', '.join(self.names(node))})," if node.parent else ""
        towards = f"Its normal h = {short_vector(normal)}{variables} points to the side that is removed"
        if node.n == 1:
            towards = f"The side of {'larger' if normal[0] > 0 else 'smaller'} {self.names(node)[0]} is removed"
        if not correction:
            yield f"The cut passes through x*. {towards}."
        else:
            reason = ", to allow for the oracle's error" * (cut.values is None)
            yield f"The cut is moved from x* by {stated('κ', correction)}{reason}. {towards}."
        if frame.before and frame.after and (before := frame.before.volume):
            thousandths = 1000 * (1 - frame.after.volume / before)
            part = f"{'≈' * (thousandths.denominator > 1)}{float(mpq(round(thousandths), 10)):g}%"
            part = part if thousandths >= 1 else "less than 0.1%"
            yield f"That is {part} of the volume, which falls from {short(before)} to {short(frame.after.volume)}."

    def _branch(self, node: SubproblemNode, branch: steps.Branched) -> str:
        user = node.coordinates.user_form(branch.direction)
        values = "Each integer value of that"
        if abs(user.pitch) > 1:
            values = f"On the slice's integer points this changes in steps of {long(abs(user.pitch))}. Each such value"
        return (
            f"Here {branch.why.value}, so the search branches. The lattice width of P is {short(branch.width)}, "
            f"along {form_text(user.form, self.subject.names)}. {values} gives a slice, with one dimension fewer."
        )

    def progress(self, frame: ShownStep) -> str:
        calls = f"{counted(frame.calls, 'oracle call')} in this step. " * bool(frame.calls)
        if frame.best is None:
            return f"{calls}No feasible point is known."
        value = "" if frame.fun is None else f"{long(frame.fun)} "
        return f"{calls}Best so far: {value}at {long_vector(frame.best[:12])}{'…' * (len(frame.best) > 12)}."


def _said(reply: Reply) -> str:
    if reply.candidate is None:
        return "The oracle finds that x* breaks a constraint."
    return "The oracle accepts x*, and gives the objective's value there."


def readable(normal: Point, correction: mpq) -> tuple[Point | Vector, mpq]:
    """Scale a cut's normal and correction to small integers if there are such, and otherwise to maximum norm 1."""
    if not (length := max_norm(normal)):
        return normal, correction
    size = max_norm(whole := integral(normal))
    return (
        (whole, correction * size / length)
        if size < 10**4
        else (tuple(x / length for x in normal), correction / length)
    )
