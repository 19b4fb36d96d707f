"""Reads CPLEX LP files.

Start at `parse` in `reader.py`. `tokens.py` splits the text, and notices ambiguous spellings.
"""
