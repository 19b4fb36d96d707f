"""The statements of the paper, and our own, with one file for each."""
