"""Whatever the checker accepts is true, however the certificate or the problem has been changed."""

import copy
import json
import re
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import exacticm as icm
from tests import drawn, naive


def accepted(case, certificate):
    try:
        return icm.check(icm.Problem(**case), certificate)
    except (icm.CertificateRejected, icm.InputError):
        return None


def assert_true(proven, case, function=naive.exact_function, slack=0):
    best = naive.optimum(case, function)
    if proven.status == "infeasible" or best is None:
        assert best is None
        assert proven.x is None
        return
    assert proven.lower_bound is None or proven.lower_bound <= best + slack
    assert proven.upper_bound is None or best - slack <= proven.upper_bound
    if proven.status == "optimal":
        assert abs(naive.feasible_values(case, function)[tuple(proven.x.values())] - best) <= slack


def places(value):
    """Every (container, key) in a JSON value."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def mutate(certificate, data):
    container, key = data.draw(st.sampled_from(list(places(certificate))))
    value = container[key]
    if isinstance(value, str) and re.fullmatch(r"-?\d+(/\d+)?", value):
        x = Fraction(value)
        container[key] = str(data.draw(st.sampled_from([x + 1, x - 1, -x, x / 2, 2 * x, Fraction(0)])))
    elif type(value) is int:
        container[key] += data.draw(st.sampled_from([-1, 1]))
    elif data.draw(st.booleans()):
        del container[key]
    else:
        container[key] = data.draw(st.sampled_from([None, [], "given", "constant", "infeasible", "approximate", "log"]))


@given(drawn.problems(), st.sampled_from(["auto", "centroid", "milp"]))
def test_every_method_gives_a_certificate_that_is_accepted(case, method):
    result = icm.solve(icm.Problem(**case), method=method, certificate=True)
    proven = icm.check(icm.Problem(**case), json.loads(json.dumps(result.certificate)))
    assert (proven.status, proven.x, proven.lower_bound) == (result.status, result.x, naive.optimum(case))


@given(drawn.problems((1, 3)), st.data())
def test_a_worse_point_or_a_better_value_is_rejected_whatever_else_is_changed(case, data):
    honest = icm.solve(icm.Problem(**case), certificate=True).certificate
    best, values = naive.optimum(case), naive.feasible_values(case)
    assume(values)
    x, value = data.draw(st.sampled_from(sorted(values.items())))
    value = value + data.draw(st.sampled_from([-1, 1])) if value == best else value
    claims = [{"status": "optimal", "point": list(map(str, x)), "lower_bound": str(value), "upper_bound": str(value)}]
    for claim in [*claims, {"status": "infeasible"}]:
        forged = copy.deepcopy(honest) | {"claim": claim}
        for _ in range(4):
            proven = accepted(case, forged)
            assert proven is None or assert_true(proven, case) is None
            mutate(forged, data)


@settings(max_examples=2 * settings().max_examples)
@given(st.sampled_from([drawn.RATIONAL, drawn.IRRATIONAL]), st.data())
def test_a_certificate_accepted_for_a_changed_problem_is_true_of_it(shapes, data):
    case = data.draw(drawn.problems((1, 2), shapes))
    try:
        certificate = icm.solve(icm.Problem(**case), certificate=True).certificate
    except icm.InputError:
        assume(False)
    text = json.dumps(case)
    for _ in range(6):
        number = data.draw(st.sampled_from(list(re.finditer(r"(?<![\^/.\d])\d+", text))))
        changed = json.loads(text[: number.start()] + str(data.draw(st.integers(0, 30))) + text[number.end() :])
        forged = copy.deepcopy(certificate)
        if data.draw(st.booleans()):
            mutate(forged, data)
        if proven := accepted(changed, forged):
            exact = shapes is drawn.RATIONAL
            assert_true(proven, changed, *([] if exact else [naive.real_function, Fraction(1, 10**40)]))


def forged(variables, facts, steps, claim=None, **more):
    head = {"format": "exacticm-certificate", "version": 1, "variables": list(variables), "terms": []}
    return head | {"claim": claim or {"status": "infeasible"}, "facts": facts, "steps": steps} | more


def given_row(*row):
    return {"rule": "given", "row": list(map(str, row))}


def split(level, *direction):
    return {"rule": "split", "direction": list(map(str, direction)), "level": str(level)}


def combine(facts=(), splits=()):
    weights = {"facts": facts, "splits": splits}
    return {"rule": "combine"} | {key: [[i, str(w)] for i, w in dict(pairs).items()] for key, pairs in weights.items()}


HALF = [given_row(-1, 2), given_row(1, -2)]
PARITY = [split(0, 1), combine({0: 1}, {0: 2}), combine({1: 1}, {0: 2})]
SQUARE = {"function": "abspower", "parameters": ["2"], "arguments": [["0", "1"]]}


def half(kind="integer", constraint="2*x == 1"):
    return icm.Problem(minimize="x", subject_to=[constraint], **{kind: {"x": (None, None)}})


def test_the_parity_proof_that_the_forgeries_start_from_is_accepted():
    assert icm.check(half(), forged("x", HALF, PARITY)).status == "infeasible"


def above_one(function, slope, intercept):
    term = {"function": function, "parameters": [], "arguments": [["0", "1"]]}
    tangent = {"rule": "tangent", "term": 0, "slopes": [slope], "intercept": intercept}
    return forged("x", [tangent, given_row(1, 0, -1), given_row(0, 1)], [combine({0: 1, 1: 2, 2: 2})], terms=[term])


def secant(start, term=SQUARE):
    return forged("x", [{"rule": "secant", "term": 0, "start": start}], [combine({0: 1})], terms=[term])


@pytest.mark.parametrize(
    ("problem", "certificate", "message"),
    [
        (half("continuous"), secant("0"), "fact 0: not a form in integer variables"),
        (half(), secant("1/2"), "fact 0: the start is not a value"),
        (half(constraint="abs(x) <= 1"), secant("0", SQUARE | {"parameters": ["1"]}), "fact 0: not a square"),
        (half("continuous"), forged("x", HALF, PARITY), "step 0: .*other than integer variables"),
        (half(), forged("x", HALF, PARITY[:2]), "step 2: missing"),
        (half(), forged("x", HALF, PARITY + PARITY[2:]), "step 3: comes after"),
        (half(), forged("x", HALF, [split(0, "1/2"), *PARITY[1:]]), "step 0: .*fractional"),
        (half(), forged("x", HALF, [split("1/2", 1), *PARITY[1:]]), "step 0: .*fractional"),
        (half(), forged("x", HALF, [PARITY[0], combine({0: 1}, {0: 3}), PARITY[2]]), "step 1: .*does not cancel"),
        (half(), forged("x", HALF, [combine({0: -1, 1: -1})]), "step 0: .*not positive"),
        (half(), forged("x", HALF, [combine({0: 1, 1: 1})]), "step 0: .*no contradiction"),
        (half(), forged("x", HALF, [combine({0: 1}, {0: 2})]), "no such fact or split"),
        (half(), forged("x", HALF, [combine()]), "no contradiction"),
        (half(), forged("x", [], [{"rule": "point", "point": ["0"], "splits": []}]), "more than one point"),
        (half(constraint="2*x <= 1"), forged("x", HALF, PARITY), "fact 0: not a constraint"),
        (half(), forged("x", [{"rule": "constant", "row": ["-1"]}], [combine({0: 1})]), "fact 0: not a true constant"),
        (half(), forged("x", [{"rule": "goal"}], [combine({0: 1})], objective=["0", "1"]), "has no goal"),
        (half(), forged("y", HALF, PARITY), "variables"),
        (half(), above_one("log", "1", "-1"), "term 0: does not occur"),
        (half(constraint="exp(x) <= 1"), above_one("exp", "1", "3/2"), "fact 0: the line"),
        (half(constraint="exp(x) <= 1"), above_one("exp", "-1", "-9"), "fact 0: the line"),
    ],
)
def test_a_rejection_names_the_step(problem, certificate, message):
    with pytest.raises(icm.CertificateRejected, match=message):
        icm.check(problem, certificate)


def test_only_an_open_domain_is_strict():
    certificate = forged("x", [given_row(0, 1), given_row(0, -1)], [combine({0: 1, 1: 1})])
    assert icm.check(icm.Problem(minimize="-log(x)", continuous={"x": (-1, 0)}), certificate)
    assert not accepted({"minimize": "-sqrt(x)", "continuous": {"x": (-1, 0)}}, certificate)


def test_the_problem_may_be_reordered_and_respelt():
    first = icm.Problem(
        minimize="(x - y)^2 + (y - 2.5)^2", subject_to=["x + y <= 3", "x >= 1"], integer=dict.fromkeys("xy", (0, 9))
    )
    second = icm.Problem(
        minimize="2*y^2 - 5*y - 2*x*y + x^2 + 6.25",
        subject_to=["2 <= 2*x", "y <= 3 - x"],
        integer=dict.fromkeys("yx", (0, 9)),
    )
    assert icm.check(second, icm.solve(first, certificate=True).certificate).upper_bound == Fraction(5, 4)


def test_a_deep_tree_needs_no_stack():
    depth = 20_000
    steps = [split(0, 1)] * depth + [PARITY[1], *(combine({1: 1}, {d: 2}) for d in reversed(range(depth)))]
    assert icm.check(half(), forged("x", HALF, steps)).status == "infeasible"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a certificate"),
        ("[" * 100_000, "nested too deeply"),
        ('{"version": ' + "9" * 5000 + "}", "not a certificate"),
        ("VER 1.0", "VIPR"),
        (json.dumps(forged("x", [], [], {"status": "optimal", "lower_bound": []})), "at claim"),
        (json.dumps(forged("x", HALF, PARITY, version=3)), "version"),
        (json.dumps(forged("x", [HALF[0], given_row("1e999999999")], PARITY)), r"facts\[1\]: expected a rational"),
        (json.dumps(forged("x", [given_row("1/0")], PARITY)), r"facts\[0\]"),
        (json.dumps(forged("x", HALF, [{"rule": "split"}])), r"steps\[0\]: 'direction' is missing"),
        (json.dumps(forged("x", HALF, PARITY, terms=[SQUARE] * 4501)), "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_malformed_file_is_bad_input(text, message, tmp_path):
    (tmp_path / "proof.json").write_text(text)
    with pytest.raises(icm.InputError, match=f"proof.json: .*{message}"):
        icm.check(half(), tmp_path / "proof.json")
