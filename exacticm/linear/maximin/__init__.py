"""The solver of the paper's programs MILP-1 and MILP-2."""
