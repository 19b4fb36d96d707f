"""Every range and slab that the checker takes on trust holds at all the points that enumeration finds."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from gmpy2 import mpq

from exacticm.arithmetic.numbers import public
from exacticm.model.algebra import Algebra
from exacticm.model.expression import Constraint
from exacticm.model.normal import expression_of
from exacticm.model.ranges.implied import EFFORTS, Implied, slabs
from exacticm.model.ranges.intervals import Range, Ranges
from exacticm.syntax.parser import parse_expression
from tests import drawn, naive

TINY = Fraction(1, 10**30)
FREE = dict.fromkeys("xyz", Range(None, None))
BOUNDED_TERMS = (
    "{w}*{a}^2",
    "{w}*{a}^2 + {b}^2",
    "{w}*abs{a}",
    "{w}*{a}^6",
    "{w}*{a}^4",
    "{w}*norm({a}, {b})",
    "sqrt({w}*{a}^2 + {b}^2/9 + 1)",
)
OTHER_TERMS = ("0", "0", "y", "-y", "exp(x/4)", "-sqrt(y + 9)", "max(x, y)", "-abs(y)", "-norm(x, y)")


def read(text, bounds=FREE):
    return expression_of(parse_expression(text, bounds), Algebra(bounds))


def value(polynomial, point):
    return sum(math.prod((point[name] for name in names), start=c) for names, c in polynomial.terms.items())


def affine(chance, names):
    return "(" + " + ".join([*(f"{chance.randint(-3, 3)}*{x}" for x in names), f"{chance.randint(-6, 6)}/2"]) + ")"


def points(names, sides):
    return [dict(zip(names, map(mpq, x))) for x in itertools.product(*sides)]


def contains(found, number):
    low, high = (None if end is None else public(end) for end in found)
    return (low is None or low <= number + TINY) and (high is None or number - TINY <= high)


@pytest.mark.parametrize(
    ("text", "base", "reach"),
    [
        ("(x - 2*y + 1)^2 - 100", "x - 2*y + 1", 10),
        ("x^2/4 - 100", "x", 20),
        ("x^2 + z - 30", "x", 10),
        ("abs(x + y)/4 + z + 60", "x + y", 40),
        ("norm(x, y - 3) - 25", "y - 3", 25),
        ("sqrt(x^2/100 + y^2) - 3", "x", 30),
        ("x^4 - 1/16", "x", Fraction(1, 2)),
    ],
)
def test_a_slab_reaches_as_far_as_its_constraint_and_little_further(text, base, reach):
    bounds = FREE | {"z": Range(mpq(-70), mpq(5))}
    rows = list(slabs(Constraint(read(text, bounds)), Ranges(bounds)))
    low, high = map(public, Implied(bounds, [], rows).of(read(base)))
    assert reach <= high <= reach + 2
    assert low == -high


@pytest.mark.parametrize("text", ["x^2 + y", "abs(x) - y", "1 - abs(x)", "1 - norm(x, y)", "x^2 - y^2 - 1", "x*y - 1"])
def test_a_constraint_that_bounds_nothing_has_no_slab(text):
    assert not list(slabs(Constraint(read(text)), Ranges(FREE)))


def test_slabs_keep_every_point_of_their_constraint():
    grid, bounds = points("xy", [range(-8, 9)] * 2), dict.fromkeys("xy", Range(mpq(-8), mpq(8)))
    cut_off = kept = 0
    for chance in map(random.Random, range(60)):
        weight = chance.choice(["1", "3", "(1/5)", "(1/30)"])
        term = chance.choice(BOUNDED_TERMS).format(w=weight, a=affine(chance, "xy"), b=affine(chance, "xy"))
        text = f"{term} + {chance.choice(OTHER_TERMS)} - {chance.randint(0, 24)}/2"
        rows, function = list(slabs(Constraint(read(text, bounds)), Ranges(bounds))), naive.real_function(text)
        for point in grid:
            if any(value(row.expression, point) > 0 for row in rows):
                cut_off += 1
                assert function({name: int(x) for name, x in point.items()}) > 0, (text, point)
            else:
                kept += 1
    assert min(cut_off, kept) > 2000


@pytest.mark.parametrize(("integers", "expected"), [("", (mpq(-1, 2), mpq(5, 2))), ("x", (0, 2))])
def test_only_the_bounds_of_an_integer_are_rounded(integers, expected):
    rows = [Constraint(read("2*x - 5")), Constraint(read("-2*x - 1"))]
    assert Implied(FREE, integers, rows).of(read("x")) == expected


@pytest.mark.parametrize("steps", EFFORTS)
def test_an_implied_range_holds_where_the_rows_do_and_wherever_its_facts_do(steps):
    """Here x and y are integers, and z takes halves too."""
    grid = points("xyz", [range(-3, 4), range(-3, 4), [Fraction(k, 2) for k in range(-4, 5)]])
    narrowed = 0
    for chance in map(random.Random, range(24)):
        ends = [Range(mpq(-3), mpq(3)), Range(None, mpq(3)), Range(mpq(-3), None), Range(None, None)]
        bounds = {name: chance.choice(ends) for name in "xyz"}
        forms = [affine(chance, chance.sample("xyz", chance.randint(1, 3))) for _ in range(6)]
        rows = [Constraint(read(form), chance.choice(["<=", "<=", "<=", "<=", "<", "=="])) for form in forms[2:]]
        implied, form = Implied(bounds, "xy", rows, steps), read(chance.choice([forms[0], f"{forms[0]}*{forms[1]}"]))
        found = implied.of(form)
        narrowed += found != Ranges(bounds).of(form)
        for point in grid:
            if all(value(fact.expression, point) <= 0 for fact in implied.facts):
                assert contains(found, value(form, point)), (rows, form, point)
            else:
                slacks = [(value(row.expression, point), row.relation) for row in rows]
                assert any(slack > 0 or (slack and relation == "==") for slack, relation in slacks), (rows, point)
    assert narrowed >= 6


def test_the_range_of_random_text_holds_wherever_the_text_is_defined():
    finite = 0
    for chance in map(random.Random, range(300)):
        text = drawn.typed(chance, chance.choice([1, 2]))
        box = {name: chance.choice([(0, 2), (1, 3), (-1, 1), (-2, 0), (-3, -1)]) for name in "xyz"}
        bounds = {x: Range(*(chance.choice([mpq(end)] * 4 + [None]) for end in ends)) for x, ends in box.items()}
        values = naive.feasible_values({"minimize": text, "integer": box}, naive.real_function).values()
        if values:
            ranges, expression = Ranges(bounds), read(text, bounds)
            found = ranges.of(expression)
            finite += None not in found
            assert contains(found, min(values)), text
            assert contains(found, max(values)), text
            assert min(values) > 0 or not ranges.is_positive(expression), text
    assert finite > 100
