"""The records that routes, oracles and judges share.

Start with `oracle.py`, which says what a query returns, and `incumbent.py`, which keeps the best point. `steps.py`
lists what the paper's search reports to its listeners, and `outcome.py` is what a route hands back.
"""
