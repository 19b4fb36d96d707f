"""The default method, `auto`: exact branch-and-bound on a linear relaxation of the model.

Start with `plan.py`, which chooses the searches and their order, and `solver.py`, which runs them. `tree.py` and
`continuous.py` hold the exact tree, `relaxation/` builds its rows, and `bounding/` deals with missing bounds.
`steered/` and `enumeration/` are the two other searches, and `proof/` takes each search to the checker.
"""
