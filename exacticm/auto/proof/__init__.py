"""Hands the steps of a search to the checker, and writes them as a certificate."""
