"""Takes a model and its options to a judged result.

A route is a way to solve a model: `by_auto.py` holds the fast one, and `by_paper.py` the paper's loop. Start with
`choice.py`, which chooses between them. A route fills an `Outcome`, `judging.py` takes that to the judges, and
`runner.py` turns it into a `Result`.
"""
