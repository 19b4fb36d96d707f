"""Hypothesis strategies, for testing a conjecture of your own. docs/strategies.md describes them.

`shapes.py` draws polytopes, with `hollow.py` for the hollow ones. `maps.py` draws unimodular maps, and `problems.py`
problems and the errors of oracles. They share the numbers of `sizes.py`, and the checks of `options.py`.
"""

from exacticm.strategies.maps import unimodular_maps
from exacticm.strategies.problems import convex_problems, milps, noises
from exacticm.strategies.shapes import polytopes

__all__ = ["convex_problems", "milps", "noises", "polytopes", "unimodular_maps"]
