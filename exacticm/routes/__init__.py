"""Takes a model and its options to a judged result."""
