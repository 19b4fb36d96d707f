"""The twin is cvxpy's own evaluation of its expressions, at every integer point of a box."""

import importlib
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import exacticm as icm
from exacticm.arithmetic.numbers import rational
from exacticm.model.evaluation import enclose
from exacticm.model.problem import model_of

cp = pytest.importorskip("cvxpy")
sparse = pytest.importorskip("scipy.sparse")
translate = pytest.importorskip("exacticm.adapters.cvxpy").translate

A = np.array([[1.5, -2, 0.1], [0, 3, -0.7]])
P = np.array([[2, 0.5], [0.5, 1]])


def solved(objective, constraints=(), **options):
    problem = cp.Problem(objective, list(constraints))
    problem.solve(method="exacticm", **options)
    return problem


def exact(problem):
    return problem.solver_stats.extra_stats


ARRAYS = {
    "slices": lambda X: X[::-1, 1:],
    "lists of indices": lambda X: X[[1, 0, 1], [2, 0, 1]],
    "mask": lambda X: X[A > 0],
    "new axis": lambda X: X[0][:, None] + X[:, 0][None, :],
    "reshape by columns": lambda X: cp.reshape(X, (3, 2), order="F"),
    "reshape by rows": lambda X: cp.reshape(X, (3, 2), order="C"),
    "vec": lambda X: cp.vec(X.T, order="F"),
    "stacks": lambda X: cp.vstack([cp.hstack([X, A]), cp.hstack([X[0], X[1]])]),
    "concatenate": lambda X: cp.concatenate([X, A], axis=1),
    "bmat": lambda X: cp.bmat([[X, P], [A, X[:, :2]]]),
    "three axes": lambda X: cp.sum(cp.transpose(cp.stack([X, 2 * X, A]), (2, 0, 1)), axis=(0, 2)),
    "batched product": lambda X: cp.stack([X, -2 * X]) @ A.T,
    "diag": lambda X: cp.diag(X[0], k=1) + cp.diag(X[:, 1:])[1],
    "upper_tri": lambda X: cp.vec(cp.upper_tri(A.T @ X), order="F"),
    "trace": lambda X: cp.trace(X[:, 1:]) + cp.trace(A.T @ X),
    "broadcast": lambda X: cp.multiply(A[0], X) + X[:, :1] - X[0, 0] / A[0],
    "products": lambda X: P @ X @ A[0] + A[1] @ X[0],
    "sparse": lambda X: sparse.csr_array(A.T) @ X @ sparse.eye_array(3) + sparse.csc_array(A.T @ A),
    "sums": lambda X: cp.sum(X, axis=0) + cp.mean(X, axis=1, keepdims=True),
    "cumsum": lambda X: cp.cumsum(X, axis=0) + 3 * cp.cumsum(X, axis=1),
    "diff": lambda X: cp.diff(X, axis=1),
    "kron": lambda X: cp.kron(P, X) + 2 * cp.kron(X, P),
    "convolve": lambda X: cp.convolve(A[0], X[1]),
    "outer": lambda X: cp.outer(A[0], X[:, 1]),
    "cummax": lambda X: cp.cummax(X - A, axis=1),
    "max": lambda X: cp.max(X, axis=0) + cp.maximum(X, A, 2.5),
    "min": lambda X: cp.min(X, axis=1, keepdims=True) + cp.minimum(X, 3),
    "norms": lambda X: cp.norm(X - A, 2, axis=0) + cp.norm(X - 3, 1, axis=0) + cp.norm(X - 4, "inf", axis=0),
    "matrix norms": lambda X: cp.norm(X - 3, 1) + 2 * cp.norm(X - 3, "inf") + 3 * cp.norm(X, "fro") + cp.tv(X),
    "norms of convex entries": lambda X: cp.norm_inf(cp.exp(X)) + cp.norm1(X**2) + cp.norm(cp.pos(X - 3), "fro"),
    "squares": lambda X: cp.sum_squares(X - A, axis=1) + cp.var(X) + cp.quad_form(X[:, 1], P),
    "quad_over_lin": lambda X: cp.quad_over_lin(X - A, X[0, 1] + 1, axis=0),
    "huber": lambda X: cp.huber(X - 3, 1.5) + cp.huber(X - A) + cp.huber(X, 0),
    "hinges": lambda X: cp.pos(X - 3) + cp.neg(X - 4) + cp.scalene(X - 2, 2, 3) + cp.abs(X - 5),
    "powers": lambda X: X**3 + cp.inv_pos(X) + X**1.5 + X**-2 + (X - 3) ** 4 + X**0,
    "roots": lambda X: cp.sqrt(X) + X ** (1 / 3) + cp.power(X, Fraction(2, 7), approx=False),
    "exponentials": lambda X: cp.exp(X) + 2**X + 0.3**X + cp.logistic(X - 3) + cp.log_sum_exp(X, axis=0),
    "logarithms": lambda X: cp.log(X) + cp.log1p(X) + cp.entr(X) + cp.log(X) / cp.log(2),
    "entropies": lambda X: cp.rel_entr(X[0], X[1]) + 2 * cp.kl_div(X[1], X[0]) + cp.kl_div(np.array([0, 1, 2]), X[0]),
    "geo_mean": lambda X: cp.geo_mean(X[0], [1, 0, 3]) + cp.geo_mean(X[:, 1], [1, 3], approx=False),
    "geo_mean by axis": lambda X: cp.geo_mean(X, [1, 2, 0, 3, 1, 1]) + cp.geo_mean(X, [1, 3], axis=0, approx=False),
    "inv_prod": lambda X: cp.inv_prod(X[0]),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_an_atom_has_the_value_that_cvxpy_gives_it(name):
    X, random = cp.Variable((2, 3), name="X", bounds=[1, 6]), np.random.default_rng(0)
    if name == "geo_mean by axis" and not hasattr(cp.geo_mean(X[0]), "axis"):
        pytest.skip("this cvxpy takes the mean of a vector only")
    expression = ARRAYS[name](X)
    # Unequal weights show an entry that is out of place.
    total = cp.sum(cp.multiply(random.integers(1, 100, expression.shape), expression))
    model = model_of(translate(cp.Problem((cp.Minimize if total.is_convex() else cp.Maximize)(total))))
    for _ in range(3):
        X.value = random.permutation(6).reshape(2, 3) + 1
        point = {f"X[{i},{j}]": rational(X.value[i, j], "") for i, j in np.ndindex(2, 3)}
        assert model.sense * float(enclose(model.objective, point)[0]) == pytest.approx(total.value, rel=1e-12)


MODELS = {
    "least squares": lambda x: (cp.Minimize(cp.sum_squares(A.T @ x - [3.1, 2, -4])), []),
    "quad_form": lambda x: (cp.Maximize(x[0] - cp.quad_form(x - 1.3, P)), [cp.norm1(x) <= 2]),
    "huber": lambda x: (cp.Minimize(cp.sum(cp.huber(A.T @ x - 4, 0.5))), [cp.sum(x) == 3]),
    "logistic": lambda x: (cp.Minimize(cp.sum(cp.logistic(A.T @ x - 1)) + cp.norm(x - 2)), []),
    "geo_mean": lambda x: (cp.Maximize(cp.geo_mean(x + 1, [1, 2])), [P @ x <= 4]),
    "entropy": lambda x: (cp.Minimize(cp.kl_div(x[0], x[1] + 4) - cp.entr(x[1]) - x[0]), []),
    "quad_over_lin": lambda x: (cp.Minimize(cp.quad_over_lin(x[0] - 0.4, x[1]) + x[1] / 8), [x[1] >= 1]),
    "cube": lambda x: (cp.Minimize(cp.sum(x**3 + x)), []),
    "inv_pos": lambda x: (cp.Minimize(cp.sum(cp.inv_pos(x)) + x[0] + x[1] / 5), []),
    "SOC": lambda x: (cp.Minimize(x[0] - x[1]), [cp.SOC(x[0] + 4, P @ x)]),
    "SOC by rows": lambda x: (cp.Maximize(x @ A[:, 0]), [cp.SOC(x + 3, cp.vstack([x, P @ x]), axis=1)]),
    "ExpCone": lambda x: (cp.Maximize(3 * x[0] - x[1]), [cp.ExpCone(x[0], cp.Constant(2), x[1] + 1)]),
    "PowCone3D": lambda x: (cp.Minimize(3 * x[0] + x[1]), [cp.PowCone3D(x[0], x[1], 1.5, 0.25)]),
    "NonNeg and Zero": lambda x: (cp.Minimize(x[0]), [cp.NonNeg(x + 2), cp.Zero(x[0] + 2 * x[1] - 1)]),
}


def holds(constraint):
    if isinstance(constraint, cp.ExpCone):
        x, y, z = (argument.value for argument in constraint.args)
        return y * math.exp(x / y) <= z
    if isinstance(constraint, cp.PowCone3D):
        x, y, z = (argument.value for argument in constraint.args)
        return min(x, y) >= 0 and x**0.25 * y**0.75 >= abs(z)
    return constraint.value()


@pytest.mark.parametrize("name", MODELS)
def test_the_optimum_agrees_with_enumeration_and_is_certified(name):
    x = cp.Variable(2, integer=True, bounds=[-3, 4])
    objective, constraints = MODELS[name](x)
    problem = solved(objective, constraints, certificate=True)
    assert problem.status == cp.OPTIMAL
    assert objective.value == pytest.approx(problem.value)
    assert icm.check(translate(problem), exact(problem).certificate).status == "optimal"
    values = []
    with np.errstate(all="ignore"):
        for x.value in map(np.array, itertools.product(range(-3, 5), repeat=2)):
            if all(map(holds, constraints + objective.expr.domain)):
                values.append(objective.value)
    assert problem.value == pytest.approx((min if isinstance(objective, cp.Minimize) else max)(values))


@pytest.mark.parametrize("approx", [True, False])
@pytest.mark.parametrize("p", [2.0, 3, 4, 6, 1.5, 0.5, -1, -2])
def test_a_power_has_the_domain_that_cvxpys_solvers_give_it(p, approx):
    x = cp.Variable()
    problem = cp.Problem((cp.Maximize if 0 < p < 1 else cp.Minimize)(cp.power(x, p, approx=approx)), [x == -2])
    assert problem.solve(method="exacticm") == pytest.approx(problem.solve(solver="CLARABEL"), rel=1e-5)


def test_rounded_exponents_are_used_and_announced():
    x = cp.Variable(integer=True, bounds=[0, 8])
    assert exact(solved(cp.Maximize(x ** (1 / 3)))).fun == 2
    with pytest.warns(icm.InputWarning, match="rounded the exponents to 1/3"):
        assert exact(solved(cp.Maximize(x**0.33333))).fun == 2
    assert solved(cp.Maximize(cp.power(x, 0.33333, approx=False))).value == pytest.approx(8**0.33333, rel=1e-12)


@pytest.mark.parametrize("atom", [cp.quad_over_lin, cp.rel_entr, cp.kl_div])
def test_a_corner_that_only_cvxpy_defines_is_never_dropped(atom):
    x, y = (cp.Variable(integer=True, bounds=[0, 3]) for _ in range(2))
    objective = cp.Minimize(atom(x, y) + x + y)
    with pytest.raises(icm.InputError, match="positive lower bound"):
        solved(objective)
    for constraint in (y >= 1, x + y >= 1):
        solved(objective, [constraint])
        assert (x.value, y.value) == (0, 1)


def test_nothing_is_summed_in_floats():
    x = cp.Variable(integer=True)
    assert solved(cp.Maximize(x), [0.1 * x + 0.2 * x <= 3]).value == 10
    assert solved(cp.Minimize(x), [x / 3 >= cp.sum(np.array([0.1, 0.2, 0.7]))]).value == 3
    with pytest.warns(icm.InputWarning, match="not 1/3"):
        assert solved(cp.Minimize(x), [1 / 3 * x >= 1]).value == 4


@pytest.mark.filterwarnings("ignore:Reading from a sparse")
@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ({"boolean": True}, [[0, 1], [0, 1]]),
        ({"integer": True, "nonneg": True}, [[0, 3], [0, 1]]),
        ({"nonpos": True}, [[-1.25, 0], [0, 0]]),
        ({"integer": ([0, 1], [1, 1])}, [[-1.25, 3], [0.25, 1]]),
        ({"boolean": ([0], [1]), "integer": ([0], [0])}, [[-1, 1], [0.25, 0.75]]),
        ({"bounds": [np.array([[-1, -np.inf], [1, 0]]), 2]}, [[-1, 2], [1, 0.75]]),
        ({"bounds": [cp.Parameter(value=0.25) * 2, None]}, [[0.5, 2.75], [0.5, 0.75]]),
        ({"symmetric": True}, [[-1.25, 1.5], [1.5, 0.75]]),
        ({"diag": True}, [[-1.25, 0], [0, 0.75]]),
        ({"sparsity": ([1, 0], [0, 1])}, [[0, 2.75], [0.25, 0]]),
    ],
    ids=str,
)
def test_attributes(attributes, expected):
    X = cp.Variable((2, 2), **attributes)
    solved(cp.Minimize(cp.sum_squares(X - np.array([[-1.25, 2.75], [0.25, 0.75]]))))
    assert (X.value.toarray() if "diag" in attributes else X.value).tolist() == expected


def test_parameters_are_read_at_each_solve():
    x, target = cp.Variable(2, integer=True), cp.Parameter(2, name="target")
    problem = cp.Problem(cp.Minimize(cp.norm1(x - target)), [x <= np.array([np.inf, 5]), x >= -np.inf])
    with pytest.raises(icm.InputError, match="parameter target has no value"):
        problem.solve(method="exacticm")
    for target.value, value in (([1.1, 2.2], 0.3), ([9, 9], 4)):
        assert problem.solve(method="exacticm") == value


def test_variables_of_one_name_stay_apart():
    x, y = (cp.Variable(name="x", integer=True) for _ in range(2))
    assert exact(solved(cp.Minimize(cp.abs(x - 1) + cp.abs(y - 2)))).x == {"x": 1, "x'": 2}


@pytest.mark.parametrize(("sense", "sign"), [(cp.Minimize, 1), (cp.Maximize, -1)])
def test_infeasible_and_unbounded(sense, sign):
    x = cp.Variable(integer=True, value=np.array(1))
    problem = solved(sense(x), [x <= 9, 2 * x == 1])
    assert (problem.status, problem.value, x.value) == (cp.INFEASIBLE, sign * math.inf, None)
    assert [c.id for c in icm.conflict(translate(problem))] == [problem.constraints[1].id]
    problem = solved(sense(x))
    assert (problem.status, problem.value, x.value) == (cp.UNBOUNDED, -sign * math.inf, None)
    assert solved(sense(cp.Variable(boolean=True, bounds=[2, 3]))).status == cp.INFEASIBLE
    assert solved(sense(5)).value == 5


def test_approximate_and_stopped_runs():
    u = cp.Variable(bounds=[0, 2])
    problem = solved(cp.Maximize(u), [u**2 <= 2])
    assert (problem.status, problem.value) == (cp.OPTIMAL_INACCURATE, pytest.approx(math.sqrt(2)))
    x, random = cp.Variable(12, integer=True), np.random.default_rng(0)
    with pytest.warns(UserWarning, match="may be inaccurate"):
        problem = solved(cp.Minimize(cp.norm1(random.random((20, 12)) @ x - 50)), time_limit=1e-6)
    assert problem.status == cp.USER_LIMIT


def test_an_integer_that_no_float_holds_is_not_rounded():
    x = cp.Variable(2, integer=True)
    with pytest.warns(icm.InputWarning, match="no float holds"):
        problem = solved(cp.Minimize(cp.sum(x)), [x[0] >= cp.Constant(10**9) * 10**9 + 1, x[1] >= 2])
    assert (x.value.tolist(), problem.value) == ([10**18 + 1, 2], 10**18 + 3)
    with pytest.raises(icm.InputError, match="may have been rounded"):
        solved(cp.Minimize(x[0]), [x >= 2**53 + 1])


def test_options_are_passed_on(capsys):
    x = cp.Variable(2, integer=True, bounds=[-9, 9])
    objective = cp.Minimize(cp.sum_squares(x - 0.3))
    options = {"algorithm": "centroid", "verify": True, "verbose": True, "warm_start": True}
    result = exact(solved(objective, [x[0] >= 1], **options))
    assert (result.method, result.fun, "answer" in result.claims) == ("centroid", Fraction(29, 50), True)
    assert "optimal" in capsys.readouterr().out
    for options, message in (({"timelimit": 1}, "time_limit"), ({"gp": True}, "gp"), ({"solver": "SCS"}, "SCS")):
        with pytest.raises(icm.InputError, match=message):
            solved(objective, **options)


class exp(cp.exp):
    def numeric(self, values):
        return 2 ** values[0]


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (lambda X: cp.lambda_max(X) <= 1, r"constraints\[0\]: the atom lambda_max"),
        (lambda X: cp.norm(X, "nuc") <= 1, "norm_nuc"),
        (lambda X: cp.pnorm(X[0], 3) <= 1, "pnorm"),
        (lambda X: exp(X) <= 1, r"\.exp is not supported"),
        (lambda X: X >> 0, "constraint PSD"),
        (lambda X: cp.Variable((2, 2), PSD=True) == X, "attribute PSD"),
        (lambda X: cp.Variable(3, integer=[(0,), (2,)]) == 1, "one list of indices for each axis"),
        (lambda X: cp.Variable(5000) == 1, "too large"),
        (lambda X: X == 1j, "expected a rational number"),
        (lambda X: np.inf <= X, "finite"),
        (lambda X: cp.quad_form(X[0], np.diag([1, -1]), assume_PSD=True) <= 1, "not provably convex"),
    ],
)
def test_refusals_name_their_cause(constraint, message):
    with pytest.raises(icm.InputError, match=message):
        solved(cp.Minimize(0), [constraint(cp.Variable((2, 2)))])


def test_a_mistranslated_model_gives_no_result(monkeypatch):
    x = cp.Variable(2, integer=True, bounds=[-4, 4])
    in_objective = cp.Problem(cp.Minimize(cp.sum(cp.maximum(x, 1))))
    in_constraint = cp.Problem(cp.Maximize(x[0]), [cp.maximum(x[0], x[1]) <= 2])
    monkeypatch.setattr(
        "exacticm.adapters.cvxpy.atoms.Rules.call", lambda self, name, *arguments: arguments[-1] - arguments[0]
    )
    for problem, fault in ((in_objective, "objective has another value"), (in_constraint, "the answer violates")):
        with pytest.raises(RuntimeError, match=fault):
            problem.solve(method="exacticm")
        assert (problem.status, x.value) == (None, None)
    in_constraint.solve(method="exacticm", check=False)
    assert not exact(in_constraint).checked


def test_rounding_in_cvxpy_is_no_mismatch():
    x = cp.Variable(integer=True, bounds=[1, 3])
    cancelled = (1e15 * (1e3 * x) + x) - 1e15 * (1e3 * x)
    assert exact(solved(cp.Minimize(cancelled))).fun == 1
    assert exact(solved(cp.Minimize(100 * x - cp.power(0.1 * x + 0.2 - 0.3, Fraction(1, 64))))).fun == 100


def test_underflow_in_cvxpy_is_no_mismatch():
    x = cp.Variable(integer=True, bounds=[0, 800])
    solved(cp.Minimize(100 * cp.power(cp.exp(-x), Fraction(1, 1000))))
    assert x.value == 800


@pytest.mark.parametrize("name", ["And", "Or", "Xor", "implies", "iff"])
def test_logic_has_cvxpys_truth_table(name):
    count = 3 if name[0].isupper() else 2
    table = np.array(list(np.ndindex((2,) * count))).T
    xs = [cp.Variable(2**count, boolean=True) for _ in range(count)]
    formula = getattr(cp.logic, name)(~xs[0], *xs[1:])
    for goal in (cp.Minimize, cp.Maximize):
        problem = cp.Problem(goal(cp.sum(formula)), [x == row for x, row in zip(xs, table)])
        assert problem.solve(method="exacticm") == formula.value.sum()


@pytest.mark.parametrize("k", [1, 2, 2.5, 9])
def test_sum_largest_agrees_with_enumeration(k):
    x, data = cp.Variable(2, integer=True, bounds=[0, 3]), np.array([[3, -1], [-2, 1], [1, 1], [0, -2]])
    goal = cp.sum_largest(data @ x - [4, 0, 2, -3], k) - cp.sum_smallest(x, 1) - cp.sum_largest(data[:, 0], k)
    value = cp.Problem(cp.Minimize(goal)).solve(method="exacticm")
    assert value == min(goal.value for x.value in map(np.array, np.ndindex(4, 4)))


def test_sum_largest_is_refused_where_its_epigraph_would_not_do():
    x, z = cp.Variable(3, integer=True, bounds=[0, 3]), cp.Variable()
    with pytest.raises(icm.InputError, match="DCP"):
        translate(cp.Problem(cp.Minimize(0), [z == cp.sum_largest(x, 2)]))


def test_both_remedies_for_a_singular_covariance_work():
    data, x = np.random.default_rng(0).normal(size=(3, 6)), cp.Variable(6, integer=True, bounds=[0, 2])
    Q, F = np.cov(data.T), (data - data.mean(axis=0)) / np.sqrt(2)

    def risk(objective):
        return cp.Problem(cp.Minimize(objective), [cp.sum(x) == 3]).solve(method="exacticm")

    with pytest.raises(icm.InputError, match=r"sum_squares.*Q \+ 1e-12 \* np.diag\(np.diag\(Q\)\)"):
        risk(cp.quad_form(x, Q))
    assert risk(cp.quad_form(x, Q + 1e-12 * np.diag(np.diag(Q)))) == pytest.approx(risk(cp.sum_squares(F @ x)))


def test_nearly_dependent_rows_are_named_and_a_rounded_exponent_is_no_near_miss():
    draw, x = np.random.default_rng(0), cp.Variable(4, nonneg=True)
    rows = draw.random((2, 4))
    rows = np.vstack([rows, draw.random(2) @ rows])
    with pytest.warns(icm.InputWarning, match=r"constraints\[0\]\[0\], .*\[0\]\[2\] depend") as said:
        translate(cp.Problem(cp.Maximize(x[0] ** (1 / 3)), [rows @ x == rows @ draw.random(4)]))
    assert [each.filename for each in said] == [__file__]


def test_a_warm_start_decides_a_tie():
    x = cp.Variable(2, integer=True, bounds=[0, 9])
    for start in ([1, 3], [3, 1]):
        x.value = np.array(start)
        cp.Problem(cp.Minimize(cp.sum(x)), [cp.sum(x) >= 4]).solve(method="exacticm", warm_start=True)
        assert x.value.tolist() == start


def test_an_old_cvxpy_is_refused_on_import(monkeypatch):
    monkeypatch.setattr(cp, "__version__", "1.7.3")
    with pytest.raises(ImportError, match=r"needs cvxpy 1\.9 or later, not 1\.7\.3"):
        importlib.reload(importlib.import_module("exacticm.adapters.cvxpy"))


def test_a_huge_limit_is_none_only_in_a_linear_constraint():
    x = cp.Variable(2, integer=True, bounds=[0, 100])

    def largest(constraint):
        return cp.Problem(cp.Maximize(cp.sum(x)), [constraint]).solve(method="exacticm")

    assert largest(x <= np.array([1e20, 3])) == 103
    assert largest(cp.exp(x) <= np.array([np.inf, 3])) == 101
    assert largest(cp.exp(x) <= cp.Constant(10**15) * 10**15) == 138
    for constraint in (cp.exp(x) <= 1e30, -cp.exp(x) >= np.array([-np.inf, -1e30])):
        with pytest.raises(icm.InputError, match="not linear"):
            largest(constraint)


def test_logic_on_a_partly_boolean_variable_is_refused():
    x = cp.Variable(2, boolean=[(0,)], bounds=[0, 1])
    with pytest.raises(icm.InputError, match="all boolean"):
        cp.Problem(cp.Maximize(cp.sum(cp.logic.And(x, x))), [x[1] == 0.5]).solve(method="exacticm")
