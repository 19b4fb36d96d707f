"""The judge that compares an answer and its model with the problem as it was typed."""
