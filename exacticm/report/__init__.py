"""Results for people and for programs. Nothing here decides an answer.

`text/` writes JSON, plain lines and tables, and `text/plain.py` is the place to start. `page/` makes the HTML report of
a verified run, and `drawing/` has the pictures.
"""
