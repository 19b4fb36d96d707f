"""The oracles that answer the queries of the paper's search, through the interface in `run/oracle.py`.

Start with `black_box.py`, the oracle of the paper. `formulas.py` answers for a model.
`user.py` reads a user's functions, and `hostile.py` adds the largest errors allowed.
"""
