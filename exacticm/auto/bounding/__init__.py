"""Derives the bounds that a problem leaves out, or shows that it is unbounded.

Start with `prepare` in `root.py`. It first tries the constraints and a level set of the objective (`level_sets.py`),
and then a proven box, an improving ray and the lineality space (`unbounded.py`).
"""
