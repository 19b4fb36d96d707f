"""A formula of very many pieces is proved from the run's own cuts."""

import pytest
from hypothesis import given

import exacticm as icm
from exacticm.auto import plan
from exacticm.oracles import formulas
from exacticm.routes import judging
from tests import drawn, naive

PIECES = " + ".join(f"abs({k % 7 - 3}*x + {k % 5 - 1}*y - {k * k % 97})" for k in range(120)) + " + (x - y)^2"
MANY = {"minimize": PIECES, "subject_to": ["x + y >= 9"], "integer": dict.fromkeys("xy", (0, 15))}


@given(drawn.problems((1, 2)), drawn.paper_methods)
def test_it_proves_what_enumeration_finds(case, method):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "_MANY_PIECES", -1)
        result = icm.solve(icm.Problem(**case), method=method, verify=True)
    assert (result.fun, result.claims["answer"].held) == (naive.optimum(case), 1)


def test_no_certificate_is_made(monkeypatch):
    monkeypatch.delattr(judging, "by_relaxation")
    result = icm.solve(icm.Problem(**MANY), verify=True)
    assert (result.fun, result.claims["answer"].held) == (naive.optimum(MANY), 1)


def test_a_false_direction_is_caught(monkeypatch):
    unit = formulas.unit_direction
    monkeypatch.setattr(formulas, "unit_direction", lambda slopes: unit((slopes[0] + 1, slopes[1])))
    with pytest.raises(icm.ClaimViolated, match="is a subgradient"):
        icm.solve(icm.Problem(**MANY), verify=True)
