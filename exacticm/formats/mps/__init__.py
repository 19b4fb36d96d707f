"""Reads MPS files."""
