"""The direction of a vector of balls, as a rational vector with a proven error."""

from gmpy2 import mpq

from exacticm.arithmetic.balls import Real, absolute, lower, magnitude, maximum, resolution, rounded, sign, upper
from exacticm.arithmetic.numbers import ZERO


def normalized(vector: list[Real]) -> tuple[list[mpq], mpq, Real] | None:
    """Return a rational vector of maximum norm 1, a bound on its distance from vector/|vector|, and |vector|.

    The result is None if the vector may be zero. Entries may have any magnitude, because only their ratios are written
    out.
    """
    sizes = [absolute(entry) for entry in vector]
    length: Real = ZERO
    for size in sizes:
        length = maximum(length, size)
    if sign(length) != 1:
        return None
    centres, errors = [], []
    for entry, size in zip(vector, sizes):
        leads = all(other is size or sign(size - other) in (0, 1) for other in sizes)
        ratio = mpq(sign(entry) or 0) if leads and sign(entry) else entry / length
        low, high = lower(ratio), upper(ratio)
        if low is None or high is None:
            return None
        centres.append(low if low == high else rounded((low + high) / 2, -magnitude(resolution())))
        errors.append((low, high))
    largest = max(map(abs, centres))
    if largest == 0:
        return None
    centres = [centre / largest for centre in centres]
    error = max(max(high - centre, centre - low) for centre, (low, high) in zip(centres, errors))
    return centres, error, length
