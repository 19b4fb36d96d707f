"""`verify_polytope`: the paper's claims on a polytope of the user's own."""

from gmpy2 import mpq

from exacticm.arithmetic.numbers import rational_vector
from exacticm.audit.checks import Claim, Tally
from exacticm.errors import InputError
from exacticm.geometry.polytope import Polytope, body_of
from exacticm.routes.options import nonnegative


def verify_polytope(polytope: Polytope, normal: object = None, *, correction: object = 0) -> dict[str, Claim]:
    """Solve MILP-1, MILP-2 and the width programs on one polytope, and assert each claim about them.

    The cuts have the given normal, or else each facet's. A positive `correction` moves them as N·B·δ would, which
    brings in Lemma 5. Returns the claims that were reached, and raises ClaimViolated if one fails.
    """
    from exacticm.studies.polytope_claims import checks_on

    body = body_of(polytope)
    if body.is_empty or body.n == 0:
        raise InputError("the claims need a nonempty polytope in dimension 1 or more")
    normals = [tuple(map(mpq, row[1:])) for row in body.rows]
    if normal is not None:
        normals = [rational_vector(normal, "normal", body.n)]
        if not any(normals[0]):
            raise InputError("normal must not be zero")
    tally = Tally()
    tally.add(*checks_on(body, normals, nonnegative(correction, "correction")))
    return {name: claim for name, claim in tally.claims.items() if claim != Claim()}
