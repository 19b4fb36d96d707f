"""The proofs that Coq checks. Run `python -m proofs.formal`, which needs Coq and no Python package.

Read `Statement.v`: it holds every definition and claim, and the other files need no trust. `Cuts.v` has the paper's
observations. `Valley.v` and `TheoremA.v` have the counterexample to Theorem 1, and `Enumeration.v` shows that it is not
vacuous. `Resisting.v` and `TheoremH.v` have the bound for exact oracles. `coq.py` runs the check.
"""
