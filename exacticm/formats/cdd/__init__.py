"""Reads and writes the polyhedra of cdd and lrs, in .ine and .ext files.

Start at `parse` in `reader.py`, or at `write` in `writer.py`.
"""
