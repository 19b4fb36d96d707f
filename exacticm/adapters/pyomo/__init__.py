"""Importing this registers `SolverFactory("exacticm")` with Pyomo.

Start at `solver.py`. `translation.py` walks the model, `constants.py` settles functions of parameters alone, and
`evaluation.py` evaluates the model at the answer.
"""

try:
    from pyomo.environ import SolverFactory
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(f"{error}: install exacticm[pyomo]", name=error.name) from error

from exacticm.adapters.pyomo.solver import Solver
from exacticm.adapters.pyomo.translation import translate

__all__ = ["translate"]

SolverFactory.register("exacticm", doc="Convex minimization over integer points, in exact arithmetic")(Solver)
