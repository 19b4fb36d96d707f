"""Bounds on the values of expressions, from which the proof of convexity takes its signs."""
