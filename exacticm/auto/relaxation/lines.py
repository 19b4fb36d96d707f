"""Computes lines that bound a convex or concave function, with short rational slopes.

A line of a function of several arguments is a hyperplane. Its intercept is rounded in the safe direction.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic import balls
from exacticm.arithmetic.balls import magnitude
from exacticm.arithmetic.numbers import ONE, ZERO, bit_size
from exacticm.arithmetic.vectors import rational_dot
from exacticm.meter import tick, ticking
from exacticm.model import functions

Line = tuple[list[mpq], mpq]
"""Slopes and an intercept."""

_LARGEST_EXPONENT = mpq(limits.MAGNITUDE * 2 // 3)


@lru_cache(maxsize=256)
def first_lines(function: functions.Function, count: int) -> list[Line]:
    """Return the initial lines of a function of `count` arguments.

    These are all the pieces of a polyhedral function. Of any other, they are enough tangents to bound it when its
    arguments are bounded.
    """
    if isinstance(function, functions.Perspective):
        return [_plane(line) for line in first_lines(function.inner, count - 1)]
    units = [[ZERO] * i + [ONE] + [ZERO] * (count - i - 1) for i in range(count)]
    if isinstance(function, functions.Max | functions.LogSumExp) or not function.curvature:
        return [(unit, ZERO) for unit in units if function.curvature]
    size = function.parameters[0] if isinstance(function, functions.Huber) else ONE
    anchors = [
        [side * entry for entry in unit]
        for side in (size, -size)[: 1 + (function.trend == 0)]
        for unit in ticking(units)
    ]
    lines = [
        line
        for anchor in ticking(anchors)
        if (line := line_at(function, anchor, 16, exact=isinstance(function, functions.Huber)))
    ]
    if function != functions.ABS and (level := _line_of_slopes(function, [ZERO] * count, 16)):
        lines.append(level)
    return lines


def _plane(line: Line) -> Line:
    """Return the plane a·u + b·v that bounds the perspective v·f(u/v), given a line a·u + b that bounds f."""
    return [*line[0], line[1]], ZERO


def depth(function: functions.Function, line: Line | None, arguments: Sequence[mpq], height: mpq) -> mpq:
    """Return by how much the point (arguments, height) violates the line, or 0 if there is no line."""
    return function.curvature * (rational_dot(line[0], arguments) + line[1] - height) if line else ZERO


def lines_against(function: functions.Function, steps: list[mpq], rise: mpq, bits: int) -> list[Line | None]:
    """Return lines that may cut off a ray along which the arguments change by `steps` and the term by `rise`."""
    if not any(steps) or isinstance(function, functions.LogSumExp):
        return []
    if isinstance(function, functions.Norm) or (
        isinstance(function, functions.Perspective) and steps[-1] > 0 and steps[0]
    ):
        return [line_at(function, steps, 8 + bits)]
    if isinstance(function, functions.Perspective):
        if steps[0] or steps[-1] <= 0:
            return [line and _plane(line) for line in lines_against(function.inner, steps[:-1], rise, bits)]
        return [line_at(function, [steps[-1] / 2**bits, *steps[1:]], 16)]
    if isinstance(function, functions.XLogX):
        return [_line_of_slopes(function, [mpq(math.floor(rise / steps[0]) + bits)], 16)]
    size = magnitude(rise / steps[0]) if rise else 0
    slopes = [side * mpq(2) ** (size + change) for side in (1, -1) for change in (bits, -bits)]
    return [_line_of_slopes(function, [slope], 16) for slope in slopes]


def separating_lines(function: functions.Function, arguments: list[mpq], height: mpq, most: int) -> Iterator[Line]:
    """Yield lines that cut off the point (arguments, height), at a precision that `most` bits limit.

    Raises OverflowError if they would be too long to write.
    """
    if isinstance(function, functions.RoundedCone):
        yield from (line for line in first_lines(function, 1) if depth(function, line, arguments, height) > 0)
        return
    if not isinstance(function, functions.Perspective):
        yield from _lines(function, arguments, height, most)
        return
    *numerators, v = arguments
    # At v = 0 the ratios are infinite, and ever steeper planes are tried.
    for scale in [v] if v > 0 else [mpq(1, 2**2**k) for k in range(2, most.bit_length() + 3)]:
        planes = map(_plane, _lines(function.inner, [u / scale for u in numerators], height / scale, most))
        if deep := [plane for plane in planes if depth(function, plane, arguments, height) > 0]:
            yield from deep
            return


def _lines(function: functions.Function, arguments: list[mpq], height: mpq, most: int) -> Iterator[Line]:
    """Yield tangents that cut off a point: the one at its height, if that is far away, and the one at its arguments."""
    beside = _beside(function, arguments[0], height, most)
    if (
        beside is not None
        and (line := line_at(function, [beside], 16))
        and depth(function, line, arguments, height) > 0
    ):
        yield line
    anchor = arguments
    if isinstance(function, functions.Exp):
        rate = _rate(function)
        exponent = min(rate * arguments[0], mpq(2 * magnitude(max(height, ONE)) + 16), _LARGEST_EXPONENT)
        anchor = [exponent / rate]
        if arguments[0] > anchor[0] and magnitude(height) > exponent == _LARGEST_EXPONENT:
            raise OverflowError
    size = max(magnitude(max(abs(value), ONE)) for value in (*anchor, height))
    bits = 12
    while bits <= 4 * (most + size):
        outside = function.domain and arguments[0] <= 0
        at = [mpq(1, 2**bits)] if outside else anchor
        with balls.precision(2 * bits + 32):
            gap = function.curvature * (function.value(at) - height)
            ceiling = balls.upper(gap)
        if not outside and ceiling is not None and (ceiling <= 0 or magnitude(ceiling) < -most - size):
            return
        line = line_at(function, at, bits)
        reach = depth(function, line, arguments, height)
        if line and reach > 0 and (outside or ceiling is None or 4 * reach >= 3 * ceiling):
            yield line
            return
        bits *= 2


@lru_cache(maxsize=256)
def _rate(function: functions.Exp | functions.Log) -> mpq:
    """Return a 32-bit approximation of the function's `rate`, the logarithm of its base."""
    with balls.precision(64 + sum(map(bit_size, function.parameters))):
        return _cut_short(balls.ends(function.rate)[0], 32)


def _beside(function: functions.Function, u: mpq, height: mpq, most: int) -> mpq | None:
    """Return roughly the argument at which the function equals `height`, or None if that is near u or not known."""
    with balls.precision(32):
        if isinstance(function, functions.Exp):
            # It never takes the value 0, and its own tangents would walk toward that one unit at a time.
            u *= _rate(function)
            found = balls.lower(balls.log(height)) if height > 0 else max(2 * min(u, ZERO) - 8, mpq(-most))
            return found / _rate(function) if found is not None and found + 1 < u else None
        if isinstance(function, functions.Log) and abs(height) < 1000:
            found = balls.lower(balls.exp(height * _rate(function)))
        elif isinstance(function, functions.AbsPower | functions.Power) and height > 0:
            root = 1 / function.parameters[0]
            found = balls.lower(balls.power(height, root)) if abs(root * magnitude(height)) < 2**14 else None
        else:
            return None
    if not found or found < 0 or found < 2 * abs(u) < 4 * found:
        return None
    return -found if isinstance(function, functions.AbsPower) and u < 0 else found


def line_at(function: functions.Function, anchor: Sequence[mpq], bits: int, *, exact: bool = False) -> Line | None:
    """Return a valid line near the tangent at `anchor`, or None if none is found.

    Its slopes are rounded to about `bits` bits. With `exact`, rational slopes are kept at any length.
    """
    tick()
    if isinstance(function, functions.Perspective):
        line = line_at(function.inner, [u / anchor[-1] for u in anchor[:-1]], bits, exact=exact)
        return line and _plane(line)
    if isinstance(function, functions.AbsPower | functions.Power) and 0 < abs(bend := function.parameters[0] - 1) < mpq(
        1, 16
    ):
        # The slope of a nearly linear power changes only in its later bits.
        bits -= magnitude(bend)
    with balls.precision(2 * bits + 32):
        slopes = []
        for slope in function.slopes(anchor)[0]:
            side = balls.sign(slope) or 0
            size = balls.lower(unsigned := side * slope)
            if size is None or balls.upper(unsigned) is None:
                return None
            keep = not isinstance(slope, balls.Ball) and (exact or bit_size(slope) <= 2 * bits)
            slopes.append(side * (size if keep else _cut_short(size, bits)))
    if isinstance(function, functions.LogSumExp):
        slopes = [1 - slopes[1], slopes[1]] if slopes[0] > slopes[1] else [slopes[0], 1 - slopes[0]]
    return _line_of_slopes(function, slopes, bits, exact=exact)


def _line_of_slopes(function: functions.Function, slopes: list[mpq], bits: int, *, exact: bool = False) -> Line | None:
    """Return the tightest valid line with these slopes, up to rounding, or None if none is found."""
    with balls.precision(2 * bits + 32):
        intercept = function.intercept(slopes)
        if intercept is None:
            return None
        inward = balls.lower(function.curvature * intercept)
    if inward is None:
        return None
    if isinstance(intercept, balls.Ball) or not (exact or bit_size(inward) <= 4 * bits):
        # The margin lets a checker confirm the line with another enclosure than ours.
        inward = _cut_short(inward - abs(inward) / 4 ** (bits + 8), 2 * bits + 8)
    return slopes, function.curvature * inward


def _cut_short(value: mpq, bits: int) -> mpq:
    """Return the value rounded down to about `bits` significant bits."""
    top, bottom, shift = value.numerator, value.denominator, bits - magnitude(value)
    return mpq((top << shift) // bottom, 1 << shift) if shift >= 0 else mpq(top // (bottom << -shift) << -shift)
