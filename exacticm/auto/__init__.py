"""The fast route: branch-and-bound on a linear relaxation."""
