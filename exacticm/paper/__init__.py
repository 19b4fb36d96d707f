"""The two methods of Oertel, Wagner and Weismantel (2014), which prove their Theorem 1.

Start with `loop.py`, the proof as a program. `rules.py` has the choice of the point to query, in which Sections 3 and 4
differ. The rest serves oracles with errors: `inexact.py` decides when a cut is too shallow, and `value_cuts.py` and
`sieve.py` then go by function values. The paper's lemmas are not asserted here, but in `audit/claims/`.
"""
