"""Results as JSON, as plain lines and as tables for a terminal or a notebook.

Start with `plain.py`, whose wording the others reuse. In a notebook, `notebook.py` shows a Result and `polytope.py` a
Polytope.
"""
