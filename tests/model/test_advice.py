"""Input whose exact reading surprises gets one warning, and a refusal says what to do instead."""

import warnings
from fractions import Fraction

import numpy as np
import pytest
import sympy

import exacticm as icm

pytestmark = pytest.mark.filterwarnings("error::exacticm.InputWarning")
BOX = {"x": (0, 9), "y": (0, 9)}
X = sympy.Symbol("x")


def told(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(*arguments, **options)
    assert all((each.category, each.filename) == (icm.InputWarning, __file__) for each in caught)
    return result, [str(each.message) for each in caught]


def transport(seed, digits=17):
    draw = np.random.default_rng(seed)
    sides = np.concatenate([s / s.sum() for s in (draw.random(3), draw.random(4))])
    matrix = np.vstack([np.kron(np.eye(3), np.ones(4)), np.kron(np.ones(3), np.eye(4))])
    return draw.random(12), matrix, np.array([float(f"{side:.{digits}g}") for side in sides])


@pytest.mark.parametrize("digits", [6, 9, 12, 17])
@pytest.mark.parametrize("seed", range(4))
def test_rounded_marginals_warn_exactly_when_they_leave_no_point(seed, digits):
    cost, matrix, sides = transport(seed, digits)
    result, said = told(icm.milp, cost, A_eq=matrix, b_eq=sides, integrality=0)
    assert len(said) == (result.status == "infeasible")
    assert all("A_eq[0], A_eq[1]" in each and "redundant one, A_eq[6]" in each for each in said)
    assert icm.milp(cost, A_eq=matrix[:-1], b_eq=sides[:-1], integrality=0).status == "optimal"


@pytest.mark.parametrize("seed", range(5))
def test_only_the_dependent_rows_are_named(seed):
    draw = np.random.default_rng(seed)
    matrix = draw.normal(size=(5, 9)) * 10.0 ** draw.integers(-3, 4, 9)
    matrix = np.vstack([matrix, draw.random(2) @ matrix[[1, 3]]])
    _, [said] = told(icm.milp, np.ones(9), A_eq=matrix, b_eq=matrix @ draw.random(9), integrality=0)
    assert "equations A_eq[1], A_eq[3], A_eq[5] depend" in said


def test_a_file_names_its_rows(tmp_path):
    rows = " a: x + y = 0.123457\n spare: z + w = 1\n b: x - y = 0.111111\n c: 2 x = 0.234569"
    (tmp_path / "a.lp").write_text(f"min x\nst\n{rows}\nend")
    assert "equations 'a', 'b', 'c' depend" in told(icm.read, tmp_path / "a.lp")[1][0]


@pytest.mark.parametrize("shape", [(3, 8), (6, 6), (9, 4)])
def test_random_and_exactly_dependent_equations_do_not_warn(shape):
    draw = np.random.default_rng(0)
    matrix, sides = draw.normal(size=shape), draw.normal(size=shape[0])
    result = icm.milp(
        draw.random(shape[1]), A_eq=[*matrix, -matrix[0]], b_eq=[*sides, -sides[0]], bounds=(-99, 99), integrality=0
    )
    assert result.checked


def test_integers_are_never_taken_as_rounded():
    big = 10**15
    assert icm.milp([1, 1], A_eq=[[big, big + 1], [big + 1, big + 2]], b_eq=[big, big + 1]).x == (1, 0)


@pytest.mark.parametrize(
    ("number", "meant"),
    [(1.1 * 3, "3.3"), (-(0.1 + 0.2), "-0.3"), (1 / 3, "1/3"), (0.142857142857143, "1/7"), (19.99 * 3e-5, "0.0005997")],
)
def test_a_near_miss_is_read_as_written_and_warns_once(tmp_path, number, meant):
    number = number if repr(number) != meant else float(np.nextafter(number, 9))
    files = {
        "a.lp": f"min x\nst\n x >= {number}\n x >= {number}\nbounds\n x free\nend",
        "a.mps": f"NAME\nROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n LO b x {number}\nENDATA",
        "a.toml": f'minimize = "x"\n[continuous]\nx = [{number}, 9]',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    calls = [
        lambda: icm.solve(icm.Problem(minimize="x", subject_to=f"x >= {number}", continuous={"x": (-9, 9)})),
        lambda: icm.solve(icm.Problem(minimize=X, subject_to=X >= number, continuous={X: (number, 9)})),  # noqa: SIM300
        lambda: icm.milp([1], bounds=(number, None), integrality=0),
        *(lambda name=name: icm.solve(icm.read(tmp_path / name)) for name in files),
    ]
    for call in calls:
        result, [said] = told(call)
        assert result.fun == Fraction(repr(number))
        assert f"{abs(number)} is read as written, which is not {meant.lstrip('-')}. " in said.replace(" -", " ")


@pytest.mark.parametrize("scale", [1e-9, 1, 1e4, 1e9])
def test_random_floats_and_exact_fractions_do_not_warn(scale):
    numbers = [*np.random.default_rng(1).normal(size=1500) * scale, Fraction(10**16 + 1, 10**16)]
    problem = icm.Problem(minimize=0, continuous={f"x{i}": (x, None) for i, x in enumerate(numbers)})
    assert len(problem.continuous) == len(numbers)


@pytest.mark.parametrize(
    ("objective", "remedy"),
    [
        ("x*log(x) + y*log(y)", "-entr(u)"),
        ("x/7*log2(x/7)", "-entr(u)"),
        ("x*log(x/(y + 1))", "rel_entr(u, v)"),
        ("x*(log(x) - log(y + 1))", "rel_entr(u, v)"),
    ],
)
def test_a_lost_zero_points_to_the_entropy(objective, remedy):
    problem, [said] = told(icm.Problem, minimize=objective, integer=BOX)
    assert remedy in said
    assert icm.solve(problem).x["x"] > 0


@pytest.mark.parametrize(
    ("objective", "rows"), [("x*log(x)", "x >= y + 1"), ("x*log(x) - log(x)", ()), ("1/x - entr(x)", ())]
)
def test_a_zero_that_is_excluded_anyway_does_not_warn(objective, rows):
    assert icm.solve(icm.Problem(minimize=objective, subject_to=rows, integer=BOX)).x["x"] > 0


@pytest.mark.parametrize("ratio", ["(x - 3)/(y + 1)", "(x + 1)/(y + 1) + 2"])
def test_a_ratio_is_sent_to_the_quasiconvex_search(ratio):
    with pytest.raises(icm.InputError, match="quasiconvex=True") as refusal:
        icm.Problem(maximize=ratio, integer=BOX)
    assert "sign" not in str(refusal.value)


@pytest.mark.parametrize("product", ["x*y", "2*x*y + 1", "x*(9 - y)*y", "(x + 1)*(y + 1)"])
def test_the_root_that_is_offered_for_a_product_has_the_same_optimum(product):
    with pytest.raises(icm.InputError, match="instead") as refusal:
        icm.Problem(maximize=product, subject_to="x + y <= 8", integer=BOX)
    root = str(refusal.value).rpartition("maximize ")[2].partition(" instead")[0]
    point = icm.solve(icm.Problem(maximize=root, subject_to="x + y <= 8", integer=BOX)).x
    assert eval(product, dict(point)) == max(eval(product, {"x": x, "y": y}) for x in range(9) for y in range(9 - x))
