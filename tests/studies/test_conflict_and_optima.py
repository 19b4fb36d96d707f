"""`conflict` and `optima`, against enumeration by Python's own arithmetic."""

from itertools import islice, product

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exacticm import InputError, InputWarning, Problem, read, solve
from exacticm.model.problem import model_of
from exacticm.routes.options import read_options
from exacticm.studies.conflict import conflict
from exacticm.studies.optima import optima, optimal_points
from exacticm.studies.trials import Trials

pytestmark = pytest.mark.filterwarnings("error")

BOX = dict.fromkeys("xyz", (-2, 2))
POINTS = [dict(zip(BOX, point)) for point in product(range(-2, 3), repeat=3)]
FREE = (None, None)

small = st.integers(-3, 3)
forms = st.builds("({}*x + {}*y + {}*z + {})".format, small, small, small, small)
convex = st.one_of(
    forms,
    st.builds("abs{}".format, forms),
    st.builds("{}**2 + {}".format, forms, forms),
    st.builds("max({}, {}, 0)".format, forms, forms),
)
rows = st.one_of(
    st.builds("{} <= {}".format, convex, small),
    st.builds("{} <= {} <= 2".format, small, forms),
    st.builds("{} == 0".format, forms),
)


def satisfying(constraints):
    codes = [compile(row, "row", "eval") for row in constraints]
    return [point for point in POINTS if all(eval(code, {}, point) for code in codes)]


@given(st.lists(rows, min_size=2, max_size=7, unique=True))
def test_a_conflict_is_infeasible_irreducible_and_in_order(constraints):
    problem = Problem(minimize="x", subject_to=constraints, integer=BOX)
    if satisfying(constraints):
        with pytest.raises(InputError, match="is feasible"):
            conflict(problem)
        return
    found = conflict(problem)
    assert found == [row for row in constraints if row in found]
    assert not satisfying(found)
    assert all(satisfying(set(found) - {row}) for row in found)


@given(convex, st.lists(rows, max_size=2), st.booleans())
def test_optima_are_those_of_enumeration(objective, constraints, maximize):
    goal = {"maximize": f"-({objective})"} if maximize else {"minimize": objective}
    values = {tuple(point.values()): eval(objective, {}, point) for point in satisfying(constraints)}
    found = [tuple(point.values()) for point in optima(Problem(**goal, subject_to=constraints, integer=BOX))]
    assert sorted(found) == [point for point, value in values.items() if value == min(values.values())]


def test_a_conflict_holds_the_very_objects_that_were_given():
    x, y = sympy.symbols("x y")
    given = [y >= 0, x + y <= 1, y <= 9, x >= 2]
    found = conflict(Problem(minimize=x, subject_to=given, integer={x: FREE}, continuous={y: FREE}))
    assert list(map(id, found)) == [id(given[i]) for i in (0, 1, 3)]


def test_rows_of_a_file_come_by_name_and_a_range_is_one(tmp_path):
    path = tmp_path / "a.lp"
    path.write_text("min x\nst\n spare: x <= 9\n band: 1 <= x - y <= 2\n x \\ remark\n  - y >= 3\nend")
    assert conflict(read(path)) == ["band", "x - y >= 3"]


def test_bounds_and_the_domain_of_the_objective_hold_throughout():
    assert conflict(Problem(minimize="x", subject_to=["x >= 5"], integer={"x": (0.2, 0.8)})) == []
    assert conflict(Problem(minimize="-log(x)", subject_to=["x <= 4", "x <= 0"], integer={"x": (-5, 5)})) == ["x <= 0"]


def test_a_constraint_goes_with_its_domain():
    constraints = ["log(x) >= -9", "x <= 0", "x <= 3"]
    assert conflict(Problem(minimize="x", subject_to=constraints, integer={"x": (-5, 5)})) == constraints[:2]


def test_a_need_that_cannot_be_decided_is_said_so():
    constraints = ["exp(x) <= exp(1/2 + exp(log(1/2 + 10^-9000)))", "x >= 2"]
    with pytest.warns(InputWarning, match="'x >= 2' may not be needed"):
        found = conflict(Problem(minimize="x", subject_to=constraints, integer={"x": (1, 3)}))
    assert found == constraints


def test_infinitely_many_optima_come_lazily_and_none_is_put_off_for_ever():
    problem = Problem(minimize="abs(2*x - 2*y - 1)", integer={"x": FREE, "y": FREE})
    found = [(point["x"], point["y"]) for point in islice(optima(problem), 80)]
    assert len(set(found)) == 80
    assert all(x - y in (0, 1) for x, y in found)
    first = found[0][1]
    assert {(y + step, y) for y in range(first - 3, first + 4) for step in (0, 1)} <= set(found)


def test_optima_far_apart_in_a_huge_box():
    line = f"{10**9 + 7}*x + {10**9 + 9}*y == {3 * (10**9 + 7) * (10**9 + 9)}"
    found = optima(Problem(minimize="0", subject_to=line, integer=dict.fromkeys("xy", (0, 10**18))))
    assert sorted(point["x"] for point in found) == [k * (10**9 + 9) for k in range(4)]


def test_an_irrational_optimum_is_told_from_its_near_neighbours():
    problem = Problem(minimize="exp(x) + max(abs(y), 1) / 10^60", integer={"x": (1, 5), "y": (-3, 3)})
    assert sorted(tuple(point.values()) for point in optima(problem)) == [(1, -1), (1, 0), (1, 1)]


def test_an_undecided_tie_is_never_passed_off_as_a_complete_list():
    problem = Problem(minimize="exp(x) + exp(1 - x + x/10^9000)", integer={"x": (-2, 3)})
    with pytest.raises(InputError, match="cannot be decided"):
        list(optima(problem))


def test_optima_of_what_has_none():
    assert list(optima(Problem(minimize="x", subject_to="2*x == 1", integer={"x": FREE}))) == []
    with pytest.raises(InputError, match="unbounded"):
        next(optima(Problem(minimize="x", integer={"x": FREE})))
    with pytest.raises(InputError, match="'t' is continuous"):
        optima(Problem(minimize="t", continuous={"t": (0, 1)}))


def test_many_optima_in_a_wide_box_take_few_runs():
    names, trials = "abcdef", Trials(read_options())
    problem = Problem(maximize=" ".join(f"- ({x} + 7/2)^2" for x in names), integer=dict.fromkeys(names, (-99, 99)))
    found = [tuple(x.values()) for x in optimal_points(model_of(problem), solve(problem), trials)]
    assert sorted(found) == list(product((-4, -3), repeat=6))
    assert trials.count < len(found)


def test_a_row_that_gives_another_its_sign_goes_with_it():
    constraints = ["x >= 0", "x^3 <= 9", "y >= 2", "y <= 1"]
    assert conflict(Problem(minimize="0", subject_to=constraints, integer=BOX)) == constraints[2:]


def test_a_row_that_is_kept_for_its_sign_alone_is_named():
    constraints = ["x + y >= 0", "(x + y)^3 <= -1"]
    with pytest.warns(InputWarning, match=r"'x \+ y >= 0' may not be needed.*convex"):
        assert conflict(Problem(minimize="0", subject_to=constraints, integer=BOX)) == constraints


def test_optima_that_tie_at_an_irrational_value():
    problem = Problem(minimize="exp(x) + exp(y)", subject_to="x + y == 3", integer=dict.fromkeys("xy", (0, 5)))
    assert sorted(point["x"] for point in optima(problem)) == [1, 2]
