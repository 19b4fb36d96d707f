"""Dot products that are written out, and vectors that are packed, against plain loops."""

import random

import pytest

from exacticm.arithmetic.packing import Packing
from exacticm.arithmetic.vectors import dots


@pytest.mark.parametrize("n", range(11))
def test_dot_products_of_every_length(n):
    chance = random.Random(n)
    vector, *others = ([chance.randint(-(10**20), 10**20) for _ in range(n)] for _ in range(4))
    assert dots(vector, iter(others)) == [sum(vector[i] * other[i] for i in range(n)) for other in others]


@pytest.mark.parametrize("entries", [[0], [255, -255, 0], [-255, 255, -255], [0, 0, 255]])
def test_a_packed_vector_is_the_sum_of_its_entries_and_reads_back(entries):
    packing = Packing(len(entries), 8)
    packed = packing.pack(entries)
    assert packed == sum(packing.alone(entry, index) for index, entry in enumerate(entries))
    assert packing.unpack(packed) == entries
