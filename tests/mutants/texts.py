"""Small plain solves that reach the model's rules and each way of `auto`. The naive twin reads their text itself."""

import math
from collections.abc import Iterator
from fractions import Fraction as F
from functools import partial
from unittest import mock

import pytest
import sympy

from exacticm.geometry import row_polytope
from exacticm.linear.simplex import tableau
from tests import naive
from tests.auto.models import knapsacks, least_squares
from tests.auto.steering import steer
from tests.mutants.problems import Case, solved, within
from tests.mutants.truth import Truth


def truth_of(statement, rivals=None, *, is_rational=True, **facts):
    """Without `rivals` the box is enumerated."""
    read = naive.exact_function if is_rational else naive.real_function
    bounds = statement["integer"] | statement.get("continuous", {})
    objective = read(statement.get("minimize") or statement["maximize"])
    constraints = list(map(read, statement.get("subject_to", ())))

    def f(*point):
        return objective(dict(zip(bounds, map(F, point))))

    def g(*point):
        try:
            if not all(constraint(dict(zip(bounds, map(F, point)))) for constraint in constraints):
                return math.inf
            f(*point)
        except ArithmeticError:
            return math.inf
        return 0

    box, sense = list(bounds.values()), 1 if "minimize" in statement else -1
    rivals = within(*box) if rivals is None else rivals
    return Truth(f, g, box, len(statement["integer"]), rivals, sense, is_rational, names=tuple(bounds), **facts)


def written(text, *box, continuous=(), rivals=None, run=solved, **facts):
    """`text` is "min ..." or "max ...", and then the constraints after semicolons. Variables are x, y, z and u, v.

    One more, w, is 0 at the optimum. Its range keeps the judges from finding a fault by trying every point of the box.
    """
    objective, *constraints = text.split("; ")
    sense, sign = ("minimize", "+") if objective.startswith("min") else ("maximize", "-")
    statement = {sense: f"{objective[4:]} {sign} w", "subject_to": constraints}
    statement |= {"integer": {"w": (0, 10**6), **dict(zip("xyz", box))}, "continuous": dict(zip("uv", continuous))}
    facts["rivals"] = [(0, *point) for point in (within(*box) if rivals is None else rivals)]
    is_rational = not any(word in text for word in ("sqrt", "log", "exp", "norm", "entr", "huber", "^0.", "^1.", "^x"))
    name = text if run is solved else f"{text}, {run.__name__}"
    return Case(name, partial(run, statement), truth_of(statement, is_rational=is_rational, **facts))


def through_sympy(statement):
    def tree(text):
        return sympy.sympify(text, rational=True)

    parts = {key: tree(statement[key]) for key in statement.keys() & {"minimize", "maximize"}}
    return solved(statement | parts | {"subject_to": list(map(tree, statement["subject_to"]))})


def functions() -> Iterator[Case]:
    yield written("min abs(2*x - 7) + max(y - x, 3 - 2*y) - min(x, 4 - y)/3", (-2, 7), (-3, 5))
    yield written("min x^3 - 40*x + 9/y + y", (0, 8), (0, 7))
    yield written("max 30/x + 2*x - (x + 3)^4/9", (-9, -1))
    yield written("min 50/x^2 + x^1.5 + huber(y - x, 2) + y/2", (0, 6), (-2, 6))
    yield written("max 5*x^0.5 - x + 3*log(y - 1) - y", (-3, 12), (-1, 8))
    yield written("max log2(x) + log10(y) + entr(x/9); x + y <= 9", (0, 8), (0, 8))
    yield written("min rel_entr(x, y) + (y - 5)^2/4 - x/3", (0, 7), (0, 7))
    yield written("min logsumexp(x - y, 2*y - 7, 3 - x) + y/9", (0, 6), (0, 6))
    yield written("min log(1 + exp(5 - 2*x)) + x/4", (-3, 9))
    yield written("min norm(x - 1.3, 2*y - 5, 1) + x/2; norm(x, y, x - y, 1, x + 1, y - 4) <= 4.5", (-3, 4), (0, 4))
    yield written("min 1/x + 1/y + 1/z; x + y + z <= 10", (1, 7), (1, 7), (1, 7))
    yield written("min 0.3^x*2^y + 2^x/9 - y", (0, 5), (0, 6))
    yield written("min sqrt(2)*x^2 - 2*sqrt(2)*x*y + sqrt(2)*y^2 - x/log(2) + y*y/4", (0, 6), (0, 6))
    yield written("min exp(1)*abs(x - 3) - log(3)*x + exp(x/2)*exp(-1) + sqrt(4)*8^0.5", (0, 9))
    yield written("min 3*x + 2*y; log(x) + log(y) >= log(5.9); exp(x - y) <= 3", (0, 6), (0, 6))
    yield written("min abs(x - 2*y)^3 + (x - 3.2)^2 + max(y - 1, 0)^2; x + y >= 2", (0, 6), (-1, 4), run=through_sympy)
    yield written("max log(x) + sqrt(y) - exp(x/3) - y/4", (0, 6), (0, 6), run=through_sympy)


def rewritten() -> Iterator[Case]:
    yield written("min 2*x*x - 2*x*y + y*y - 7*x + (x + 1)*(x - 2) - y", (-2, 6), (-2, 6))
    yield written("min (x^2 + (y - 1)^2 + 3)/y + y/2 - 2*x", (0, 6), (1, 6))
    yield written("min x^2/(y + 1) - 6*x/(y + 1) + 9/(y + 1) + y/3 + x/2", (0, 6), (0, 5))
    yield written("max 9*x/(2 + x) - (x^2 + 3*x + 5)/x", (1, 9))
    yield written("min y*exp(x/y) - 3*x + y/2", (0, 6), (1, 5))
    yield written("min x*log(x/y) + y*(log(y) - log(3)) - x/2", (0, 6), (0, 6))
    yield written("max log(x*y/3) + log((x + 1)^2) - x - y/2", (1, 7), (1, 6))
    yield written("max sqrt(x*y) + (x*y^2)^0.25 - x - y/2", (0, 6), (0, 6))
    yield written("min 40/(x*y) + x^3/y^2/4 + y", (1, 6), (1, 6))
    yield written("min sqrt(x^2 - 4*x + 5 + y^2) + sqrt((y - 3)^2)/2 + x/3", (-2, 5), (-2, 5))
    yield written("min (x - 9)*(9 - x)^2*(-1) + 30*x + (-x)^3/(-x)", (1, 8))
    yield written("min 20*(x - 7)/(7 - x)^2*(-1) - 3*x", (-2, 6))
    yield written("min (x^2)^1.5/9 + (x^4)^0.5 + 7*x", (-6, 3))
    yield written("min x + 0*log(x - 2) + sqrt(y - 1) - sqrt(y - 1) + y", (0, 6), (-2, 4))
    yield written("min x^3 + (y - 4)^2 - 5*x; x >= y - 2; 2*y >= 5", (-5, 5), (-1, 6))
    yield written("min (x + y)^3 - 20*x; x + y >= z; z - y >= 1; y + z >= 0", (-2, 3), (-2, 2), (-2, 3))
    yield written("min -(x - y)^3 + 4*x - 9*y; y - x >= 1", (-2, 5), (-2, 5))


def sets() -> Iterator[Case]:
    yield written("min 3*z - 2*x - y; x^2 + y^2 + 2 <= z^2", (-1, 4), (-1, 4), (0, 5))
    yield written("max 2*y + x; x^2 - 2*x + 3 <= y^2", (-3, 6), (-6, 0))
    yield written("min y + 2*z - 3*x; x^2 <= y*z", (-1, 4), (0, 5), (0, 4))
    yield written("max 2*x + 3*y; x*y >= 7", (-7, -1), (-7, -1))
    yield written("min x + 2*y + z; x*y^2*z >= 17", (0, 4), (0, 4), (0, 4))
    yield written("max x - 2*y; (x + 1)/(y + 2) <= 3; (x - 20)/(y - 9) >= 2", (0, 12), (-1, 5))
    yield written("min x + 2*y; x^2 <= y^2 + 0.0000000000001; x + y >= 5", (-3, 5), (1, 6))
    yield written("min (x - 2.4)^2 + y; x*y <= 100; sqrt(y) <= 9; 3*y >= 4; 2*x <= 3", (0, 5), (0, 5))
    yield written("min x + y; 2*x + 4*y == 7", (0, 5), (0, 5))
    yield written("min abs(x - y) + x; 1.5 <= x + y <= 6; abs(y - 4) <= 1.5", (-3, 5), (-3, 7))
    halves = [(x, F(x * x, 2)) for x in range(10)]
    yield written("min u - 5*x; u == x^2/2", (0, 9), continuous=[(None, 9)], rivals=halves)
    chain = [(x, abs(x - 2), F(abs(x - 2) + x * x, 3)) for x in range(-3, 7)]
    free = [(None, None)] * 2
    yield written("min v + u - 3*x; u == abs(x - 2); 3*v - u == x^2", (-3, 6), continuous=free, rivals=chain)


def without_bounds() -> Iterator[Case]:
    """The optima lie among the points that are near."""
    near, free, positive = {"rivals": within((-9, 12), (-9, 12))}, (None, None), (0, None)
    yield written("min (x - 2*y - 0.3)^2 + abs(2*y - x + 3)", free, free, **near)
    yield written("min (y + 4)^2; 2*x + y >= 5", positive, (-4, 4), **near)
    yield written("min (x - y - 1.4)^2; x + y >= 7", positive, positive, **near)
    yield written("min 3*x + 2*y; x + y >= 3.5; x - y >= -2; 2*x - y <= 9", free, free, **near)
    yield written("min x + 2*y; x*y >= 7", positive, positive, **near)
    yield written("min exp(x - 3) + exp(2 - y) + exp(y - x)", free, free, **near)
    yield written("min x/3 + 20/x + y - 4*sqrt(y)", (1, None), positive, **near)
    yield written("max x + y; (x - 1)^2 + 2*(y + 1)^2 <= 20", free, free, **near)
    yield written("min (sqrt(2)*x - 9)^2", free, rivals=within((0, 12)))
    yield written("min (x - y)^4 - x", free, free, rivals=[], is_unbounded=True)
    yield written("max x + y; abs(x - 2*y) <= 3; norm(x, 1) <= 3*y", free, positive, rivals=[], is_unbounded=True)
    yield written("min x; 3*x - 3*y >= 1; 3*x - 3*y <= 2", free, free, rivals=[])


def near_misses() -> Iterator[Case]:
    """None is convex, and a local minimum is not the least. A fault that lets one in can give a wrong answer."""
    for text, *box in (
        ("min x^3 - 12*x", (-6, 5)),
        ("min x^2 + y^2 - 3*x*y + x", (-4, 5), (-4, 5)),
        ("min 9/x + x/2", (-4, 7)),
        ("min x^2/y + y", (0, 4), (-3, 4)),
        ("min abs(x^2 - 9) + x/2", (-5, 7)),
        ("min (x^2 - 9)^2 + x", (-5, 7)),
        ("min min(2*abs(x - 4), abs(x + 5) - 1)", (-6, 9)),
        ("min 4*sqrt(x) - x", (0, 14)),
        ("max x*y - 3*x - 2.5*y", (0, 6), (0, 6)),
        ("max x^0.75*y^0.75 - x - y", (0, 6), (0, 6)),
        ("min x + y/2; x^2 + 1 <= y^2", (-4, 4), (-4, 7)),
        ("min x + y; x*y >= 5", (-4, 7), (-4, 7)),
        ("min abs(x - 1) + y; x^2 == y + 4", (-4, 4), (-3, 9)),
        ("min x + y; (x + 1)/y <= -2", (-6, 6), (-3, 3)),
    ):
        yield written(text, *box, is_convex=False)


def steered() -> Iterator[Case]:
    """Problems this small would end under the lattice rule, so the steered one is forced, with and without cuts."""

    def by_steering(statement, cuts=False):
        with pytest.MonkeyPatch.context() as patch:
            steer(patch, cuts=cuts)
            return solved(statement)

    def with_cuts(statement):
        return by_steering(statement, cuts=True)

    def with_neighbourhoods(statement):
        # Cuts would finish a model this small before any neighbourhood is searched.
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("exacticm.auto.steered.rule.add_cuts", lambda *arguments: None)
            return with_cuts(statement)

    statement = knapsacks(0, 8)
    yield Case("knapsacks 0, with neighbourhoods", partial(with_neighbourhoods, statement), truth_of(statement))
    for run in (by_steering, with_cuts):
        for seed, n in ((0, 8), (1, 6), (2, 9)):
            statement = knapsacks(seed, n)
            yield Case(f"knapsacks {seed}, {run.__name__}", partial(run, statement), truth_of(statement))
        yield written("max 5*x + 8*y + 3*z; x + y + z <= 6; 5*x + 9*y + 2*z <= 43", (0, 6), (0, 5), (-1, 2), run=run)
        yield written("min x + y; 6*x + 10*y + 15*z == 29", (0, 4), (0, 3), (0, 2), run=run)
        yield written("min (x - 2.4)^2 + abs(2*y - x) - y; x^2 + y^2 <= 11", (0, 6), (-2, 5), run=run)
        rivals = [(x, y, max(F(23, 2) - 2 * x - F(3, 2) * y, 0)) for x, y in within((0, 9), (0, 2))]
        mixed = {"continuous": [(0, 2)], "rivals": rivals, "run": run}
        yield written("min 3*x + 2*y + 7*u; 2*x + 1.5*y + u >= 11.5", (0, None), (0, 2), **mixed)


def enumerated() -> Iterator[Case]:
    """Dense least squares in six variables go to the enumeration."""
    for seed, box in ((0, (0, 1)), (1, (0, 1)), (2, (-1, 1)), (5, (2, 3))):
        statement = least_squares(seed, 6, box)
        yield Case(f"least squares {seed}", partial(solved, statement), truth_of(statement))
    statement = least_squares(3, 6, (0, 1)) | {"subject_to": ["2*x0 >= 1", "3*x1 <= 2", "-2*x2 == -2"]}
    yield Case("least squares with single rows", partial(solved, statement), truth_of(statement))


def as_if_large() -> Iterator[Case]:
    """Polytopes without vertices and sparse pivots are meant for large problems, so they are forced."""

    def by_rows(statement):
        with mock.patch.object(row_polytope, "LEAST_DIMENSION", 2):
            return solved(statement, method="milp")

    def sparsely(statement):
        with mock.patch.object(tableau, "_SPARSE_FROM", 0):
            return solved(statement)

    for run in (by_rows, sparsely):
        yield written("min (x - 7.3)^2 + (2*y - x + 1)^2; 3*x + 2*y <= 19", (-3, 14), (-4, 9), run=run)
        yield written("max 5*x + 8*y + 3*z; x + y + z <= 6; 5*x + 9*y <= 43", (0, 6), (0, 5), (-1, 2), run=run)


KINDS = (functions, rewritten, sets, without_bounds, near_misses, steered, enumerated, as_if_large)
