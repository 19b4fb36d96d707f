"""The statements of the paper, and our own, with one file for each numbered result.

Each file exports `STATEMENTS`. `lemma_6.py` is a short one to start with.
"""
