"""The oracles that answer the queries of the paper's search, through the interface in `run/oracle.py`.

Start with `black_box.py`, the oracle of the paper. `formulas.py` and `mixed.py` answer for a model without and with
continuous variables. `user.py` reads a user's functions, and `hostile.py` adds the largest errors allowed.
"""
