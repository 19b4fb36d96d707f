"""Answers as Coq theorems. Coq itself is the judge, so the tests that run it are skipped without `coqc`."""

import json
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import exacticm as icm
from exacticm.certificate import document as typed
from exacticm.certificate.checker import verify
from exacticm.certificate.coq.single_points import without_points
from exacticm.certificate.facts import Facts
from exacticm.cli import main
from exacticm.model.problem import model_of
from tests.auto.models import lot_sizing
from tests.auto.steering import steer

needs_coq = pytest.mark.skipif(shutil.which("coqc") is None, reason="Coq is not installed")
BOX, FREE = [-10, 10], ["-inf", "inf"]
NAMES = ["fun", "R", "Rabs", "α", "_", "claim", "x[1,2]", "x[1;2]", '*) Axiom a : False. (* "', "x'"]
PROBLEMS = {
    "disc": {"minimize": "(x - 7)^2 + y", "subject_to": ["x^2 + y^2 <= 20"], "integer": {"x": BOX, "y": BOX}},
    "nothing": {"minimize": "-1/3"},
    "infeasible": {"minimize": "0", "subject_to": ["2*a + 2*b == 1"], "integer": {"a": FREE, "b": FREE}},
    "rounded": {"maximize": "x - y", "subject_to": ["1 <= x + y < 3"], "integer": {"x": [0, "7/3"], "y": [-0.5, 9]}},
    "kinks": {
        "maximize": "min(x, y, 7 - x - y) - abs(-3) - abs(x - y) - abs(2*y - 2*x) + 2^-2",
        "integer": {"x": FREE, "y": FREE},
    },
    "powers": {
        "minimize": "(x + y)^3 + (max(x - 1, 0)^3 + (y - 1/3)^2)^3 - 90*x",
        "subject_to": ["x + y >= 1"],
        "integer": {"x": BOX, "y": BOX},
    },
    "mixed": {
        "minimize": "s + (t - 2.25)^2",
        "subject_to": ["s == (x - t)^2 + x/7"],
        "integer": {"x": BOX},
        "continuous": {"s": FREE, "t": FREE},
    },
    "periodic": {"minimize": "(a - b - 1/3)^2", "integer": {"a": FREE, "b": FREE}},
    "long_period": {
        "minimize": "(2*x + 2)^4 + abs(2*y - 3*x - 3*z + 3/2)",
        "integer": {"x": BOX, "y": FREE, "z": FREE},
    },
    "points": {"minimize": "(x^2 + y^2 + 1)^2 - 30*x", "integer": {"x": BOX, "y": BOX}},
    "chords": {
        "minimize": " + ".join(f"(x{i} - {i}/7 - x{(i + 1) % 5}/2)^4" for i in range(5)),
        "integer": {f"x{i}": BOX for i in range(5)},
    },
    "names": {"minimize": "fun + R + Rabs + α + _ + claim", "integer": dict.fromkeys(NAMES, (1, 2))},
}


def solve(folder, problem, target="proof.v"):
    """Return the command's exit code, and the text of its proof if it wrote one."""
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in problem.items() if key[0] in "ms"]
    for kind in ("integer", "continuous"):
        lines += [f"[{kind}]", *(f"{json.dumps(x)} = {json.dumps(ends)}" for x, ends in problem.get(kind, {}).items())]
    (folder / "problem.toml").write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(SystemExit) as end:
        main(["solve", str(folder / "problem.toml"), "--certificate", str(folder / target)])
    return end.value.code, (folder / target).read_text() if (folder / target).exists() else None


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """One whole file, compiled as a user would. Its checker then serves the other proofs, which saves time."""
    folder = tmp_path_factory.mktemp("coq")
    _, text = solve(folder, PROBLEMS["disc"], "whole.v")
    run = subprocess.run(["coqc", "whole.v"], cwd=folder, capture_output=True, text=True)
    return folder, text, run


def verdicts(folder, texts):
    """Return Coq's complaint about each text, which is empty if it proves its claim."""
    script = 'Require whole. Set Warnings "-all".\n'
    for name, text in texts.items():
        start, end = text.index("(* Polynomials with"), text.index("(* The problem once more")
        short = f"{text[:start]} Import whole.Evidence. {text[end:]}".replace("Print Assumptions answer.", "")
        (folder / f"{name}.v").write_text(short)
        script += f'Module {name}. Load "{name}". Check answer : claim. End {name}. Locate Library Reals.\n'
    run = subprocess.run(["coqtop", "-q"], input=script, cwd=folder, text=True, stdout=-1, stderr=subprocess.STDOUT)
    replies = run.stdout.split("has been loaded")[:-1]
    return {name: reply.partition("Error:")[2] for name, reply in zip(texts, replies, strict=True)}


@needs_coq
def test_coq_accepts_the_file_with_only_the_axioms_of_the_reals(library):
    _, text, run = library
    assert (run.returncode, run.stderr) == (0, "")
    axioms = set(re.findall(r"^[\w.]*\.(\w+)", run.stdout, re.MULTILINE))
    assert axioms == {"sig_forall_dec", "functional_extensionality_dep"}
    head = text[: text.index("Nothing below has to be read")]
    assert "x^2 + y^2 <= 20." in head and "objective x y = 7" in head and "Evidence" not in head


@needs_coq
def test_coq_accepts_each_kind_of_problem(library, tmp_path):
    texts = {name: solve(tmp_path, problem, f"{name}.v")[1] for name, problem in PROBLEMS.items()}
    assert verdicts(library[0], texts) == dict.fromkeys(PROBLEMS, "")


@needs_coq
def test_coq_accepts_a_proof_with_gomory_cuts(library, tmp_path, monkeypatch):
    steer(monkeypatch, cuts=True)
    problem = lot_sizing(1, 4)
    problem["minimize"] += " + (x0 - 3*y1)^2/9 + s2^2"
    problem["continuous"] = dict.fromkeys(problem["continuous"], (0, "inf"))
    _, text = solve(tmp_path, problem)
    assert "(Either " in text[text.index("(* The problem once more") :]
    assert verdicts(library[0], {"cuts": text}) == {"cuts": ""}


@needs_coq
def test_coq_rejects_a_wrong_claim_a_changed_problem_and_a_damaged_proof(library):
    folder, text, _ = library
    head, proof = text.split("(* Nothing below")

    def changed(*pairs):
        result = text
        for old, new in pairs:
            assert old in result
            result = result.replace(old, new)
        return result

    worse = [("IZR (-2) in", "IZR (-1) in"), ("x y = 7", "x y = 8"), ("7 <= objective", "8 <= objective")]
    texts = {
        "untouched": text,
        "claim": changed(*worse),
        "claim_and_copy": changed(*worse, (":=\n  Num 7.", ":=\n  Num 8."), ("(-2)%Q", "(-1)%Q")),
        "point": changed(("IZR 4 in", "IZR 3 in")),
        "problem": changed(("<= 20.", "<= 30.")),
        "problem_and_copy": changed(("<= 20.", "<= 30."), ("(Num 20)", "(Num 30)")),
        "damaged": head + "(* Nothing below" + re.sub(r"\(Use (\d+) (\d+)", r"(Use \1 9\2", proof, count=1),
    }
    complaints = verdicts(folder, texts)
    assert complaints.pop("untouched") == ""
    assert all(complaint and "Syntax error" not in complaint for complaint in complaints.values()), complaints


def test_names_cannot_leave_their_comments_or_meet_each_other(tmp_path):
    _, text = solve(tmp_path, PROBLEMS["names"])
    head = text[: text.index("(* Nothing below")]
    code = re.sub(r"\(\*.*?\*\)", "", head, flags=re.DOTALL)
    assert text.isascii() and '"' not in head and "*)" not in code and "Axiom " not in code
    assert len(set(re.findall(r"let (\S+) :=", code))) == len(NAMES)


@pytest.mark.parametrize(
    ("objective", "named"),
    [
        ("exp(x)", "the function exp"),
        ("x + 0*log(x)", "the function log"),
        ("x^1.5", "'x^1.5'"),
        ("x + 1/x - 1/x", "division by a variable"),
        ("x^-2", "negative power"),
    ],
)
def test_other_formulas_are_refused_by_name_before_solving(tmp_path, capsys, objective, named):
    assert solve(tmp_path, {"minimize": objective, "integer": {"x": [0, 5]}}) == (2, None)
    printed = capsys.readouterr()
    assert named in printed.err and not printed.out


@pytest.mark.parametrize(("objective", "status"), [("t", "unbounded"), ("t^4 - 3*t", "approximate")])
def test_an_answer_without_a_theorem_is_still_printed(tmp_path, capsys, objective, status):
    assert solve(tmp_path, {"minimize": objective, "continuous": {"t": FREE}}) == (2, None)
    printed = capsys.readouterr()
    assert printed.out.startswith(status) and f"an answer that is {status}" in printed.err


def test_a_file_name_that_coqc_would_not_take_is_refused(tmp_path, capsys):
    assert solve(tmp_path, PROBLEMS["disc"], "my-proof.v") == (2, None)
    assert "my-proof.v" in capsys.readouterr().err


def test_a_dense_quadratic_is_proved_without_enumeration(tmp_path):
    rows = [
        " + ".join(f"{(i * j * j + 3 * i + 5 * j + 4 * (i == j)) % 7 - 3}*x{j}" for j in range(7)) for i in range(9)
    ]
    objective = " + ".join(f"({row} - {i}/3)^2" for i, row in enumerate(rows))
    problem = {"minimize": objective, "integer": {f"x{j}": BOX for j in range(7)}}
    assert '"enumerate"' in solve(tmp_path, problem, "proof.json")[1]
    assert "Theorem answer : claim." in solve(tmp_path, problem)[1]


@pytest.mark.parametrize("constraints", [[], ["(x - y)^2 + y^2 <= 1"], ["x + 2*y == 2"]])
def test_single_points_become_combinations_that_the_checker_accepts(constraints):
    objective, box = "((x - 1/3)^2 + abs(y - 1))^3 + max(x, -y)^1", {"x": (0, 1), "y": (0, 1)}
    problem = icm.Problem(minimize=objective, subject_to=constraints, integer=box)
    model, proof = model_of(problem), typed.read_document(icm.solve(problem, certificate=True).certificate)

    def pinned(point, splits):
        """List the box by splits at -1, 0 and 1, in which each end is refuted by a bound."""
        if (k := len(point)) == 2:
            return [typed.SinglePoint(point, splits)]
        axis, depth = [int(j == k) for j in range(2)], splits[-1] + 1 if splits else 0
        return [
            *(typed.Split(axis, -1), typed.Combination([(2 * k, 1)], [(depth, 1)])),
            *(typed.Split(axis, 0), *pinned([*point, 0], [*splits, depth, depth + 1])),
            *(typed.Split(axis, 1), *pinned([*point, 1], [*splits, depth + 1, depth + 2])),
            typed.Combination([(2 * k + 1, 1)], [(depth + 2, 1)]),
        ]

    bounds = [typed.Stated("given", row) for row in ([0, 1], [1, -1], [0, 0, 1], [1, 0, -1])]
    listed = replace(proof, facts=bounds, steps=pinned([], []))
    combined = without_points(Facts(model, proof.variables, proof.terms, proof.objective), listed)
    assert typed.SinglePoint not in map(type, combined.steps)
    assert verify(model, combined) == verify(model, listed)
