"""The audit's own polytopes and lattice searches, which use other methods than the search does.

Start with `polytope.py`, which measures by Lawrence's formula where the search triangulates. `lattice.py` enumerates
where the search solves MILPs. Both sides share the package `arithmetic`.
"""
