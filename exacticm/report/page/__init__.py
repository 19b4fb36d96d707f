"""The HTML report of a verified run.

Start with `document.py`, which lays out the page. `trace.py` records the steps during the run, `story.py` puts them
into words, `scenes.py` chooses what `picture.py` draws for each, and `stepper.py` puts these together.
"""
