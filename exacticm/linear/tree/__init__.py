"""Exact branch-and-bound, which can record a proof of its answer.

Start with `milp.py`, the shortest use of it. `search.py` has the loop, `lattice_rule.py` the branching on hyperplanes,
and `nodes.py` the steps of the proof.
"""
