"""Results as JSON, as plain lines and as tables for a terminal or a notebook."""
