"""Reads problem files in TOML.

Start at `parse` in `reader.py`. `layout.py` finds where each value stands, so that errors can point at it.
"""
