"""The thresholds by which `auto` chooses among its searches and routes, each with its reason.

They affect the running time, whether an answer is exact and whether it is checked, but never whether it is true. The
functions are pure and take plain numbers. Work is counted in the units of `meter.spend`, not in seconds, so that
a run can be repeated exactly.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from itertools import count
from typing import NamedTuple

from gmpy2 import mpq

UNIT = 1_000_000
"""This much work takes about as long as loading HiGHS, so the lattice rule gets it before HiGHS is considered."""
_GROWTH = 8
"""Each round of turns is allowed this many times the work of the last, so that restarts waste only a fraction."""
_SMALL, _LARGE = 30, 100
"""With more variables the lattice rule seldom ends at once, so its head start is cut short, and then left out."""
_ENUMERATED_DIMENSIONS = range(6, 81)
"""In fewer dimensions the lattice rule is as quick as enumeration, and in more no enumeration ends."""
_ENUMERATION_SHARE = 32
"""Where enumeration applies it nearly always wins, so it starts with this many units of work."""
_HINT_SHARE = 16
"""Completing a hint may take this many units, which is enough for a continuous subproblem of some hundred rows."""
_FEW_VALUES = 4096
"""Branching on single variables does well if the typical range is no wider than this."""
_LATTICE_VARIABLES = 16
"""Up to this many variables the lattice rule comes before long steered searches, unless most are binary."""
_MANY_CONTINUOUS = 20
"""With this many continuous variables exact pivots are the main cost, which floats avoid."""
_FLOAT_REACH = 10**9
"""In a range this wide, floats cannot tell an integer from its neighbourhood well enough to be of use."""
_HEAVY = 10**4
"""Branching on single variables meets an equation with such coefficients only after about as many nodes."""
_FIRST_NODES = 500
"""HiGHS finds most of its good points within this many nodes."""
_FIRST_PAUSE = 300
"""So many linear programs of the tree take about as long as a search for better points does."""
_NARROW_TURNS = 6
"""A wide box is dear and soon repeats itself, so one turn in this many has one, or two with no point."""
_SMALL_GAP = 0.002
"""A point this close to the bound prunes nearly as much as the optimum would, and the dives find the rest."""
_KEPT_WORDS = 20_000_000
"""What a steered search keeps for reuse may fill about this many words of memory, which is 160 MB."""
_FEW_INTEGERS = 5
"""Up to this dimension the paper's methods are quick enough to take over from the relaxation."""
_MANY_PIECES = 100
"""The relaxation has a column for each piece of a formula, while an oracle only sums them."""
PROVED_PIECES = 1000
"""With more pieces than this, a proof from the relaxation takes minutes."""
_CLOSE_CALLS, _COSTLY_CLOSE_CALLS = 200, 12
"""A close call takes few nodes in low dimension and many above it, where fewer are therefore waited for."""

Widths = Sequence[mpq | int | None]
"""The width of each integer variable's range, or None for a range without end."""


class Way(Enum):
    """A way to search the whole model."""

    ENUMERATION = "Schnorr-Euchner enumeration"
    LATTICE = "exact branch-and-bound on lattice directions"
    STEERED = "branch-and-bound that is steered by floats"
    STEERED_WITH_CUTS = "the steered search, after Gomory cuts at the root"


class Turn(NamedTuple):
    """A way, and the work that it may do before the next turn begins."""

    way: Way
    work: int


Planner = Callable[[int, int, Callable[[], bool], Callable[[], Widths | None]], Iterator[Turn]]


def plan(
    variables: int, integers: int, is_enumerable: Callable[[], bool], widths: Callable[[], Widths | None]
) -> Iterator[Turn]:
    """Yield an endless sequence of turns, in which the lattice rule gets ever more work.

    Two facts are costly, so each is asked for at most once, and only when the next turn depends on it.
    `is_enumerable` says whether the model is a dense definite quadratic over a box. `widths` returns None if floats
    cannot steer the model.
    """
    enumerates = integers in _ENUMERATED_DIMENSIONS and is_enumerable()
    if enumerates:
        yield Turn(Way.ENUMERATION, _ENUMERATION_SHARE * UNIT)
    if variables <= _LARGE:
        yield Turn(Way.LATTICE, UNIT if variables <= _SMALL else UNIT // 8)
    shares = _shares(variables, integers, widths(), enumerates=enumerates)
    if enumerates:
        shares[Way.ENUMERATION] = _GROWTH * _ENUMERATION_SHARE
    for k in count():
        for way, share in shares.items():
            yield Turn(way, share * UNIT * _GROWTH**k)


def brief_plan(
    variables: int, integers: int, is_enumerable: Callable[[], bool], widths: Callable[[], Widths | None]
) -> Iterator[Turn]:
    """Yield the first turns of `plan`, cut down to the work that completing a user's hint may take."""
    left = _HINT_SHARE * UNIT
    for way, work in plan(variables, integers, is_enumerable, widths):
        yield Turn(way, min(work, left))
        if (left := left - work) <= 0:
            return


def _shares(variables: int, integers: int, widths: Widths | None, *, enumerates: bool) -> dict[Way, int]:
    """Return the tree searches in their order, each with its units of work in the first round."""
    if widths is None:
        return {Way.LATTICE: 32}
    ordered = sorted(_FLOAT_REACH if width is None else width for width in widths) or [0]
    median = ordered[len(ordered) // 2]
    if not enumerates and median <= (_FEW_VALUES if variables > _LATTICE_VARIABLES else 1):
        return {Way.STEERED: 2, Way.STEERED_WITH_CUTS: 128, Way.LATTICE: 8}
    if median <= _FEW_VALUES or variables > _LARGE or variables - integers >= _MANY_CONTINUOUS:
        return {Way.STEERED: 4, Way.LATTICE: 8}
    return {Way.LATTICE: 32, Way.STEERED: 4} if ordered[-1] < _FLOAT_REACH else {Way.LATTICE: 32}


class NeighbourhoodTurn(NamedTuple):
    """HiGHS's `nodes` in each box, whether a wide box may be searched, and the linear programs until the next."""

    nodes: int
    is_wide: bool
    pause: int


def neighbourhood_turn(earlier: int, has_point: bool) -> NeighbourhoodTurn:
    """Return the next search for better points. The pauses grow, so that the tree gets ever more of the time."""
    rounds, step = divmod(earlier, _NARROW_TURNS)
    is_wide = step == 0 or (step == _NARROW_TURNS // 2 and not has_point)
    return NeighbourhoodTurn(_FIRST_NODES * (1 + 3 * rounds), is_wide, _FIRST_PAUSE * (1 + earlier))


def is_wide(free: int, integers: int) -> bool:
    """Say whether a box that leaves so many variables free is nearly as dear to search as the whole model."""
    return 3 * free > 2 * integers


def is_worth_improving(gap: float) -> bool:
    """Say whether to search neighbourhoods, when the best point and the best bound differ by this share."""
    return gap > _SMALL_GAP


def solutions_kept(rows: int, columns: int, curved: int) -> int:
    """Return how many bases and proofs a steered search may keep, since each keeps its weights and tangents alive."""
    return _KEPT_WORDS // (1 + 16 * (rows + columns) + curved * columns)


def are_within_floats(values: Sequence[int]) -> bool:
    """Say whether floats can tell these integers from their neighbourhoods."""
    return all(abs(value) < _FLOAT_REACH for value in values)


def is_subset_sum(variables: int, coefficients: Sequence[int]) -> bool:
    """Say whether an equation in a small integer model leaves so few points that only a reduced basis finds them."""
    return variables <= _SMALL and 2 * sum(abs(entry) >= _HEAVY for entry in coefficients) > variables


def is_dense(integers: int, terms: int) -> bool:
    """Say whether a quadratic with so many terms couples its variables enough to defeat a relaxation."""
    return terms >= 2 * integers + integers * integers // 8


def has_few_integers(integers: int) -> bool:
    """Say whether the dimension is low enough for the paper's methods to take over."""
    return integers <= _FEW_INTEGERS


def are_many_pieces(pieces: int) -> bool:
    """Say whether a formula, whose functions have so many arguments in all, is better served by an oracle."""
    return pieces > _MANY_PIECES


def can_prove_pieces(pieces: int) -> bool:
    """Say whether a formula of so many pieces gets a certificate even though none was asked for."""
    return pieces <= PROVED_PIECES


def close_calls_allowed(integers: int) -> int:
    """Return how many points within the tolerance of the best are evaluated before the rest are given up."""
    return _CLOSE_CALLS if has_few_integers(integers) else _COSTLY_CLOSE_CALLS


def patience_for_proof(elapsed: int) -> int:
    """Return when to give up the default check of an answer that the paper's methods have found, in nanoseconds.

    The proof comes from `auto`, which is nearly always the quicker of the two but can crawl where they do not. This one
    threshold is in time, because the paper's methods count no work that could be compared with that of `auto`.
    """
    return max(5 * 10**9, 20 * elapsed)
