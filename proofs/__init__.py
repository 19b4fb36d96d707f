"""Judges the statements of Oertel, Wagner and Weismantel's paper. Run `python -m proofs`.

Start at `paper.py`, which lists them in order. `statements/` says what is claimed, and `harness/` holds the means of
testing it. `formal/` has the proofs that Coq checks.
"""
