"""NumPy arrays of exact expressions, and cvxpy's atoms that move, add and multiply their entries."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from exacticm.adapters.terms import NOTHING, Term

Array = Any
"""A NumPy array of objects, each a Term unless said otherwise."""

Times = Callable[[Term, Term], Term]

MOVES = frozenset(
    {"index", "special_index", "reshape", "transpose", "Promote", "broadcast_to", "conj", "real"}
    | {"Hstack", "Vstack", "Concatenate", "diag_vec", "diag_mat", "upper_tri"}
    | {f"{kind}_wrap" for kind in ("nonneg", "nonpos", "psd", "nsd", "symmetric", "hermitian", "skew_symmetric")}
)
"""Atoms that only copy entries, or fill in zeros. What a wrap asserts is not taken on trust."""


def packed(entries: Sequence[object], shape: tuple[int, ...]) -> Array:
    """An array of the entries, which come row by row."""
    return np.fromiter(entries, dtype=object, count=len(entries)).reshape(shape)


def dense(value: Any) -> Any:
    return value.toarray() if hasattr(value, "toarray") else np.asarray(value)


def each(function: Callable[..., object], *arrays: Array) -> Array:
    spread = np.broadcast_arrays(*arrays)
    return packed([function(*entries) for entries in zip(*(array.flat for array in spread))], spread[0].shape)


def moved(node: Any, arrays: Sequence[Array]) -> Array:
    """The entries of an atom that only rearranges its arguments, such as an index or a transpose.

    cvxpy itself applies the atom to the entries' serial numbers, so its orders and its indexing rules hold.
    """
    entries: list[object] = [NOTHING]
    serials = []
    for array in arrays:
        serials.append(np.arange(len(entries), len(entries) + array.size, dtype=float).reshape(array.shape))
        entries += array.flat
    return packed([entries[int(serial)] for serial in dense(node.numeric(serials)).flat], node.shape)


def along(function: Callable[[list[Term]], Term], array: Array, axis: Any) -> Array:
    """Reduce over one axis, several, or all. Each group comes column by column, as cvxpy lists it."""
    axes = list(range(array.ndim)) if axis is None or not array.ndim else np.atleast_1d(axis).tolist()
    front = np.moveaxis(array, axes, range(len(axes)))
    rest = front.shape[len(axes) :]
    groups = front.reshape((math.prod(front.shape[: len(axes)]), *rest), order="F")
    return packed([function(list(groups[:, *index])) for index in np.ndindex(rest)], rest)


def running(join: Times, array: Array, axis: int | None) -> Array:
    lines = np.moveaxis(array.ravel() if axis is None or not array.ndim else array, axis or 0, -1)
    entries = [entry for index in np.ndindex(lines.shape[:-1]) for entry in accumulate(lines[index], join)]
    return np.moveaxis(packed(entries, lines.shape), -1, axis or 0)


def matmul(times: Times, left: Array, right: Array) -> Array:
    """The matrix product as in NumPy, except that a vector keeps an axis of length 1."""
    if not left.ndim or not right.ndim:
        return each(times, left, right)
    rows = np.atleast_2d(left)[..., :, None, :]
    columns = np.swapaxes(right[:, None] if right.ndim == 1 else right, -1, -2)[..., None, :, :]
    rows, columns = np.broadcast_arrays(rows, columns)
    sums = [
        Term.sum(times(u, v) for u, v in zip(rows[index], columns[index]) if not (u.is_zero or v.is_zero))
        for index in np.ndindex(rows.shape[:-1])
    ]
    return packed(sums, rows.shape[:-1])


def kron(times: Times, left: Array, right: Array) -> Array:
    spread_left = np.kron(np.arange(left.size).reshape(left.shape), np.ones(right.shape, dtype=int))
    spread_right = np.kron(np.ones(left.shape, dtype=int), np.arange(right.size).reshape(right.shape))
    return each(times, left.ravel()[spread_left], right.ravel()[spread_right])


def convolve(times: Times, left: Array, right: Array) -> Array:
    parts: list[list[Term]] = [[] for _ in range(left.size + right.size - 1)]
    for i, u in enumerate(left.flat):
        for j, v in enumerate(right.flat):
            parts[i + j].append(times(u, v))
    return packed([Term.sum(part) for part in parts], (len(parts),))
