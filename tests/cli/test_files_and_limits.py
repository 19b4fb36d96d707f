import gzip
import json
import random
import stat
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from exacticm import limits
from exacticm.cli import commands
from exacticm.meter import TimeUp
from exacticm.studies.trials import Trials

TRIANGLE = "V-representation\nbegin\n3 3 rational\n1 0 0\n1 5/2 0\n1 0 5/2\nend"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.lp").write_text("max x\nst\n c: 0.10000000000000001 x <= 1\ngeneral x\nend")
    Path("ties.toml").write_text('minimize = "abs(2*x - 1)"\n[integer]\nx = [0, 5]\n')
    Path("no.lp").write_text("min x\nst\n low: x >= 3\n spare: x <= 9\n high: x <= 2\ngeneral x\nend")
    Path("t.ext").write_text(TRIANGLE)


def run(*arguments, code=0):
    result = CliRunner().invoke(commands, arguments, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def answer(*arguments, code=0):
    return json.loads(run(*arguments, "--json", code=code).stdout)


def raising(error):
    def fail(*_, **options):
        raise error

    return fail


def test_floats_and_the_warning_that_points_to_it():
    literal = answer("solve", "a.lp")
    assert (literal["fun"], ["--floats" in warning for warning in literal["warnings"]]) == ("9", [True])
    meant = answer("solve", "a.lp", "--floats", "--certificate", "proof.json")
    assert (meant["fun"], meant["warnings"]) == ("10", [])
    assert answer("check", "a.lp", "proof.json", "--floats")["accepted"]
    assert "--floats" in answer("check", "a.lp", "proof.json", code=1)["warnings"][0]


def test_check_says_when_a_certificate_proves_little():
    run("solve", "ties.toml", "--certificate", "proof.json")
    proof = json.loads(Path("proof.json").read_text())

    def check(**claim):
        Path("weak.json").write_text(json.dumps(proof | {"claim": proof["claim"] | {"status": "approximate", **claim}}))
        return run("check", "ties.toml", "weak.json"), answer("check", "ties.toml", "weak.json")

    shown, record = check(upper_bound="1001")
    assert shown.stdout.startswith("accepted: approximate, with a gap of 1000\n")
    assert (record["gap"], "gap is wide" in record["warnings"][0]) == ("1000", True)
    assert check(upper_bound=f"{10**12 + 1}/{10**12}")[1]["warnings"] == []
    Path("ties.toml").write_text('minimize = "x"\nsubject_to = ["x >= 1"]\n[continuous]\nx = [0, 5]\n')
    run("solve", "ties.toml", "--certificate", "proof.json")
    proof = json.loads(Path("proof.json").read_text())
    shown, record = check(upper_bound=None, point=None)
    assert (record["gap"], "upper bound is missing" in shown.stderr) == (None, True)


def test_an_internal_error_has_its_own_exit_code(monkeypatch):
    monkeypatch.setattr(sys.modules["exacticm.cli.solve"], "solve_model", raising(ZeroDivisionError("planted")))
    message = run("solve", "ties.toml", code=70).stderr
    assert message.startswith("internal error: ZeroDivisionError: planted")
    assert "Traceback" not in message
    monkeypatch.setenv("EXACTICM_TRACEBACK", "1")
    assert "Traceback" in run("solve", "ties.toml", code=70).stderr
    run("solve", "--no-such-option", code=2)


@pytest.mark.parametrize("name", ["a.lp", "ties.toml"])
def test_the_time_limit_includes_reading(name):
    assert "while reading" in answer("solve", name, "--time-limit", "0", code=3)["message"]


@pytest.mark.parametrize(
    ("name", "head", "line"),
    [
        ("big.lp", "min $ $\nst\n", " c{}: x >= 0\n"),
        ("big.mps", "NAME big\nROWS\n", " G c{}\n"),
        ("big.toml", "subject_to = [", '"x >= {}",\n'),
    ],
)
def test_too_many_rows_are_refused_before_any_other_fault(name, head, line, monkeypatch):
    monkeypatch.setattr(limits, "CONSTRAINTS", 20)
    Path(name).write_text(head + "".join(map(line.format, range(22))))
    assert "more than 20 constraints" in run("solve", name, code=2).stderr


def test_bounds_comments_and_names_are_not_counted_as_rows(monkeypatch):
    monkeypatch.setattr(limits, "CONSTRAINTS", 1)
    Path("a.lp").write_text("\\ a = b\nmin x[i=1]\nst\n x[i=1]\n + y >= 2\nbounds\n y <= 1\nend")
    assert answer("solve", "a.lp")["fun"] == "1"


@pytest.mark.parametrize(
    ("unit", "pack", "cause"), [("[[]],", bytes, "next to nothing"), ('["1"],', gzip.compress, "decompress it first")]
)
def test_a_certificate_that_would_fill_the_memory_is_not_built(unit, pack, cause, monkeypatch):
    Path("proof.json.gz").write_bytes(pack(f'{{"steps": [{unit * 10**6}[]]}}'.encode()))
    monkeypatch.setattr(json, "loads", raising(MemoryError))
    assert cause in run("check", "ties.toml", "proof.json.gz", code=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")
def test_an_output_keeps_its_mode_and_a_read_only_one_is_left_alone():
    proof = Path("proof.json")
    proof.write_text("old")
    proof.chmod(0o444)
    assert "read-only" in run("solve", "ties.toml", "--certificate", "proof.json", code=2).stderr
    assert proof.read_text() == "old"
    proof.chmod(0o640)
    run("solve", "ties.toml", "--certificate", "proof.json")
    assert (stat.S_IMODE(proof.stat().st_mode), proof.read_text()[0]) == (0o640, "{")


def test_a_sweep_of_no_instances_only_reads():
    assert "No such file" in run("sweep", "--count", "0", "--out", "typo.jsonl", code=2).stderr
    assert not Path("typo.jsonl").exists()
    stored = Path("runs.jsonl")
    stored.write_bytes((Path(__file__).parents[1] / "sweep" / "version-1.jsonl").read_bytes())
    stored.chmod(0o444)
    assert answer("sweep", "--count", "0", "--out", "runs.jsonl")["outcomes"]["held"] == 3
    assert "read-only" in run("sweep", "--count", "4", "--out", "runs.jsonl", code=2).stderr


def test_polytope_counts_and_finds_the_integer_hull():
    facts = answer("polytope", "t.ext", "--count", "--hull")
    assert (facts["count"], facts["hull"]["dimension"]) == ("6", 2)
    assert facts["hull"]["vertices"] == [["0", "0"], ["0", "2"], ["2", "0"]]
    assert "integer points 6" in run("polytope", "t.ext", "--count").stdout
    Path("thin.ine").write_text("begin 2 2 integer -1 3 2 -3 end")
    assert "integer hull: empty" in run("polytope", "thin.ine", "--hull").stdout


@pytest.mark.parametrize(
    ("stop", "status", "code"), [(TimeUp, "time_limit", 3), (KeyboardInterrupt, "interrupted", 130)]
)
def test_a_stopped_polytope_keeps_what_is_known(monkeypatch, stop, status, code):
    monkeypatch.setattr("exacticm.cli.polytope.integer_hull", raising(stop))
    facts = answer("polytope", "t.ext", "--count", "--hull", code=code)
    assert [facts[key] for key in ("status", "volume", "count", "hull")] == [status, "25/8", "6", None]


def test_a_hull_out_of_reach_stops_at_the_time_limit():
    draw = random.Random(1).randint
    rows = ["1 " + " ".join(str(draw(-99, 99)) for _ in range(12)) for _ in range(60)]
    Path("huge.ext").write_text("\n".join(["V-representation", "begin 60 13 integer", *rows, "end"]))
    assert "while finding the vertices" in run("polytope", "huge.ext", "--time-limit", "0.1", code=3).stdout


def test_explain_and_all():
    record = answer("solve", "no.lp", "--explain", "--all")
    assert [record[key] for key in ("conflict", "irreducible")] == [["low", "high"], True]
    assert run("solve", "no.lp", "--explain").stdout.endswith(":\n  low\n  high\n")
    record = answer("solve", "ties.toml", "--explain", "--all")
    assert (sorted(x["x"] for x in record["optima"]), record["complete"], record["conflict"]) == (
        ["0", "1"],
        True,
        None,
    )
    assert run("solve", "ties.toml", "--all").stdout.endswith("2 in all\n")


@pytest.mark.parametrize(("stop", "code"), [(TimeUp, 3), (KeyboardInterrupt, 130)])
def test_a_stopped_question_claims_no_more_than_it_has_shown(monkeypatch, stop, code):
    monkeypatch.setattr(Trials, "time_left", raising(stop))
    record = answer("solve", "no.lp", "--explain", code=code)
    assert (record["conflict"], record["irreducible"], len(record["warnings"])) == (["low", "spare", "high"], False, 1)
    record = answer("solve", "ties.toml", "--all", code=code)
    assert (len(record["optima"]), record["complete"]) == (1, False)


def test_check_shows_the_ray_of_an_unbounded_problem():
    Path("open.lp").write_text("max x\nst\n x - 2 y = 1\ngeneral x y\nend")
    claim = {"status": "unbounded", "point": ["0", "1"], "ray": ["1", "2"]}
    proof = {"format": "exacticm-certificate", "version": 2, "variables": ["y", "x"], "claim": claim}
    Path("proof.json").write_text(json.dumps(proof | {"terms": [], "facts": [], "steps": []}))
    record = answer("check", "open.lp", "proof.json")
    assert (record["status"], record["x"], record["ray"]) == ("unbounded", {"x": "1", "y": "0"}, {"x": "2", "y": "1"})
    assert "without end in the direction\n  y = 1" in run("check", "open.lp", "proof.json").stdout


def test_check_gives_the_variables_that_equations_define():
    text = 'minimize = "t"\nsubject_to = ["t == x^2"]\n[integer]\nx = [2, 5]\n[continuous]\nt = [-inf, inf]'
    Path("t.toml").write_text(text)
    run("solve", "t.toml", "--certificate", "proof.json")
    assert answer("check", "t.toml", "proof.json")["x"] == {"x": "2", "t": "4"}
