"""What a certificate states: its claim, its terms and its facts, as JSON."""

from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.numbers import to_text
from exacticm.arithmetic.vectors import Point, Vector
from exacticm.linear.effort import keep
from exacticm.model.functions import Exp, Log
from exacticm.model.model import Model
from exacticm.relaxation.relaxation import Relaxation
from exacticm.relaxation.terms import Chord, Corner, Form, Secant, Source, Term
from exacticm.run.record import Record

Json = dict[str, Any]

_FORMAT = "exacticm-certificate"
_FIRST_RULES = {"given", "constant", "goal", "tangent", "secant", "split", "combine", "point"}
_FIRST_FUNCTIONS = {"abspower", "power", "max", "norm"}


def texts(numbers: Iterable[mpq | int]) -> list[str]:
    return list(map(to_text, numbers))


def kept(item: Json) -> Json:
    """Counts its lists and strings against the proof's room, and its text three times, as on the way to a file.

    So the file of any certificate that is finished is short enough to be checked.
    """
    text = repr(item)
    strings = text.count("'") // 2
    keep(200 + 3 * len(text) + 100 * text.count("[") + 8 * strings + 50 * (strings - text.count("'0'")))
    return item


def _form(form: Form) -> list[str]:
    return texts(mpq(entry, form.denominator) for entry in form.vector)


def _term(term: Term) -> Json:
    function, arguments = term.function, list(map(_form, term.arguments))
    return kept({"function": function.label, "parameters": texts(function.parameters), "arguments": arguments})


def status_of(record: Record) -> str:
    return "approximate" if record.doubts else "optimal" if record.best else "infeasible"


def document(relaxation: Relaxation, record: Record, facts: list[Json], steps: list[Json]) -> Json:
    model, proven, status = relaxation.model, record.proven, status_of(record)
    lower, upper = record.lower, record.upper
    bounds = [None if end is None else to_text(model.sense * end) for end in (lower, upper)[:: model.sense]]
    valley = {"drift": texts(model.valley.drift), "periods": list(map(texts, model.valley.periods))}
    return {
        "format": _FORMAT,
        "version": _version(relaxation, [*facts, *steps]),
        "variables": list(model.names),
        "claim": {
            "status": status,
            "point": proven and texts(proven.point),
            "lower_bound": bounds[0],
            "upper_bound": bounds[1],
        },
        "terms": list(map(_term, relaxation.terms)),
        "objective": None if status == "infeasible" else _form(relaxation.objective),
        "facts": facts,
        "steps": steps,
        **({"valley": valley} if model.valley.periods else {}),
        **({"fence": relaxation.fence} if relaxation.fence else {}),
    }


def _version(relaxation: Relaxation, items: list[Json]) -> int:
    """The lowest that has all that is used, so that older checkers can read as much as possible."""
    functions = {term.function for term in relaxation.terms} - {Exp(), Log()}
    old = all(f.label in _FIRST_FUNCTIONS for f in functions) and all(item["rule"] in _FIRST_RULES for item in items)
    return 1 if old and not (relaxation.needs_version_2 or relaxation.model.valley.periods or relaxation.fence) else 2


def unbounded_document(model: Model, point: Point, ray: Point) -> Json:
    claim = {"status": "unbounded", "point": texts(point), "ray": texts(ray), "lower_bound": None, "upper_bound": None}
    head = {"format": _FORMAT, "version": 2, "variables": list(model.names), "claim": claim}
    return head | {"terms": [], "objective": None, "facts": [], "steps": []}


def fact(relaxation: Relaxation, row: Vector | None, source: Source) -> Json:
    if isinstance(source, str):
        return {"rule": source} if row is None else {"rule": source, "row": texts(row)}
    term = source.term.column - len(relaxation.model.names) - 1
    if isinstance(source, Secant):
        return {"rule": "secant", "term": term, "start": to_text(source.start)}
    if isinstance(source, Chord):
        return {"rule": "chord", "term": term} | dict(zip(("start", "slope", "intercept"), texts(source[1:])))
    if isinstance(source, Corner):
        return {"rule": "product", "term": term, "corner": texts(source.corner), "sides": list(source.sides)}
    return {"rule": "tangent", "term": term, "slopes": texts(source.slopes), "intercept": to_text(source.intercept)}
