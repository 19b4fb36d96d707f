"""The integer points of a polytope, its lattice width and its slices."""
