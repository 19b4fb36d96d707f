"""The gap in both proofs: the induction does not carry the bound on δ into a slice.

Restricted to a slice, a direction can be tiny or zero, while the correction N·B·δ stays. The repair tests the cut
in the slice (Theorem G), and where a cut falls short it goes by values, or branches. That restores the answer. It
restores the polynomial bound if ε = 0, and by Theorem A nothing can if ε > 0.
"""

import itertools

from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic.numbers import public
from exacticm.arithmetic.vectors import max_norm
from exacticm.audit.auditor import BY_VALUES
from exacticm.audit.claims.cuts import volume_drop
from exacticm.oracles.black_box import BlackBox
from exacticm.oracles.user import checked
from exacticm.paper.loop import Loop, corrected_cut
from exacticm.paper.rules import rule_for
from exacticm.run import steps
from exacticm.run.functions import Errors
from exacticm.run.incumbent import Incumbent
from exacticm.run.oracle import unit_direction
from exacticm.studies.polytope_claims import region_of
from proofs.harness.runs import METHODS, finished
from proofs.harness.verdicts import Effort, Finding, refuted, statement

SIDE, SLOPE, DELTA = 100, 10**12, mpq(1, 10**9)


def oracle(point: tuple[int, ...]) -> tuple[int, tuple[int, int]]:
    """An oracle for f = 10^12·x + (y - 37)², whose gradient is within δ of (1, 0) all over the box."""
    x, y = point
    return SLOPE * x + (y - 37) ** 2, (1, 0)


def _error(point: tuple[int, ...]) -> mpq:
    gradient = unit_direction((mpq(SLOPE), mpq(2 * (point[1] - 37))))
    return max_norm(true - reported for true, reported in zip(gradient, oracle(point)[1]))


def _printed_cut_fails(method: str) -> bool:
    """Whether the first cut, made as the paper prints it, fails in the slices that a real run enters."""
    rule, seen = rule_for(method, 2), list[steps.Step]()
    box = BlackBox([(0, SIDE)] * 2, checked(oracle, "f", floats=False), None, Errors(delta=DELTA))
    Loop(box, rule, Incumbent(), [seen.append]).run()
    for line in (event for event in seen if isinstance(event, steps.Entered) and event.body.n == 1):
        query = rule.query(line.body)
        if query.point is not None and rule.is_deep(query):
            normal = line.chart.restrict(box.ask(line.chart.point(query.point)).direction)
            after = line.body.cut(corrected_cut(normal, query.point, box.span * DELTA))
            region = region_of(line.body)
            if after == line.body and volume_drop(region, region, rule.share(1, rule.threshold)).verdict == "violated":
                return True
    return False


@statement(
    "induction",
    "A cut in a slice removes a fixed share, as in the whole box",
    "inequality (2) holds in every slice, if δ is within the bound for the box",
)
def delta_in_a_slice(effort: Effort) -> Finding:
    points = list(itertools.product(range(SIDE + 1), repeat=2))
    best = min(points, key=oracle)
    runs = [finished(icm.minimize(oracle, n=2, B=SIDE, delta=DELTA, method=method, verify=True)) for method in METHODS]
    return refuted(
        len(runs),
        {
            "δ is within both bounds": all(icm.max_delta(2, SIDE, method) >= public(DELTA) for method in METHODS),
            "the oracle is legal at every point": max(map(_error, points)) <= DELTA,
            "under both rules a printed cut removes nothing": all(map(_printed_cut_fails, METHODS)),
            "the runs find the optimum by values": all(
                run.x == best and BY_VALUES in run.claims["theorem-1"].reasons for run in runs
            ),
        },
        f"For f = 10^12·x + (y - 37)² on [0, {SIDE}]², with δ = 10^-9 and the legal direction (1, 0), the printed cut "
        f"removes nothing from a slice. Both methods notice that, go by values and find {best}. With ε > 0 no repair "
        "keeps the calls few: see `theorem-1`.",
    )


STATEMENTS = (delta_in_a_slice,)
