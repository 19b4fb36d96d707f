"""Answers the questions that take many runs or many polytopes.

`conflict.py` and `optima.py` solve a series of derived models through `trials.py`. `polytope_claims.py` checks the
paper's claims on one polytope, and `extremal.py` searches for the polytope on which one is tightest. Start with
`conflict.py`.
"""
