"""The public functions `solve`, `minimize`, `milp` and `check`, with one file for each.

The three solvers only check their arguments, build a `Run` and hand it to `routes`. Start with `solve.py`.
"""
