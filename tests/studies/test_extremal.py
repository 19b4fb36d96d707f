from fractions import Fraction

import pytest

import exacticm as icm
from exacticm.meter import TimeUp, tick
from tests import naive


def fill(polygon):
    return Fraction(3 * polygon.lattice_width()[0] ** 2) / (8 * polygon.volume)


def test_it_finds_the_least_area_of_a_width_with_small_numbers():
    value, polygon = icm.extremal(fill, seed=1, evaluations=800)
    assert 0.99 < value <= 1
    assert value == 3 * naive.least_width(polygon.vertices, 6) ** 2 / (8 * naive.volume(*zip(*polygon.facets)))
    assert len(repr(polygon)) < 100


def test_it_follows_the_border_of_a_condition():
    def area_in_the_disc(polygon):
        return polygon.volume if all(x * x + y * y <= 4 for x, y in polygon.vertices) else None

    value, polygon = icm.extremal(area_in_the_disc, evaluations=2000)
    assert value == area_in_the_disc(polygon) > 5


@pytest.mark.parametrize("dimension", [1, 2, 4])
def test_a_run_is_reproducible_and_returns_the_best_that_it_saw(dimension):
    def run(seed):
        seen = []
        result = icm.extremal(lambda p: seen.append(p) or p.volume, dimension=dimension, seed=seed, evaluations=60)
        assert 57 <= len(seen) <= 60
        assert all(p.dimension == dimension for p in seen)
        assert result[0] == result[1].volume == max(p.volume for p in seen)
        return seen

    assert run(3) == run(3) != run(4)


def test_a_claims_id_stands_for_its_ratio():
    value, polygon = icm.extremal("lemma-6", evaluations=40)
    assert abs(icm.verify_polytope(polygon)["lemma-6"].tightest - value) < 1e-8


def test_an_interrupt_keeps_the_best_so_far():
    scores = iter([1, 5, 2])

    def score(_):
        if (value := next(scores, None)) is None:
            raise KeyboardInterrupt
        return value

    assert icm.extremal(score)[0] == 5


def test_a_score_that_the_time_limit_cut_short_is_not_believed():
    scores = iter([1])

    def score(_):
        try:
            while (value := next(scores, None)) is None:
                tick()
        except TimeUp:
            return 99
        return value

    assert icm.extremal(score, time_limit=0.5)[0] == 1


@pytest.mark.parametrize(
    ("score", "options", "message"),
    [
        ("lemma10", {}, "did you mean 'lemma-10'"),
        (3, {}, "score must be a function"),
        (fill, {"dimension": 0}, "dimension must be at least 1"),
        (fill, {"dimension": 13}, "dimension must be at most 12"),
        (fill, {"evaluations": 0}, "evaluations must be at least 1"),
        (fill, {"time_limit": -1}, "time_limit must be above 0"),
        (fill, {"seed": "x"}, "seed"),
        (lambda p: p.lattice_width(), {}, "the value of score: expected a rational"),
        (lambda _: None, {"evaluations": 9}, "none of the 9 polytopes"),
    ],
)
def test_refusals(score, options, message):
    with pytest.raises(icm.InputError, match=message):
        icm.extremal(score, **options)
