"""Derives from a problem the other models that answer questions about it.

`definitions.py` eliminates the variables that equations define. The others serve problems with missing bounds, and the
certificate checker trusts them: `periods.py` and `proven_box.py` add bounds that keep the optimal value, and
`recession.py` gives the directions along which a problem may be unbounded.
"""
