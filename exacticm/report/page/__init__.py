"""The HTML report of a verified run."""
