"""Writes an answer as a theorem about the problem as typed, in one file that `coqc` checks.

Only `statement.py`, which prints the problem and the claim, has to be trusted. `export.py` appends the proof: a
checker that is proved sound in the four `.v` files, a copy of the problem for it to read (`columns.py`), and the
certificate in its terms (`refutation.py`). A fault in any of those makes Coq reject the file.
"""
