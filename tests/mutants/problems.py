"""Small runs of every method whose answers are known. Each objective is written twice: as text, and in plain Python."""

import decimal
import itertools
import random
from collections.abc import Callable, Iterator
from fractions import Fraction as F
from functools import partial
from typing import NamedTuple

import exacticm as icm
from tests.mutants.truth import ROUNDING, Truth

METHODS = ("centroid", "milp")
_DIGITS = decimal.Context(prec=70)


class Case(NamedTuple):
    name: str
    run: Callable[[], icm.Result]
    truth: Truth
    is_verified: bool = False
    kind: str = ""


def exp(x):
    return F(_DIGITS.exp(_DIGITS.divide(x.numerator, x.denominator)))


def log(x):
    return F(_DIGITS.ln(_DIGITS.divide(x.numerator, x.denominator)))


def sqrt(x):
    return F(_DIGITS.sqrt(_DIGITS.divide(x.numerator, x.denominator)))


def huber(u, bend):
    return u * u if abs(u) <= bend else 2 * bend * abs(u) - bend**2


def within(*box):
    return list(itertools.product(*(range(low, high + 1) for low, high in box)))


def stated(name, text, f, box, rivals=None, *, subject_to=(), g=None, continuous=(), options=None, **facts):
    """The integer variables are x, y and z, and the continuous ones u and v. Without `rivals` the box is enumerated."""
    statement = {"integer": dict(zip("xyz", box)), "continuous": dict(zip("uv", continuous))}
    facts["names"] = (*statement["integer"], *statement["continuous"])
    truth = Truth(f, g, [*box, *continuous], len(box), within(*box) if rivals is None else rivals, **facts)
    statement |= {"minimize" if truth.sense == 1 else "maximize": text, "subject_to": list(subject_to)}
    run = partial(solved, statement, **options or {})
    # Only a plain run of "milp" does without vertices. Verified runs cost the most, so the methods share them out.
    for method in ("auto", "milp"):
        yield Case(f"{name}, plain {method}", partial(run, method=method), truth)
    method = METHODS[len(name) % 2]
    yield Case(f"{name}, {method}", partial(run, method=method, verify=True), truth, is_verified=True)


def solved(statement, **options):
    """The problem is read anew in each run, so that a fault in the model shows."""
    return icm.solve(icm.Problem(**statement), **options)


def differentiated(function, noise):
    """Central differences are the gradient of a quadratic, and a subgradient of a sum of |a·x + b| with small a."""
    step = F(1, 10**6)

    def oracle(point):
        moved = (
            [[x + sign * step * (i == j) for j, x in enumerate(point)] for sign in (1, -1)] for i in range(len(point))
        )
        return function(*point), [(function(*up) - function(*down)) / (2 * step) for up, down in moved]

    return noise.wrap(oracle)


def values_alone(function, noise):
    """`Noise.wrap` keeps no exact answer beside a plain number, so a fault in it would be a lie of the black box."""
    return lambda point: function(*point) + noise.epsilon * random.Random(str(point)).choice((-1, 1))


def hidden(name, f, box, rivals=None, *, g=None, oracle=differentiated, methods=METHODS, implied=None, **options):
    """Black boxes, whose errors are as large as declared. `implied` is the accuracy that `lipschitz` alone implies."""
    epsilon = F(options.get("epsilon", 0))
    facts = {"epsilon": epsilon, "accuracy": F(implied or options.get("accuracy", 2 * epsilon))}
    truth = Truth(f, g, box, len(box), within(*box) if rivals is None else rivals, **facts)
    noise = icm.Noise(epsilon, options.get("delta", 0), 3)
    oracles = [oracle(each, noise) for each in (f, g) if each]
    for method in methods:
        chosen = {"bounds": box, "method": method, "verify": True, **options}
        label = getattr(method, "__name__", method)
        yield Case(f"{name}, {label}", partial(icm.minimize, *oracles, **chosen), truth, is_verified=True)


def bowl(x, y):
    return (x - F(73, 10)) ** 2 + (2 * y - x + 1) ** 2


def tent(x, y):
    return abs(x - F(53, 4)) + abs(x + 2 * y - F(61, 2))


def fence(x, y):
    return 3 * x + 2 * y - 19


def trough(x):
    return (x - F(1234, 5)) ** 2 / 50


def first_point(polytope):
    """A user's rule, which knows nothing of depth."""
    return next(polytope.integer_points(), None) if polytope.volume < 20 else polytope.deepest_point()[0]


BOWL, TENT, FENCE = "(x - 7.3)^2 + (2*y - x + 1)^2", "abs(x - 13.25) + abs(x + 2*y - 30.5)", ["3*x + 2*y <= 19"]
LARGE, NEAR = [(-9, 70), (-20, 45)], within((0, 16), (-3, 12))
"""Too large for the audit's probes to enumerate. The level sets of the optima above lie in the part that is near."""


def formulas() -> Iterator[Case]:
    yield from stated("line", "(x - 246.8)^2/50", trough, [(-100, 9000)], within((240, 250)))
    yield from stated("bowl", BOWL, bowl, LARGE, NEAR)
    yield from stated("fenced bowl", BOWL, bowl, LARGE, NEAR, subject_to=FENCE, g=fence)
    yield from stated("certified", TENT, tent, [(3, 20), (2, 11)], options={"certificate": True})
    yield from stated(
        "exact centre",
        "(x - 4)^2 + x*y - 4*y + y^2",
        lambda x, y: (x - 4) ** 2 + (x - 4) * y + y * y,
        [(0, 8), (-5, 5)],
    )
    yield from stated("level slices", "-x", lambda x, y: -x, [(1, 2), (3, 40)])
    yield from stated(
        "knapsack",
        "5*x + 8*y",
        lambda x, y: 5 * x + 8 * y,
        [(0, 9), (0, 9)],
        sense=-1,
        subject_to=["x + y <= 6", "5*x + 9*y <= 45"],
        g=lambda x, y: max(x + y - 6, 5 * x + 9 * y - 45),
    )
    yield from stated(
        "equation",
        "max(x, 2*y - 3)",
        lambda x, y: max(x, 2 * y - 3),
        [(-9, 20), (-9, 20)],
        subject_to=["3*x + 5*y == 41"],
        g=lambda x, y: abs(3 * x + 5 * y - 41),
    )
    yield from stated(
        "hollow disc",
        "x + y",
        lambda x, y: x + y,
        [(0, 9), (0, 9)],
        subject_to=["(x - 3.5)^2 + (y - 4.5)^2 <= 0.4"],
        g=lambda x, y: (x - F(7, 2)) ** 2 + (y - F(9, 2)) ** 2 - F(2, 5),
    )
    yield from stated(
        "nested slices",
        "(x - 2.2)^2 + (y + x - 0.9)^2 + (z - 3*y - 9.4)^2",
        lambda x, y, z: (x - F(11, 5)) ** 2 + (y + x - F(9, 10)) ** 2 + (z - 3 * y - F(47, 5)) ** 2,
        [(1, 2), (-2, -1), (3, 12)],
    )
    yield from stated(
        "skew slices",
        "(x + y - z - 0.3)^2 + (x - 2*y + 1.2)^2 + (z - 4.6)^2",
        lambda x, y, z: (x + y - z - F(3, 10)) ** 2 + (x - 2 * y + F(6, 5)) ** 2 + (z - F(23, 5)) ** 2,
        [(1, 5), (0, 4), (2, 6)],
    )
    yield from stated("derived box", BOWL, bowl, [(None, None), (0, None)], NEAR)
    yield from stated("ray", "x - 2*y", lambda x, y: x - 2 * y, [(0, None)] * 2, [], is_unbounded=True)
    yield from stated(
        "valley", "(x - 2*y - 0.3)^2", lambda x, y: (x - 2 * y - F(3, 10)) ** 2, [(0, 4), (None, None)], NEAR
    )
    yield from stated(
        "huber", "huber(x - 3.4, 2) + (x - 9)^4/50", lambda x: huber(x - F(17, 5), 2) + (x - 9) ** 4 / 50, [(-9, 30)]
    )


def many_pieces() -> Iterator[Case]:
    """With over 100 pieces the audit judges by the cuts themselves. The origin is lower, but outside the box."""
    text = f"abs(max(x - 4, 0)) + (y - x/2)^2 + max({', '.join(f'{k}*y - {k * k}/8' for k in range(1, 102))})/4"

    def f(x, y):
        return max(x - 4, 0) + (y - x / 2) ** 2 + max(k * y - F(k * k, 8) for k in range(1, 102)) / 4

    yield from stated(
        "many pieces", text, f, [(1, 7), (2, 5)], subject_to=["2*x <= 3*y + 3"], g=lambda x, y: 2 * x - 3 * y - 3
    )


def irrational() -> Iterator[Case]:
    inexact = {"is_rational": False}
    yield from stated("exp", "exp(x/4) - 3*x", lambda x: exp(F(x, 4)) - 3 * x, [(-5, 60)], **inexact)
    yield from stated(
        "logs",
        "log(x) + 2*sqrt(y)",
        lambda x, y: log(x) + 2 * sqrt(y),
        [(1, 9), (0, 8)],
        sense=-1,
        subject_to=["2*x + 3*y <= 17"],
        g=lambda x, y: 2 * x + 3 * y - 17,
        **inexact,
    )
    yield from stated(
        "norm",
        "sqrt((x - 2.5)^2 + (y - 1.2)^2) + x/3",
        lambda x, y: sqrt((x - F(5, 2)) ** 2 + (y - F(6, 5)) ** 2) + F(x, 3),
        [(0, 5), (0, 4)],
        subject_to=["exp(-y) <= 0.2"],
        g=lambda x, y: exp(-y) - F(1, 5),
        **inexact,
    )
    yield from stated(
        "domain",
        "x*log(x) - 3*x + 7/x",
        lambda x: x * log(x) - 3 * x + F(7, x),
        [(-20, 19)],
        g=lambda x: 1 - x,
        **inexact,
    )
    yield from stated(
        "soft maximum",
        "log(exp(x - 4) + exp(9 - 2*x)) + abs(x - 6)^1.5",
        lambda x: log(exp(x - 4) + exp(9 - 2 * x)) + sqrt(abs(x - 6) ** 3),
        [(0, 12)],
        **inexact,
    )
    yield from stated(
        "ratio",
        "(x - 1)^2/y + 2*y - sqrt(x*y)",
        lambda x, y: F((x - 1) ** 2, y) + 2 * y - sqrt(x * y),
        [(3, 6), (1, 4)],
        **inexact,
    )
    yield from stated("overflow", "exp(x) - 20*x", lambda x: exp(x) - 20 * x, [(0, 10**7)], within((0, 9)), **inexact)
    yield from stated(
        "tie",
        "exp(x - 2) + exp(3 - x) + sqrt(2)*abs(y - 1)",
        lambda x, y: exp(x - 2) + exp(3 - x) + sqrt(2) * abs(y - 1),
        [(0, 5), (0, 2)],
        **inexact,
    )
    yield from stated(
        "level", "exp(x - 3) + exp(3 - x) + log(2)", lambda x: exp(x - 3) + exp(3 - x) + log(2), [(-1, 7)], **inexact
    )
    yield from stated(
        "mean",
        "x^0.5*y^0.25 - 0.2*x - 0.1*y",
        lambda x, y: sqrt(x * sqrt(y)) - F(2 * x + y, 10),
        [(0, 6), (0, 3)],
        sense=-1,
        **inexact,
    )


def mixed() -> Iterator[Case]:
    """The rivals are each integer point with its best continuous part."""
    yield from stated(
        "mixed linear",
        "3*x + 2*y + 7*u",
        lambda x, y, u: 3 * x + 2 * y + 7 * u,
        [(0, 9), (0, 2)],
        [(x, y, max(F(23, 2) - 2 * x - F(3, 2) * y, 0)) for x, y in within((0, 9), (0, 2))],
        continuous=[(0, 2)],
        subject_to=["2*x + 1.5*y + u >= 11.5"],
        g=lambda x, y, u: F(23, 2) - 2 * x - F(3, 2) * y - u,
    )
    yield from stated(
        "mixed quadratic",
        "(x - u)^2 + (u - 6.3)^2",
        lambda x, u: (x - u) ** 2 + (u - F(63, 10)) ** 2,
        [(-10, 50)],
        [(x, (x + F(63, 10)) / 2) for x in range(20)],
        continuous=[(0, 30)],
    )
    yield from stated(
        "mixed infeasible",
        "x + u",
        lambda x, u: x + u,
        [(0, 30)],
        [],
        continuous=[(F(1, 4), F(3, 4))],
        subject_to=["x + u == 7"],
        g=lambda x, u: abs(x + u - 7),
    )
    yield from stated(
        "mixed exp",
        "exp(u) - 2*u + (x - 1.3)^2",
        lambda x, u: exp(u) - 2 * u + (x - F(13, 10)) ** 2,
        [(0, 2)],
        [(1, log(F(2)))],
        continuous=[(0, 2)],
        is_rational=False,
    )
    yield from stated(
        "mixed disc",
        "x/2 + u",
        lambda x, u: x / 2 + u,
        [(0, 2)],
        [(x, sqrt(5 - x * x) - ROUNDING / 2) for x in range(3)],
        continuous=[(0, 3)],
        subject_to=["x^2 + u^2 <= 5"],
        g=lambda x, u: x * x + u * u - 5,
        sense=-1,
        is_rational=False,
    )


def noisy() -> Iterator[Case]:
    def hostile(epsilon, delta, **more):
        facts = {"epsilon": F(epsilon), "accuracy": F(more.get("accuracy", 2 * F(epsilon)))}
        return {"options": {"noise": icm.Noise(epsilon, delta, 1), **more}, **facts}

    fenced = {"subject_to": FENCE, "g": fence}
    yield from stated("slightly noisy", BOWL, bowl, [(0, 20), (-3, 12)], **fenced, **hostile("1/4", "max"))
    yield from stated("very noisy", BOWL, bowl, [(0, 20), (-3, 12)], **hostile(0, "1/3"))
    yield from stated("noisy tent", TENT, tent, [(0, 20), (0, 15)], **hostile("1/8", "1/50", accuracy=2, lipschitz=2))


def black_boxes() -> Iterator[Case]:
    line, low = [(-100, 9000)], within((200, 300))
    alone, one = {"oracle": values_alone}, {"methods": METHODS[1:]}
    yield from hidden("hidden line", trough, line, low, g=lambda x: x - 230)
    yield from hidden("hidden bowl", bowl, LARGE, NEAR, g=fence)
    yield from hidden("watched", trough, line, low, callback=lambda event: None, **one)
    yield from hidden("hidden centre", lambda x, y: (x - 40) ** 2, [(0, 80), (0, 50)], [(40, 0)], **one)
    yield from hidden("hidden nothing", trough, line, [], g=lambda x: abs(x - F(61, 2)) - F(1, 4), **one)
    yield from hidden("hidden noise", bowl, LARGE, NEAR, g=fence, epsilon="1/2", delta="1/10000", **one)
    yield from hidden("quasi-convex", tent, LARGE, NEAR, quasiconvex=True, delta="1/100", **one)
    yield from hidden("own rule", bowl, [(0, 9), (0, 7)], methods=[first_point])
    yield from hidden("values on a line", trough, line, low, **alone, **one)
    yield from hidden("fenced values on a line", trough, line, low, g=lambda x: abs(x - 100) - 120, **alone, **one)
    yield from hidden("noisy values on a line", trough, line, low, g=lambda x: x - 240, epsilon=1, **alone, **one)
    yield from hidden("accuracy on a line", trough, line, low, epsilon=1, accuracy=5, **alone, **one)
    yield from hidden("values", bowl, LARGE, NEAR, **alone)
    yield from hidden("fenced values", tent, LARGE, within((-9, 0), (10, 25)), g=fence, epsilon="1/16", **alone, **one)
    yield from hidden("lipschitz", tent, LARGE, NEAR, epsilon="1/8", delta="1/500", lipschitz=2, accuracy=6)
    yield from hidden(
        "lipschitz alone", tent, LARGE, NEAR, epsilon="1/8", delta="1/2000", lipschitz=2, implied=3, **one
    )


KINDS = (formulas, many_pieces, irrational, mixed, noisy, black_boxes)
