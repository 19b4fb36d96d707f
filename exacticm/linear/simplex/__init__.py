"""The simplex method in exact integer arithmetic.

Start with `tableau.py`, which has the primal and the dual method. `quadratic.py` extends it to convex quadratics.
"""
