import json
import os
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

from exacticm.audit.checks import CLAIMS
from exacticm.cli import commands
from exacticm.geometry.measure.triangulation import Triangulation

EXAMPLES = Path(__file__).parents[2] / "examples"
DEPOT, STAMPS = str(EXAMPLES / "depot.toml"), str(EXAMPLES / "stamps.toml")
ENDLESS = ["verify", "steep.toml", "--method", "milp", "--epsilon", "1", "--delta", "1"]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("steep.toml").write_text('minimize = "x + y"\n[integer]\nx = [0, 1e12]\ny = [0, 1e12]\n')


def run(*arguments, code=0):
    result = CliRunner().invoke(commands, arguments, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def test_verify_prints_the_answer_and_then_the_claims():
    lines = run("verify", DEPOT).stdout.splitlines()
    assert lines[:4] == ["optimal: Proven optimal.", "objective = 581934", "  x = 595", "  y = 589"]
    assert {"lemma-6", "lemma-9", "theorem-1"} <= {line.split()[0] for line in lines if line.strip()}
    assert lines[-1].endswith("checks held, 0 violated")


def test_json_has_rationals_as_strings_and_every_claim():
    runs = json.loads(run("verify", DEPOT, "--json", "--epsilon", "1/3", "--delta", "max").stdout)["runs"]
    assert [result["method"] for result in runs] == ["centroid", "milp"]
    for result in runs:
        assert (result["status"], result["x"]["y"]) == ("approximate", "589")
        assert Fraction(result["lower_bound"]) <= 581934
        assert set(result["stats"]) == {"oracle_calls", "cuts", "subproblems", "milp_nodes", "milp_calls", "seconds"}
        assert list(result["claims"]) == list(CLAIMS)
        assert all(0 < Fraction(result["claims"][name]["tightest"]) <= 1 for name in ("lemma-5", "observation-4"))


def test_long_numbers_are_short_for_people_and_whole_in_json():
    Path("long.toml").write_text('maximize = "x/3"\n[integer]\nx = [0, "10^5000"]\n')
    assert "objective = ~3.33333333333333e+4999" in run("solve", "long.toml").stdout
    assert json.loads(run("solve", "long.toml", "--json").stdout)["fun"] == "1" + "0" * 5000 + "/3"


def test_a_violation_exits_with_1_and_can_be_replayed(monkeypatch):
    true = Triangulation.homogeneous_centroid.func
    monkeypatch.setattr(Triangulation, "homogeneous_centroid", property(lambda it: (2 * true(it)[0], *true(it)[1:])))
    result = run("verify", DEPOT, "--json", code=1)
    assert json.loads(result.stdout)["runs"][0]["claims"]["milp-1"]["violated"] == 1
    assert "polytope = Polytope.from_vertices" in result.stderr
    assert "VIOLATED" in run("verify", DEPOT, code=1).stdout


def test_the_time_limit_exits_with_3_and_keeps_a_point():
    [result] = json.loads(run(*ENDLESS, "--json", "--time-limit", "1", code=3).stdout)["runs"]
    assert result["status"] == "time_limit"
    assert sum(map(int, result["x"].values())) <= int(result["upper_bound"])


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_point():
    screen, terminal = os.openpty()
    command, shown = [sys.executable, "-m", "exacticm", *ENDLESS, "--json", "--time-limit", "60"], b""
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        # A shell's background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(terminal)
        while b"milp: best" not in shown:
            shown += os.read(screen, 4096)
        child.send_signal(signal.SIGINT)
        [result] = json.loads(child.communicate()[0])["runs"]
    os.close(screen)
    assert (child.returncode, result["status"], sorted(result["x"])) == (130, "interrupted", ["x", "y"])


def test_a_certificate_is_written_checked_and_rejected_for_another_problem():
    run("solve", DEPOT, "--method", "centroid", "--certificate", "proof.json")
    assert run("check", DEPOT, "proof.json").stdout.startswith("accepted: optimal\nobjective = 581934")
    Path("wider.toml").write_text(Path(DEPOT).read_text().replace("350^2", "360^2"))
    assert run("check", "wider.toml", "proof.json", code=1).stderr.startswith("rejected: fact ")
    assert json.loads(run("check", "wider.toml", "proof.json", "--json", code=1).stdout)["accepted"] is False
    assert sorted(os.listdir()) == ["proof.json", "steep.toml", "wider.toml"]


def test_vipr_is_written_for_a_linear_problem():
    run("solve", STAMPS, "--certificate", "proof.VIPR")
    assert "RTP range 4307 4307" in Path("proof.VIPR").read_text()


def test_a_run_with_nothing_to_certify_leaves_the_old_file_alone():
    Path("proof.json").write_text("old")
    result = run("solve", DEPOT, "--certificate", "proof.json", "--time-limit", "0", code=3)
    assert "no certificate was written" in result.stderr
    assert Path("proof.json").read_text() == "old"


def test_polytope_tells_bounded_empty_and_unbounded_apart():
    def facts(*rows):
        Path("p.ine").write_text("\n".join(["begin", f"{len(rows)} 3 rational", *rows, "end"]))
        assert run("polytope", "p.ine").stdout
        return json.loads(run("polytope", "p.ine", "--json").stdout)

    triangle = facts("0 1 0", "0 0 1", "1 -1 -1/3")
    assert [triangle[key] for key in ("status", "dimension", "volume", "centroid")] == [
        "bounded",
        2,
        "3/2",
        ["1/3", "1"],
    ]
    assert (triangle["lattice_width"], triangle["direction"], len(triangle["facets"])) == ("1", ["1", "0"], 3)
    assert facts("0 1 0", "-1 -1 0")["status"] == "empty"
    assert facts("0 1 0")["status"] == "unbounded"


@pytest.mark.parametrize(
    ("name", "head", "line"),
    [
        ("big.lp", "Minimize\n", " + x{}\n"),
        ("big.mps", "NAME big\nROWS\n N obj\nCOLUMNS\n", " x{} obj 1\n"),
        ("big.toml", 'minimize = "unread("\n[integer]\n', "x{} = [0, 1]\n"),
    ],
)
def test_a_huge_model_is_refused_before_the_faults_further_on_are_reached(name, head, line):
    Path(name).write_text(head + "".join(map(line.format, range(2100))))
    assert "too large for an exact method" in run("solve", name, code=2).stderr


def test_names_stay_text_in_the_terminal():
    Path("names.toml").write_text('minimize = "0"\n[integer]\n"[bold]a\\u001b[2J" = [1, 1]\n')
    for command in ("solve", "verify"):
        assert "  [bold]a\\x1b[2J = 1" in run(command, "names.toml").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.toml"], "absent.toml"),
        (["solve", DEPOT, "--time-limit", "soon"], "time_limit: 'soon' is not a number"),
        (["solve", DEPOT, "--certificate", "p.vipr"], "VIPR is for linear problems"),
        (["solve", DEPOT, "--certificate", "absent/p.json"], "folder does not exist"),
        (["solve", "steep.toml", "--certificate", "steep.toml"], "it is the input file"),
        (["check", DEPOT, DEPOT], "not a certificate"),
        (["verify", DEPOT, "--threshold", "1/2"], "between 0 and 1/3"),
        (["verify", DEPOT, "--epsilon", "-1"], "epsilon must be at least 0"),
        (["verify", str(EXAMPLES / "servers.toml"), "--delta", "max"], "'speed' is continuous"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(arguments, message):
    result = run(*arguments, code=2)
    assert (result.stdout, result.stderr.count("\n")) == ("", 1)
    assert message in result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes")
@pytest.mark.parametrize("command", ["solve", "verify"])
def test_a_closed_pipe_is_not_taken_for_a_violation(command):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "exacticm", command, DEPOT], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_solve_imports_nothing_heavy():
    script = (
        f"import sys, exacticm.cli as c; c.commands(['solve', {DEPOT!r}], standalone_mode=False); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "flint" in loaded
    assert not {"sympy", "rich", "hypothesis", "matplotlib", "numpy", "multiprocessing", "exacticm.geometry"} & set(
        loaded
    )


def test_verify_suggests_the_extensions_of_polytopes_too(tmp_path):
    (path := tmp_path / "b.poly").write_text("")
    result = CliRunner().invoke(commands, ["verify", str(path)])
    assert result.exit_code == 2
    assert "rename it to end in .toml, .lp, .mps, .ine or .ext" in result.stderr


def test_the_description_of_each_claim_fits_its_column():
    assert max(map(len, CLAIMS.values())) <= 26
