"""The plan of `auto`, as a table from facts about a model to its first turns."""

from itertools import islice

import pytest

from exacticm.auto import plan
from exacticm.auto.plan import UNIT, Way

E, L, S, C = Way.ENUMERATION, Way.LATTICE, Way.STEERED, Way.STEERED_WITH_CUTS


@pytest.mark.parametrize(
    ("variables", "integers", "enumerable", "widths", "expected"),
    [
        (3, 3, False, None, [(L, 1), (L, 32), (L, 256)]),
        (3, 3, False, [5, None, None], [(L, 1), (L, 32), (L, 256)]),
        (3, 3, False, [10**9] * 3, [(L, 1), (L, 32), (L, 256)]),
        (3, 3, False, [4097] * 3, [(L, 1), (L, 32), (S, 4), (L, 256)]),
        (3, 3, False, [4096] * 3, [(L, 1), (S, 4), (L, 8), (S, 32)]),
        (3, 3, False, [1, 1, None], [(L, 1), (S, 2), (C, 128), (L, 8), (S, 16)]),
        (16, 16, False, [2] * 16, [(L, 1), (S, 4), (L, 8)]),
        (17, 17, False, [2] * 17, [(L, 1), (S, 2), (C, 128)]),
        (20, 1, False, [None], [(L, 1), (L, 32)]),
        (21, 1, False, [None], [(L, 1), (S, 4), (L, 8)]),
        (30, 0, False, [], [(L, 1), (S, 2)]),
        (31, 0, False, [], [(L, 1 / 8), (S, 2)]),
        (100, 0, False, [], [(L, 1 / 8), (S, 2)]),
        (101, 0, False, [], [(S, 2), (C, 128), (L, 8)]),
        (5, 5, True, None, [(L, 1), (L, 32)]),
        (6, 6, True, [1] * 6, [(E, 32), (L, 1), (S, 4), (L, 8), (E, 256), (S, 32)]),
        (80, 80, True, None, [(E, 32), (L, 1 / 8), (L, 32), (E, 256)]),
        (81, 81, True, None, [(L, 1 / 8), (L, 32), (L, 256)]),
    ],
)
def test_the_first_turns_follow_from_the_facts(variables, integers, enumerable, widths, expected):
    turns = plan.plan(variables, integers, lambda: enumerable, lambda: widths)
    assert [(way, work / UNIT) for way, work in islice(turns, len(expected))] == expected


def test_a_costly_fact_is_asked_for_once_and_only_when_a_turn_depends_on_it():
    asked = []
    turns = plan.plan(8, 8, lambda: asked.append("enumerable"), lambda: asked.append("widths"))
    next(turns)
    assert asked == ["enumerable"]
    list(islice(turns, 9))
    assert asked == ["enumerable", "widths"]


@pytest.mark.parametrize(
    ("rule", "last", "answers"),
    [
        (plan.has_few_integers, 5, (True, False)),
        (plan.are_many_pieces, 100, (False, True)),
        (plan.can_prove_pieces, 1000, (True, False)),
        (plan.close_calls_allowed, 5, (200, 12)),
        (lambda terms: plan.is_dense(8, terms), 23, (False, True)),
    ],
)
def test_each_rule_changes_at_its_threshold(rule, last, answers):
    assert (rule(last), rule(last + 1)) == answers
