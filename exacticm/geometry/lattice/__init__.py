"""The integer points of a polytope.

The paper's loop needs `programs.py` for a deep point, `width.py` for a flatness direction, and `slices.py` for the
subproblems. `points.py`, `barvinok.py` and `hulls.py` list, count and enclose the points for the public `Polytope`.
"""
