"""Exact rational polytopes.

Start with `vertex_polytope.py`, which the package computes with, and which `polytope.py` wraps for users.
`row_polytope.py` does without vertices, and `shape.py` lists what the two have in common. `measure/` has volumes and
centroids, and `lattice/` everything that concerns integer points.
"""
