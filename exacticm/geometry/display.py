"""A polytope in a notebook: a table of facts, with a picture in the plane."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ZERO, brief, brief_vector
from exacticm.arithmetic.vectors import Point, dot, identity
from exacticm.geometry.lattice.points import count_points
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.measure.lawrence import measures
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import Meter, TimeUp, metered

_PATIENCE = 5 * 10**8
"""Nanoseconds for each fact. Showing a polytope must not hold up the notebook."""
_LISTED, _DIGITS = 8, 6
_SIDE, _MARGIN, _MOST_LINES = 220, 12, 40
_BLUE = "#2b7bba"


def as_html(body: VertexPolytope) -> str:
    cell = 'style="text-align:left;vertical-align:top"'
    rows = "".join(f"<tr><th {cell}>{name}</th><td {cell}>{escape(text)}</td></tr>" for name, text in _facts(body))
    picture = _picture(body) if body.n == 2 and not body.is_empty else ""
    layout = "display:flex;flex-wrap:wrap;gap:1em;align-items:center"
    return f'<div style="{layout}">{picture}<table>{rows}</table></div>'


def _facts(body: VertexPolytope) -> Iterator[tuple[str, str]]:
    if body.is_empty:
        yield "Polytope", f"empty, in {body.n}-space"
        return
    yield "Polytope", f"of dimension {body.dimension}, in {body.n}-space"
    listed = ", ".join(brief_vector(vertex, _DIGITS) for vertex in sorted(body.vertices)[:_LISTED])
    yield "vertices", f"{len(body.corners):,}: {listed}{', …' * (len(body.corners) > _LISTED)}"
    yield "facets", f"{len(body.rows):,}"
    yield "volume", _if_quick(lambda: brief(body.volume, _DIGITS))
    yield "centroid", _if_quick(lambda: brief_vector(measures(body).centroid, _DIGITS))
    if body.n:
        yield "lattice width", _if_quick(lambda: _width(body))
    yield "integer points", _if_quick(lambda: brief(count_points(body), _DIGITS))


def _width(body: VertexPolytope) -> str:
    width, direction = lattice_width(body)
    return f"{brief(width, _DIGITS)}, in the direction {brief_vector(direction, _DIGITS)}"


def _if_quick(fact: Callable[[], str]) -> str:
    try:
        with metered(Meter(_PATIENCE)):
            return fact()
    except TimeUp:
        return "not computed, to save time"


def _picture(body: VertexPolytope) -> str:
    """Over the lattice where its points can be told apart. Else each axis is scaled to fill the frame."""
    frame = [(math.floor(low), math.ceil(high)) for low, high in map(body.extent, identity(2))]
    side = max(1, *(high - low for low, high in frame))
    dotted = side <= _MOST_LINES
    spans = [side if dotted else max(1, high - low) for low, high in frame]

    def place(point: Sequence[mpq | int]) -> tuple[int, int]:
        x, y = (
            round(mpq(2 * value - low - high, 2 * span) * _SIDE)
            for value, (low, high), span in zip(point, frame, spans)
        )
        return _MARGIN + _SIDE // 2 + x, _MARGIN + _SIDE // 2 - y

    def mark(point: Sequence[mpq | int], radius: float, paint: str) -> str:
        x, y = place(point)
        return f'<circle cx="{x}" cy="{y}" r="{radius}" {paint}/>'

    outline = " ".join("{},{}".format(*place(vertex)) for vertex in _around(body))
    parts = [f'<polygon points="{outline}" fill="{_BLUE}" fill-opacity=".2" stroke="{_BLUE}" stroke-width="1.5"/>']
    parts += [mark(vertex, 2, f'fill="{_BLUE}"') for vertex in body.vertices[:100]]
    (left, right), (bottom, top) = frame
    for point in ((x, y) for x in range(left, right + 1) for y in range(bottom, top + 1)) if dotted else ():
        inside = all(dot(row, (1, *point)) >= 0 for row in body.inequalities)
        radius = 1.5 if side > 15 else 3
        parts.append(mark(point, radius if inside else radius / 2, f'fill="currentColor" opacity="{inside or 0.4:g}"'))
    caption = escape(" × ".join(f"[{brief(low, _DIGITS)}, {brief(high, _DIGITS)}]" for low, high in frame))
    size = _SIDE + 2 * _MARGIN
    return (
        f'<div style="max-width:{size}px;text-align:center;overflow-wrap:anywhere">'
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size}" height="{size}" role="img" aria-label="The polygon">'
        f"{''.join(parts)}</svg><br><small>{caption}</small></div>"
    )


def _around(body: VertexPolytope) -> list[Point]:
    """The vertices below the line from the first to the last, and then back along those above it."""
    vertices = sorted(body.vertices)
    (a, b), (c, d) = vertices[0], vertices[-1]
    above = {(x, y) for x, y in vertices if (c - a) * (y - b) - (d - b) * (x - a) > ZERO}
    return [vertex for vertex in vertices if vertex not in above] + sorted(above, reverse=True)
