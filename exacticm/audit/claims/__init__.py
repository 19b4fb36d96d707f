"""The claims that the audit checks, with one module for each kind of step."""
