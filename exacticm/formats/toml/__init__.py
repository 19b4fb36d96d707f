"""Reads problem files in TOML."""
