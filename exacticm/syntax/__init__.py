"""The problem as it was typed: its parser, its plain tree, and an evaluator that knows nothing of the model.

Start with `tree.py`. Text becomes a tree in `tokens.py` and `parser.py`, SymPy objects in `symbolic.py`, and
`arguments.py` chooses between them. `evaluator.py` is the judge that compares an answer with that tree.
"""
