"""What the statements share: searches for counterexamples, adversaries, verdicts and output."""
