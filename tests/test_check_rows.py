"""`result.checks` and its CSV file, held against the tally and against what a callback saw of the same run."""

import csv
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.arithmetic import balls
from exacticm.audit.checks import bounded_by
from exacticm.audit.log import CheckLog
from tests.report.pages import bowl


def kept(event):
    return (event.polytope.volume, event.before.volume) if event.kind == "cut" else None


def written(result, path):
    result.checks.write(path)
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("method", ["centroid", "milp"])
def test_the_rows_add_up_to_the_tally_and_measure_each_cut(method):
    events = []
    result = icm.minimize(bowl, n=2, B=100, method=method, verify=True, claims={"kept": kept}, callback=events.append)
    verdicts = ("held", "violated", "not_applicable")
    tally = Counter({(name, word): getattr(claim, word) for name, claim in result.claims.items() for word in verdicts})
    assert Counter((row.claim, row.verdict) for row in result.checks) == tally
    assert [row.step for row in result.checks] == sorted(row.step for row in result.checks)
    assert all(row.left <= row.right for row in result.checks if row.left is not None)
    cuts = [event for event in events if event.kind == "cut"]
    drops, own = ([row for row in result.checks if row.claim == name] for name in ("volume-drop", "kept"))
    for cut, drop, mine in zip(cuts, drops, own, strict=True):
        assert drop[:3] == mine[:3] == (drop.step, cut.before.ambient_dimension, cut.before.volume)
        assert (mine.left, mine.right) == kept(cut)
        assert drop.right == 1 - mine.left / mine.right


def test_a_result_pickles_with_its_rows_and_a_plain_run_has_none():
    result = icm.minimize(bowl, n=2, B=9, verify=True, claims={"local": lambda _: True})
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert copy.checks == list(result.checks) != []
    assert copy.checks[-2:] == [result.checks[-2], result.checks[-1]]
    assert icm.minimize(bowl, n=2, B=9).checks == ()


def test_pandas_finds_the_names_of_the_columns():
    frame = pytest.importorskip("pandas").DataFrame(icm.minimize(bowl, n=2, B=9, verify=True).checks)
    assert list(frame.columns) == ["step", "dimension", "volume", "claim", "verdict", "left", "right"]


@pytest.mark.parametrize("root_is_left", [True, False])
def test_an_irrational_side_is_a_bound_that_proves_the_inequality(root_is_left):
    def root():
        return balls.power(mpq(2), mpq(1, 2))

    log = CheckLog()
    log.observe(bounded_by("lemma-3", "", *((root, mpq(2)) if root_is_left else (mpq(1), root)), None))
    [row] = log.checks("milp")
    assert (row.left**2 > 2 and row.right == 2) if root_is_left else (row.left == 1 and 1 < row.right**2 < 2)


def test_long_numbers_are_written_in_full_and_as_decimals(tmp_path):
    sides = Fraction(-2, 3 * 10**30_000), 10**30_000 + 1
    result = icm.minimize(lambda x: x[0], n=1, B=1, verify=True, claims={"long": lambda _: sides})
    row = next(row for row in result.checks if row.claim == "long")
    assert (row.left, row.right) == sides
    assert len(repr(row)) > 60_000
    line = next(line for line in written(result, tmp_path / "out.csv") if line["claim"] == "long")
    assert (mpq(line["left"]), mpq(line["right"])) == sides
    assert Decimal(line["left_decimal"]) == Decimal("-6.6666666666666667e-30001")
    assert Decimal(line["right_decimal"]) == Decimal("1e30000")


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    risky, plain = ["=1+1", "+a", "-a", "@a", " =a", "\ta", "1/2", "'a"], ['a, "b"', "a\nb", "2-approx", "λ"]
    risky += ["TRUE", "false", "#N/A", "Mar-1", "1 June 2020", "5 pm", "$5", "(3)", "1e5"]
    plain += ["margin-1", "true-cut", "march", "decrease 2"]
    claims = dict.fromkeys(risky + plain, lambda _: True)
    result = icm.minimize(lambda x: x[0], n=1, B=1, verify=True, claims=claims)
    names = {line["claim"] for line in written(result, tmp_path / "out.csv")}
    assert {*(f"'{name}" for name in risky), *plain} <= names
    assert set(claims) <= {row.claim for row in result.checks}
