"""Vectors packed into one long integer, so that a linear combination of them is a few calls to GMP."""

from collections.abc import Sequence

from gmpy2 import mpz, pack, unpack


class Packing:
    """A packing stores a vector as the integer Σ entry[i]·2^(width·i), as in Kronecker substitution.

    That map is linear, so sums, multiples and exact quotients carry over. A vector can be packed or read if its entries
    are below 2^bits in absolute value. Intermediate results may be larger.
    """

    __slots__ = ("_mask", "_offset", "_width", "half")

    def __init__(self, length: int, bits: int) -> None:
        self._width, self.half = bits + 1, mpz(1) << bits
        self._mask = 2 * self.half - 1
        # Older releases of gmpy2 end the interpreter if they are to pack an empty list.
        self._offset = pack([self.half] * length, self._width) if length else mpz(0)

    def pack(self, entries: Sequence[int]) -> int:
        """Return the integer that stands for the entries, of which there must be exactly `length`."""
        half = self.half
        return pack([entry + half for entry in entries], self._width) - self._offset

    def raised(self, vector: int) -> list[int]:
        """Return the entries of a packed vector, each increased by `half`, which is quicker and keeps their order."""
        return unpack(vector + self._offset, self._width)

    def unpack(self, vector: int) -> list[int]:
        half = self.half
        return [entry - half for entry in unpack(vector + self._offset, self._width)]

    def alone(self, entry: int, index: int) -> int:
        """Return the packed vector that has this entry at this index, and zeros elsewhere."""
        return entry << index * self._width

    def entry(self, vector: int, index: int) -> int:
        return ((vector + self._offset) >> index * self._width & self._mask) - self.half

    def across(self, vectors: Sequence[int], index: int) -> list[int]:
        """Return the entry at this index of each packed vector."""
        offset, shift, mask, half = self._offset, index * self._width, self._mask, self.half
        return [((vector + offset) >> shift & mask) - half for vector in vectors]
