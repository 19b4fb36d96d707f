"""Exact branch-and-bound."""
