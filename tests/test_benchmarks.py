"""The benchmarks' families are reproducible, and their judge rejects wrong answers. Nothing here is timed."""

import itertools
import json
import sys
from contextlib import closing, nullcontext
from dataclasses import replace
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from benchmarks import folders, formulas, reference, summaries, tables
from benchmarks.__main__ import main
from benchmarks.families import FAMILIES, generate
from benchmarks.judge import judge
from benchmarks.problems import Answer, Case, Function, Program, Volume, Width, question_from_json, question_to_json
from benchmarks.process import Attempt, Process
from benchmarks.results import Part, Trial, load, record, store
from benchmarks.runner import fastest, gives_up
from benchmarks.sections import SECTIONS, Cell
from benchmarks.solvers import ROOT, SOLVERS, ours
from benchmarks.worker import empty_caches

BIG = 10**18
# Minimize x + y where 2x + 3y >= 5·BIG. A float cannot tell the answers below apart.
COVER = Program(Function((1, 1, 0)), (Function((-2, -3, 5 * BIG)),), low=0, high=BIG)
SLACK = replace(COVER, constraints=(Function((-2, -3, 3 * BIG)),))
TRIANGLE = Volume(((-1, 0, 0), (0, -1, 0), (1, 1, -3)))


def outcome(case, answer, *others):
    return judge(case, dict(enumerate((answer, *others))))[0][0]


def at_point(*point, **fields):
    return Answer("optimal", sum(point), point, **fields)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_depends_on_its_seed_alone_and_survives_json(family):
    case = generate(family, 3, 1000, 0)
    assert case == generate(family, 3, 1000, 0) != generate(family, 3, 1000, 1)
    assert question_from_json(json.loads(json.dumps(question_to_json(case.question)))) == case.question


@pytest.mark.parametrize("family", FAMILIES)
def test_our_answer_passes_and_a_changed_one_does_not(family):
    case = generate(family, 2, 1000, 0)
    answer = ours.solve(case.question, nullcontext)
    assert outcome(case, answer) in ("right", "close")
    changed = replace(answer, point=(answer.point[0] + 2, answer.point[1])) if answer.point else at_point(0, 0)
    assert outcome(case, changed, answer) == "wrong"


def test_sections_name_known_families_and_solvers():
    for section in SECTIONS.values():
        assert {cell.family for cell in section.cells} <= set(FAMILIES)
        assert set(section.solvers) <= set(SOLVERS)


@pytest.mark.parametrize(
    "answer",
    [
        at_point(0, BIG - 1),
        at_point(0, BIG - 1, floating=True),
        at_point(-3, BIG + 2),
        at_point(1, BIG),
        at_point(BIG),
        at_point(0, BIG, lower_bound=BIG + 1),
        Answer("optimal", BIG - 1, (0, BIG)),
        Answer("optimal", BIG),
        Answer("infeasible"),
    ],
)
def test_a_wrong_answer_is_rejected_beside_the_right_one(answer):
    verdicts = judge(Case(SLACK), {"wrong": answer, "right": at_point(0, BIG)})
    assert [verdict for verdict, _ in verdicts.values()] == ["wrong", "right"]


def test_a_fractional_point_needs_a_continuous_variable():
    answer = at_point(1, BIG - Fraction(2, 3))
    assert outcome(Case(SLACK), answer) == "wrong"
    assert outcome(Case(replace(SLACK, continuous=1)), answer) == "right"


def test_only_floating_answers_to_mixed_programs_get_a_tolerance():
    case = Case(replace(COVER, continuous=1))
    assert outcome(case, at_point(BIG, BIG - 1, floating=True)) == "close"
    assert outcome(case, at_point(BIG, BIG // 2, floating=True)) == "wrong"
    assert outcome(case, at_point(BIG, BIG - 1)) == "wrong"
    assert outcome(case, replace(at_point(BIG, BIG - 1), status="approximate")) == "wrong"


def test_what_is_known_of_a_case_convicts_a_lone_solver():
    assert outcome(Case(SLACK, BIG), at_point(1, BIG)) == "wrong"
    assert outcome(Case(SLACK, feasible=True), Answer("infeasible")) == "wrong"
    assert outcome(Case(SLACK), Answer("unbounded")) == "failed"


def test_a_width_must_be_attained_and_least():
    case = Case(Width(((0, 0), (5, 0), (0, 2))), 2)
    assert outcome(case, Answer("optimal", 2, (0, 1))) == "right"
    for width, direction in ((5, (1, 0)), (2, (1, 0)), (0, (0, 0)), (1, (0, Fraction(1, 2)))):
        assert outcome(case, Answer("optimal", width, direction)) == "wrong"


def test_a_volume_must_match_the_reference_or_the_majority():
    right, wrong = Answer("optimal", Fraction(9, 2), (1, 1)), Answer("optimal", 9, (1, 1))
    known = Case(TRIANGLE, Fraction(9, 2), (1, 1))
    assert outcome(known, right, wrong, wrong) == outcome(Case(TRIANGLE), right, right, wrong) == "right"
    assert outcome(known, wrong) == outcome(Case(TRIANGLE), wrong, right) == "wrong"
    assert outcome(known, replace(right, point=(1, Fraction(1, 2)))) == "wrong"


@pytest.mark.parametrize("family", ["quadratic", "1-norm", "max-norm", "quartic", "exp", "log-sum-exp"])
def test_the_reference_optimum_is_the_least_in_the_box(family):
    for seed in range(3):
        case = generate(family, 3, 8, seed)
        assert case.value == min(map(case.question.objective, itertools.product(range(9), repeat=3)))


def test_the_boxed_references_agree_with_enumeration():
    for seed in range(3):
        case = generate("boxed", 3, 1, seed)
        assert case.value == min(map(case.question.objective, itertools.product(range(-3, 4), repeat=3)))
        case = generate("log", 3, 8, seed)
        points = [x for x in itertools.product(range(9), repeat=3) if sum(x) <= 8]
        assert case.value == min(map(case.question.objective, points))


def test_a_formula_is_evaluated_exactly_or_not_at_all():
    assert formulas.evaluate("-in^2 + 0.1*max(in, 1e1) / 3", {"in": Fraction(2)}) == Fraction(-11, 3)
    assert abs(formulas.evaluate("exp(log(9)/2) + 8^(1/3) - sqrt(25)", {})) < formulas.ROUNDING
    for text in ("sin(1)", "y", "2 x", "1 % 2"):
        with pytest.raises(formulas.Unsupported):
            formulas.evaluate(text, {})


def test_the_references_give_known_values():
    assert reference.frobenius_number([6, 9, 20]) == 43
    assert reference.lattice_width([(0, 0), (1, 2), (2, 1)]) == 2
    assert reference.moments([*TRIANGLE.rows, (2, 2, -6), (1, 0, -7)]) == (Fraction(9, 2), [Fraction(9, 2)] * 2)


def test_a_worker_answers_and_a_dead_one_is_reported():
    case = generate("fat", 2, 10, 0)
    with closing(Process(SOLVERS["exacticm"].command(), case.question)) as process:
        assert outcome(case, process.attempt(case.question, 60).answer) == "right"
        assert process.attempt(generate("fat", 40, 10**6, 0).question, 0.001).answer is None
    dead = Process([sys.executable, "-c", ""], case.question)
    assert outcome(case, dead.attempt(case.question, 60).answer) == "failed"


def test_the_baseline_is_the_other_checkout(tmp_path):
    (tmp_path / "exacticm").mkdir()
    (tmp_path / "exacticm" / "__init__.py").write_text(
        "class InputError(Exception): ...\nResult = Problem = None\ndef milp(*a, **k): raise InputError('other')"
    )
    question = generate("fat", 2, 10, 0).question
    with closing(Process(SOLVERS["exacticm@baseline"].command(tmp_path), question)) as process:
        assert process.attempt(question, 60).answer.status == "refused: other"
    assert SOLVERS["exacticm"].command(tmp_path)[-1] == str(ROOT)


@pytest.mark.parametrize(("seeds", "verdict"), [("T", False), ("TT", True), ("aTaT", False), ("TaT", True)])
def test_a_solver_gives_up_when_most_seeds_time_out(seeds, verdict):
    assert gives_up([{"answer": None if seed == "T" else {}} for seed in seeds]) == verdict


def test_quick_solves_are_repeated_in_turn_and_the_least_time_is_kept():
    turns = []

    def process(name, *seconds, answered=True):
        attempts = (Attempt(Answer("optimal") if answered else None, each, None) for each in seconds)
        return SimpleNamespace(attempt=lambda *_: turns.append(name) or next(attempts))

    processes = {"a": process("a", 0.3, 0.1, 0.2), "b": process("b", 0.4, 0.9, 0.3), "s": process("s", 0.6)}
    best = fastest(processes | {"t": process("t", 0.1, answered=False)}, None, 1, 3)
    assert [best[name].seconds for name in processes] == [0.1, 0.3, 0.6]
    assert "".join(turns) == "abstabab"


def test_a_solve_leaves_nothing_in_a_cache_for_the_next(monkeypatch):
    remembered = cache(abs)
    monkeypatch.setattr("exacticm.meter.remembered", remembered, raising=False)
    remembered(1)
    empty_caches()
    assert remembered.cache_info().currsize == 0


def race(our_seconds, other="isl", **fields):
    cell = Cell("fat", 4, 6)
    trials = [Trial(cell, "exacticm", 0, "right", seconds=our_seconds), Trial(cell, other, 0, limit=10, **fields)]
    return Part(SECTIONS["linear"], trials)


def test_a_ratio_against_a_timeout_is_only_a_bound():
    part = race(4, outcome="timeout")
    mine, theirs = (part.series(part.cells[0], name) for name in part.solvers)
    assert (tables.ratio(theirs, mine), tables.ratio(mine, theirs)) == ("≥ 2.5", "≤ 0.4")
    assert summaries.peer_table({"linear": part}).rows[0][2:7] == ["1", "1", "0", "0", "-"]


@pytest.mark.parametrize(("peer", "losses"), [("right", 1), ("wrong", 0)])
def test_a_faster_peer_wins_only_if_it_is_right(peer, losses):
    assert len(summaries.loss_table({"linear": race(2, outcome=peer, seconds=1)}).rows) == losses


@pytest.mark.parametrize(("seconds", "listed"), [(1.1, 0), (1.3, 1)])
def test_a_slowdown_is_listed(seconds, listed):
    part = race(seconds, "exacticm@baseline", outcome="right", seconds=1)
    assert len(summaries.slowdown_table({"linear": part}).rows) == listed


def test_answers_saved_apart_are_judged_together(tmp_path):
    section = SECTIONS["linear"]
    case = section.case(cell := section.cells[0], 0)
    centre = (cell.side // 2,) * 2

    def save(solver, answer, asked=case):
        store(tmp_path, section, solver, cell, [record(asked, 2, Attempt(answer, 1, None))], {})
        return {trial.solver: trial.outcome for trial in load(tmp_path)["linear"].trials}

    assert save("isl", Answer("optimal", case.question.objective(centre), centre)) == {"isl": "right"}
    assert save("exacticm", ours.solve(case.question, nullcontext)) == {"isl": "wrong", "exacticm": "right"}
    with pytest.raises(ValueError, match="has changed since it was given to z3"):
        save("z3", None, section.case(cell, 1))


@pytest.fixture(autouse=True)
def _interpreter_limits():
    """The benchmarks' command raises two limits of the interpreter, on which other tests rely."""
    recursion, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    yield
    sys.setrecursionlimit(recursion)
    sys.set_int_max_str_digits(digits)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.toml").write_text(
        'maximize = "log(y) - x"\nsubject_to = ["0 <= y <= 3*x"]\n[integer]\ny = [1, 5]\nx = [0, inf]'
    )
    (tmp_path / "expected.tsv").write_text("file\texpected\na.toml\t~0.0986123\n")
    return tmp_path


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, "right"),
        ({"value": Fraction(1, 10)}, "wrong"),
        ({"point": (1, 2)}, "wrong"),
        ({"point": (1, Fraction(3) - Fraction(1, 10**12))}, "wrong"),
        ({"point": None}, "wrong"),
        ({"status": "infeasible"}, "wrong"),
        ({"stats": {"gap": 0.01}}, "failed"),
        ({"status": "refused: too large"}, "refused"),
    ],
)
def test_an_answer_to_a_file_is_judged(folder, change, verdict):
    case = folders.cases(folder)["a.toml"]
    assert outcome(case, replace(ours.solve(case.question, nullcontext), **change)) == verdict


def test_a_point_with_the_expected_value_must_still_be_feasible(folder):
    case = replace(folders.cases(folder)["a.toml"], value=0)
    assert judge(case, {"": Answer("optimal", 0, (0, 1))})[""] == ("wrong", "the point breaks constraint 2")


def test_a_folder_is_run_and_drawn(folder):
    options = ["--folder", folder, "--solvers", "exacticm", "--results", folder / "saved"]
    assert CliRunner().invoke(main, [*options, "--docs", folder / "docs"]).exit_code == 0
    assert "| exacticm | 10 | 1 | 1 | 0 | 0 | 0 | 0 |" in (folder / "docs" / "benchmarks.md").read_text(
        encoding="utf-8"
    )
    assert (folder / "docs" / "images" / "benchmarks-folders.png").exists()


def test_an_unchecked_answer_to_a_file_does_not_count(folder, monkeypatch):
    case, solve = folders.cases(folder)["a.toml"], ours.icm.solve
    monkeypatch.setattr(ours.icm, "solve", lambda problem: solve(problem, check=False))
    assert outcome(case, ours.solve(case.question, nullcontext)) == "failed"


def test_a_bad_table_of_answers_is_named(folder):
    (folder / "expected.tsv").write_text("file\texpected\na.toml\tabout 3\n")
    with pytest.raises(ValueError, match="tsv:2: 'about 3' is no number"):
        folders.cases(folder)
