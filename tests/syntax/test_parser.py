from contextlib import suppress

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exacticm import limits
from exacticm.errors import InputError, PlacedError
from exacticm.model.algebra import Algebra
from exacticm.model.expression import Expression
from exacticm.model.normal import constraint_of, expression_of
from exacticm.model.problem import Problem
from exacticm.model.ranges.intervals import Range
from exacticm.syntax.parser import parse_expression, parse_relations

NAMES = ["x", "y", "α", "größe", "x₁"]


def algebra(names=NAMES):
    return Algebra(dict.fromkeys(names, Range(mpq(1), mpq(9))))


def parse(text, names=NAMES):
    built = algebra(names)
    return expression_of(parse_expression(text, built.bounds), built)


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("2x − 3 y", "2*x - 3*y"),
        ("2×x·y", "2*x*y"),
        ("3·10^2 + 2·10²", "500"),
        ("-x² + x⁻¹", "-(x^2) + 1/x"),
        ("x²y⁰", "x*x"),
        ("2(x + 1)(x – 1)", "2*x^2 - 2"),
        ("1e6 + .5 + 1_000", "2002001/2"),
        ("2^3^2 - 2**-1", "1023/2"),
        ("x/2*3/4", "3*x/8"),
        ("6/2/x*2", "6*x^-1"),
        ("√(x) + LN(y)", "sqrt(x) + log(y)"),
        ("gro\u0308ße\xa0+\u200b（x₁）", "größe + x₁"),
    ],
)
def test_pasted_mathematics(pasted, plain):
    assert parse(pasted) == parse(plain)


def test_relations_chain():
    links = parse_relations("1 ≤ x = y => 2", NAMES)
    assert [relation for _, relation, _ in links] == ["<=", "==", ">="]


@pytest.mark.parametrize(
    ("text", "offset", "cause"),
    [
        ("x + 1,5", 5, "comma"),
        ("1 000 * x", 2, "thousands"),
        ("2·5", 1, "decimal point"),
        ("x <> 3", 2, "not equal"),
        ("1/2x", 3, "ambiguous"),
        ("x^2y", 3, "ambiguous"),
        ("|x|", 0, "abs"),
        ("1 + grösse", 4, "did you mean 'größe'"),
        ("sqr(x)", 0, "did you mean 'sqrt'"),
        ("x(y + 1)", 1, "not a function"),
        ("(x + 1", 6, "the end"),
        ("x/(1 - 1)", 0, "zero"),
        ("9^9^9^9", 2, "limit"),
        ("1e999999999999", 0, "limit"),
        ("1e99999*1e99999*x", 0, "limit"),
        ("(x^100)^100", 0, "limit"),
        pytest.param("(" * 100_000, limits.NESTING + 1, "limit", id="parentheses"),
        pytest.param("-" * 100_000, limits.NESTING + 1, "limit", id="signs"),
    ],
)
def test_refusals_have_a_place_and_a_cause(text, offset, cause):
    with pytest.raises(PlacedError, match=cause) as refusal:
        parse(text)
    assert refusal.value.offset == offset


def test_an_exponent_is_ambiguous_beside_a_variable_of_its_name():
    with pytest.raises(InputError, match="ambiguous"):
        parse("2e1", ["e1"])


@pytest.mark.parametrize("opening", ["(", "abs(1 + ", "max(x, 2*"])
def test_nesting_up_to_the_limit(opening):
    Problem(minimize=opening * limits.NESTING + "x" + ")" * limits.NESTING, integer={"x": (0, 1)})


def test_a_long_sum_with_many_factors():
    names = [f"x{i}" for i in range(20_000)]
    parsed = parse(f"({' + '.join(names)})" + "*2/2" * 5_000, names)
    assert parsed == Expression({(name,): mpq(1) for name in names})


@given(st.data())
def test_a_polynomial_reads_back_equal_in_any_spelling(data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    monomials = st.lists(st.sampled_from(NAMES), max_size=2).map(lambda names: tuple(sorted(names)))
    terms = data.draw(st.lists(st.tuples(monomials, st.integers(-9999, 9999)), min_size=1, max_size=5))
    text = ""
    for names, hundredths in terms:
        size = abs(hundredths)
        text += pick(" - ", "−", " + -") if hundredths < 0 else pick(" + ", "+", "--")
        text += pick(f"{size}e-2", f"({size}/100)", f"{size // 100}.{size % 100:02}")
        factors = pick("*", " × ", "·").join(names)
        if len(names) == 2 and names[0] == names[1]:
            factors = pick(factors, *(names[0] + square for square in ("^2", "**2", "²")))
        text += pick("", " ", "*", " · ") + factors if names else ""
    expected = Expression.of((names, mpq(hundredths, 100)) for names, hundredths in terms)
    assert parse(text) == expected == parse(str(expected))


PIECES = [*NAMES, *"0129.e+-*/^(),²⁻ <=√\0", "abs(", "max(", "sqrt(", "log(", "exp(", "norm(", "1e9", "<="]


@given(st.randoms(use_true_random=True))
def test_mangled_text_raises_only_input_errors(random):
    for _ in range(50):
        pieces = ["max(", "x", "^", "2", ",", "-", "sqrt(", "y", ")", ")", "/", "3", "<=", "log(", "α", ")"]
        for _ in range(random.randint(1, 4)):
            start = random.randrange(len(pieces))
            pieces[start : start + random.randint(0, 2)] = [random.choice(PIECES)]
        with suppress(InputError):
            for link in parse_relations("".join(pieces), NAMES):
                constraint_of(link, algebra())
