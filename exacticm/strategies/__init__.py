"""Hypothesis strategies, for testing a conjecture of your own. docs/strategies.md describes them.

`shapes.py` draws polytopes and unimodular maps, and `problems.py` draws problems and the errors of oracles.
"""

from exacticm.strategies.problems import convex_problems, milps, noises
from exacticm.strategies.shapes import polytopes, unimodular_maps

__all__ = ["convex_problems", "milps", "noises", "polytopes", "unimodular_maps"]
