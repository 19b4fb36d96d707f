"""A quantity that happens to be whole computes as a Fraction does, and is otherwise the int that it always was."""

import copy
import dataclasses
import json
import operator
import pickle
from collections.abc import Mapping
from fractions import Fraction

import flint
import gmpy2
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exacticm as icm
from exacticm.arithmetic.numbers import public
from exacticm.strategies import convex_problems, noises, polytopes

OPERATIONS = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv, operator.mod, operator.pow])
SMALL = st.integers(-4, 4)


@given(
    SMALL, st.lists(st.tuples(OPERATIONS, SMALL, st.sampled_from([int, public, Fraction]), st.booleans()), max_size=4)
)
@settings(max_examples=300)
def test_any_chain_of_operations_agrees_with_fractions(start, steps):
    ours, twin = public(start), Fraction(start)
    for operation, number, kind, on_the_left in steps:
        if operation is operator.pow and on_the_left and not (isinstance(ours, int) and abs(ours) < 9):
            continue
        order = slice(None, None, -1 if on_the_left else 1)
        try:
            twin = operation(*(twin, Fraction(number))[order])
        except ZeroDivisionError:
            with pytest.raises(ZeroDivisionError):
                operation(*(ours, kind(number))[order])
            return
        ours = operation(*(ours, kind(number))[order])
        assert (ours / 7, -ours / 7, abs(+ours) / 7, sum([ours, 1]) / 7) == (
            twin / 7,
            -twin / 7,
            abs(twin) / 7,
            (twin + 1) / 7,
        )


def test_it_is_still_an_int_to_everybody():
    six = public(6)
    assert isinstance(six, int)
    assert (repr(six), str(six), f"{six:03d} {six:.1f}", json.dumps({six: [six]})) == (
        "6",
        "6",
        "006 6.0",
        '{"6": [6]}',
    )
    assert hash(six) == hash(6)
    for twin in (copy.deepcopy(six), *(pickle.loads(pickle.dumps(six, protocol)) for protocol in range(6))):
        assert twin / 9 == Fraction(2, 3)
    assert [type(x) for x in (six / 4.0, 1.0 + six, six**0.5, six // 4, six.numerator)] == [float] * 3 + [int] * 2
    assert (pow(six, -1, 7), [0] * six, six / np.int64(9)) == (6, [0] * 6, Fraction(2, 3))
    assert np.array([six]).dtype == (six * np.arange(2)).dtype == np.array([6]).dtype
    assert sympy.sympify(six) == sympy.Rational(six, 1) == sympy.Matrix([[six]]).det() == sympy.Integer(6)
    assert (gmpy2.mpq(six, 4), flint.fmpq(six, 4)) == (gmpy2.mpq(3, 2), flint.fmpq(3, 2))
    assert icm.Problem(minimize="x", integer={"x": (six, six)}) == icm.Problem(minimize="x", integer={"x": (6, 6)})


@pytest.mark.parametrize("kind", ["u1", "u8", "i4", "f4", "f8"])
@pytest.mark.parametrize("operation", [operator.add, operator.mul, operator.imul, operator.truediv, np.maximum])
def test_an_array_takes_it_as_a_plain_int(kind, operation):
    for number in (6, 10**30) if kind[0] == "f" else (6,):
        ours, twin = (operation(np.ones(2, kind), x) for x in (public(number), number))
        assert (ours.dtype, ours.tolist()) == (twin.dtype, twin.tolist())


def test_it_stays_exact_with_a_numpy_integer_on_its_left():
    four, six = np.int64(4), public(6)
    found = [four / six, (four - six) / 3, (four + six) / 3, four * six / 7, four % six / 3, four**-six]
    assert found == [Fraction(*pair) for pair in ((2, 3), (-2, 3), (10, 3), (24, 7), (4, 3), (1, 4096))]
    assert {type(x) for x in found} == {Fraction}


def numbers(value):
    if isinstance(value, icm.Polytope):
        halfspaces = (*value.facets, *value.equations)
        return numbers([value.vertices, value.volume, value.triangulation, [b for _, b in halfspaces]])
    if isinstance(value, Mapping | list | tuple):
        return [x for part in (value.values() if isinstance(value, Mapping) else value) for x in numbers(part)]
    return [] if value is None else [value]


def assert_exact(*values):
    for x in (found := numbers(values)):
        assert ((x + 1) / 7, 3 / (x * x + 7)) == ((Fraction(x) + 1) / 7, 3 / (Fraction(x) ** 2 + 7))
        assert not isinstance(x / 7, float)
    assert found


def assert_plain(*values):
    assert {type(x) for x in numbers(values)} <= {int}


@given(polytopes(bound=5))
@settings(max_examples=25)
def test_all_that_a_polytope_measures_is_exact(p):
    axis = (1,) + (0,) * (p.ambient_dimension - 1)
    width, direction = p.lattice_width()
    optima = [found for found in (p.nearest_to_centroid(), p.deepest_point()) if found]
    parts = list(p.slices(axis))
    assert_exact(p, p.centroid, p.width(axis), width, p - p, p.cut(axis, -9), p.integer_hull(), p.image([axis]))
    assert_exact(p, [scale for _, scale in optima], [part[0] for part in parts], pickle.loads(pickle.dumps(p)))
    assert_plain(direction, [x for x, _ in optima], [part[1:] for part in parts], [a for a, _ in p.facets])
    assert_plain(list(p.integer_points()), p.count_integer_points(), p.dimension)


@given(convex_problems(max_dimension=2, bound=5), st.sampled_from(["centroid", "milp", "auto"]), noises(n=2, B=10))
@settings(max_examples=15)
def test_all_that_a_run_reports_is_exact(problem, method, noise):
    events = []
    result = icm.solve(problem, method=method, verify=True, callback=events.append)
    assert_exact(problem.integer, result.fun, result.lower_bound, result.upper_bound, noise.epsilon, noise.delta)
    assert_exact(problem.integer, [(claim.tightest, claim.closest) for claim in result.claims.values()])
    assert_plain(result.x, result.stats.cuts, [claim.held for claim in result.claims.values()])
    lattice = {"x", "point", "local_point", "direction", "origin", "axes"}
    for event in events:
        fields = {field.name: getattr(event, field.name) for field in dataclasses.fields(event)[1:]}
        assert_exact(problem.integer, [value for name, value in fields.items() if name not in lattice])
        assert_plain([fields[name] for name in lattice])


def test_the_other_entry_points_are_exact_and_oracles_get_plain_points():
    problem = icm.Problem(minimize="(x - 2)^2 + y", integer={"x": (0, 5)}, continuous={"y": (1, 3)})
    result = icm.solve(problem, certificate=True)
    proven, mixed = icm.check(problem, result.certificate), icm.milp([1, 1], bounds=(2, 3), integrality=[0, 1])
    assert_exact(problem.continuous, result.x["y"], proven.x["y"], proven.lower_bound, proven.upper_bound)
    assert_exact(mixed.x[0], mixed.fun, icm.max_delta(1, 1), icm.extremal(lambda p: 1, evaluations=3))
    asked = []
    found = icm.minimize(lambda x: asked.append(x) or (x[0] ** 2, [2 * x[0]]), bounds=[(public(-4), public(4))])
    assert_exact(found.fun, found.lower_bound)
    assert_plain(asked, found.x, result.x["x"], proven.x["x"], mixed.x[1])


def test_grunbaums_theorem_survives_its_equality_case():
    triangle = icm.Polytope.from_vertices([(-3, 0), (0, 0), (0, 6)])
    assert triangle.cut([1, 0], triangle.centroid[0]).volume / triangle.volume == Fraction(4, 9)
