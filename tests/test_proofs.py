"""The reproduction gives the documented verdicts, and each kind of verdict can fail."""

import dataclasses
import itertools
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from click.testing import CliRunner
from gmpy2 import mpq
from hypothesis import strategies as st

from exacticm.audit import constants
from exacticm.audit.checks import bounded_by, not_applicable
from exacticm.audit.claims import branches, cuts
from exacticm.geometry.lattice import slices
from exacticm.oracles import formulas
from exacticm.paper import loop, rules, sieve, value_cuts
from exacticm.run.functions import Errors
from exacticm.run.steps import Why
from proofs.__main__ import main
from proofs.harness import algebra, hidden_dip, resisting
from proofs.harness.pieces import Pieces, Reply
from proofs.harness.planted import SHAPES, Planted
from proofs.harness.runs import Trial, keep_their_promise, values_alone, without_enumeration
from proofs.harness.search import search
from proofs.harness.verdicts import Effort, proved
from proofs.paper import STATEMENTS
from proofs.statements import (
    accuracy,
    induction,
    iteration_bound,
    lemma_5,
    observation_2,
    theorem_1_section_4,
    theorem_a,
)

QUICK = Effort(quick=True)


def test_a_quick_run_gives_the_verdicts_in_the_docs(tmp_path):
    run = CliRunner().invoke(main, ["--quick", "--no-coq", "--json", "--out", str(tmp_path)])
    assert run.exit_code == 0, run.output
    report = json.loads(run.stdout)
    page = (Path(__file__).parents[1] / "docs" / "paper.md").read_text(encoding="utf-8")
    documented = dict(re.findall(r"^\| `([\w-]+)` \| (proved|tested|corrected|refuted|failed) \|", page, re.MULTILINE))
    assert {claim["id"]: claim["verdict"] for claim in report["claims"]} == documented
    for claim in report["claims"]:
        assert (claim["instances"] is None) == (claim["verdict"] == "proved")
        assert claim["formula"]
        assert all(0 <= Fraction(ratio) <= 1 for ratio in claim["closest"].values())
        assert not claim["bodies"] or {"2", "3", "4"} <= set(claim["closest"])
    figures = set(map(Path, report["figures"]))
    assert {*figures, Path(report["report"])} == set(tmp_path.iterdir())
    assert {"tightness", "epsilon", "log-b", "hidden-dip", "lower-bound-2"} <= {path.stem for path in figures}
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in figures)
    shown = re.findall(r"^((?:Theorem|Observation|Lemma) \d+) +(\w+) .* proofs/", page, re.MULTILINE)
    assert [(line["statement"], line["verdict"]) for line in report["summary"]] == shown


def scaled(function, factor):
    return lambda *arguments: function(*arguments) * factor


def always(value):
    return lambda *arguments: value


ABOVE, BELOW = mpq(101, 100), mpq(99, 100)
FAULTS = [
    ("lemma-3-volume", branches, "least_volume", scaled(constants.least_volume, ABOVE), "violated"),
    ("lemma-3-volume", branches, "least_volume", scaled(constants.least_volume, BELOW), "should reach"),
    ("lemma-5", cuts, "is_small_shift", always(False), "should reach"),
    ("lemma-6", cuts, "centroid_share", scaled(constants.centroid_share, ABOVE), "violated"),
    ("lemma-9", cuts, "difference_share", scaled(constants.difference_share, ABOVE), "violated"),
    ("observation-7", branches, "flatness", scaled(constants.flatness, BELOW), "violated"),
    ("lemma-10", branches, "flatness", scaled(constants.flatness, BELOW), "violated"),
    ("lemma-5-ball", lemma_5, "SIGMA", sympy.pi**2 / 2, "V(5)"),
    ("lemma-5-slab", lemma_5, "SIGMA", 2 * algebra.SIGMA, "C/2"),
    ("section-3-delta", algebra, "SIGMA", 2 * algebra.SIGMA, "κ"),
    ("section-3-drop", rules, "sigma", scaled(rules.sigma, ABOVE), "max_delta"),
    ("accuracy", accuracy, "reported", lambda x, epsilon: hidden_dip.terms(x, 5 * epsilon), "each value"),
    ("accuracy", accuracy, "vee", lambda lean, x, epsilon: accuracy.reported(x, epsilon), "f ≥ ε"),
    ("observation-2", observation_2, "as_printed", observation_2.lattice_width, "wrong value"),
    ("slices", slices, "heights", always((1, 1)), "the repair"),
    ("iteration-bound", iteration_bound, "as_printed", always(1756), "printed number"),
    ("iteration-bound", constants, "most_iterations", always(8), "iteration-count is violated"),
    ("induction", induction, "SLOPE", 10**6, "legal"),
    ("induction", sieve.Sieve, "search", always(None), "subproblem is violated"),
    ("lemma-3", branches, "flatness", scaled(constants.flatness, mpq(3, 4)), "violated"),
    ("lemma-3", branches, "flatness", scaled(constants.flatness, ABOVE), "should reach"),
    ("lemma-5-integral", lemma_5, "swept", lambda sign, level, shift: shift, "the repair"),
    ("lemma-10-sharp", branches, "flatness", scaled(constants.flatness, BELOW), "violated"),
    ("lemma-10-sharp", branches, "flatness", scaled(constants.flatness, ABOVE), "should reach"),
    ("lemma-5-sharp", cuts, "_side", scaled(cuts._side, BELOW), "violated"),
    ("lemma-5-sharp", cuts, "_side", scaled(cuts._side, ABOVE), "should reach"),
    ("shifted-cut", cuts, "removed", scaled(cuts.removed, BELOW), "violated"),
    ("shifted-cut-centroid", cuts, "removed", scaled(cuts.removed, ABOVE), "should reach"),
    ("theorem-1", hidden_dip, "dip", scaled(hidden_dip.dip, 2), "every reply is legal"),
    ("theorem-1", hidden_dip, "dip", always(-1), "more than 2ε"),
    ("theorem-1", hidden_dip.HiddenDip, "steepness", Fraction(40), "every reply is legal"),
    ("hidden-dip-algebra", theorem_a, "dip", scaled(hidden_dip.dip, 2), "at a query"),
    ("hidden-dip-algebra", theorem_a, "terms", lambda x, m, *more: hidden_dip.terms(x, m / 4, *more), "far term"),
    ("hidden-dip", sieve.Sieve, "search", always(None), "every y"),
    ("lower-bound", resisting.Line, "slope", Fraction(1, 10), "stops short"),
    ("lower-bound", resisting.Resisting, "bound", 1000, "between the bounds"),
    ("theorem-1-exact", value_cuts.ValueCutter, "cut", always(Why.FORCED), "force no branch"),
    ("theorem-1-section-4", Planted, "least", Fraction(-100), "breaks the promise"),
    ("line-search", sieve.Sieve, "_reach", lambda self, anchor, point, most: most, "value-cut is violated"),
    ("accuracy-attained", Errors, "accepts", lambda errors, excess: excess is None or excess <= 0, "violated"),
    ("mixed-integer", formulas, "unit_direction", lambda vector: tuple(-x for x in vector), "violated"),
    ("methods", loop.Loop, "_solve", always(None), "optimal"),
]


@pytest.mark.parametrize(("name", "module", "part", "broken", "reason"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_a_fault_fails_the_statement(monkeypatch, name, module, part, broken, reason):
    monkeypatch.setattr(module, part, broken)
    finding = STATEMENTS[name].judge(QUICK)
    assert finding.verdict == "failed"
    assert reason in finding.detail


def test_the_iteration_bound_is_not_proved_for_thresholds_out_of_range():
    assert (
        dataclasses.replace(theorem_1_section_4.SECTION, threshold=algebra.t).iterations_suffice().verdict == "failed"
    )


@pytest.mark.parametrize("false", [algebra.t - 1, algebra.n - 1, 2 - algebra.n, sympy.pi - sympy.Rational(355, 113)])
def test_what_is_not_always_positive_is_not_called_so(false):
    assert not algebra.is_positive(false)


def below_fifty(number):
    return [bounded_by("lemma-3", "it is at most 50", mpq(number), mpq(50), None)]


def test_a_search_reports_the_smallest_counterexample():
    finding = search(st.integers(0, 1000), below_fifty, QUICK, 50)
    assert finding.verdict == "failed"
    assert finding.detail.startswith("on 51, lemma-3 is violated")


def test_a_search_counts_distinct_cases_and_repeats_itself():
    assert search(st.integers(0, 1000).map(lambda x: x % 3), below_fifty, QUICK, 50).instances == 3
    assert STATEMENTS["lemma-10"].judge(QUICK) == STATEMENTS["lemma-10"].judge(QUICK)


def test_a_run_that_enumerates_is_not_called_cheap():
    flat = Trial(Planted.drawn("kinked", 2, 15, 0), "milp", epsilon=1000, disguise=values_alone)
    assert "not within its bound" in keep_their_promise([flat], without_enumeration).detail


def test_no_evidence_is_a_failure():
    assert proved({}).verdict == "failed"
    assert search(st.integers(), lambda _: [not_applicable("lemma-3", "")], QUICK, 5).verdict == "failed"


def test_an_error_fails_one_statement_and_sets_the_exit_code(monkeypatch, tmp_path):
    monkeypatch.setattr(cuts, "centroid_share", lambda n, scale: 1 // 0)
    run = CliRunner().invoke(main, ["--quick", "--out", str(tmp_path), "lemma-6", "slices"])
    assert run.exit_code == 1
    assert re.search(r"lemma-6 +failed.*ZeroDivisionError.*slices +corrected.*authors'", run.stdout, re.DOTALL)


def test_the_text_fits_80_columns_and_shows_what_a_row_rests_on(tmp_path):
    run = CliRunner(env={"COLUMNS": "80"}).invoke(main, ["--quick", "--out", str(tmp_path), "lemma-9", "theorem-1"])
    text = run.stdout.split("Figures:")[0]
    assert max(map(len, text.splitlines())) <= 80
    assert re.search(r"tests +vol.*assumes +the Brunn.*closest .* for n = 4.*theorem-1 +refuted", text, re.DOTALL)


@pytest.mark.parametrize(
    ("point", "value", "direction", "is_legal"),
    [
        ((1, 0), 9, (1, 0), True),
        ((1, 0), 8, (1, 0), False),
        ((1, 0), 10, (10, 3), False),
        ((1, 0), 10, (0, 0), False),
        ((0, 0), 0, (0, 0), True),
        ((0, 0), 0, (10, 1), False),
    ],
)
def test_a_reply_is_legal_only_as_the_paper_says(point, value, direction, is_legal):
    f = Pieces([(0, (10, 1)), (0, (-10, -1))])
    assert f.admits(Reply(point, value, direction), 1, Fraction(1, 10)) is is_legal


@pytest.mark.parametrize("shape", SHAPES)
def test_a_planted_optimum_is_that_of_enumeration(shape):
    for n, side in ((1, 30), (2, 9), (3, 4)):
        problem, points = Planted.drawn(shape, n, side, 0), itertools.product(range(side + 1), repeat=n)
        values = [problem.f(x)[0] for x in points if not problem.is_constrained or problem.g(x)[0] <= 0]
        assert min(values, default=None) == problem.least


def test_the_resisting_oracle_hides_one_minimizer_from_bisection():
    oracle = resisting.Resisting(2, 6)
    for point in ((0, 3), (0, 1), (0, 0), (1, 3), (1, 1)):
        oracle(point)
    assert len(oracle.replies) == oracle.bound - 1
    f = oracle.exhibit(oracle.live_point())
    assert [x for x in itertools.product(range(7), repeat=2) if f(x) <= 0] == [oracle.live_point()]


def test_an_interrupt_that_extremal_absorbs_gives_no_verdict(monkeypatch):
    calls, real = itertools.count(), branches.small_is_flat

    def interrupted(region, width):
        if next(calls) == 15:
            raise KeyboardInterrupt
        return real(region, width)

    monkeypatch.setattr(branches, "small_is_flat", interrupted)
    with pytest.raises(KeyboardInterrupt):
        STATEMENTS["lemma-3"].judge(QUICK)


def test_an_interrupted_run_gives_no_verdict(monkeypatch, tmp_path):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(loop, "slices", interrupt)
    run = CliRunner().invoke(main, ["--quick", "--out", str(tmp_path), "methods"])
    assert (run.exit_code, run.stdout) == (130, "")


def test_bad_arguments_are_refused_before_any_work(tmp_path):
    (tmp_path / "file").touch()
    for arguments in (["lemma-11"], ["--out", str(tmp_path / "file" / "folder")]):
        assert CliRunner().invoke(main, arguments).exit_code == 2
