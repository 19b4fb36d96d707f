"""The linear relaxation of a model by outer approximation, and the tangents, secants and chords that tighten it.

Start with `rows.py`, which builds it. `tangents.py` chooses the rows that cut off a point or a ray, from the lines that
`lines.py` computes and from chords.
"""
