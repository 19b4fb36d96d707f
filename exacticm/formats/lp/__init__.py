"""Reads CPLEX LP files."""
