"""A polytope in a notebook: a table of facts, with a picture if it lies in the plane."""

from collections.abc import Callable, Iterator

from exacticm.arithmetic.numbers import brief, brief_vector
from exacticm.geometry.lattice.points import count_points
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.measure.lawrence import measures
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.meter import Meter, TimeUp, metered
from exacticm.report.drawing.sketch import Sketch
from exacticm.report.drawing.view import View, in_cyclic_order
from exacticm.report.markup import Markup, tag
from exacticm.report.text.notebook import fact_table

_PATIENCE = 5 * 10**8
"""The nanoseconds allowed for each fact, since showing a polytope must not hold up the notebook."""
_LISTED, _DIGITS, _SIDE, _LATTICE_SIDE = 8, 6, 500, 40
_PEN = "fill:none;stroke:currentColor;stroke-linecap:round;stroke-width:"
_STYLES = {
    "kept": f"{_PEN}3;stroke:#2b7bba;fill:#2b7bba33",
    "dot lattice": f"{_PEN}5;opacity:.4",
    "dot inner": f"{_PEN}9",
    "frame": f"{_PEN}1.5;opacity:.4",
    "across": "font-size:22px;fill:currentColor;text-anchor:middle",
    "up": "font-size:22px;fill:currentColor;text-anchor:end",
}
"""A notebook has no style sheet of ours. These styles follow its text colour, so they suit a dark theme too."""


def as_html(body: VertexPolytope) -> str:
    picture = _if_quick(lambda: _picture(body), "") if body.n == 2 and not body.is_empty else ""
    layout = "display:flex;flex-wrap:wrap;gap:1em;align-items:center"
    return str(tag("div", picture, fact_table(_facts(body)), style=layout))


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


def _if_quick(fact: Callable[[], str], otherwise: str = "not computed, to save time") -> str:
    try:
        with metered(Meter(_PATIENCE)):
            return fact()
    except TimeUp:
        return otherwise


def _picture(body: VertexPolytope) -> Markup:
    """Draw a polygon, over the integer points if they are few enough to tell apart."""
    view, sketch = View.around(body), Sketch(_SIDE, _SIDE, _STYLES)
    sketch.area("kept", "", list(map(view.shares, in_cyclic_order(body.vertices))))
    inside, outside = view.integer_points(body, _LATTICE_SIDE) or ([], [])
    sketch.dots("lattice", "", map(view.shares, outside))
    sketch.dots("inner", "", map(view.shares, inside))
    across, up = (axis.text(("x₁", "x₂")) for axis in view.axes)
    caption = tag("small", " ".join([f"→ {across}, ↑ {up}.", *view.notes]))
    drawing = sketch.svg("The polygon", *(axis.ticks for axis in view.axes))
    return tag("div", drawing, caption, style="width:300px;text-align:center;overflow-wrap:anywhere")
