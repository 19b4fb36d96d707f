"""Prepares the bounded root relaxation from which both routes start, and the box that it implies."""

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point
from exacticm.auto.bounding.level_sets import BoundingOptions, NoBox, bounded, integer_box, missing_bound
from exacticm.auto.explore import Root
from exacticm.auto.relaxation.rows import Unanchored
from exacticm.linear.tree.lattice_rule import Refuted
from exacticm.model.model import Model
from exacticm.run.incumbent import Incumbent, incumbent_for
from exacticm.run.oracle import Box


class UnboundedProblem(Exception):
    """`point` + k·`ray` is feasible for k = 0, 1, 2, ..., and the objective falls without end."""

    def __init__(self, point: Point, ray: Point) -> None:
        super().__init__(point, ray)
        self.point, self.ray = point, ray


def prepare(
    model: Model, incumbent: Incumbent, tolerance: mpq, prove: bool = False, every_integer: bool = False
) -> Root:
    """Return a bounded root relaxation. Raises UnboundedProblem, or InputError if a variable needs a bound.

    If the model is invariant under some integer steps, the relaxation is that of the model restricted to one period of
    each, which has the same optimal value.
    """
    options = BoundingOptions(tolerance, prove, every_integer)
    try:
        return bounded(model, incumbent, options)
    except NoBox as failure:
        refusal = missing_bound(failure.side)
    except Unanchored as failure:
        refusal = failure
    from exacticm.auto.bounding.unbounded import improving_ray, in_proven_box, modulo_lineality

    if isinstance(refusal, Unanchored) and (root := in_proven_box(model, incumbent, options)):
        return root
    if incumbent.proven and (ray := improving_ray(model)):
        raise UnboundedProblem(incumbent.proven.point, ray)
    try:
        root = modulo_lineality(model, incumbent, options)
    except NoBox as failure:
        raise missing_bound(failure.side) from None
    if root is None:
        raise refusal
    return root


def declared_box(model: Model) -> Box | None:
    """Return the declared bounds if every variable is integer and has both, and otherwise None."""
    ends = [(low, high) for low, high in model.bounds.values() if low is not None and high is not None]
    complete = model.is_pure and len(ends) == model.integers
    return [(low.numerator, high.numerator) for low, high in ends] if complete else None


def derived_box(root: Root) -> Box | None:
    """Return the box that a bounded root implies for the integer variables, or None if the relaxation is empty."""
    try:
        return integer_box(root.tree, root.tableau.copy()) if root.tableau else None
    except Refuted:
        return None


def search_box(model: Model, tolerance: mpq) -> Box | None:
    """Return a box that holds an optimum of a pure integer model, or None if the model is found infeasible."""
    if (box := declared_box(model)) is None:
        scratch = incumbent_for(model)
        box = derived_box(prepare(model, scratch, tolerance, every_integer=True))
        if scratch.best:
            # The box holds the points that beat this one, and is widened to hold this one too.
            start = [value.numerator for value in scratch.best.point]
            box = [(min(low, x), max(high, x)) for (low, high), x in zip(box or zip(start, start), start)]
    return None if box is None or any(low > high for low, high in box) else box
