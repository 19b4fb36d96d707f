"""Keeps the proofs that have closed regions, because they often close or narrow other regions as well.

Regions differ only in the bounds of their integer columns. So a proof that leaves those bounds out holds everywhere,
and limits a linear form in the integer columns. This is known as dual proof analysis (Witzig, Berthold and Heinz,
2017). Floats choose which proof to try, and the proof itself is exact.
"""

import numpy as np
from gmpy2 import mpq

from exacticm.auto import plan
from exacticm.auto.steered.boxes import IntegerBounds
from exacticm.auto.steered.float_lp import rough
from exacticm.auto.steered.node_bounds import NodeBounds
from exacticm.auto.steered.safe_bound import Proof
from exacticm.linear.tree.nodes import Exact, Sum

_KEPT, _ENTRIES = 500, 100_000
"""At most so many proofs are kept, with at most so many entries in all. The one that has been idle longest goes."""
_TRIES = 3
"""At most so many proofs are used on one region, since further ones save less than they cost."""
_NOISE_BITS = 30
"""An entry that is smaller than the largest by this many bits is taken for an error of rounding."""
_FADING, _FADED = 0.98, 1e-20
"""Each kept proof fades the blame by this factor. Faded blame becomes 0, since NumPy may be set to report underflow."""


def _least(proof: Proof, columns: list[int], ends: IntegerBounds) -> Exact:
    """Return the least value that the proof's residual takes on these columns, whose bounds must all be there."""
    residual = proof.residual
    return sum([residual[j] * (ends[residual[j] < 0][j] or 0) for j in columns])


class Conflicts:
    """The kept proofs of one search. Their number is at most `room`, and is 0 unless floats can box the integers.

    `blame` counts for each column how often its bounds have helped to close a region, with earlier times fading.
    """

    def __init__(self, node_bounds: NodeBounds, room: int) -> None:
        self.node_bounds, self.exact = node_bounds, node_bounds.exact
        self._root, n = self.exact.root.ends(self.exact.declared), self.exact.tree.integers
        ends = [end for side in self._root for end in side[1:] if end is not None]
        room = min(room, _KEPT, _ENTRIES // (n + 1)) if len(ends) == 2 * n and plan.are_within_floats(ends) else 0
        self._kept: dict[int, tuple[Proof, list[int]]] = {}
        """Each proof with the columns that it depends on. Its `least` leaves out what those columns add."""
        self._lines = np.zeros((room, n + 2))
        """Each proof in floats: its `least`, its residual, and its negated scale, all over its largest entry."""
        self._sizes = np.zeros((room, n))
        """The absolute values of each line's residual."""
        self._used, self._clock = np.zeros(room), 0
        self.blame = np.zeros(n + 1)

    def keep(self, proof: Proof) -> None:
        """Keep the proof that has closed the current region."""
        ends, root = self.node_bounds.ends, self._root
        entries = proof.residual[: len(root[0])]
        if not len(self._used) or not (size := max(map(abs, entries))):
            return
        noise = size >> _NOISE_BITS
        residual = [entry if abs(entry) > noise else 0 for entry in entries]
        columns = [j for j, entry in enumerate(residual) if entry]
        faint = [j for j, entry in enumerate(entries) if entry and not residual[j]]
        least = proof.least - _least(proof, columns + faint, ends) + _least(proof, faint, root)
        is_proving = self.exact.tree.relaxation.prove
        # The cost is left out of the sum, because each use of a proof adds it.
        rows = proof._replace(scale=0).combination(root, self.exact.bounds, set(columns)) if is_proving else []
        place, self._clock = int(self._used.argmin()), self._clock + 1
        self._kept[place] = Proof([(Sum(rows), 1)], proof.scale, residual, least), columns
        self._used[place], line = self._clock, self._lines[place]
        line[:-1] = [entry and entry / size for entry in residual]
        line[0] = rough(mpq(least, size), -1e15)
        line[-1] = -rough(mpq(proof.scale * self.node_bounds.lp.unit, size), 1e15)
        self._sizes[place] = abs(line[1:-1])
        self.blame = np.where(self.blame > _FADED, self.blame, 0.0) * _FADING
        self.blame[[j for j in columns if ends[residual[j] < 0][j] != root[residual[j] < 0][j]]] += 1

    def apply(self) -> bool:
        """Narrow the current region by the kept proofs, and return whether one of them closes it."""
        node_bounds = self.node_bounds
        for _ in range(_TRIES if self._kept else 0):
            if (place := self._most_telling()) is None:
                break
            (kept, columns), self._used[place] = self._kept[place], self._clock
            proof = kept._replace(least=kept.least + _least(kept, columns, node_bounds.ends))
            if node_bounds.close(proof) or any(map(node_bounds.propagate, node_bounds.narrow(proof, columns))):
                return True
        return False

    def _most_telling(self) -> int | None:
        """Return the place of a proof that seems to close the region, or else of the one that narrows it most."""
        count, (lows, highs) = len(self._kept), np.array([side[1:] for side in self.node_bounds.ends], dtype=float)
        limit = rough(mpq(self.exact.limit or 0, self.node_bounds.lp.unit), 0.0)
        centre, widths = np.concatenate([[1.0], (lows + highs) / 2, [limit]]), highs - lows
        # A product by BLAS would start threads, which cost more than they save at this size.
        excess = np.einsum("ij,j", self._lines[:count], centre) - np.einsum("ij,j", self._sizes[:count], widths / 2)
        if excess.max() > 1e-9:
            return int(excess.argmax())
        near = np.flatnonzero(excess > -widths.max())
        moves = np.count_nonzero(self._sizes[near] * widths > 1e-6 - excess[near, None], axis=1)
        return int(near[moves.argmax()]) if moves.any() else None
