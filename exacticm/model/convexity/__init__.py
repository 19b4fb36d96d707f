"""Rewrites what people type into a form that is proved convex.

Start with `curvature.py`, the composition rule of disciplined convex programming, which every model must pass.
`rewriting.py` hands whatever fails it to the rules in `products.py`, `logarithms.py` and `cones.py`. They ask
`prover.py` for signs, and calculate with `squares.py`, `factors.py` and `constants.py`.

An expression is called converted once all its atoms have passed the composition rule.
"""
