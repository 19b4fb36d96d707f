"""Serves `Polytope.plot`: checks the request, and only then loads Matplotlib, which may not be installed."""

from typing import Any

from exacticm.errors import InputError
from exacticm.geometry.lattice.width import lattice_width
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.extras import require_extra


def plot(body: VertexPolytope, ax: Any) -> Any:
    """Draw a nonempty polytope on these axes, or on a new pyplot figure if they are None, and return the figure."""
    if body.n not in (2, 3):
        raise InputError(f"plot draws dimension 2 or 3, and this polytope lies in {body.n}")
    require_extra("plot", "Polytope.plot")
    from matplotlib.axes import Axes

    from exacticm.report.drawing import polytope_plot

    if ax is None:
        return polytope_plot.new_figure(body, lattice_width(body)[1])
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one of Matplotlib's Axes, not {type(ax).__name__}")
    if ax.name != ("3d" if body.n == 3 else "rectilinear"):
        wanted = 'made with projection="3d"' if body.n == 3 else "ordinary plane axes"
        raise InputError(f"this polytope lies in dimension {body.n}, so ax must be {wanted}")
    polytope_plot.add_to_axes(ax, body, lattice_width(body)[1])
    return ax.figure.figure
