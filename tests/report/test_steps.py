"""`report=`: the steps on the page, held against what a callback saw of the same run."""

import itertools
import re
import shutil
from collections import Counter
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.audit.checks import CLAIMS
from exacticm.model.problem import model_of
from exacticm.report.drawing import curves
from exacticm.report.page import stepper, trace
from exacticm.report.text.symbols import FORMULAS, short
from tests.report.pages import Page, bowl, marks


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.html"


def area(corners):
    return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(corners, corners[1:] + corners[:1]))) / 2


@pytest.mark.parametrize("method", ["centroid", "milp"])
def test_each_cut_is_drawn_to_scale_and_each_check_stands_at_a_step(path, method):
    events = []
    result = icm.minimize(bowl, n=2, B=100, method=method, report=path, callback=events.append)
    steps = Page.read(path).steps()
    cuts = [event for event in events if event.kind == "cut"]
    for event, step in zip(cuts, (step for step in steps if ": Cut by" in step), strict=True):
        P = event.before
        assert f"x* = {event.point}" in step
        if P.ambient_dimension == 2:
            whole = area(marks(step, "removed"))
            copy = event.scale**2 * (P if method == "centroid" else P - P).volume
            assert area(marks(step, "kept")) / whole == pytest.approx(event.polytope.volume / P.volume, abs=0.02)
            assert area(marks(step, "copy")) / whole == pytest.approx(copy / P.volume, abs=0.02)
            guarantee = Fraction(1, 18 if method == "centroid" else 64)
            assert f"{guarantee} ≤ {short(1 - Fraction(event.polytope.volume) / P.volume)}<" in step
    held = Counter(re.findall(r"<b>([\w-]+)</b><em>held</em>", "".join(steps)))
    assert held == {name: claim.held for name, claim in result.claims.items() if claim.held}


def test_drawing_asks_nothing_of_a_black_box(path):
    def calls(**options):
        asked = []
        icm.minimize(lambda x: asked.append(x) or bowl(x)[0], lambda x: x[1] - 60, n=2, B=100, **options)
        return asked

    assert calls(report=str(path)) == calls(verify=True)
    steps = "".join(Page.read(path).steps())
    assert all(part in steps for part in ("Cut from values", "Shadow of a chord", 'class="chord"'))
    assert "level curve" not in steps


def test_a_users_violated_claim_stands_at_its_step(path):
    def halves(step):
        return (2 * step.polytope.volume, step.before.volume) if step.kind == "cut" else None

    with pytest.raises(icm.ClaimViolated) as caught:
        icm.minimize(bowl, n=2, B=100, method=lambda P: P.deepest_point()[0], claims={"<u>": halves}, report=path)
    page = Page.read(path)
    [broken] = [step for step in page.steps() if "VIOLATED" in step]
    assert all(part in broken for part in (f"Your rule chooses x* = {caught.value.step.point}", "Cut by", "&lt;u&gt;"))
    assert "u" not in page.tags


def test_an_interrupted_run_has_its_steps_so_far(path):
    count = itertools.count()

    def f(point):
        if next(count) == 3:
            raise KeyboardInterrupt
        return bowl(point)

    assert icm.minimize(f, n=2, B=100, report=path).status == "interrupted"
    assert [": Cut by" in step for step in Page.read(path).steps()] == [True, True, True, False]


@pytest.mark.parametrize("target", [True, 3, b"run.html", "", "a\0", "no/run.html", "."])
def test_a_bad_file_is_refused_before_the_work(target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(icm.InputError, match=r"report must be|cannot write"):
        icm.minimize(lambda _: pytest.fail("the work began"), n=1, B=3, report=target)


def test_a_file_that_fails_after_the_work_does_not_cost_the_result(tmp_path):
    (folder := tmp_path / "gone").mkdir()
    with pytest.warns(RuntimeWarning, match="there is no report"):
        result = icm.minimize(
            bowl, n=2, B=3, report=folder / "run.html", callback=lambda _: shutil.rmtree(folder, ignore_errors=True)
        )
    assert result.x == (3, 3)


def enumerate_line(path, side):
    """A rule that always branches takes one step for each point, and three more."""
    icm.minimize(lambda x: (x[0], (1,)), n=1, B=side, method=lambda _: None, report=path)
    return Page.read(path)


def test_two_thousand_steps_fit_in_two_megabytes(path):
    page = enumerate_line(path, 1996)
    assert len(page.steps()) == 2000
    assert page.tags.count("article") == stepper.OPEN_STEPS
    assert path.stat().st_size < 2 * 10**6


def test_a_longer_run_is_thinned_and_says_so(path, monkeypatch):
    for name in ("MOST_STEPS", "LAST_STEPS", "MOST_NODES"):
        monkeypatch.setattr(trace, name, 10)
    page = enumerate_line(path, 196)
    assert len(page.steps()) <= 20
    assert all(part in page.text for part in ("of the 200 steps are drawn", "188 slices not listed", "Step 200 of"))


def test_numbers_are_exact_or_marked():
    values = [0, Fraction(-1, 64), Fraction(10**6, 3), 10**400, -(10**400) - 1, Fraction(2, 3 * 10**9), 10**11 + 1]
    assert list(map(short, values)) == ["0", "−1/64", "≈333300", "1·10⁴⁰⁰", "≈−1·10⁴⁰⁰", "≈6.667·10⁻¹⁰", "100000000001"]


@pytest.mark.parametrize(
    ("constraint", "share"),
    [
        ("(x - A - 50)^2 + (y - 50)^2 <= 900", 0.09 * 3.1416),
        ("norm(x - A, y) <= 80", 0.16 * 3.1416),
        ("exp(1000*y) <= exp(20000)", 0.2),
        ("log(x - A - y) >= log(40)", 0.18),
        ("x - A == y", 0),
        ("x - A + y <= -9", 0),
    ],
)
def test_a_feasible_region_has_its_true_area_far_from_the_origin(constraint, share):
    far = 10**30
    box = {"x": (far, far + 100), "y": (0, 100)}
    model = model_of(icm.Problem(minimize="0", subject_to=constraint.replace("A", "10^30"), integer=box))
    window = curves.Window(*(tuple(map(mpq, part)) for part in ((far, 0), (100, 0), (0, 100))))
    assert area(curves.feasible_set(model, window, curves.Patience(60))) == pytest.approx(share, abs=0.005)


def test_curves_are_given_up_openly_when_their_time_is_spent(path, monkeypatch):
    monkeypatch.setattr("exacticm.report.page.document.Patience", lambda _: curves.Patience(0))
    icm.solve(icm.Problem(minimize="(x - 4/3)^2", integer={"x": (0, 9)}), report=path)
    assert "Curves are left out" in Page.read(path).text


def test_every_claim_with_two_sides_has_a_formula():
    assert CLAIMS.keys() - FORMULAS.keys() == {"answer", "oracle", "subproblem", "slice-cover"}


SPACE = icm.Problem(
    minimize="(u - 17)^2 + 2*(v - u + 7)^2 + (w + v - 2*u + 43/3)^2",
    subject_to=["2*u + 3*v + 5*w == 121"],
    integer={"u": (0, 24), "v": (0, 24), "w": (0, 24)},
)


@pytest.fixture(scope="module", params=["centroid", "milp"])
def in_space(request, tmp_path_factory):
    path, events = tmp_path_factory.mktemp("report") / "run.html", []
    result = icm.solve(SPACE, method=request.param, report=path, callback=events.append)
    return result, Page.read(path).steps(), events


def test_each_row_stands_at_its_step(in_space):
    result, steps, _ = in_space
    for row in result.checks:
        assert f"<b>{row.claim}</b>" in steps[row.step - 1]
        assert row.left is None or f"{short(row.left)} ≤ {short(row.right)}<" in steps[row.step - 1]
    assert "~" not in "".join(steps)


def test_a_cut_in_space_is_seen_edge_on_and_looks_as_large_as_it_is(in_space):
    _, steps, events = in_space
    cuts = zip((event for event in events if event.kind == "cut"), (s for s in steps if ": Cut by" in s), strict=True)
    solid = [(event, step) for event, step in cuts if event.before.ambient_dimension == 3]
    assert solid
    for event, step in solid:
        [(_, level)] = marks(step, "dot query")
        assert {y for _, y in marks(step, "cut")} == {level} == {min(y for _, y in marks(step, "kept"))}
        drawn = area(marks(step, "kept")) / area(marks(step, "removed"))
        assert drawn == pytest.approx(event.polytope.volume / event.before.volume, abs=0.15)


def test_slices_and_axes_speak_of_the_users_variables(in_space):
    def value(text, point):
        formula = text.replace("·", "*").replace("−", "-")
        return eval(formula, {}, dict(zip("uvw", point)))

    checked = 0
    for step in in_space[1]:
        path, query = re.search(r"In the slice (.*?)\.", step), re.search(r"x\* = \((\d+), (\d+), (\d+)\)", step)
        if path and query:
            point, checked = tuple(map(int, query.groups())), checked + 1
            assert all(value(equation.replace("=", "=="), point) for equation in path[1].split(", "))
            title = re.search(r'class="axis right">(.*?) →', step)[1]
            ticks = re.findall(r'x="(\d+)" y="\d+">(.*?)<', re.search(r'class="across">(.*?)</g>', step)[1])
            (a, low), (b, high) = ((int(x), value(label, point)) for x, label in (ticks[0], ticks[-1]))
            [(x, _)] = marks(step, "dot query")
            assert low + (high - low) * (x - a) / (b - a) == pytest.approx(value(title, point), abs=0.1)
    assert checked
