"""`exacticm verify` with `--checks`, and on a polytope."""

import csv
import json
import pickle
import shutil
from pathlib import Path

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.audit.checks import bounded_by
from exacticm.audit.claims import cuts
from tests.sweep.conftest import run


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    for name in ("depot.toml", "triangle.ext"):
        shutil.copy(Path(__file__).parents[2] / "examples" / name, tmp_path)
    monkeypatch.chdir(tmp_path)


def table():
    return list(csv.DictReader(Path("out.csv").read_text(encoding="utf-8").splitlines()))


def test_the_file_has_the_rows_of_both_methods():
    assert run("verify", "depot.toml", "--checks", "out.csv").exit_code == 0
    for method in ("centroid", "milp"):
        rows = icm.solve(icm.read("depot.toml"), method=method, verify=True).checks
        lines = [line for line in table() if line["method"] == method]
        for row, line in zip(rows, lines, strict=True):
            assert [line[key] for key in row._fields] == ["" if cell is None else str(cell) for cell in row]
            assert row.right is None or float(line["right_decimal"]) == pytest.approx(float(row.right), rel=1e-15)


@pytest.mark.parametrize("file", ["depot.toml", "triangle.ext"])
def test_a_violation_is_the_last_row(file, monkeypatch):
    monkeypatch.setattr(cuts, "lemma_6", lambda body, *_: bounded_by("lemma-6", "it fails", mpq(1), mpq(1, 2), body))
    result = run("verify", file, "--checks", "out.csv")
    assert (result.exit_code, "VIOLATED" in result.stdout, "To replay it" in result.stderr) == (1, True, True)
    assert [table()[-1][key] for key in ("claim", "verdict", "left", "right")] == ["lemma-6", "violated", "1", "1/2"]


@pytest.mark.parametrize("file", ["depot.toml", "triangle.ext"])
def test_a_stopped_run_keeps_its_rows(file, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    assert run("verify", file, "--checks", "out.csv", "--time-limit", 0).exit_code == 3
    assert Path("out.csv").read_text().startswith("method,step,")
    monkeypatch.setattr(cuts, "lemma_6", interrupt)
    assert run("verify", file, "--checks", "out.csv").exit_code == 130
    assert "milp-1" in {line["claim"] for line in table()}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("depot.toml --checks depot.toml", "the input file"),
        ("triangle.ext --checks triangle.ext", "the input file"),
        ("depot.toml --checks out --report ./out", "both name"),
        ("depot.toml --normal 1,2", "--normal applies only to a polytope"),
        ("depot.toml --correction 0", "--correction applies only to a polytope"),
        ("triangle.ext --seed 0", "--seed applies only to a problem"),
        ("triangle.ext --report out", "--report applies only to a problem"),
        ("triangle.ext --normal 1,2,3", "normal has length 3"),
        ("triangle.ext --normal 0,0", "must not be zero"),
        ("triangle.ext --correction -1", "correction"),
    ],
)
def test_options_that_make_no_sense_are_refused(arguments, cause):
    result = run("verify", *arguments.split())
    assert (result.exit_code, result.stdout, cause in result.stderr) == (2, "", True)


@pytest.mark.parametrize(
    ("rows", "cause"), [("-1 1\n0 -1", "this one is empty"), ("0 1\n1 1", "unbounded in the direction (1)")]
)
def test_a_file_that_holds_no_polytope_is_refused_by_name(rows, cause):
    Path("body.ine").write_text(f"H-representation\nbegin\n2 2 integer\n{rows}\nend\n")
    result = run("verify", "body.ine")
    assert (result.exit_code, "body.ine: " in result.stderr, cause in result.stderr) == (2, True, True)


@pytest.mark.parametrize("vertices", [[(0, 0), (3, 3)], [("1/4", "1/4"), ("3/4", "1/4"), ("1/2", "3/4")]])
def test_a_correction_that_cannot_be_used_is_not_passed_over_in_silence(vertices):
    claims = icm.verify_polytope(icm.Polytope.from_vertices(vertices), correction=1)
    assert all(claims[name].reasons for name in ("lemma-5", "lemma-5-sharp", "shifted-cut"))


def test_lemma_5_takes_the_correction_over_the_norm_of_the_normal():
    square = icm.Polytope.from_vertices([(0, 0), (8, 0), (0, 8), (8, 8)])
    rows = icm.verify_polytope(square, (4, 0), correction=1).checks
    assert [(row.left, row.right) for row in rows if row.claim == "lemma-5-sharp"] == [(2, 2)]


def test_json_has_the_exact_sides_along_a_normal():
    record = json.loads(run("verify", "triangle.ext", "--normal", "1,-1", "--correction", "1/1000", "--json").stdout)
    [row] = [row for row in record["checks"] if row["claim"] == "lemma-6"]
    assert (record["status"], row["left"], row["right"], row["volume"]) == ("held", "4/9", "1/2", "3/2")
    assert record["claims"]["lemma-5"]["held"] == 1


def test_the_claims_on_a_polytope_are_a_dict_that_reads_as_a_table():
    claims = icm.verify_polytope(icm.read_polytope("triangle.ext"))
    assert isinstance(claims, dict)
    assert claims == dict(claims)
    assert repr(pickle.loads(pickle.dumps(claims))) == repr(claims)
    assert all("4/9 ≤ 4/9, equal" in text for text in (repr(claims), claims._repr_html_()))
    assert repr(claims) in run("verify", "triangle.ext").stdout


def test_vertices_without_their_leading_1_show_in_the_heading():
    Path("body.ext").write_text("V-representation\nbegin\n3 2 integer\n0 0\n5 1\n2 7\nend\n")
    assert run("verify", "body.ext").stdout.startswith("P has 2 vertices and dimension 1, and n = 1.\n")


def test_a_run_without_integer_variables_says_that_it_exercised_no_lemma():
    Path("real.toml").write_text('minimize = "x"\n[continuous]\nx = [0, 5]\n')
    assert ["No lemma" in run("verify", file).stdout for file in ("real.toml", "depot.toml")] == [True, False]
