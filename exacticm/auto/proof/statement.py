"""What a proof states: its claim, its terms and its facts, as the checker's values and as JSON."""

from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.numbers import to_text
from exacticm.arithmetic.vectors import Point, Vector
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.relaxation.terms import Chord, Form, Justification, McCormick, Secant
from exacticm.certificate import document as typed
from exacticm.certificate.claim import Claim
from exacticm.meter import keep
from exacticm.model.functions import Exp, Log
from exacticm.model.model import Model
from exacticm.run.incumbent import Incumbent

Json = dict[str, Any]

_FIRST_RULES = {"given", "constant", "goal", "tangent", "secant", "split", "combine", "point"}
_FIRST_FUNCTIONS = {"abspower", "power", "max", "norm"}
_RULES = {typed.Tangent: "tangent", typed.Secant: "secant", typed.Chord: "chord", typed.McCormick: "product"}


def texts(numbers: Iterable[mpq | int]) -> list[str]:
    return list(map(to_text, numbers))


def kept(item: Json) -> Json:
    """Charge an item against the memory allowed for the proof, and return it.

    Its lists and strings count once, and its text three times, as on the way to a file. So the file of any finished
    certificate is short enough to be checked.
    """
    text = repr(item)
    strings = text.count("'") // 2
    keep(200 + 3 * len(text) + 100 * text.count("[") + 8 * strings + 50 * (strings - text.count("'0'")))
    return item


def numbers(form: Form) -> typed.Numbers:
    return [entry and mpq(entry, form.denominator) for entry in form.vector]


def terms_of(relaxation: Relaxation) -> list[typed.StatedTerm]:
    return [
        typed.StatedTerm(term.function.label, list(term.function.parameters), list(map(numbers, term.arguments)))
        for term in relaxation.terms
    ]


def claim_of(model: Model, incumbent: Incumbent) -> Claim:
    status = "approximate" if incumbent.doubts else "optimal" if incumbent.best else "infeasible"
    ends = (incumbent.lower, incumbent.upper)[:: model.sense]
    lower, upper = (None if end is None else model.sense * end for end in ends)
    return Claim(status, list(model.names), list(incumbent.proven.point) if incumbent.proven else None, lower, upper)


def document(relaxation: Relaxation, incumbent: Incumbent, facts: list[Json], steps: list[Json]) -> Json:
    model, claim = relaxation.model, claim_of(relaxation.model, incumbent)
    lower, upper = (None if end is None else to_text(end) for end in (claim.lower_bound, claim.upper_bound))
    point = None if claim.point is None else texts(claim.point)
    lineality = {"drift": texts(model.lineality.drift), "periods": list(map(texts, model.lineality.periods))}
    return {
        "format": typed.FORMAT,
        "version": _version(relaxation, [*facts, *steps]),
        "variables": claim.variables,
        "claim": {"status": claim.status, "point": point, "lower_bound": lower, "upper_bound": upper},
        "terms": [
            kept({"function": name, "parameters": texts(parameters), "arguments": list(map(texts, arguments))})
            for name, parameters, arguments in terms_of(relaxation)
        ],
        "objective": None if claim.status == "infeasible" else texts(numbers(relaxation.objective)),
        "facts": facts,
        "steps": steps,
        **({"valley": lineality} if model.lineality.periods else {}),
        **({"fence": relaxation.proven_box} if relaxation.proven_box else {}),
    }


def _version(relaxation: Relaxation, items: list[Json]) -> int:
    """Return the lowest format version that can express the proof, so that older checkers can read it if possible."""
    functions = {term.function for term in relaxation.terms} - {Exp(), Log()}
    old = all(f.label in _FIRST_FUNCTIONS for f in functions) and all(item["rule"] in _FIRST_RULES for item in items)
    uses_new = relaxation.needs_version_2 or relaxation.model.lineality.periods or relaxation.proven_box
    return 1 if old and not uses_new else 2


def unbounded_document(model: Model, point: Point, ray: Point) -> Json:
    claim = {"status": "unbounded", "point": texts(point), "ray": texts(ray), "lower_bound": None, "upper_bound": None}
    head = {"format": typed.FORMAT, "version": 2, "variables": list(model.names), "claim": claim}
    return head | {"terms": [], "objective": None, "facts": [], "steps": []}


def statement_of(relaxation: Relaxation, row: Vector, source: Justification) -> typed.Statement:
    """Return what the checker must verify in order to accept a row with this justification."""
    if isinstance(source, str):
        return typed.Stated(source, list(row))
    term = source.term.column - len(relaxation.model.names) - 1
    if isinstance(source, Secant):
        return typed.Secant(term, source.start)
    if isinstance(source, Chord):
        return typed.Chord(term, *source[1:])
    if isinstance(source, McCormick):
        return typed.McCormick(term, list(source.corner), list(source.sides))
    return typed.Tangent(term, list(source.slopes), source.intercept)


def as_json(fact: typed.Statement) -> Json:
    item: Json = {"rule": fact.rule if isinstance(fact, typed.Stated) else _RULES[type(fact)]}
    for key, value in fact._asdict().items():
        if key in ("term", "sides"):
            item[key] = value
        elif key != "rule":
            item[key] = texts(value) if isinstance(value, list) else to_text(value)
    return item
