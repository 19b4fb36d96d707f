"""Enumeration of the integer points in an ellipsoid, which minimizes a positive definite quadratic over a box.

Start with `enumerator.py`, which chooses the basis. `schnorr_euchner.py` enumerates, and `proof.py` gives the checker
the ranges that were searched.
"""
