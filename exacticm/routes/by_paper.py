"""The route of the paper's loop, with the audit beside it in a verified run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exacticm.audit.checks import not_applicable
from exacticm.auto import plan
from exacticm.auto.bounding.root import UnboundedProblem, derived_box, prepare, search_box
from exacticm.meter import TimeUp, metered
from exacticm.model.model import Model
from exacticm.oracles.black_box import BlackBox
from exacticm.oracles.formulas import ExpressionOracle, MixedOracle
from exacticm.oracles.hostile import hostile_functions
from exacticm.paper.loop import Loop
from exacticm.result import Result
from exacticm.routes.by_auto import pieces
from exacticm.routes.noise import Noise
from exacticm.routes.runner import Run
from exacticm.run import steps
from exacticm.run.functions import BlackBoxFunction, Errors
from exacticm.run.oracle import Box, Oracle
from exacticm.run.outcome import Outcome

if TYPE_CHECKING:
    from exacticm.audit.auditor import Auditor
    from exacticm.audit.ledger import Functions, Replies


def solve_functions(run: Run, box: Box, f: BlackBoxFunction, g: BlackBoxFunction | None, errors: Errors) -> Result:
    """Return the result of the paper's loop on a user's own functions, which only the audit can judge."""
    if not run.options.verify:
        run.tally.add(not_applicable("answer", "only verify=True audits a run on your own functions"))
    try:
        with metered(run.meter):
            found = _on_functions(run, box, f, g, run.begin(run.options.method, errors=errors), probe=True)
    except (TimeUp, KeyboardInterrupt) as stop:
        return run.cut_short(stop)
    return run.finished(found)


def by_paper(run: Run, model: Model, outcome: Outcome, noise: Noise | None = None) -> Outcome:
    """Fill the outcome by running the paper's loop on a box that holds an optimum, and return it.

    Continuous variables are minimized out inside the oracle. With `noise`, the formulas are hidden behind black boxes
    that err on purpose.
    """
    tolerance = run.options.tolerance
    try:
        if not model.is_pure:
            root = prepare(model, outcome.incumbent, tolerance, every_integer=True)
            if root.tableau and (box := derived_box(root)) is not None and all(low <= high for low, high in box):
                _on_formulas(run, model, MixedOracle(box, root.tree.relaxation, root.tableau, tolerance), outcome)
        elif (box := search_box(model, tolerance)) is not None and noise is None:
            _on_formulas(run, model, ExpressionOracle(box, model, tolerance), outcome)
        elif box is not None and noise is not None:
            outcome.errors = run.options.errors(box, noise.epsilon, noise.delta)
            _on_functions(run, box, *hostile_functions(model, outcome.errors, noise.seed), outcome, probe=False)
    except UnboundedProblem as unbounded:
        outcome.ray = unbounded.point, unbounded.ray
    return outcome


def _on_formulas(run: Run, model: Model, oracle: Oracle, outcome: Outcome) -> None:
    """Run the loop on an oracle that evaluates the model, and in a verified run hold the answer against its replies."""
    if not run.options.verify:
        _search(run, oracle, outcome, None)
        return
    from exacticm.audit.claims import answer
    from exacticm.audit.ledger import Replies

    _search(run, ledger := Replies(oracle), outcome, ledger)
    if (check := answer.from_replies(ledger, run.answer(outcome))).verdict == "violated":
        run.tally.add(check)
    if plan.are_many_pieces(pieces(model)) and not run.options.certificate:
        from exacticm.audit.claims.own_cuts import from_own_cuts

        run.tally.add(*filter(None, [from_own_cuts(model, ledger, run.answer(outcome))]))


def _on_functions(
    run: Run, box: Box, f: BlackBoxFunction, g: BlackBoxFunction | None, outcome: Outcome, *, probe: bool
) -> Outcome:
    """Run the loop on black boxes, which is the paper's own setting, and return the outcome.

    `probe` says that the functions are a user's. The audit then tests them for convexity, and its verdict on the answer
    is final, since no certificate can follow.
    """
    if not run.options.verify:
        _search(run, BlackBox(box, f, g, outcome.errors), outcome, None)
        return outcome
    from exacticm.audit.claims import answer, probes
    from exacticm.audit.ledger import Functions

    ledger = Functions(box, f, g, outcome.errors)
    auditor = _search(run, BlackBox(box, ledger.f, ledger.g, outcome.errors), outcome, ledger)
    given = run.answer(outcome)
    if (check := answer.from_ledger(ledger, given)).verdict == "violated":
        run.tally.add(check)
    if probe and auditor:
        point = None if given.point is None else tuple(x.numerator for x in given.point)
        run.tally.add(probes.oracle(ledger, point, auditor.thin_axes), check)
    return outcome


def _search(run: Run, oracle: Oracle, outcome: Outcome, ledger: Functions | Replies | None) -> Auditor | None:
    """Run the loop once. If a `ledger` records the oracle's replies, an auditor follows it and is returned."""
    rule, auditor = run.options.rule(len(oracle.box)), None

    def note(step: steps.Step) -> None:
        if isinstance(step, steps.Enumerating):
            outcome.enumerated.add(step.n)

    if ledger is not None:
        from exacticm.audit.auditor import Auditor
        from exacticm.audit.constants import Section

        auditor = Auditor(ledger, Section(rule.section, rule.threshold), run.tally)
        if run.event_judge:
            run.event_judge.auditor = auditor
    loop = Loop(oracle, rule, outcome.incumbent, [*filter(None, [auditor]), note, *run.listeners])
    loop.run(by_rows=rule.section == "milp" and not auditor and not run.listeners)
    if auditor:
        auditor.conclude()
    return auditor
