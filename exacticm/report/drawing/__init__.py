"""Draws polytopes and curves, as SVG and with Matplotlib."""
