"""The audit's own polytopes and lattice searches."""
