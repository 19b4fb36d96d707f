"""Spot checks of the formulas for tangents, which the certificate checker trusts, against the functions' values."""

from collections.abc import Iterator, Sequence
from itertools import islice

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import Real
from exacticm.arithmetic.numbers import ZERO
from exacticm.model.evaluation import Assignment, value_at
from exacticm.model.expression import Atom
from exacticm.model.functions import SQUARE, Function, Scale
from exacticm.model.model import Model

Arguments = Sequence[Real]
_NEARBY = mpq(1, 256)
_FACTORS = (1, 0, -1, 2, mpq(1, 2))


def atoms_of(model: Model) -> list[Atom]:
    """Return the different atoms that hold a variable, at any depth."""
    expressions = [model.objective, *(row.expression for row in (*model.constraints, *model.domains))]
    return [*dict.fromkeys(atom for each in expressions for atom in each.nested_atoms() if atom.variables)]


def wrong_tangent(atoms: Sequence[Atom], points: Sequence[Assignment], most: int) -> Function | None:
    """Return a function with a tangent that provably crosses its graph, if one shows at these points of the domain.

    Of the atoms that share a function, the first `most` are tried, each at that many places. The square is tried too,
    since every quadratic is bounded by its tangents.
    """
    if _crosses(SQUARE, [[mpq(-5, 3)], [mpq(7, 2)]]):
        return SQUARE
    groups: dict[Function, list[Atom]] = {}
    for atom in atoms:
        if atom.function.curvature and not isinstance(atom.function, Scale):
            groups.setdefault(atom.function, []).append(atom)
    for function, group in groups.items():
        for atom in islice(group, most):
            if _crosses(function, [*islice(_places(atom, points), most)]):
                return function
    return None


def _places(atom: Atom, points: Sequence[Assignment]) -> Iterator[Arguments]:
    """Yield the different values of moderate size that an atom's arguments take at the points."""
    seen = set()
    for point in points:
        place = [value_at(u, point) for u in atom.arguments]
        if (key := tuple(map(balls.lower, place))) not in seen and all(map(_is_moderate, place)):
            seen.add(key)
            yield place


def _crosses(function: Function, places: Sequence[Arguments]) -> bool:
    for i, (here, there) in enumerate(zip(places, [*places[1:], *places[:1]])):
        if any(balls.sign(gap) == -1 for gap in _clearances(function, here, there, (1,) if i else _FACTORS)):
            return True
    return False


def _clearances(function: Function, here: Arguments, there: Arguments, factors: Sequence[mpq | int]) -> Iterator[Real]:
    """Yield the gaps between the graph and its tangent at `here`, on the way to `there`. None may be negative.

    The checker accepts a line of any slopes for which `intercept` has an answer, so those of the tangent are also
    tried times each of the `factors`.
    """
    near = [u + (v - u) * _NEARBY for u, v in zip(here, there)]
    height = function.value(here)
    graph = [(here, height), (near, function.value(near)), (there, function.value(there))]
    slopes, distance = function.slopes(here)
    for place, value in graph[1:]:
        yield (value - height - _dot(slopes, place) + _dot(slopes, here)) * function.curvature + distance
    if all(map(_is_moderate, slopes)):
        # Slopes are rounded toward 0, because those of a norm must not grow.
        rounded = [min(balls.ends(slope), key=abs) for slope in slopes]
        for tried in ([factor * slope for slope in rounded] for factor in factors):
            if (intercept := function.intercept(tried)) is not None:
                for place, value in graph:
                    yield (value - _dot(tried, place) - intercept) * function.curvature


def _is_moderate(value: Real) -> bool:
    ends = balls.lower(value), balls.upper(value)
    return all(end is not None and abs(balls.magnitude(end)) < 1000 for end in ends) and not balls.is_wide(value)


def _dot(slopes: Sequence[Real], place: Arguments) -> Real:
    return sum((slope * u for slope, u in zip(slopes, place)), ZERO)
