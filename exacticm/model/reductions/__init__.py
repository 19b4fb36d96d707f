"""Derives other models from a model, with the same optimal value."""
