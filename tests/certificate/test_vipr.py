"""Our VIPR files, read by a checker written from the format's specification."""

from hypothesis import given
from hypothesis import strategies as st

import exacticm as icm
from exacticm.certificate.document import read_document
from exacticm.certificate.vipr import to_vipr
from exacticm.model.problem import model_of
from tests import drawn
from tests.certificate.vipr_checker import check_vipr


@given(drawn.systems(), st.sampled_from([("minimize", 1), ("maximize", -1)]), st.data())
def test_the_file_proves_the_answer(system, sense, data):
    A, b, bounds = system
    n, names = len(bounds), ["x", "y", "z", "two words"]
    integers = n - data.draw(st.integers(0, min(n, 2)))

    def text(row):
        return " + ".join(f"({entry})*{name}" for entry, name in zip(row, names[:3]))

    relations = [data.draw(st.sampled_from(["<=", "<=", "<=", "=="])) for _ in A[2 * n :]]
    problem = icm.Problem(
        **{sense[0]: text(data.draw(drawn.vectors(n, drawn.fractions))) + " + 5"},
        subject_to=[f"{text(a)} {relation} {c}" for a, relation, c in zip(A[2 * n :], relations, b[2 * n :])],
        integer=dict(zip(names[:integers], bounds)),
        continuous=dict(zip(names[integers:], bounds[integers:])),
    )
    result = icm.solve(problem, certificate=True)
    proven = check_vipr(to_vipr(model_of(problem), read_document(result.certificate)))
    assert proven == (None if result.fun is None else sense[1] * (result.fun - 5))
