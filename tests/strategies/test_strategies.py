"""The strategies give valid values, reach the hard cases, and shrink to readable ones."""

import itertools
import re
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from hypothesis import Phase, find, given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

import exacticm as icm
from exacticm.meter import Meter, metered
from exacticm.strategies import convex_problems, milps, noises, polytopes, unimodular_maps

BOUNDS = st.sampled_from((1, 2, 50, 10**30))


def reaches(strategy, condition):
    find(strategy, condition, settings=settings(max_examples=2000, phases=[Phase.generate]))


def is_plain(value):
    return all(map(is_plain, value)) if type(value) is tuple else value is None or type(value) in (int, Fraction)


def size(polytope):
    return max(abs(x) for vertex in polytope.vertices for x in vertex)


def is_lattice_free(polytope):
    normals, sides = zip(*polytope.facets)
    return icm.milp([0] * polytope.ambient_dimension, normals, sides, bounds=(None, None)).status == "infeasible"


def is_needle(polytope):
    """Thin in the lattice, though long along every axis."""
    return polytope.lattice_width()[0] < 2 and min(polytope.width((1, 0)), polytope.width((0, 1))) > 1000


def has_crowded_vertex(polytope):
    on = [sum(sum(a * x for a, x in zip(row, v)) == b for row, b in polytope.facets) for v in polytope.vertices]
    return max(on) > polytope.ambient_dimension


@given(st.data(), st.integers(1, 4), BOUNDS, st.booleans(), st.booleans(), st.booleans())
@settings(max_examples=3 * settings.default.max_examples)
def test_polytopes_keep_to_their_options(data, n, bound, full, lattice, hollow):
    options = {"bound": bound, "full_dimensional": full, "lattice": lattice, "hollow": hollow}
    polytope = data.draw(polytopes(min_dimension=n, max_dimension=n, **options))
    assert not lattice or all(x.denominator == 1 for vertex in polytope.vertices for x in vertex)
    assert not hollow or polytope.is_hollow
    assert polytope.ambient_dimension == n
    assert polytope.dimension >= (n if full else 0)
    assert size(polytope) <= bound
    assert eval(repr(polytope), {"Polytope": icm.Polytope, "Fraction": Fraction}) == polytope


@pytest.mark.parametrize(
    ("n", "condition"),
    [
        pytest.param(2, lambda p: p.dimension == 0, id="point"),
        pytest.param(3, lambda p: p.dimension == 2, id="flat"),
        pytest.param(3, has_crowded_vertex, id="degenerate"),
        pytest.param(2, lambda p: 0 < p.lattice_width()[0] < Fraction(1, 1000), id="thin"),
        pytest.param(2, lambda p: p.volume > 0 and is_needle(p), id="skewed"),
        pytest.param(2, lambda p: p.volume > 0 and is_lattice_free(p), id="lattice-free"),
        pytest.param(2, lambda p: p.volume > 10**24, id="huge"),
    ],
)
def test_polytopes_reach(n, condition):
    reaches(polytopes(min_dimension=n, max_dimension=n), condition)


@pytest.mark.parametrize(
    ("n", "lattice", "condition"),
    [
        (2, True, lambda p: p.lattice_width()[0] == 2),
        (2, False, lambda p: p.lattice_width()[0] > 2),
        (2, False, lambda p: p.lattice_width()[0] > 1 and len(p.vertices) > 3),
        (3, True, lambda p: p.lattice_width()[0] == 3),
        (3, True, lambda p: p.volume > 0 and size(p) > 10**12),
    ],
)
def test_hollow_polytopes_reach(n, lattice, condition):
    reaches(polytopes(min_dimension=n, max_dimension=n, lattice=lattice, hollow=True), condition)


@given(polytopes(min_dimension=3))
def test_drawn_solids_take_little_work_to_count_and_to_enclose(polytope):
    with metered(Meter()) as meter:
        assert polytope.count_integer_points() == polytope.integer_hull().count_integer_points()
    assert meter.counts["cones"] < 3000
    assert meter.counts["programs"] < 200


@pytest.mark.parametrize(
    "call",
    ["polytopes()", "polytopes(min_dimension=2, bound=5, hollow=True)", "milps(bound=9)", "noises(n=2, B=3)"],
)
def test_a_strategy_prints_as_its_call(call):
    assert repr(eval(call)) == call


@given(st.data(), st.integers(1, 5), BOUNDS)
def test_maps_are_unimodular_and_bounded(data, n, bound):
    matrix, shift = data.draw(unimodular_maps(n=n, bound=bound))
    assert abs(sympy.Matrix(matrix).det()) == 1
    assert len(shift) == n
    assert all(type(x) is int and abs(x) <= bound for row in (*matrix, shift) for x in row)


def test_maps_reach_large_entries_and_both_orientations():
    reaches(unimodular_maps(n=2), lambda pair: max(map(abs, pair[0][0])) > 10**12)
    reaches(unimodular_maps(n=2), lambda pair: sympy.Matrix(pair[0]).det() == -1)


@given(st.data(), st.integers(1, 5), BOUNDS)
def test_problems_keep_to_their_options(data, n, bound):
    problem = data.draw(convex_problems(min_dimension=n, max_dimension=n, bound=bound))
    assert len(problem.integer) == n
    assert all(-bound <= low <= high <= bound for low, high in problem.integer.values())
    assert eval(repr(problem), {"Problem": icm.Problem}) == problem


@pytest.mark.parametrize(
    "condition",
    [
        pytest.param(lambda p: icm.solve(p).status == "infeasible", id="infeasible"),
        pytest.param(lambda p: any(low == high for low, high in p.integer.values()), id="flat"),
        pytest.param(lambda p: "==" in repr(p) and icm.solve(p).success, id="equation"),
        pytest.param(lambda p: max(map(abs, (icm.solve(p).x or {"": 0}).values())) > 2**53, id="huge"),
    ],
)
def test_problems_reach(condition):
    reaches(convex_problems(min_dimension=2), condition)


@given(st.data(), st.integers(1, 4), BOUNDS)
def test_milps_are_plain_arguments_for_milp(data, n, bound):
    program = data.draw(milps(min_dimension=n, max_dimension=n, bound=bound))
    assert len(program["c"]) == n
    assert all(map(is_plain, program.values()))
    assert all(abs(end or 0) <= bound for ends in program["bounds"] for end in ends)
    assert icm.milp(**program).status in ("optimal", "infeasible", "unbounded")


def relaxed(program):
    return icm.milp(**{**program, "integrality": 0})


@pytest.mark.parametrize(
    "condition",
    [
        pytest.param(lambda p: relaxed(p).status == "infeasible", id="infeasible"),
        pytest.param(lambda p: relaxed(p).success and icm.milp(**p).status == "infeasible", id="lattice-free"),
        pytest.param(lambda p: icm.milp(**p).status == "unbounded", id="unbounded"),
        pytest.param(lambda p: any(type(x) is Fraction for x in icm.milp(**p).x or ()), id="mixed"),
        pytest.param(lambda p: "A_eq" in p and any(abs(x) > 2**53 for x in icm.milp(**p).x or ()), id="huge"),
    ],
)
def test_milps_reach(condition):
    reaches(milps(max_dimension=2), condition)


@given(st.data(), st.integers(1, 4), BOUNDS)
def test_noisy_oracles_are_legal(data, n, B):
    noise = data.draw(noises(n=n, B=B))
    for smaller, side, method in itertools.product((1, n), (1, B), ("centroid", "milp")):
        assert noise.delta <= icm.max_delta(smaller, side, method)
    point, centre = (data.draw(st.tuples(*[st.integers(0, B)] * n)) for _ in range(2))
    gradient = [2 * (x - c) for x, c in zip(point, centre)]
    exact = sum((x - c) ** 2 for x, c in zip(point, centre))
    value, direction = noise.wrap(lambda _: (exact, gradient))(point)
    assert abs(value - exact) <= noise.epsilon
    assert any(direction) == any(gradient)
    if any(gradient):
        true, told = ([Fraction(x, max(map(abs, vector))) for x in vector] for vector in (gradient, direction))
        assert max(abs(a - b) for a, b in zip(true, told)) <= noise.delta


def test_noises_reach_the_limit():
    limit = min(icm.max_delta(2, 100, method) for method in ("centroid", "milp"))
    reaches(noises(n=2, B=100), lambda noise: noise.delta == limit and noise.epsilon > 0)


@given(convex_problems(max_dimension=2, bound=10), noises(n=2, B=20))
def test_every_problem_accepts_noise(problem, noise):
    exact, noisy = icm.solve(problem), icm.solve(problem, noise=noise)
    if exact.success:
        assert noisy.fun <= exact.fun + 3 * noise.epsilon


@pytest.mark.parametrize(
    ("strategy", "smallest"),
    [
        (polytopes(min_dimension=2, max_dimension=2), icm.Polytope.from_vertices([(0, 0), (1, 0), (0, 1)])),
        (unimodular_maps(n=2), (((1, 0), (0, 1)), (0, 0))),
        (convex_problems(), icm.Problem(minimize="0", integer={"x": (0, 0)})),
        (milps(), {"c": (0,), "bounds": ((0, 0),)}),
        (noises(n=2, B=10), icm.Noise()),
    ],
    ids=["polytopes", "maps", "problems", "milps", "noises"],
)
def test_the_smallest_value(strategy, smallest):
    assert find(strategy, lambda value: True, settings=settings(phases=[Phase.generate, Phase.shrink])) == smallest


@pytest.mark.parametrize(
    ("strategy", "condition"),
    [
        (polytopes(), lambda p: len(p.vertices) > 4),
        (convex_problems(max_dimension=2), lambda p: not icm.solve(p).success),
        (milps(max_dimension=2), lambda p: relaxed(p).fun != icm.milp(**p).fun),
    ],
    ids=["polytopes", "problems", "milps"],
)
def test_counterexamples_shrink_to_a_line_of_small_numbers(strategy, condition):
    text = repr(find(strategy, condition, settings=settings(max_examples=2000, phases=[Phase.generate, Phase.shrink])))
    assert len(text) < 160
    assert not re.search(r"\d{3}", text)


@pytest.mark.parametrize(
    ("strategy", "is_odd"),
    [
        (polytopes(min_dimension=2), lambda p: len(p.vertices) > 3),
        (convex_problems(), lambda p: "<=" in repr(p)),
    ],
    ids=["polytopes", "problems"],
)
def test_explaining_a_failure_does_not_rerun_the_test_for_each_drawn_number(strategy, is_odd):
    calls = []

    def check(value):
        calls[-1] += 1
        assert not is_odd(value)

    for last in ([], [Phase.explain]):
        calls.append(0)
        with pytest.raises(AssertionError):
            seed(0)(settings(phases=[Phase.generate, Phase.shrink, *last], max_examples=200)(given(strategy)(check)))()
    assert calls[1] - calls[0] < 25


@pytest.mark.parametrize(
    ("strategy", "options", "name"),
    [
        (polytopes, {"min_dimension": 0}, "min_dimension"),
        (polytopes, {"min_dimension": 3, "max_dimension": 2}, "max_dimension"),
        (polytopes, {"full_dimensional": "no"}, "full_dimensional"),
        (polytopes, {"hollow": 1}, "hollow"),
        (polytopes, {"bound": 10**5000}, "bound"),
        (convex_problems, {"bound": 0}, "bound"),
        (convex_problems, {"max_dimension": 99}, "max_dimension"),
        (milps, {"bound": 2.5}, "bound"),
        (unimodular_maps, {"n": None}, "n"),
        (noises, {"n": 2, "B": 0}, "B"),
    ],
)
def test_a_bad_option_is_named_at_once(strategy, options, name):
    with pytest.raises(icm.InputError, match=rf"^{name}\b") as caught:
        strategy(**options)
    assert isinstance(caught.value, InvalidArgument)


def test_the_package_starts_without_hypothesis():
    subprocess.run([sys.executable, "-c", "import sys, exacticm; sys.exit('hypothesis' in sys.modules)"], check=True)
