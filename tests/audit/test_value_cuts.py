"""The audit's judgement of a cut from values, on grounds that are sound but for one flaw."""

import pytest
from gmpy2 import mpq

from exacticm.audit.claims import values
from exacticm.audit.geometry.polytope import AuditPolytope
from exacticm.audit.ledger import Functions
from exacticm.audit.subproblem import Subproblem
from exacticm.run.functions import Errors, Reading
from exacticm.run.steps import Stencil, ValueCone

BOX, AXES, CENTRE = [(0, 40), (0, 40)], ((1, 0), (0, 1)), (20, 20)
STENCIL = Stencil(CENTRE, AXES)
CONE = ValueCone((25, 25), ((15, 25), (25, 15)), AXES)
GRID = [(x, y) for x in range(-1, 42) for y in range(-1, 42)]


def verdict(grounds, row, unasked=(), extra=(), **errors):
    """For f = x + y, which has been asked for in and around the box."""
    ledger = Functions(BOX, lambda point: Reading(mpq(sum(point)), None), None, Errors(**errors))
    for point in (*GRID, *extra):
        if point not in unasked:
            ledger.f(point)
    return values.value_cut(ledger, Subproblem(AuditPolytope.box(BOX), (0, 0), AXES), CENTRE, grounds, row).verdict


HALF = mpq(41, 2)


@pytest.mark.parametrize(
    ("grounds", "flaw"),
    [
        (STENCIL, {"unasked": [CENTRE]}),
        (STENCIL, {"quasiconvex": True}),
        (Stencil(CENTRE, AXES[:1]), {}),
        (Stencil(CENTRE, ((1, 0), (2, 0))), {}),
        (Stencil((HALF, 20), AXES), {"extra": [(HALF + i, 20 + j) for i in (-1, 0, 1) for j in (-1, 0, 1)]}),
        (Stencil((41, 20), AXES), {"extra": [(42, 20)]}),
        (STENCIL, {"unasked": [(20, 21)]}),
    ],
    ids=["unasked", "quasi-convex", "one axis", "parallel axes", "fractional", "outside", "unasked neighbour"],
)
def test_a_flawed_stencil_is_rejected(grounds, flaw):
    row = (39, -1, -1)
    assert verdict(STENCIL, row) == "held"
    assert verdict(grounds, row, **flaw) == "violated"


@pytest.mark.parametrize(
    ("grounds", "flaw"),
    [
        (CONE._replace(normals=((mpq(1, 2), 0), (0, 1))), {}),
        (CONE, {"unasked": [CONE.apex]}),
        (ValueCone((41, 25), ((15, 25), (41, 15)), AXES), {}),
        (CONE, {"unasked": [(15, 25)]}),
        (CONE, {"epsilon": mpq(6)}),
        (CONE, {"epsilon": mpq(5), "quasiconvex": True}),
        (CONE._replace(normals=((1, 1), (2, 2))), {}),
        (CONE._replace(others=((15, 25), (24, 15))), {}),
    ],
    ids=["fractional", "unasked", "outside", "unasked other", "no lead", "plateau", "not pointed", "other rays"],
)
def test_a_flawed_cone_is_rejected(grounds, flaw):
    """Beyond the apex lies the corner x, y >= 25. The greatest x + y elsewhere is 24 + 40."""
    assert verdict(CONE, (64, -1, -1), epsilon=mpq(5)) == "held"
    assert verdict(CONE, (63, -1, -1)) == "violated"
    assert verdict(grounds, (64, -1, -1), **flaw) == "violated"
