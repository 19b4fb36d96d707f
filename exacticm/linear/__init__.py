"""Exact linear and mixed-integer linear programming, on which both routes rest.

`simplex/` solves linear programs, `tree/` is the general branch-and-bound, and `maximin/` is a solver specialised to
the paper's programs MILP-1 and MILP-2. Start with `simplex/tableau.py`.
"""
