"""A correction to Section 4: its number of cuts divides by log(2^(n-2)·Λ^n), the part that a cut removes.

The repair divides by log(1 - 2^(n-2)·Λ^n), the part that is left, as Section 3 does.
"""

from fractions import Fraction

from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic import balls
from exacticm.audit.constants import most_iterations
from exacticm.paper.rules import difference_share
from proofs.harness.runs import finished
from proofs.harness.verdicts import Effort, Finding, Plot, corrected, sampled, statement

SIDE, THRESHOLD = 10**6, mpq(1, 8)
CENTRE = Fraction(SIDE, 3), Fraction(SIDE, 7)


def bowl(point: tuple[int, ...]) -> tuple[Fraction | int, list[Fraction]]:
    offsets = [x - c for x, c in zip(point, CENTRE)]
    return sum(offset**2 for offset in offsets), offsets


def as_printed(n: int, side: int, threshold: mpq) -> int:
    left = 1 - mpq(2) ** (n - 2) * threshold**n
    return balls.ceiling(lambda: -balls.log(mpq(side) ** n) / balls.log(1 - left)) + 1


@statement(
    "iteration-bound",
    "Section 4's number of cuts takes the volume below 1",
    "vol < 1 after ⌈-log(B^n)/log(1 - (1 - 2^(n-2)·Λ^n))⌉ + 1 cuts",
    "inequality (2), with Section 4's share",
)
def too_few_cuts(effort: Effort) -> Finding:
    events: list[icm.Event] = []
    result = finished(
        icm.minimize(bowl, n=2, B=SIDE, method="milp", threshold=THRESHOLD, verify=True, callback=events.append)
    )
    cut = [event.polytope for event in events if event.kind == "cut" and event.polytope]
    volumes = [SIDE**2, *(polytope.volume for polytope in cut if polytope.ambient_dimension == 2)]
    share = difference_share(2, THRESHOLD)
    printed, repaired = as_printed(2, SIDE, THRESHOLD), most_iterations(mpq(SIDE) ** 2, share)
    left = volumes[printed] if printed < len(volumes) else 0
    rates = {"guaranteed by the repaired bound": 1 - share / 2, "implied by the printed bound": share / 2}
    series = {
        name: [(k, float(SIDE**2 * rate**k)) for k in range(len(volumes)) if SIDE**2 * rate**k >= share / 2]
        for name, rate in rates.items()
    }
    series["measured"] = list(enumerate(map(float, volumes)))
    title = f"Section 4 with n = 2, B = {SIDE:,} and Λ = {THRESHOLD}"
    return corrected(
        {"the volume is still 1 or more after the printed number of cuts": left >= 1},
        f"With n = 2, B = {SIDE:,} and Λ = {THRESHOLD} the printed bound is {printed} cuts, "
        f"after which the volume is still at least {int(left):,}.",
        sampled(
            1,
            {
                "the audit finds the cuts within the repaired bound": result.claims["iteration-count"].held > 0,
                "the run finds the optimum": result.x == tuple(map(round, CENTRE)),
            },
            f"Repair: the bound is {repaired} cuts, of which the run takes {len(volumes) - 1}.",
            plots=[Plot("iteration-bound", title, "cuts", "volume", series, logarithmic=True)],
        ),
    )


STATEMENTS = (too_few_cuts,)
