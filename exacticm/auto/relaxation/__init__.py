"""The linear relaxation of a model, and the lines that tighten it."""
