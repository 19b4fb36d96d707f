from types import SimpleNamespace

import exacticm as icm
from tests.report.pages import Page, bowl


def plain(result, indentation=0):
    lines = []
    result._repr_pretty_(SimpleNamespace(text=lines.append, indentation=indentation), False)
    return "".join(lines)


def test_a_verified_result_shows_its_answer_and_claims():
    result = icm.minimize(bowl, n=2, B=50, claims={"<img>": lambda _: True})
    page = Page(result._repr_html_())
    assert all(part in page.text for part in ("(27, 43)", "1/9", "MILPs", "answer proved, if f and g", "<img>"))
    assert "img" not in page.tags
    assert plain(result).splitlines()[:3] == [f"optimal: {result.message}", "objective: 1/9", "point: (27, 43)"]
    assert plain(result, indentation=1) == repr(result)


def test_an_unverified_result_claims_no_audit_and_stays_short():
    box = {f"x{j}": (10**5000, 10**5001) for j in range(25)}
    text = plain(icm.solve(icm.Problem(minimize=" + ".join(box), integer=box)))
    assert "and 5 more" in text
    assert "audit" not in text
    assert len(text) < 1000


def test_bounds_and_rays_are_shown():
    assert "proven bounds: ~2.718" in plain(icm.solve(icm.Problem(minimize="exp(x)", integer={"x": (1, 3)})))
    assert "direction: x = -1" in plain(icm.solve(icm.Problem(minimize="x", integer={"x": (None, 3)})))
