"""Reads MPS files, in the free and the fixed layout.

Start at `parse` in `reader.py`. `records.py` splits lines into fields, and `bounds.py` reads the BOUNDS section.
"""
