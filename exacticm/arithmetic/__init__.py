"""Exact numbers, vectors, matrices and lattices, and Arb balls for irrational values.

Start with `vectors.py`, which fixes how points and inequalities are written everywhere. `numbers.py` converts users'
numbers, and `balls.py` encloses real ones. FLINT's types stay inside this package.
"""
