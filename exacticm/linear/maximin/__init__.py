"""The solver of the paper's programs MILP-1 and MILP-2, which both maximize the least of some ratios.

Start with `search.py`, the branch-and-bound. `dictionary.py` solves its linear programs, and
`extremes.py` finds a polytope's extreme points from its rows.
"""
