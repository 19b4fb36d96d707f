"""Problem files in TOML, whose keys are the arguments of Problem."""

import re
from typing import Any

from exacticm.arithmetic.floats import nearest_double
from exacticm.arithmetic.numbers import from_decimal
from exacticm.errors import PlacedError, excerpt, suggestion
from exacticm.formats.source import DECIMAL, NO_BOUND, Source
from exacticm.formats.toml.layout import Layout, Place
from exacticm.model.problem import Problem

_KEYS = ["minimize", "maximize", "subject_to", "integer", "continuous"]
_NUMBER = re.compile(rf"(?<![\w.]){DECIMAL}(?!_[0-9])")
_SIGNED = re.compile(f"[-+]?{DECIMAL}")
_LONG = re.compile("[0-9.]{17}")


def parse(source: Source) -> Problem:
    source.note_code_page("#.*")
    layout = Layout(source)
    fields: dict[str, Any] = {}
    spelled: dict[str | int, str] = {}
    for written, value in layout.load().items():
        key, offset = _normal(written), layout.keys.get((written,), layout.offset((written,), None))
        if key not in _KEYS:
            hint = suggestion(written, _KEYS) or f"; the keys are {', '.join(_KEYS)}"
            raise source.error(offset, f"unknown key '{excerpt(written)}'{hint}")
        if key in fields:
            raise source.error(offset, f"'{key}' is given twice")
        fields[key], spelled[key] = value, written
        _require_shape(layout, written, value)
    as_written = fields
    if source.floats or _LONG.search(source.text):
        fields = {key: _from_doubles(layout, (spelled[key],), value) for key, value in fields.items()}
    try:
        return Problem(**fields)
    except PlacedError as error:
        if not error.place:
            raise source.refusal(None, error.cause) from None
        field, *path = error.place
        inside = error.offset if fields[str(field)] == as_written[str(field)] else None
        raise source.refusal(layout.offset((spelled[field], *path), inside), error.cause) from None


def _from_doubles(layout: Layout, place: Place, value: Any) -> Any:
    """The value with its numbers read by the source, which with `floats` takes each as a printed double."""
    if isinstance(value, dict):
        return {key: _from_doubles(layout, (*place, key), item) for key, item in value.items()}
    if isinstance(value, list):
        return [_from_doubles(layout, (*place, index), item) for index, item in enumerate(value)]
    if type(value) is not int and not isinstance(value, str):
        return value
    source, text, offset = layout.source, str(value), layout.offset(place, None) or 0
    is_bound = len(place) == 3 and _SIGNED.fullmatch(text)
    if source.floats and is_bound and abs(source.number(text, offset)) >= NO_BOUND:
        return "-inf" if text[0] == "-" else "inf"

    def respelled(word: re.Match[str]) -> str:
        number = source.number(word[0], offset)
        return word[0] if number == from_decimal(word[0].replace("−", "-")) else repr(nearest_double(number))

    return _NUMBER.sub(respelled, text)


def _normal(key: str) -> str:
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def _require_shape(layout: Layout, key: str, value: object) -> None:
    if _normal(key) == "subject_to":
        for index, statement in enumerate(value if isinstance(value, list) else [value]):
            if not isinstance(statement, str):
                cause = 'subject_to is a list of constraints in quotes, such as ["x <= 3"]'
                raise layout.source.error(layout.offset((key, index), None), cause)
    elif isinstance(value, dict):
        for name in value:
            if _normal(name) in _KEYS:
                raise layout.source.error(
                    layout.keys.get((key, name)),
                    f"'{excerpt(name)}' stands below [{excerpt(key)}], where TOML makes it a variable: "
                    "move it above the first table",
                )
