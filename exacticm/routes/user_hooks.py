"""A user's own rule, claims and callback: the events that they are shown, and what they may return."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exacticm.arithmetic.floats import is_float
from exacticm.arithmetic.numbers import Number, brief_vector, describe, rational, rational_vector
from exacticm.arithmetic.vectors import Point, Vector, dot
from exacticm.audit.checks import CLAIMS, Check, Tally
from exacticm.errors import InputError, excerpt
from exacticm.result import ClaimViolated

if TYPE_CHECKING:
    from exacticm.geometry.polytope import Polytope
    from exacticm.geometry.vertex_polytope import VertexPolytope

Coordinates = tuple[Number, ...]


@dataclass(frozen=True, repr=False)
class Event:
    """One step of a run, as a callback or a claim sees it. Fields that do not apply are None.

    - `kind` is "best" for a better point. The paper's methods also send "query", "cut", "branch" and "leaf".
    - `x` and `fun` are the best so far.
    - `point` is the point of the box that was queried or cut through.
    - `origin` and `axes` give the slice, whose point y is origin + Σ yⱼ·axesⱼ. The fields below use its coordinates.
    - `polytope` is the one after a cut, branch or leaf, and `before` the one before a cut or branch.
    - `scale` is λ* at a cut or branch, or the depth of your own rule's point.
    - A cut keeps the y with `normal`·(y - `local_point`) <= `correction`.
    - A branch slices across `direction`, which attains the lattice `width`.
    """

    kind: str
    x: Any
    fun: Number | None
    point: Coordinates | None = None
    polytope: Polytope | None = None
    before: Polytope | None = None
    normal: Coordinates | None = None
    correction: Number | None = None
    scale: Number | None = None
    direction: Coordinates | None = None
    width: Number | None = None
    origin: Coordinates | None = None
    axes: tuple[Coordinates, ...] | None = None
    local_point: Coordinates | None = None

    def __repr__(self) -> str:
        values = [(field.name, getattr(self, field.name)) for field in fields(self)]
        shown = [*values[:5], *(pair for pair in values[5:] if pair[1] is not None)]
        return f"Event({', '.join(f'{name}={describe(value)}' for name, value in shown)})"


def public_hull(n: int, points: Iterable[Point]) -> Polytope:
    """Return the convex hull of points in n-space as a public polytope, whose class is loaded only now."""
    from exacticm.geometry.polytope import polytope_of
    from exacticm.geometry.vertex_polytope import VertexPolytope

    return polytope_of(VertexPolytope.from_points(n, points))


UserRule = Callable[["Polytope"], Any]
UserClaims = Mapping[str, Callable[[Event], Any]]


def checked_rule(rule: UserRule) -> Callable[[VertexPolytope], Vector | None]:
    """Return the user's rule in a form that raises InputError unless its point is an integer point of the polytope."""
    from exacticm.geometry.polytope import polytope_of

    def choose(body: VertexPolytope) -> Vector | None:
        polytope = polytope_of(body)
        if (given := rule(polytope)) is None:
            return None
        point = rational_vector(given, "the rule's point", body.n)
        whole = tuple(x.numerator for x in point)
        if whole != point:
            fault = "is not an integer point"
        elif any(dot(row, (1, *whole)) < 0 for row in body.rows):
            fault = f"lies outside {excerpt(repr(polytope), 200)}, which is in its slice's own coordinates"
        else:
            return whole
        raise InputError(f"the rule returned {brief_vector(point)}, which {fault}; return None to branch")

    return choose


def read_claims(claims: object) -> UserClaims:
    if claims is None:
        return {}
    if not isinstance(claims, Mapping):
        raise InputError(f'claims must map names to functions, as in {{"halves": halves}}, not {type(claims).__name__}')
    for name, claim in claims.items():
        if not isinstance(name, str) or not name:
            raise InputError(f"a claim's name must be a string, not {excerpt(describe(name))}")
        if name in CLAIMS:
            raise InputError(f"'{name}' is the id of a built-in claim: give yours another name")
        if not callable(claim):
            raise InputError(f"the claim '{excerpt(name)}' must be a function of one event, not {type(claim).__name__}")
    return dict(claims)


def judge(claims: UserClaims, event: Event, tally: Tally) -> None:
    """Apply each of the user's claims to an event and tally the verdicts. A violation carries that event."""
    for name, claim in claims.items():
        if (verdict := claim(event)) is None:
            continue
        try:
            tally.add(_check(name, verdict, event))
        except ClaimViolated as violation:
            violation.step, violation.polytope = event, event.before or event.polytope
            raise


def _check(name: str, verdict: Any, event: Event) -> Check:
    """Return the check for what a claim returned: a truth value, or the two sides of an inequality."""
    sides = None
    if _is_truth_value(verdict):
        truth = bool(verdict)
    elif isinstance(verdict, tuple | list) and len(verdict) == 2:
        if all(map(_is_truth_value, verdict)):
            raise InputError(
                f"the claim '{excerpt(name)}' returned two truth values, but a pair means left <= right: "
                "join them with `and`, or make two claims"
            )
        sides = _side(name, verdict[0]), _side(name, verdict[1])
        truth = sides[0] <= sides[1]
    else:
        wanted = "None, a bool, or a pair (left, right) for left <= right"
        raise InputError(f"the claim '{excerpt(name)}' must return {wanted}, not {excerpt(describe(verdict))}")
    keys = ("point", "local_point", "normal", "correction", "scale", "direction", "width")
    numbers = {key: value for key in keys if (value := getattr(event, key)) is not None}
    note = (
        f"your left side is at most your right side at this {event.kind}"
        if sides
        else f"your function is true at this {event.kind}"
    )
    n = event.polytope.ambient_dimension if event.polytope else None
    return Check(name, "held" if truth else "violated", note, None, numbers, sides, n)


def _is_truth_value(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_", "BooleanTrue", "BooleanFalse")


def _side(name: str, value: object) -> mpq:
    if is_float(value):
        raise InputError(
            f"the claim '{excerpt(name)}' returned the float {value}, which may be rounded: "
            "return int or Fraction, and divide with Fraction(a, b)"
        )
    return rational(value, f"a side of the claim '{excerpt(name)}'")
