"""A quick proof that a dense symmetric matrix is positive semidefinite, in integers that stay short.

Exact elimination makes numbers n times as long as the entries. A Cholesky factor in fixed point does not, and its
rounding errors are the remainders of integer divisions, so they are known exactly and can be bounded.
"""

from operator import mul

from gmpy2 import isqrt

from exacticm.arithmetic.matrices import Matrix, rank
from exacticm.meter import tick

_PLACES = (62, 250)
"""The numbers of binary places that are tried in turn. The second serves matrices that are nearly singular."""


def is_shown_semidefinite(gram: Matrix) -> bool:
    """Return True if the symmetric matrix is shown to be positive semidefinite. False means that nothing is known.

    A matrix of rank r is semidefinite if it has a definite principal minor of order r.
    """
    for places in _PLACES:
        pivots = _definite_part(gram, places)
        if pivots is not None and (len(pivots) == len(gram) or len(pivots) == rank(gram)):
            return True
    return False


def _definite_part(gram: Matrix, places: int) -> list[int] | None:
    """Return places whose principal minor is proved to be definite, or None if some pivot is clearly negative.

    The matrix is scaled so that its diagonal lies between 4^(places - 1) and 4^places. Over the places returned it then
    equals L·Lᵀ + E, where each entry of E off the diagonal is a remainder below 2^places, and each on it is at least n
    times that. So E is strictly diagonally dominant, and the sum is definite.
    """
    n = len(gram)
    sizes = [(row[i].bit_length() + 1) // 2 for i, row in enumerate(gram)]
    margin, small = (n + 1) << places, 1 << (3 * places // 2)
    factor: dict[int, list[int]] = {}
    for i, row in enumerate(gram):
        tick()
        own: list[int] = []
        for j, earlier in factor.items():
            entry = (row[j] << 2 * places) >> (sizes[i] + sizes[j])
            own.append((entry - sum(map(mul, own, earlier))) // earlier[-1])
        pivot = ((row[i] << 2 * places) >> 2 * sizes[i]) - margin - sum(map(mul, own, own))
        if pivot > small:
            factor[i] = [*own, isqrt(pivot)]
        elif pivot < -(1 << (2 * places - 4)):
            return None
    return list(factor)
