"""Slips that a programmer could make in the search or an oracle. Each is caught with all checks switched on."""

import math
from dataclasses import replace

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic.vectors import negated
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.lattice.slices import Chart
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.model.functions import AbsPower
from exacticm.oracles import black_box, formulas
from exacticm.paper import loop, rules
from exacticm.run.incumbent import Incumbent
from tests.audit.planting import STRIP, alter, bowl, violated, wrap

SQUARE = {"n": 2, "B": 1000}
FENCED = icm.Problem(
    minimize="(x - 700)^2 + (y - 800)^2",
    subject_to=["x + 2*y <= 900", "x <= 600"],
    integer=dict.fromkeys("xy", (0, 1000)),
)
NESTED = icm.Problem(minimize="(x - 2)^2 + (y - 2)^2 + (z - 70)^2", integer={"x": (1, 2), "y": (1, 2), "z": (3, 900)})
PIECES = f"max({', '.join(f'{k}*x - {k * k}' for k in range(1, 102))})/1000"
"""So many that the audit judges by the run's own cuts."""


@pytest.fixture(params=["centroid", "milp"])
def method(request):
    return request.param


def fence(point):
    return point[0] + 2 * point[1] - 100, (1, 2)


@pytest.mark.parametrize("gain", [10**12, 1000], ids=["never", "with a tolerance"])
def test_an_incumbent_that_is_not_updated(monkeypatch, method, gain):
    def offer(sound, self, new):
        if self.best is None or new.high < self.best.low - gain:
            sound(self, new)

    wrap(monkeypatch, Incumbent, "offer", offer)
    assert violated(method=method).claim == "answer"
    assert violated(bowl, method=method, **SQUARE).claim == "answer"


def test_a_leaf_that_is_not_asked(monkeypatch, method):
    def solve(sound, self, body, *rest):
        with monkeypatch.context() as inner:
            if body.n == 0:
                inner.setattr(self, "_ask", lambda point: None)
            sound(self, body, *rest)

    wrap(monkeypatch, loop.Loop, "_solve", solve)
    assert violated(STRIP, method=method).claim == "subproblem"


def test_a_return_instead_of_a_branch(monkeypatch, method):
    monkeypatch.setattr(loop.Loop, "_branch", lambda *arguments: None)
    assert violated(method=method).claim == "subproblem"


@pytest.mark.parametrize("admits", [False, True])
def test_a_zero_normal_in_a_slice_that_ends_the_run(monkeypatch, method, admits):
    def emit(sound, self, step):
        levelled = isinstance(step, loop.steps.Levelled)
        sound(self, replace(step, everywhere=True) if levelled and admits else step)
        if levelled:
            raise loop._Settled

    wrap(monkeypatch, loop.Loop, "_emit", emit)
    problem = icm.Problem(minimize="-x", integer={"x": (0, 1), "y": (0, 1000)})
    assert violated(problem, method=method).claim == ("subproblem" if admits else "answer")


@pytest.mark.parametrize(
    "slip",
    [
        lambda outer, inner, chart: Chart(outer.step(inner.origin), chart.axes),
        lambda outer, inner, chart: Chart(outer.point(negated(inner.origin)), chart.axes),
        lambda outer, inner, chart: Chart(chart.origin, tuple(map(negated, chart.axes))),
    ],
    ids=["lost origin", "sign of the origin", "sign of the axes"],
)
def test_a_slip_in_a_nested_slice(monkeypatch, method, slip):
    def then(sound, outer, inner):
        chart = sound(outer, inner)
        return slip(outer, inner, chart) if len(outer.axes) < len(outer.origin) else chart

    wrap(monkeypatch, Chart, "then", then)
    assert "composed" in violated(NESTED, method=method).statement


def test_half_of_the_product_rule(monkeypatch, method):
    def subgradient(sound, expression, point):
        gradient, slack = sound(expression, point)
        for monomial, coefficient in expression.monomials():
            if len(monomial) == 2:
                gradient[monomial[1]] -= coefficient * point[monomial[0]]
        return gradient, slack

    wrap(monkeypatch, formulas, "subgradient_at", subgradient)
    problem = icm.Problem(minimize="x*x + x*y + y*y - 500*x - 700*y", integer=dict.fromkeys("xy", (0, 1000)))
    assert violated(problem, method=method).claim == "answer"


def test_a_negated_subgradient(monkeypatch, method):
    for oracle in (formulas, black_box):
        alter(monkeypatch, oracle, "unit_direction", negated)
    assert violated(method=method).claim == "answer"
    assert violated(bowl, method=method, **SQUARE).claim == "subproblem"


def test_the_gradient_of_f_at_an_infeasible_point(monkeypatch, method):
    def ask(sound, self, point):
        return replace(sound(self, point), direction=black_box.unit_direction(tuple(map(mpq, bowl(point)[1]))))

    monkeypatch.setattr(formulas.ExpressionOracle, "_worst_constraint", lambda self, values: self.model.objective)
    wrap(monkeypatch, black_box.BlackBox, "ask", ask)
    assert violated(FENCED, method=method).claim == "answer"
    assert violated(bowl, fence, method=method, **SQUARE).claim == "subproblem"


def halved(box):
    return [((low + high) // 2, high) for low, high in box]


def test_a_halved_start_box(monkeypatch, method):
    monkeypatch.setattr(loop, "VertexPolytope", type("Start", (), {"box": lambda box: VertexPolytope.box(halved(box))}))
    assert violated(method=method).claim == "subproblem"
    assert violated(bowl, method=method, **SQUARE).claim == "subproblem"


def test_a_box_that_is_halved_before_the_audit_sees_it(monkeypatch, method):
    wrap(
        monkeypatch, formulas.ExpressionOracle, "__init__", lambda sound, me, box, *rest: sound(me, halved(box), *rest)
    )
    assert violated(method=method).claim == "answer"


def test_a_skipped_first_constraint(monkeypatch, method):
    def assess(sound, model, *rest):
        return sound(replace(model, constraints=model.constraints[1:]), *rest)

    wrap(monkeypatch, formulas, "assess", assess)
    assert violated(FENCED, method=method).claim == "answer"
    wrap(
        monkeypatch,
        black_box.BlackBox,
        "__init__",
        lambda sound, me, box, f, g, errors: sound(me, box, f, None, errors),
    )
    assert violated(bowl, fence, method=method, **SQUARE).claim == "subproblem"


def test_a_flipped_dual_sign_in_the_mixed_oracle(monkeypatch, method):
    alter(monkeypatch, formulas, "unit_direction", negated)
    problem = icm.Problem(
        minimize="(x - t)^2 + (y - 30)^2 + (t - 71.3)^2",
        integer=dict.fromkeys("xy", (0, 1000)),
        continuous={"t": (0, 1000)},
    )
    assert violated(problem, method=method).claim == "answer"


def test_a_cut_that_loses_a_vertex(monkeypatch, method):
    alter(
        monkeypatch, loop, "Cut", lambda cut: replace(cut, after=VertexPolytope.from_points(2, cut.after.vertices[1:]))
    )
    error = violated(method=method)
    assert (error.claim, len(error.numbers["missing"])) == ("subproblem", 1)


def test_a_suboptimal_milp_1(monkeypatch):
    alter(monkeypatch, rules, "nearest_to_centroid", lambda query: Query((501, 500), mpq(1, 500), query.witness))
    error = violated(method="centroid")
    assert (error.claim, error.numbers["flaw"]) == ("milp-1", "a combination leaves room for a better point")


def test_a_suboptimal_milp_2(monkeypatch):
    alter(monkeypatch, rules, "deepest_point", lambda query: Query((501, 500), mpq(499, 1000), query.witness))
    error = violated(method="milp")
    assert (error.claim, error.numbers["flaw"]) == ("milp-2", "a combination leaves room for a better point")


def test_a_correction_without_the_factor_n(monkeypatch, method):
    def start(sound, self, box):
        sound(self, box)
        self.span = self.side

    wrap(monkeypatch, loop.Oracle, "__init__", start)
    assert "N·B·δ" in violated(method=method, noise=icm.Noise(0, "max")).statement


def test_a_volume_without_the_factorial(monkeypatch, method):
    monkeypatch.setattr(VertexPolytope, "is_small", lambda body, *_: math.factorial(body.n) * body.volume < 1)
    problem = icm.Problem(minimize="5*x + 7*y + 3*z", integer={"x": (0, 2), "y": (0, 9), "z": (0, 9)})
    assert "volume" in violated(problem, method=method).statement


def test_a_point_outside_the_box_that_is_asked_and_returned(monkeypatch):
    wrap(monkeypatch, loop.Loop, "_advance", lambda sound, self, *rest: self._ask((0,)) and sound(self, *rest))
    assert violated(icm.Problem(minimize=f"x + {PIECES}", integer={"x": (3, 9)})).claim == "answer"


def test_a_slope_at_a_kink_that_is_tangent_but_breaks_the_chain_rule(monkeypatch):
    wrap(monkeypatch, AbsPower, "slopes", lambda sound, self, at: sound(self, at) if at[0] else ([mpq(-1)], mpq(0)))
    problem = icm.Problem(minimize=f"9*abs(max(x - 4, 0)) + x + {PIECES}", integer={"x": (0, 8)})
    assert violated(problem).claim == "answer"
