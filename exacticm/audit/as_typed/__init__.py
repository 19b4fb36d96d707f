"""The judge that compares an answer and its model with the problem as it was typed.

Start with `cross_check.py`. It evaluates the text at sample points (`samples.py`), and compares it with
the model (`agreement.py`). This can find a fault, but it proves nothing.
"""
