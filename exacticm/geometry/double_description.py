"""The double description method: the extreme rays of a cone, kept up to date one inequality at a time."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import or_

from exacticm.arithmetic.vectors import Vector, combine, dot, dots, identity, negated
from exacticm.meter import tick, ticking

_BETWEEN_TICKS = 64


def members(mask: int) -> Iterator[int]:
    """Yield the positions of a mask's bits, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def transposed(masks: Sequence[int], count: int) -> list[int]:
    """Transpose an incidence matrix whose rows are bit masks over `count` columns."""
    result = [0] * count
    for index, mask in enumerate(masks):
        if not (index + 1) % _BETWEEN_TICKS:
            tick()
        bit = 1 << index
        for position in members(mask):
            result[position] |= bit
    return result


def maximal(masks: Iterable[int]) -> list[int]:
    """Return the distinct bit masks that are subsets of no other."""
    kept: list[int] = []
    for mask in sorted(set(masks), key=int.bit_count, reverse=True):
        if len(kept) > _BETWEEN_TICKS:
            tick()
        for other in kept:
            if mask & other == mask:
                break
        else:
            kept.append(mask)
    return kept


def intersect(
    rays: Sequence[Vector], tight: Sequence[int], count: int, values: Sequence[int], dimension: int
) -> tuple[list[Vector], list[int]]:
    """Return the extreme rays and their tight rows after a pointed cone is cut by row number `count`.

    `values[i]` is that row's value on ray i, and `tight[i]` has a bit for each earlier row that vanishes there.
    The cone spans at least `dimension` dimensions. Each adjacent pair on opposite sides gives one new ray.
    """
    bit = 1 << count
    inside = [i for i, value in enumerate(values) if value > 0]
    kept = [rays[i] for i, value in enumerate(values) if value >= 0]
    masks = [mask if value else mask | bit for mask, value in zip(tight, values) if value >= 0]
    if len(kept) == len(rays) or not inside:
        return kept, masks
    outside = [j for j, value in enumerate(values) if value < 0]
    for i, j in ticking(_adjacent(tight, inside, outside, count, dimension)):
        kept.append(combine(values[i], rays[j], values[j], rays[i]))
        masks.append(tight[i] & tight[j] | bit)
    return kept, masks


def _adjacent(
    tight: Sequence[int], inside: list[int], outside: list[int], count: int, dimension: int
) -> Iterator[tuple[int, int]]:
    """Yield the pairs of adjacent rays of which one is inside the cut and one outside.

    Two rays are adjacent when no third is tight wherever both are. A simple ray has no tight row to spare, so leaving
    out any one of them gives an edge, and no test is needed.
    """
    simple = [mask.bit_count() < dimension for mask in tight]
    ends = {edge: j for j in outside if simple[j] for edge in _one_fewer(tight[j])}
    untouched = ~reduce(or_, [tight[j] for j in outside])
    near = [i for i in inside if simple[i] and (tight[i] & untouched).bit_count() <= 1]
    yield from [(i, ends[edge]) for i in near for edge in _one_fewer(tight[i]) if edge in ends]
    crowded = [i for i in inside if not simple[i]]
    on_row: list[int] = []
    for j in [j for j in outside if crowded or not simple[j]]:
        tick()
        outer = tight[j]
        for i in [i for i in (crowded if simple[j] else inside) if (tight[i] & outer).bit_count() >= dimension - 2]:
            if not simple[i] and not simple[j]:
                on_row, face = on_row or transposed(tight, count), (1 << len(tight)) - 1
                for position in members(tight[i] & outer):
                    face &= on_row[position]
                if face.bit_count() > 2:
                    continue
            yield i, j


@lru_cache(maxsize=1 << 14)
def _one_fewer(mask: int) -> Sequence[int]:
    """Return the masks that lack exactly one of this mask's bits."""
    parts, rest = [], mask
    while rest:
        bit = rest & -rest
        rest ^= bit
        parts.append(mask ^ bit)
    return parts


def neighbours(tight: Sequence[int], n: int) -> list[list[tuple[int, int, int]]]:
    """List for each simple vertex its edges to other simple vertices, which are those on exactly n facets.

    An edge is given by its other end, the facet that it leaves, and the facet that it enters.
    """
    links: list[list[tuple[int, int, int]]] = [[] for _ in tight]
    ends: dict[int, int] = {}
    for v, mask in enumerate(tight):
        for edge in _one_fewer(mask) if mask.bit_count() == n else ():
            if (w := ends.setdefault(edge, v)) != v:
                own, other = (mask ^ edge).bit_length() - 1, (tight[w] ^ edge).bit_length() - 1
                links[v].append((w, own, other))
                links[w].append((v, other, own))
    return links


def generators(rows: Sequence[Vector], length: int) -> tuple[list[Vector], list[Vector], list[int]]:
    """Return the lines and extreme rays that generate {x : row·x >= 0 for all rows}, and each ray's tight rows."""
    lines = identity(length)
    rays: list[Vector] = []
    tight: list[int] = []
    for count, row in enumerate(rows):
        tick()
        crossing = next((line for line in lines if dot(row, line)), None)
        if crossing is None:
            # The rows so far may have flattened the cone. That only makes more rows tight at each ray.
            rays, tight = intersect(rays, tight, count, dots(row, rays), length - len(lines))
            continue
        lines.remove(crossing)
        ray = crossing if dot(row, crossing) > 0 else negated(crossing)
        rate = dot(row, ray)
        lines = [combine(rate, line, dot(row, line), ray) for line in lines]
        rays = [*(combine(rate, other, dot(row, other), ray) for other in rays), ray]
        tight = [*(mask | 1 << count for mask in tight), (1 << count) - 1]
    return lines, rays, tight
