"""The audit's own polytopes and checks on the lattice, which use other methods than the search does.

Start with `polytope.py`, which pivots by `corner.py`, and measures by the formulas in `measures.py` where the search
triangulates. `witnesses.py` checks the search's proofs that no point is better, and `lattice.py` enumerates directions
where the search solves MILPs. Both sides share the package `arithmetic`.
"""
