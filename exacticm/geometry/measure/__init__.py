"""Exact volumes and centroids.

The paper's loop takes them from `triangulation.py` alone. The public `Polytope` also uses `lawrence.py`.
"""
