"""Solvers for models written in cvxpy and Pyomo. Importing `cvxpy` or `pyomo` from here registers one.

Start at `solver.py` in either subpackage. It translates the model with `builder.py`, solves it, has `agreement.py`
compare the answer with the original model, and stores the answer where that library expects it.
"""
