"""The page that `exacticm verify --report` writes."""

import re
import subprocess
import sys

import pytest

from exacticm.audit.checks import holds
from exacticm.audit.claims import cuts
from tests.report.pages import Page
from tests.sweep.conftest import run

BOWL = 'minimize = "(x - 80/3)^2 + (x + y - 70)^2"\n[integer]\nx = [0, 100]\ny = [0, 100]'
MILP = ("--method", "milp")


@pytest.fixture
def report(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)

    def make(text, *options, name="plan.toml", code=0):
        (tmp_path / name).write_text(text, encoding="utf-8")
        result = run("verify", tmp_path / name, "--report", tmp_path / "out.html", *options)
        assert result.exit_code == code, result.stderr
        return Page.read(tmp_path / "out.html")

    return make


def test_the_page_is_whole_and_self_contained(report):
    page = report(BOWL)
    parts = ("x = 27", "(x - 80/3)^2 + (x + y - 70)^2", "Operations Research Letters", "MILPs", "P shrunk by Λ")
    assert all(part in page.text for part in (*parts, "1/9 for n = 2", "1/32 for n = 2", "C/2 ≤ share removed"))
    assert ("class", "verdict proved") in page.attributes
    assert page.tags.count("script") == 1
    assert not {"link", "img", "iframe", "image"} & set(page.tags)
    assert not re.search(r"https?:|@import|url\(", page.source)
    targets = {value for name, value in page.attributes if name in ("href", "src")}
    assert targets <= {f"#{value}" for name, value in page.attributes if name == "id"}


def test_names_stay_text(report):
    names = "</script><img>&amp;", "$\\frac$日本"
    lines = ["NAME x", "ROWS", " N cost", "COLUMNS", *(f" {name} cost 1" for name in names), "BOUNDS"]
    text = "\n".join([*lines, *(f" UI bound {name} 3" for name in names), "ENDATA"])
    page = report(text, *MILP, name="a&lt;b.mps")
    assert (page.tags.count("script"), page.tags.count("img")) == (1, 0)
    assert "a&lt;b.mps" in page.text
    assert all(name in Page(page.steps()[0]).text for name in names)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('minimize = "(x - 1/3)^2"\n[integer]\nx = [0, 1000]', "values of f"),
        ('minimize = "(x-7)^2 + (y-x)^2 + (z-1/3)^2"\n[integer]\nx = [0, 9]\ny = [0, 9]\nz = [0, 9]', "along the cut"),
        ('minimize = "abs(t - 1)"\n[continuous]\nt = [0, 3]', "t = 1"),
        ('minimize = "x"\n[integer]\nx = [-inf, 0]', "Proven unbounded"),
        ('minimize = "x + y"\n[integer]\nx = [1, 1]\ny = [2, 2]', "objective: 3"),
        ('minimize = "x + y"\n[integer]\nx = [1, 1]\ny = [2, 90]', "In the slice x = 1"),
        ('minimize = "x"\n[integer]\nx = [0.2, 0.8]', "infeasible"),
        ('minimize = "x"\nsubject_to = ["2*x + 2*y == 3"]\n[integer]\nx = [0, 2]\ny = [0, 2]', "infeasible"),
        ('maximize = "log(x - y) - x/3"\n[integer]\nx = [0, 6]\ny = [0, 6]', "level curve"),
        ('maximize = "x + y - t"\nsubject_to = ["x - y <= t"]\n[integer]\nx = [0, 3]\ny = [0, 1]\n'
         "[continuous]\nt = [0, 1]", "maximize x + y - t"),
    ],
)  # fmt: skip
def test_every_kind_of_problem_has_a_page(report, text, says):
    page = report(text, *MILP)
    assert says in page.text
    assert "could not be drawn" not in page.text


def test_a_needle_far_away_is_drawn_in_a_reduced_basis(report):
    box = '["10^30", "10^30 + 999"]'
    objective = "10^20*(19*x - 17*y - 2*10^30 - 1/3)^2 + x"
    page = report(f'minimize = "{objective}"\n[integer]\nx = {box}\ny = {box}', *MILP, "--delta", "max")
    assert all(part in page.text for part in ("reduced lattice basis", f"x − {10**30}", "δ is the paper's bound"))


def test_a_stopped_run_says_so(report):
    page = report(BOWL, "--time-limit", 0, code=3)
    assert "Stopped early" in page.text
    assert ("class", "verdict unproved") in page.attributes


def test_a_violation_is_shown_with_its_replay(report, monkeypatch):
    monkeypatch.setattr(cuts, "lemma_6", lambda body, *_: holds("lemma-6", "1 < 0", False, body, scale=1))
    page = report(BOWL, code=1)
    assert all(part in page.text for part in ("lemma-6 is violated", "Polytope.from_vertices"))
    assert all(part in Page(page.steps()[-1]).text for part in ("VIOLATED", "x* = (50, 50)"))
    assert "0 violated" not in page.text


def test_a_report_that_cannot_be_made_is_refused_before_the_work(tmp_path):
    (plan := tmp_path / "plan.toml").write_text(BOWL)
    for out, cause in ((plan, "the input file"), (tmp_path / "no" / "out.html", "does not exist")):
        result = run("verify", plan, "--report", out)
        assert (result.exit_code, result.stdout, cause in result.stderr) == (2, "", True)


def test_the_command_line_starts_without_the_heavy_libraries():
    script = "import sys, exacticm.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "distributed", "rich", "multiprocessing", "exacticm.sweep"} & set(loaded)
