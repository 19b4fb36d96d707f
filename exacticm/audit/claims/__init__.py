"""The statements that the audit asserts, as functions that are named after them and return a `Check`.

`cuts.py` has Lemmas 5, 6 and 9 and Observations 4 and 8. `branches.py` has Lemmas 3 and 10 and Observations 2 and 7.
`programs.py` checks the optima of MILP-1 and MILP-2, and `values.py` the cuts made from function values. `answer.py`
and `own_cuts.py` judge the final answer, and `probes.py` tests a black box for convexity.
"""
