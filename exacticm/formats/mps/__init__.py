"""Reads MPS files, in the free and the fixed layout.

Start at `parse` in `reader.py`. `records.py` splits lines into fields, and `bounds.py` and `quadratics.py` read the
sections that they are named for.
"""
