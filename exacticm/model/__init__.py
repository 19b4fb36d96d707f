"""Turns a problem as it was typed into a model that is proved convex.

Start with `problem.py`, whose `Problem` runs the stages. `normal.py` and `algebra.py` bring each typed tree into the
normal form of `expression.py`, and `model.py` has `convexity` prove and rewrite it, with signs from `ranges`.
`evaluation.py` gives values and subgradients, and `reductions` derives further models. A new function starts in
`functions`.
"""
