"""The proof of Theorem 1 as one loop, with a rule for each of the paper's two methods."""
