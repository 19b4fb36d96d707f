"""Reads a certificate, from its text to typed values. Only the shape is checked here."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from exacticm import limits
from exacticm.errors import InputError, excerpt

FORMAT, VERSIONS = "exacticm-certificate", (1, 2)

Numbers = list[Any]
"""Rationals: an mpz where the text has no denominator, which is quicker, and else an mpq."""

_NUMBER = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")
_COMMON = {str(value): mpz(value) for value in range(-9, 10)}
"""Most entries of a large certificate are among these, and share them."""
_FEW = 10**6
_VALUES_PER_BYTE = 8


class StatedTerm(NamedTuple):
    """A nonlinear term that has a column of its own. Each argument is an affine form in the columns before it."""

    function: str
    parameters: Numbers
    arguments: list[Numbers]


class Tangent(NamedTuple):
    """A line that lies on one side of a term's graph."""

    term: int
    slopes: Numbers
    intercept: mpq


class Secant(NamedTuple):
    """The line through two neighbouring values of the square of an integer form."""

    term: int
    start: mpq


class Chord(NamedTuple):
    """A line that lies on one side of a term's graph at every value that its integer form can take."""

    term: int
    start: mpq
    slope: mpq
    intercept: mpq


class McCormick(NamedTuple):
    """McCormick's inequality for a product with an irrational constant, from one bound on each factor."""

    term: int
    corner: Numbers
    sides: list[int]


class Lineality(NamedTuple):
    """The steps along which the model is narrowed, as in `model/reductions/periods.py`. Its key is "valley"."""

    drift: Numbers
    periods: list[Numbers]


class ProvenBox(NamedTuple):
    """Bounds in place of the missing ones, with a proof for each new face. Its key is "fence"."""

    bounds: list[Numbers]
    level: mpq
    faces: list["Document"]


class Stated(NamedTuple):
    """A row that is "given" by the problem, or is a "constant"; or the "goal", which has no row of its own."""

    rule: str
    row: Numbers


Statement = Tangent | Secant | Chord | McCormick | Stated


class Split(NamedTuple):
    """The disjunction direction·x <= level or direction·x >= level + 1."""

    direction: Numbers
    level: mpq


class Lemma(NamedTuple):
    """A row that is first refuted in its negation, and may then be used."""

    row: Numbers


class Combination(NamedTuple):
    """A leaf that adds up to a contradiction. Its multipliers go by the fact's number, and by the split's depth."""

    facts: list[tuple[int, Any]]
    splits: list[tuple[int, Any]]


class SinglePoint(NamedTuple):
    """A leaf whose splits, given by their depths, leave only one point."""

    point: Numbers
    splits: list[int]


class Enumeration(NamedTuple):
    """A leaf that lists the lattice points of an ellipsoid, as `enumeration.py` describes."""

    basis: list[Numbers]
    slopes: Numbers
    scale: mpq
    ranges: Iterable[Any]
    """A list if it is from a file. A search may make up the numbers as they are read."""


@dataclass(frozen=True)
class Document:
    """A certificate that is well formed, and of which nothing else has been checked."""

    status: str
    point: Numbers | None
    lower_bound: mpq | None
    upper_bound: mpq | None
    variables: list[str]
    terms: list[StatedTerm]
    objective: Numbers | None
    facts: list[Statement]
    steps: list[Split | Lemma | Combination | SinglePoint | Enumeration]
    ray: Numbers | None = None
    lineality: Lineality | None = None
    proven_box: ProvenBox | None = None


class _Malformed(Exception):
    pass


def load_json(text: str, stored: int) -> object:
    """Return the JSON values of a certificate's text, or raise InputError. `stored` is the file's size on disk."""
    if text.lstrip().startswith(("%", "VER ")):
        raise InputError("this is a VIPR certificate, which is for other people's checkers; ours are JSON")
    if text.lstrip().startswith("(*"):
        raise InputError("this is a proof for Coq: run coqc on it, or write a certificate whose name ends in .json")
    _require_proportion(text, stored)
    try:
        return json.loads(text)
    except RecursionError:
        raise InputError("not a certificate: the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"not a certificate: {excerpt(str(error), 100)}") from None


def _require_proportion(text: str, stored: int) -> None:
    """Refuse a text whose values would need memory out of proportion to the file, before any of them is built.

    Three characters are enough to make a list of some 70 bytes.
    """
    containers = quotes = values = 0
    for start in range(0, len(text), _FEW):
        opened, quoted, commas = (sum(text.count(c, start, start + _FEW) for c in kind) for kind in ("[{", '"', ","))
        containers, quotes, values = containers + opened, quotes + quoted, values + opened + commas
        # A certificate has a key or a number in quotes for each of its lists and objects.
        if containers > _FEW + quotes // 2:
            raise InputError("not a certificate: it holds lists or objects with next to nothing in them")
        if values > _FEW + _VALUES_PER_BYTE * stored:
            cause = f"{stored:,} compressed bytes unpack to more than {values:,} values, which could exhaust the memory"
            raise InputError(f"{cause}: if you trust the file, decompress it first")


def read_document(data: object) -> Document:
    """Return the typed certificate that JSON values describe. Raises InputError at the first malformed place."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'not a certificate: expected a JSON object with "format": "{FORMAT}"')
    if type(data.get("version")) is not int or data["version"] not in VERSIONS:
        raise InputError("the certificate's version is not 1 or 2, which are those that this release reads")
    parts: dict[str, list[Any]] = {"variables": [], "terms": [], "facts": [], "steps": []}
    place = "claim"
    try:
        claim = _typed(data["claim"], dict)
        point = None if claim.get("point") is None else _numbers(claim["point"])
        lower, upper = (
            None if claim.get(k) is None else mpq(_number(claim[k])) for k in ("lower_bound", "upper_bound")
        )
        head = (_typed(claim["status"], str), point, lower, upper)
        ray = None if claim.get("ray") is None else _numbers(claim["ray"])
        place = "valley"
        lineality = None if data.get("valley") is None else _lineality(data["valley"])
        place = "fence"
        proven_box = None if data.get("fence") is None else read_proven_box(data["fence"])
        place = "objective"
        objective = None if data.get("objective") is None else _numbers(data["objective"])
        for place, read in (("variables", _name), ("terms", _term), ("facts", _fact), ("steps", _step)):
            parts[place].extend(read(item) for item in _typed(data[place], list))
    except (KeyError, _Malformed) as error:
        index = f"[{len(parts[place])}]" if place in parts and isinstance(data.get(place), list) else ""
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"the certificate is malformed at {place}{index}: {cause}") from None
    if len(parts["terms"]) > limits.COLUMNS:
        raise InputError(f"the certificate has more than {limits.COLUMNS} terms, which is the limit")
    return Document(
        *head, parts["variables"], parts["terms"], objective, parts["facts"], parts["steps"], ray, lineality, proven_box
    )


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise _Malformed(f"expected {kind.__name__}, found {type(value).__name__}")
    return value


def _number(text: Any) -> Any:
    if type(text) is str and text in _COMMON:
        return _COMMON[text]
    match = _NUMBER.fullmatch(text) if type(text) is str and len(text) <= 10 * limits.DIGITS else None
    if match is None:
        raise _Malformed(f'expected a rational in a string, such as "-3/4", of at most {10 * limits.DIGITS:,} digits')
    return mpq(text) if match[1] else mpz(text)


def _numbers(texts: Any) -> Numbers:
    return [_number(text) for text in _typed(texts, list)]


def _name(item: Any) -> Any:
    return _typed(item, str)


def _term(item: Any) -> StatedTerm:
    arguments = [_numbers(form) for form in _typed(_typed(item, dict)["arguments"], list)]
    return StatedTerm(_typed(item["function"], str), _numbers(item["parameters"]), arguments)


def read_proven_box(item: Any) -> ProvenBox:
    bounds = [_numbers(pair) for pair in _typed(_typed(item, dict)["bounds"], list)]
    if any(len(pair) != 2 for pair in bounds) or any(
        "fence" in _typed(face, dict) for face in _typed(item["faces"], list)
    ):
        raise _Malformed("expected two bounds for each variable, and faces that have no fence of their own")
    return ProvenBox(bounds, mpq(_number(item["level"])), [read_document(face) for face in item["faces"]])


def _lineality(item: Any) -> Lineality:
    if len(_typed(_typed(item, dict)["periods"], list)) > limits.VARIABLES:
        raise _Malformed("there are more periods than a problem has variables")
    return Lineality(_numbers(item["drift"]), [_numbers(step) for step in item["periods"]])


def _fact(item: Any) -> Statement:
    rule = _typed(item, dict)["rule"]
    if rule == "tangent":
        return Tangent(_typed(item["term"], int), _numbers(item["slopes"]), mpq(_number(item["intercept"])))
    if rule == "secant":
        return Secant(_typed(item["term"], int), mpq(_number(item["start"])))
    if rule == "chord":
        return Chord(_typed(item["term"], int), *(mpq(_number(item[key])) for key in ("start", "slope", "intercept")))
    if rule == "product":
        sides = [_typed(side, int) for side in _typed(item["sides"], list)]
        return McCormick(_typed(item["term"], int), _numbers(item["corner"]), sides)
    if rule not in ("given", "constant", "goal"):
        raise _Malformed("the rule is none of given, constant, tangent, secant, chord, product and goal")
    return Stated(rule, [] if rule == "goal" else _numbers(item["row"]))


def _weights(pairs: Any) -> list[tuple[int, Any]]:
    if not all(type(pair) is list and len(pair) == 2 and type(pair[0]) is int for pair in _typed(pairs, list)):
        raise _Malformed('expected pairs such as [0, "2"]')
    return [(index, _number(weight)) for index, weight in pairs]


def _step(item: Any) -> Split | Lemma | Combination | SinglePoint | Enumeration:
    rule = _typed(item, dict)["rule"]
    if rule == "split":
        return Split(_numbers(item["direction"]), mpq(_number(item["level"])))
    if rule == "lemma":
        return Lemma(_numbers(item["row"]))
    if rule == "combine":
        return Combination(_weights(item["facts"]), _weights(item["splits"]))
    if rule == "point":
        return SinglePoint(_numbers(item["point"]), [_typed(depth, int) for depth in _typed(item["splits"], list)])
    if rule == "enumerate":
        basis = [_numbers(vector) for vector in _typed(item["basis"], list)]
        return Enumeration(basis, _numbers(item["slopes"]), mpq(_number(item["scale"])), _numbers(item["ranges"]))
    raise _Malformed("the rule is none of split, lemma, combine, point and enumerate")
