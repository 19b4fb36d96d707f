"""Branch-and-bound for the integer point that maximizes the least of row(x) / weight, as in MILP-1 and MILP-2.

The rows are integer, so a point beats the incumbent exactly if each row reaches an integer level. The search looks for
such a point by branch-and-bound on: maximize t subject to row(x) >= level + t·pace, and closes a node where t < 0.
That is valid for any positive paces, so short roundings serve in place of the weights, which may have thousands of
bits. Points that tie with the incumbent are never visited.

The levels only rise, so the dual solution that closes a node still closes it at the end. These solutions and the
branches between them are the witness of optimality.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import ge, lt, rshift

from gmpy2 import mpq

from exacticm.arithmetic.lattice import chord, thin_basis
from exacticm.arithmetic.matrices import lll_transform, product, transpose, unimodular_inverse
from exacticm.arithmetic.vectors import Vector, dot, dots, identity, negated, primitive
from exacticm.arithmetic.witness import Combination, Node, Rebased, Split, Witness
from exacticm.linear.maximin.dictionary import Dictionary, maximized
from exacticm.linear.maximin.extremes import Extremes
from exacticm.meter import count, tick

_PACE_BITS = 20


def least_ratio(values: Sequence[int], weights: Sequence[mpq | int]) -> tuple[int, mpq | int]:
    """Return the value and the positive weight whose ratio is least. Cross-multiplying saves a gcd of long weights."""
    top, bottom = values[0], weights[0]
    for value, weight in zip(values, weights):
        if value * bottom < top * weight:
            top, bottom = value, weight
    return top, bottom


class Levels:
    """The best `point` so far, and the `levels` that all rows reach at a better one.

    The rows are scaled by powers of 2 to about equal weights, and held as their `constants` and `columns`. The
    `paces` are short integers that are nearly proportional to the scaled weights.
    """

    def __init__(self, rows: Sequence[Vector], weights: Sequence[mpq | int], denominator: int, inside: bool) -> None:
        sizes = [w.numerator.bit_length() - (w.denominator * denominator).bit_length() for w in weights]
        top, finer = max(sizes), max(_PACE_BITS - min(sizes), 0)
        self._weights, self._shifts = weights, [top - size for size in sizes]
        self._scaled = [weight * (1 << shift) for weight, shift in zip(weights, self._shifts)]
        self.paces = tuple([-(-weight * (1 << finer) // denominator) for weight in self._scaled])
        self.highest_level = max((1 - -w // denominator) << shift for w, shift in zip(weights, self._shifts))
        self.rows = [tuple([x << shift for x in row]) for row, shift in zip(rows, self._shifts)]
        self.constants, *self.columns = transpose(self.rows)
        self.point: Vector | None = None
        self.levels: list[int] = [0] * len(rows) if inside else []

    def offer(self, point: Vector, values: Vector) -> None:
        """Make the point the incumbent if it is better. `values` are those of the scaled rows there."""
        if all(map(ge, values, self.levels)):
            top, bottom = least_ratio(list(map(rshift, values, self._shifts)), self._weights)
            # Rounded before the scaling, a thin row's level could cap t at 0, and hide which points are much better.
            self.point, self.levels = point, [top * weight // bottom + 1 for weight in self._scaled]


_PATIENCE = 4
"""A node may branch on so many hyperplanes before its basis is reduced anew. In a good basis most need fewer."""
_LEAP_BITS = 6
"""The basis is also reduced anew when a new incumbent shrinks the gap by so many bits."""
_FAR_BITS = 20
"""The packed dictionary has room for coordinates of at least so many bits."""


class _Restart(Exception):
    """The basis of the lattice does not suit the region of better points."""


def maximin(
    rows: Sequence[Vector], weights: Sequence[mpq | int], denominator: int = 1, *, inside: bool
) -> tuple[Vector | None, Witness]:
    """Return an integer point that maximizes the least of row(x) / (weight / denominator), and a witness of that.

    The rows must describe a full-dimensional polytope, and the least ratio must be at most 1 everywhere. With `inside`,
    only the polytope's own points count, and the point is None if it has none.
    """
    goal, n = Levels(rows, weights, denominator, inside), len(rows[0]) - 1
    tree = _Search(goal, (0,) * n, identity(n), goal.constants, goal.columns).run()
    return goal.point, Witness(goal.rows, tree)


def _moved(start: Vector, steps: Sequence[int], axes: Sequence[Vector]) -> Vector:
    return tuple(dots((1, *steps), zip(start, *axes)))


class _Search:
    """The search over the points origin + Σ y[i]·axes[i], where the rows' values are at_origin + Σ y[i]·columns[i].

    A basis that suits a region need not suit its sections. So a node that takes many hyperplanes becomes a search of
    its own, with a new basis. The root instead starts again with twice the limit, so that the restarts come to an end.
    """

    def __init__(
        self, goal: Levels, origin: Vector, axes: Sequence[Vector], at_origin: Vector, columns: Sequence[Vector]
    ) -> None:
        self.goal, self.axes, self.columns, self.n = goal, axes, columns, len(axes)
        count("nodes")
        root = self.root = maximized(at_origin, columns, goal.paces)
        self.gains = root.packing.across(root.columns, root.t)
        centre = [root.packing.entry(root.point, root.m + i) for i in range(self.n)]
        nearest = self.nearest = tuple([(2 * x + root.determinant) // (2 * root.determinant) for x in centre])
        self.origin, self.at_origin = _moved(origin, nearest, axes), _moved(at_origin, nearest, columns)
        self.failures = 0

    def run(self) -> Node:
        """Offer the best point of the section, and return the witness that none beats the incumbent."""
        self.goal.offer(self.origin, self.at_origin)
        self._follow()
        change = None
        while (gap := self._gap()) >= 0:
            basis = self._measured() if self.failures else self._guessed()
            change = product(basis, change) if change else basis
            # A much better incumbent leaves a region of another shape.
            self.outgrown = gap >> _LEAP_BITS
            self.axes, self.columns = product(basis, self.axes), product(basis, self.columns)
            with suppress(_Restart):
                return Rebased(self.nearest, change, self._search())
            self.failures += self._gap() >= self.outgrown
        return self.root.dual(self.n + 1)

    def _follow(self) -> None:
        """Update `constants`, the rows' values at the origin less their levels, to the present incumbent."""
        self.constants = tuple([value - level for value, level in zip(self.at_origin, self.goal.levels)])

    def _gap(self) -> int:
        """Return the bound on t at the present levels, from the root's dual solution, times the root's determinant."""
        root, levels = self.root, self.goal.levels
        return root.packing.entry(root.point, root.t) + dot([levels[row] for row in root.basis], self.gains)

    def _guessed(self) -> list[Vector]:
        """Return a change of basis after which a step along an axis changes each row little, relative to its range."""
        ranges = self._ranges()
        longest = 8 * max(ranges)
        stretches = [longest // own for own in ranges]
        return lll_transform([[a * b for a, b in zip(column, stretches)] for column in self.columns])

    def _ranges(self) -> list[int]:
        """Estimate how far each row varies over the points that beat the incumbent.

        The dual solution bounds that for the rows that it uses. The others are judged by their slack at the optimum.
        """
        root, packing, goal, gap = self.root, self.root.packing, self.goal, self._gap()
        t = packing.entry(root.point, root.t)
        ranges = [
            4 * max((slack - packing.half + t * pace) // root.determinant - level, 0) + 1
            for slack, pace, level in zip(packing.raised(root.point), goal.paces, goal.levels)
        ]
        for row, gain in zip(root.basis, self.gains):
            most = max(ranges[row], 4 * goal.highest_level)
            ranges[row] = min(most, gap // -gain + 1) if gain else most
        return ranges

    def _measured(self) -> list[Vector]:
        """Return a change of basis that is reduced for the region of better points, unless that is empty.

        It costs linear programs, so it is used only after a restart. The last axis crosses the region's thin side.
        """
        if not (ends := Extremes(list(map(primitive, zip(self.constants, *self.columns)))).rounding()):
            return identity(self.n)
        thin = thin_basis(identity(self.n), list(map(chord, ends[::2], ends[1::2])))
        return transpose(unimodular_inverse(thin[::-1]))

    def _search(self) -> Node:
        largest = max(map(abs, self.constants)) + max(map(abs, self.at_origin)) + self.goal.highest_level
        largest += 1 << _FAR_BITS * (self.failures + 1)
        table = Dictionary(self.constants, [*self.columns, negated(self.goal.paces)], largest)
        for row in self.root.basis:
            table.enter(row)
        return table.restore(self.constants, self.n + 1, 0)[0] or self._branch(table, self.n)

    def _branch(self, table: Dictionary, free: int) -> Node:
        """Branch on the last of the `free` variables, outward from its optimum, and on both sides in turn."""
        if not free:
            return self._hand_over(table, free)
        packing, index = table.packing, table.m + free - 1
        rates, gains = packing.across(table.columns, index), packing.across(table.columns, table.t)
        value, t = packing.entry(table.point, index), packing.entry(table.point, table.t)
        above, starts = -(-value // table.determinant), []
        ends: dict[int, Combination] = {}
        count("nodes", 2)
        for step, height, own in ((1, above, rates), (-1, above - 1, negated(rates))):
            k = table.cheapest(own, gains, free + 1)
            bound = t + gains[k] * abs(height * table.determinant - value) // own[k]
            if bound >= 0:
                starts.append((-bound, step, height, k))
            else:
                ends[step] = table.dual_after(k, own, gains, free + 1)
        sides = [(start[1], self._side(table, index, rates, value, *start[1:])) for start in sorted(starts)]
        slices: dict[int, list[Node]] = {1: [], -1: []}
        while sides:
            step, side = sides.pop(0)
            child, is_last = next(side)
            if is_last and isinstance(child, Combination):
                ends[step] = child
                continue
            if len(slices[1]) + len(slices[-1]) == _PATIENCE << self.failures:
                if free == self.n:
                    raise _Restart
                return self._hand_over(table, free)
            slices[step].append(self._branch(child, free - 1) if isinstance(child, Dictionary) else child)
            sides.append((step, side))
        return Split(ends[-1], above - len(slices[-1]), slices[-1][::-1] + slices[1], ends[1])

    def _side(
        self, parent: Dictionary, index: int, rates: Sequence[int], value: int, step: int, height: int, k: int
    ) -> Iterator[tuple[Dictionary | Combination, bool]]:
        """Yield for each hyperplane from `height` on its solved program, or the combination that closes it.

        With it comes whether that combination closes all the further hyperplanes too.
        """
        size = len(rates) - 1
        table = parent.copy(size + 1)
        table.pivot(k, index, rates, value - height * table.determinant)
        table.columns.append(table.columns.pop(k))
        table.basis.append(table.basis.pop(k))
        while True:
            tick()
            if abs(height) > table.largest:
                raise _Restart
            closing, is_last = table.restore(self.constants, size, step)
            yield closing or table.copy(size), is_last
            count("nodes")
            height += step
            table.point += step * table.columns[-1]

    def _hand_over(self, table: Dictionary, free: int) -> Node:
        """Finish a node by offering its point if no variable is free, and otherwise by a search of its own."""
        fixed = [table.packing.entry(table.point, table.m + i) // table.determinant for i in range(free, self.n)]
        origin = _moved(self.origin, fixed, self.axes[free:])
        values = _moved(self.at_origin, fixed, self.columns[free:])
        if free:
            node = _Search(self.goal, origin, self.axes[:free], values, self.columns[:free]).run()
        else:
            self.goal.offer(origin, values)
            node = Combination([list(map(lt, values, self.goal.levels)).index(True)], [1])
        self._follow()
        if 0 <= self._gap() < self.outgrown:
            raise _Restart
        return node
