"""Derives the bounds that a problem leaves out, or shows that it is unbounded."""
