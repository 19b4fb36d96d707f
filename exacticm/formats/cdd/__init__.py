"""Reads the polyhedra of cdd and lrs, from .ine and .ext files.

Start at `parse` in `reader.py`.
"""
