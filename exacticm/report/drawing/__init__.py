"""Pictures of polytopes and curves.

Start with `view.py`, which decides in exact arithmetic what is in view. `sketch.py` writes all SVG for pages and
notebooks. `polytope_plot.py` uses Matplotlib, for image files and for three dimensions.
"""
