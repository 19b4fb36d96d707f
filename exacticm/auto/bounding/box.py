"""Proves that variables are bounded, by tangents that stay in the relaxation. No bound is ever assumed."""

import math
from collections.abc import Iterable

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Vector, negated, unit
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.tangents import against_ray
from exacticm.auto.tree import RelaxationTree
from exacticm.errors import InputError, excerpt
from exacticm.linear.simplex.tableau import Tableau
from exacticm.linear.tree.lattice_rule import Refuted

Side = tuple[str, int]
"""A variable, with -1 for its lower end or 1 for its upper."""


def missing_bound(side: Side) -> InputError:
    name, sign = side
    return InputError(
        f"'{excerpt(name)}' needs {'a lower' if sign < 0 else 'an upper'} bound: "
        "none follows from the constraints or from a level set of the objective"
    )


def open_sides(relaxation: Relaxation, every_integer: bool) -> list[Side]:
    """The missing bounds that the search cannot do without.

    A linear program needs none and a quadratic one needs its integer variables bounded. Otherwise tangents must
    converge too, so every variable under a curved term counts.
    """
    model = relaxation.model
    names = set(model.names[: model.integers] if every_integer or not relaxation.is_polyhedral else ())
    if relaxation.squares is None:
        names.update(*(term.atom.variables for term in relaxation.curved))
    bounds = ((name, bound) for name, bound in model.bounds.items() if name in names)
    return [(name, sign) for name, bound in bounds for sign, end in zip((-1, 1), bound) if end is None]


def _descent(relaxation: Relaxation, side: Side) -> Vector:
    axis = unit(relaxation.columns + 1, relaxation.model.names.index(side[0]) + 1)
    return negated(axis) if side[1] > 0 else axis


def first_unbounded(tree: RelaxationTree, tableau: Tableau, sides: Iterable[Side]) -> Side | None:
    """Add tangents until the tableau is bounded on these sides, or name one where that fails. May raise Refuted.

    Ever steeper tangents cut off ray after ray. On a parabola they would never finish, so they are counted, and a
    side on which the model itself recedes is named first.
    """
    relaxation, undecided = tree.relaxation, None
    # With no goal, nothing holds the objective's terms down.
    terms = [term for term in relaxation.curved if tree.goal or term.atom in relaxation.constraining]
    for side in sides:
        before = tableau.copy()
        for attempt in range(1, 4 if undecided else 25 + 4 * len(terms)):
            if (ray := tableau.optimize(_descent(relaxation, side))) is None:
                break
            if not (rows := against_ray(relaxation, terms, ray, min(2 * attempt, 64))):
                return side
            tableau.rows += rows
            if refutation := tableau.restore():
                raise Refuted(refutation)
        else:
            undecided, tableau = undecided or side, before
    return undecided


def integer_box(tree: RelaxationTree, tableau: Tableau) -> list[tuple[int, int]]:
    """The declared bounds, with each missing one read from a tableau that is bounded. May raise Refuted."""
    model = tree.relaxation.model

    def end(name: str, sign: int, declared: mpq | None) -> int:
        if declared is not None:
            return declared.numerator
        form = _descent(tree.relaxation, (name, sign))
        if not tree.probe(tableau, form)[0]:
            raise RuntimeError(f"the relaxation does not bound '{name}', though it was shown to")
        return sign * math.floor(-tableau.value(form))

    bounds = list(model.bounds.items())[: model.integers]
    return [(end(name, -1, low), end(name, 1, high)) for name, (low, high) in bounds]
