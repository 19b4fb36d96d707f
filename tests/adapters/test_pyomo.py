"""The twin is Pyomo's own evaluation of its expressions, at every integer point of a box."""

import io
import itertools
import json
import math
from fractions import Fraction

import pytest

import exacticm as icm

pyo = pytest.importorskip("pyomo.environ")
version_info = pytest.importorskip("pyomo.version").version_info
gdp = pytest.importorskip("pyomo.gdp")
translate = pytest.importorskip("exacticm.adapters.pyomo").translate

Ending = pyo.TerminationCondition


def model(objective=None, *constraints, sense=pyo.minimize, **variable):
    m = pyo.ConcreteModel()
    m.x, m.y = (pyo.Var(**({"domain": pyo.Integers, "bounds": (-3, 5)} | variable)) for _ in range(2))
    m.p = pyo.Param(initialize=3, mutable=True, within=pyo.Any)
    if objective:
        m.cost = pyo.Objective(rule=objective, sense=sense)
    m.rows = pyo.ConstraintList()
    for constraint in constraints:
        m.rows.add(constraint(m))
    return m


def solve(m, **options):
    return pyo.SolverFactory("exacticm").solve(m, **options)


MODELS = {
    "quadratic": (lambda m: (m.x - 1.3) ** 2 + m.x * m.y + m.y**2 - m.p * m.y, lambda m: m.x + m.y == 4),
    "ranged": (lambda m: -m.x - 2 * m.y, lambda m: (-m.p, 2 * m.x + m.y, m.p / 2)),
    "abs and exp": (lambda m: abs(m.x - 2.5 * m.y) + pyo.exp(-m.x) + 2**m.y,),
    "logarithms": (lambda m: m.x - 4 * pyo.log(m.x) - pyo.log10(m.y) + m.y / 8,),
    "x log x": (lambda m: m.x * pyo.log(m.x) + 2 * m.x + m.y**2,),
    "log-sum-exp": (lambda m: pyo.log(pyo.exp(m.x) + pyo.exp(-2 * m.y)) + 0.75 * m.y - 0.25 * m.x,),
    "quotient": (lambda m: (m.x - 0.5) ** 2 / m.y + m.y / 64, lambda m: m.y >= 1),
    "mean": (lambda m: -pyo.sqrt(m.x * m.y), lambda m: m.x >= 0, lambda m: (0, m.y, 7 - m.p), lambda m: m.x <= m.y),
    "cone": (lambda m: 2 * m.y - m.x, lambda m: m.x**2 + 4 <= m.y**2, lambda m: m.y >= 0),
    "irrational": (lambda m: pyo.sqrt(m.p) * m.x - m.y, lambda m: pyo.sqrt(m.x**2 + m.y**2) <= m.p),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_optimum_agrees_with_enumeration_and_is_certified(name):
    m = model(*MODELS[name])
    results = solve(m, certificate=True)
    pyo.assert_optimal_termination(results)
    assert icm.check(translate(m), results.exact.certificate).status == "optimal"
    assert results.problem.lower_bound <= results.exact.fun <= results.problem.upper_bound
    found, values = pyo.value(m.cost), []
    for m.x.value, m.y.value in itertools.product(range(-3, 6), repeat=2):
        try:
            if all(row.slack() >= 0 for row in m.rows.values()):
                values.append(m.cost())
        except ValueError:
            continue
    assert found == pytest.approx(min(values)) == float(results.exact.fun)


def test_blocks_named_expressions_and_what_is_fixed_or_deactivated():
    m = model(lambda m: m.x, sense=pyo.maximize)
    m.unused = pyo.Var(initialize=7)
    m.parts = pyo.Block([1, 2])
    for k, part in m.parts.items():
        part.z = pyo.Var(["a b"], domain=pyo.Binary)
        part.load = pyo.Expression(expr=k * m.x + m.y - part.z["a b"])
        part.limit = pyo.Constraint(expr=part.load <= m.p)
    m.other = pyo.Objective(expr=m.y)
    with pytest.raises(icm.InputError, match="2 active objectives"):
        solve(m)
    m.other.deactivate()
    m.y.fix(0)
    assert solve(m).exact.fun == 2
    assert (m.x.value, m.x.stale, m.y.value, m.unused.value, m.unused.stale) == (2, False, 0, 7, True)
    m.parts[2].deactivate()
    assert solve(m).exact.x == {"x": 4, "parts[1].z[a b]": 1}
    m.p = 0
    assert solve(m).exact.fun == 1
    m.parts[1].cost = pyo.Objective(expr=-m.x)
    m.x.value = None
    solve(m.parts[1])
    assert m.x.value == 1
    m.parts[1].cost.deactivate()
    m.parts[1].limit.deactivate()
    assert solve(m).exact.fun == 5


def test_parameters_and_fixed_variables_are_combined_exactly():
    m = model(lambda m: m.x, lambda m: (m.p + m.y) * m.x <= 3, sense=pyo.maximize, domain=pyo.Reals, bounds=None)
    m.p = 0.1
    m.y.fix(0.2)
    assert solve(m).exact.fun == 10
    assert solve(model(lambda m: m.x, lambda m: m.x / m.p >= 1)).exact.fun == 3
    with pytest.warns(icm.InputWarning, match="not 1/3"):
        assert solve(model(lambda m: m.x, lambda m: m.x / 3 >= 1)).exact.fun == 4


@pytest.mark.parametrize(
    ("domain", "lower", "expected"),
    [
        (pyo.PositiveIntegers, lambda m: None, 1),
        (pyo.NonNegativeReals, lambda m: -math.inf, 0),
        (pyo.Reals, lambda m: 1 / m.p, Fraction(1, 3)),
        (pyo.NonNegativeIntegers, lambda m: pyo.sqrt(m.p), 2),
        (pyo.RangeSet(4, 9), lambda m: m.p, 4),
        (pyo.Binary, lambda m: m.p, None),
        (pyo.UnitInterval, lambda m: m.p, None),
    ],
)
def test_domains_and_bounds(domain, lower, expected):
    m = model(lambda m: m.x, domain=domain, bounds=(None, 100))
    m.x.setlb(lower(m))
    assert solve(m).exact.fun == expected


def test_an_infinite_parameter_is_no_limit():
    m = model(lambda m: m.x, lambda m: (-m.p, m.x, m.p))
    m.p = math.inf
    m.x.setub(m.p)
    assert solve(m).exact.fun == -3


def test_integers_stay_whole():
    m = model(lambda m: m.x + m.y, lambda m: 3 * m.x >= 10**30, lambda m: m.y >= 2**53 + 1, bounds=None)
    m.y.domain = pyo.Reals
    solve(m)
    assert (m.x.value, m.y.value) == (10**30 // 3 + 1, 2**53 + 1)


def test_endings_without_a_point_leave_the_values():
    m = model(lambda m: m.x, lambda m: m.x <= 4, lambda m: 2 * m.x == 1, initialize=2)
    assert solve(m).solver.termination_condition == Ending.infeasible
    assert icm.conflict(translate(m)) == [m.rows[2]]
    assert m.x.value == 2
    # Pyomo 6.8 itself refuses a constraint that is plainly false.
    never = (lambda m: pyo.Constraint.Infeasible) if version_info >= (6, 11) else (lambda m: m.p <= 0)
    assert solve(model(None, never)).solver.termination_condition == Ending.infeasible
    assert solve(model(lambda m: m.x, bounds=None)).solver.termination_condition == Ending.unbounded
    stopped = solve(model(*MODELS["abs and exp"]), timelimit=1e-6).solver
    assert (stopped.status, stopped.termination_condition) == (pyo.SolverStatus.aborted, Ending.maxTimeLimit)


def test_a_stopped_run_loads_its_best_point():
    calls = itertools.count()

    def interrupt(event):
        if next(calls) == 3:
            raise KeyboardInterrupt

    m = model(lambda m: (m.x - 700) ** 2 + (m.y + 300) ** 2, bounds=(-1000, 1000))
    results = solve(m, method="centroid", callback=interrupt)
    assert results.solver.termination_condition == Ending.userInterrupt
    assert m.cost() == results.exact.fun == results.problem.upper_bound > 0


def test_an_approximate_answer_is_optimal_only_with_a_proven_gap():
    m = model(lambda m: -m.x, lambda m: m.x**2 <= 2, domain=pyo.Reals)
    results = solve(m)
    assert (pyo.check_optimal_termination(results), results.exact.status) == (True, "approximate")
    assert m.x.value == pytest.approx(math.sqrt(2))
    m.rows.add(m.y == pyo.exp(m.x))
    m.y.setlb(None)
    assert (solve(m).exact.status, m.y.value) == ("approximate", pytest.approx(math.exp(math.sqrt(2))))
    m = model(lambda m: m.x, lambda m: m.x**2 <= 2, lambda m: m.x >= pyo.sqrt(m.p - 1), domain=pyo.Reals)
    assert solve(m).solver.termination_condition == Ending.other


def test_results_can_be_written_and_loaded_later():
    m = model(lambda m: (m.x - 2) ** 2)
    results = solve(m, load_solutions=False)
    assert m.x.value is None
    results.write(ostream=(stream := io.StringIO()), format="json")
    assert json.loads(stream.getvalue())["Solver"][0]["Termination condition"] == "optimal"
    m.solutions.load_from(results)
    assert m.x.value == 2


def test_options_are_passed_on(capsys):
    m = model(*MODELS["ranged"])
    with pyo.SolverFactory("exacticm", options={"method": "milp"}) as solver:
        assert solver.available()
        assert ".".join(map(str, solver.version())) == icm.__version__
        solver.options["verify"] = True
        result = solver.solve(m, tee=True, keepfiles=False).exact
        assert (result.method, "answer" in result.claims) == ("milp", True)
        assert solver.solve(m, options={"method": "centroid"}).exact.method == "centroid"
        with pytest.raises(icm.InputError, match="unknown option 'mipgap'"):
            solver.solve(m, options={"mipgap": 0.1})
    assert "optimal" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.rows.add(pyo.sin(m.x) <= 1), r"rows\[1\]: the function sin"),
        (lambda m: m.rows.add(pyo.Expr_if(m.x >= 0, m.x, m.y) <= 1), "Expr_if"),
        (lambda m: m.rows.add(m.x * m.y <= 1), "not provably convex"),
        (lambda m: m.x.fix(), "'x' is fixed and has no value"),
        (lambda m: setattr(m.x, "domain", pyo.RangeSet(0, 8, 2)), "not an interval"),
        (lambda m: setattr(m.x, "domain", pyo.RangeSet(0.5, 3.5, 1)), "not an interval"),
        (lambda m: setattr(m, "d", gdp.Disjunction(expr=[[m.x <= 0], [m.x >= 2]])), "component Disjunct"),
        (lambda m: setattr(m, "s", pyo.SOSConstraint(rule=lambda m: [m.x, m.y], sos=1)), "SOSConstraint"),
    ],
)
def test_refusals_name_their_cause(change, message):
    m = model(lambda m: m.x)
    change(m)
    with pytest.raises(icm.InputError, match=message):
        solve(m)


def test_an_abstract_model_needs_an_instance():
    m = pyo.AbstractModel()
    m.x = pyo.Var(domain=pyo.Binary)
    m.row = pyo.Constraint(rule=lambda m: 2 * m.x >= 1)
    with pytest.raises(icm.InputError, match="create_instance"):
        solve(m)
    assert solve(m.create_instance()).exact.x == {"x": 1}


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ((lambda m: abs(m.x - 1),), "objective has another value"),
        ((lambda m: m.x, lambda m: abs(m.x) <= 2), "the answer violates 'rows"),
    ],
)
def test_a_mistranslated_model_gives_no_result(rules, fault, monkeypatch):
    monkeypatch.setattr("exacticm.adapters.terms.Operations.call", lambda self, name, arguments, text: arguments[0])
    m = model(*rules)
    with pytest.raises(RuntimeError, match=fault):
        solve(m)
    assert m.x.value is None
    assert not solve(m, check=False).exact.checked


def test_a_lost_bound_gives_no_result(monkeypatch):
    monkeypatch.setattr("exacticm.adapters.pyomo.translation.Translation._ends", lambda *_: [])
    with pytest.raises(RuntimeError, match="violates 'x'"):
        solve(model(lambda m: (m.x - 7) ** 2))


def test_rounding_in_pyomo_is_no_mismatch():
    m = model(lambda m: 100 * m.x - (0.1 * m.x + m.y / 2 * 0.4 - m.p * 0.1) ** 0.015625, bounds=(1, 1))
    assert solve(m).exact.x == {"x": 1, "y": 1}


@pytest.mark.parametrize(
    ("objective", "x"),
    [
        (lambda m: 100 * pyo.exp(-m.x) ** 0.001, 800),
        (lambda m: 10 * (pyo.log(pyo.exp(-m.x) + pyo.exp(-2 * m.x)) + m.x), 745),
        (lambda m: m.x + 100 * pyo.log(1 + pyo.exp(-m.p * 14)) ** 0.001, 0),
    ],
)
def test_underflow_in_pyomo_is_no_mismatch(objective, x):
    assert solve(model(objective, bounds=(x, x))).exact.x == {"x": x}


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        (lambda m: pyo.floor(m.p / 2), 1),
        (lambda m: pyo.ceil(pyo.sqrt(m.p)), 2),
        (lambda m: pyo.floor(m.p / 10 / 0.1), 3),
        (lambda m: pyo.cos(m.p - 3), 1),
        (lambda m: pyo.Expr_if(m.p > 3, 4, -2), -2),
        (lambda m: pyo.Expr_if(pyo.inequality(1, m.p, 3), 4 - m.x, m.x**2), 2),
        (lambda m: pyo.Expr_if(m.p == 3, 0, 1 / (m.p - 3)), 0),
    ],
)
def test_functions_of_parameters_are_decided_exactly(limit, expected):
    assert solve(model(lambda m: m.x, lambda m: m.x <= limit(m), sense=pyo.maximize)).exact.fun == expected


def test_another_function_of_parameters_has_pyomos_float():
    with pytest.warns(icm.InputWarning, match="computed by Pyomo in floats"):
        assert solve(model(lambda m: pyo.cos(m.p) * m.x)).exact.fun == 5 * Fraction(repr(math.cos(3)))


def test_a_limit_of_1e20_is_none():
    m = model(lambda m: (m.x - 7) ** 2, lambda m: (-1e20, m.x, 6), bounds=(-1e20, 1e30))
    assert solve(m).exact.fun == 1
    assert translate(m).integer == {"x": (None, None)}


@pytest.mark.parametrize(
    "row", [lambda m: pyo.exp(m.x) <= 1e30, lambda m: -(m.x**12) >= -1e21, lambda m: 1e20 * m.x <= 3e20]
)
def test_a_huge_limit_that_small_points_exceed_is_not_dropped(row):
    with pytest.raises(icm.InputError, match="an int"):
        solve(model(lambda m: -m.x, row, bounds=(0, 100)))


def test_a_huge_limit_counts_as_an_int_and_is_none_as_inf():
    assert solve(model(lambda m: -m.x, lambda m: pyo.exp(m.x) <= 10**30, bounds=(0, 100))).exact.fun == -69
    assert solve(model(lambda m: -m.x, lambda m: (-math.inf, m.x**2, 50), bounds=(0, 100))).exact.fun == -7


def test_rows_that_were_compiled_into_a_matrix_are_read():
    from pyomo.repn.beta.matrix import compile_block_linear_constraints

    m = model(lambda m: -m.x - m.y, lambda m: (1, 2 * m.x + m.y + 1, 8), lambda m: m.x - m.y == -1, lambda m: m.x >= 0)
    before = solve(m).exact.x
    compile_block_linear_constraints(m, "matrix")
    assert solve(m).exact.x == before == {"x": 2, "y": 3}


def test_the_usual_keywords_work(tmp_path):
    m, solver = model(lambda m: m.x, lambda m: m.x >= m.y), pyo.SolverFactory("exacticm")
    solver.set_options("verify=True")
    given = {"logfile": tmp_path / "log", "suffixes": ["dual"], "options_string": "method=centroid time_limit=60"}
    results = solver.solve(m, load_solutions=False, **given)
    assert (results.exact.method, bool(results.exact.claims)) == ("centroid", True)
    assert results.solver.time == results.exact.stats.seconds
    assert results.exact.message in (tmp_path / "log").read_text()
    assert results._smap.getObject("rows[1]") is m.rows[1]
    m.solutions.load_from(results)
    assert m.x.value == -3


def test_a_warm_start_decides_a_tie():
    m = model(lambda m: m.x + m.y, lambda m: m.x + m.y >= 4)
    for m.x.value, m.y.value in ((1, 3), (3, 1)):
        start = {"x": m.x.value, "y": m.y.value}
        assert solve(m, warmstart=True).exact.x == start
