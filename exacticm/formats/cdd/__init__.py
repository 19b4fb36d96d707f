"""Reads the polyhedra of cdd and lrs."""
