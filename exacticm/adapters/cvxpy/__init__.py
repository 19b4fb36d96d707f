"""Importing this registers `problem.solve(method="exacticm")` with cvxpy.

Start at `solver.py`. `translation.py` walks the problem, and `atoms.py` says what each atom means.
"""

try:
    import cvxpy
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(f"{error}: install exacticm[cvxpy]", name=error.name) from error

if tuple(map(int, cvxpy.__version__.split(".")[:2])) < (1, 9):
    raise ImportError(f"exacticm needs cvxpy 1.9 or later, not {cvxpy.__version__}: install exacticm[cvxpy]")

from exacticm.adapters.cvxpy.solver import solve_problem
from exacticm.adapters.cvxpy.translation import translate

__all__ = ["translate"]

cvxpy.Problem.register_solve("exacticm", solve_problem)
