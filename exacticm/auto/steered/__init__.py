"""Branch-and-bound that is steered by floating-point linear programs and proved in exact arithmetic.

HiGHS only suggests where to branch and which multipliers to try. Start with `rule.py`, which processes one node, and
`safe_bound.py`, which turns the suggested multipliers into a true bound.
"""
