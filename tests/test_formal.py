"""Coq's word counts only if Coq ran and nothing was assumed, and the reproduction's summary says no more than that.

`make formal` checks the real proofs. These tests plant faults in a small folder of the same shape.
"""

import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from proofs.__main__ import main as reproduce
from proofs.formal import coq
from proofs.formal.__main__ import main as formal
from proofs.harness.verdicts import Finding, Statement
from proofs.paper import NUMBERED, STATEMENTS

ROOT = Path(__file__).parents[1]
CLAIM = "Definition Claim : Prop := forall n : nat, n = n.\n"
PROOF = "Theorem claim : Claim. Proof. intros n; reflexivity. Qed.\n"

needs_coq = pytest.mark.skipif(not coq.is_installed(), reason="Coq is not installed")


@pytest.fixture
def plant(monkeypatch, tmp_path):
    def write(proof, statement=CLAIM):
        (tmp_path / "Statement.v").write_text(statement)
        (tmp_path / "Proof.v").write_text(f"Require Import Statement.\n{proof}\n")
        monkeypatch.setattr(coq, "FOLDER", tmp_path)

    return write


@needs_coq
def test_a_proof_from_the_axioms_of_the_reals_is_accepted_and_leaves_no_file(plant, tmp_path, capsys):
    plant(f"{PROOF}Require ClassicalDedekindReals. Definition decide := ClassicalDedekindReals.sig_not_dec.")
    formal()
    assert "\n  Claim\n" in capsys.readouterr().out
    assert {path.name for path in tmp_path.iterdir()} == {"Statement.v", "Proof.v"}


FAULTS = {
    "admitted": ("Theorem claim : Claim. Admitted.", "admitted.*: claim$"),
    "admitted and unused": (f"{PROOF}Module Far. Lemma spare : False. Admitted. End Far.", ": Far.spare$"),
    "axiom": ("Axiom wish : Claim. Theorem claim : Claim. Proof. exact wish. Qed.", "axioms.*: wish$"),
    "library axiom": (f"{PROOF}Require Classical_Prop. Definition either := Classical_Prop.classic.", "classic$"),
    "endless recursion": (f"{PROOF}Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n.", ": loop$"),
    "wrong proof": ("Theorem claim : Claim. Proof. exact I. Qed.", "coqc Proof.v"),
    "no proof": ("", "claim was not found"),
    "proof of something else": ("Definition Claim := True. Theorem claim : Claim. exact I. Qed.", "Statement.Claim"),
}


@needs_coq
@pytest.mark.parametrize(("proof", "reason"), FAULTS.values(), ids=FAULTS)
def test_a_planted_fault_is_rejected(plant, proof, reason):
    plant(proof)
    with pytest.raises(SystemExit, match=reason):
        formal()


def test_without_coq_the_command_fails_and_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match=r"apt-get install .*coq"):
        formal()


def test_the_claims_are_those_that_the_docs_list_and_the_summary_cites():
    page = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    claims = coq.claims(coq.FOLDER)
    assert claims == re.findall(r"^\| `([A-Z]\w+)` \|", page, re.MULTILINE)
    assert {numbered.coq for numbered in NUMBERED} - {""} <= set(claims)


@pytest.fixture
def run(monkeypatch, tmp_path):
    """The command, with each row's finding given rather than computed."""

    def invoke(*arguments, failing=""):
        verdicts = {"theorem-1": "refuted", "observation-2": "corrected", failing: "failed"}
        monkeypatch.setattr(Statement, "judge", lambda row, _: Finding(verdicts.get(row.id, "tested"), "seen", 1234))
        monkeypatch.setattr("proofs.__main__._draw", lambda findings, folder: [])
        result = CliRunner(env={"COLUMNS": "80"}).invoke(reproduce, ["--out", str(tmp_path / "out"), *arguments])
        rows = [re.split(r" {2,}| (?=proofs/)", line) for line in result.stdout.splitlines()[-10:]]
        return result, {name: rest for name, *rest in rows}

    return invoke


def test_one_screen_ends_with_the_numbered_statements_and_the_report_has_the_rest(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result, table = run()
    assert result.exit_code == 0
    assert len(result.output.splitlines()) <= 24
    assert all(len(line) <= 80 for line in result.output.splitlines() if "report.txt" not in line)
    assert [int(name.split()[1]) for name in table] == list(range(1, 11))
    assert table["Lemma 6"] == ["tested", "1,234 cases", "proofs/statements/lemma_6.py"]
    assert table["Theorem 1"] == ["refuted", "symbolic", "proofs/statements/theorem_a.py"]
    assert all(evidence != "Coq" and (ROOT / file).is_file() for _, evidence, file in table.values())
    assert "nothing is machine-checked" in result.stdout
    for text in ((tmp_path / "out" / "report.txt").read_text(encoding="utf-8"), run("--details")[0].stdout):
        assert re.findall(r"^([\w-]+) +\w+, 1,234 cases$", text, re.MULTILINE) == list(STATEMENTS)
        assert text.splitlines()[-10:] == result.stdout.splitlines()[-10:]


def test_a_failed_step_fails_its_statement(run):
    result, table = run("--no-coq", failing="lemma-5-ball")
    assert (result.exit_code, table["Lemma 5"][:2]) == (1, ["failed", "lemma-5-ball"])


@needs_coq
def test_only_what_coq_has_checked_in_this_run_is_called_so(run, plant):
    statement = "Definition Observation_4 : Prop := True.\n"
    plant("Theorem observation_4 : Observation_4. exact I. Qed.", statement)
    assert [name for name, row in run()[1].items() if row[1] == "Coq"] == ["Observation 4"]
    assert run("--no-coq")[1]["Observation 4"][:2] == ["proved", "symbolic"]
    plant("Theorem observation_4 : Observation_4. Admitted.", statement)
    result, table = run()
    assert (result.exit_code, table["Observation 4"][:2]) == (1, ["failed", "rejected by Coq"])
