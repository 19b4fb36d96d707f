from fractions import Fraction

from hypothesis import given

import exacticm as icm
from exacticm.arithmetic.numbers import public
from exacticm.geometry.lattice.programs import deepest_point, nearest_to_centroid
from exacticm.geometry.polytope import body_of
from exacticm.sweep.instances import instance
from tests import drawn, naive


def solved(program, polytope):
    return program(body_of(polytope))


@given(drawn.systems((1, 3)))
def test_both_programs_agree_with_enumeration(system):
    A, b, bounds = system
    polytope = icm.Polytope(A, b)
    if not polytope.volume:
        return
    centre, rows = polytope.centroid, [(a, Fraction(c)) for a, c in zip(A, b) if any(a)]

    def gauge(x):
        return max((naive.dot(a, x) - naive.dot(a, centre)) / (c - naive.dot(a, centre)) for a, c in rows)

    def depth(x):
        return min(
            (c - naive.dot(a, x)) / naive.width(polytope.vertices, a) for a, c in polytope.facets for c in [Fraction(c)]
        )

    points = list(naive.lattice_points(bounds))
    near, deep = solved(nearest_to_centroid, polytope), solved(deepest_point, polytope)
    assert public(near.scale) == gauge(tuple(map(int, near.point))) <= min(map(gauge, points))
    assert near.scale > 1 or public(near.scale) == min(map(gauge, points))
    assert (public(deep.scale) if deep.point else -1) == max((d for d in map(depth, points) if d >= 0), default=-1)


def test_a_facet_full_of_tied_points_is_not_enumerated():
    strip = icm.Polytope.from_vertices([(0, 0), (0, 10**12), (1, 0), (1, 2 * 10**12 + 1)])
    assert public(solved(nearest_to_centroid, strip).scale) == 1


def test_an_incumbent_that_creeps_along_a_sliver_is_not_followed():
    problem = icm.Problem(
        minimize="(x - 10^23/3)^2 + (y - 10^23/7)^2",
        subject_to=["1009*x + 997*y >= 10^27"],
        integer=dict.fromkeys("xy", (0, 10**24)),
    )
    for method in ("centroid", "milp"):
        result = icm.solve(problem, method=method)
        assert result.fun == icm.solve(problem).fun
        assert result.stats.milp_nodes < 100 * result.stats.milp_calls


def test_a_section_that_the_basis_does_not_suit_is_reduced_on_its_own():
    forms = ["(21*x - 4*y + 3*z + w)", "(2*x + 17*y - 5*z + 3*w)", "(-x + 4*y + 23*z - 2*w)", "(5*x - y + 2*z + 19*w)"]
    objective = " + ".join(f"(1000^{i}*({form} - 10^7/{i + 0.9}))^2" for i, form in enumerate(forms))
    problem = icm.Problem(minimize=objective, integer=dict.fromkeys("xyzw", (0, 10**6)))
    result = icm.solve(problem, method="centroid")
    assert result.fun == icm.solve(problem).fun
    assert result.stats.milp_nodes < 40 * result.stats.milp_calls


def test_a_thin_row_does_not_hide_the_better_points_of_a_line():
    problem = icm.Problem(**instance(3, 26, [5], [5, 1000, 10**6])["problem"])
    result = icm.solve(problem, method="milp")
    assert result.fun == icm.solve(problem).fun
    assert result.stats.milp_nodes < 40 * result.stats.milp_calls
