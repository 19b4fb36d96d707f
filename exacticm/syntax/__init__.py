"""The problem as it was typed: its parser, its plain tree, and an evaluator that knows nothing of the model."""
