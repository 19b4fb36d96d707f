"""Bounds on the values of expressions, from which the proof of convexity takes its signs.

Start with `intervals.py`, which is interval arithmetic over the variables' bounds. `implied.py` tightens its results
with the linear constraints.
"""
