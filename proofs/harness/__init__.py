"""What the statements share: searches for counterexamples, adversaries, verdicts and output.

Start at `verdicts.py`. `algebra.py` decides symbolic steps, `search.py` looks for counterexamples, and `runs.py` runs
the solver on problems whose optimum is known.
"""
