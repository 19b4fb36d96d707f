"""Branch-and-bound that floats steer. They choose where to cut and to branch, and rationals prove the rest."""
